"""What the notebooks of release 787beb5 import from views.excavator."""

from dataclasses import replace
from types import SimpleNamespace

from econlife._released.paper_views import answer_of, with_currency
from econlife.core.fitting import CurveFit
from econlife.display.controls import Control
from econlife.display.tables import Table
from econlife.display.text import Shown
from econlife.display.verdict import Verdict
from econlife.papers.excavator import tables
from econlife.papers.excavator.charts import rates as rates
from econlife.papers.excavator.model import Excavator
from econlife.papers.excavator.steps import controls_of
from econlife.papers.excavator.tables import recomputed as recomputed
from econlife.papers.excavator.verdict import YearlyStudy, verdict_of

liquidation_text = with_currency(tables.liquidation_text)


def controls(p: SimpleNamespace) -> list[Control]:
    return controls_of(vars(p), p.currency)


def outcome(machine: Excavator, p: SimpleNamespace, fits: list[CurveFit]) -> Verdict:
    model = replace(machine, currency=p.currency)
    return verdict_of(
        YearlyStudy(
            model=model, optimum=model.life, currency=p.currency, fits=fits, current_age=p.current_age
        )
    )


def verdict(machine: Excavator, p: SimpleNamespace, fits: list[CurveFit]) -> Shown:
    return answer_of(outcome(machine, p, fits))


def variant_b(machine: Excavator, p: SimpleNamespace) -> Table:
    return tables.variant_b(replace(machine, currency=p.currency), p.current_age)
