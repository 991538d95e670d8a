"""A fleet's plan in words, tables and figures. The first release's notebook takes these names from here."""

from econlife.views.fleet.charts import spend_chart
from econlife.views.fleet.panel import controls, outcome, results
from econlife.views.fleet.tables import classes, comparisons, mismatches, plan_tables, ranking
from econlife.views.fleet.words import assumptions, verdict

__all__ = [
    "assumptions",
    "classes",
    "comparisons",
    "controls",
    "mismatches",
    "outcome",
    "plan_tables",
    "ranking",
    "results",
    "spend_chart",
    "verdict",
]
