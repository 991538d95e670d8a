"""What the notebooks of release 787beb5 import from views.keep_replace."""

from dataclasses import replace
from types import SimpleNamespace

import pandas as pd

from econlife._released.paper_views import answer_of, with_currency
from econlife.display.controls import Control
from econlife.display.renderings import Renderings
from econlife.display.tables import Table
from econlife.display.text import Shown
from econlife.methods.plans import Plan
from econlife.papers.keep_replace import charts, tables
from econlife.papers.keep_replace import verdict as keep_replace
from econlife.papers.keep_replace.steps import controls_of
from econlife.papers.keep_replace.tables import cell as cell
from econlife.papers.keep_replace.tables import data_table as data_table

assumptions = with_currency(keep_replace.assumptions)
plan_tables = with_currency(tables.plan_tables)
sensitivity = with_currency(charts.sensitivity)
outcome = with_currency(lambda plan: keep_replace.verdict_of(keep_replace.PlanStudy(plan)))


def controls(p: SimpleNamespace, ages: pd.DataFrame) -> list[Control]:
    return controls_of(vars(p), ages, p.currency)


def results(plan: Plan, limits: object, currency: str) -> dict[str, object]:
    rendered = Renderings(outcome(plan, currency))
    return {**rendered.results, "units": rendered.units}


def verdict(plan: Plan, limits: object, currency: str) -> Shown:
    return answer_of(outcome(plan, currency))


def cases_table(cases: dict[str, Plan], currency: str) -> Table:
    return tables.cases_table({name: replace(plan, currency=currency) for name, plan in cases.items()})
