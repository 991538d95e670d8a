"""What the notebooks of release 787beb5 import from views.multicriteria."""

from econlife._released.paper_views import answer_of
from econlife.display.text import Shown
from econlife.papers.multicriteria.charts import contributions as contributions
from econlife.papers.multicriteria.charts import criteria as criteria
from econlife.papers.multicriteria.charts import robustness as robustness
from econlife.papers.multicriteria.indicator import Indicator
from econlife.papers.multicriteria.steps import controls_of
from econlife.papers.multicriteria.verdict import verdict_of
from econlife.papers.multicriteria.words import experts

controls = controls_of
outcome = verdict_of
panel = experts


def verdict(found: Indicator, seed: int) -> Shown:
    return answer_of(verdict_of(found, seed))
