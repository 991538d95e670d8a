"""What the notebooks of release 787beb5 import from views.drilling."""

from types import SimpleNamespace

from econlife._released.paper_views import answer_of, with_currency
from econlife.core.fitting import CurveFit
from econlife.display.controls import Control, controls_for
from econlife.display.text import Shown
from econlife.display.verdict import Verdict
from econlife.papers.drilling import charts, tables
from econlife.papers.drilling.charts import several_factors as several_factors
from econlife.papers.drilling.charts import single_factors as single_factors
from econlife.papers.drilling.model import CASE, Machine
from econlife.papers.drilling.tables import maintenance_table as maintenance_table
from econlife.papers.drilling.tables import regression_table as regression_table
from econlife.papers.drilling.tables import worth_table as worth_table
from econlife.papers.drilling.verdict import PanelAxes, verdict_of
from econlife.papers.life import LifeStudy

resale_text = with_currency(tables.resale_text)
costs_chart = with_currency(charts.costs_chart)
criteria = with_currency(charts.criteria)


def controls(p: SimpleNamespace) -> list[Control]:
    return controls_for(CASE, vars(p), p.currency)


def outcome(machine: Machine, p: SimpleNamespace, fits: list[CurveFit]) -> Verdict:
    study = LifeStudy(model=machine, optimum=machine.standard, currency=p.currency, fits=fits)
    return verdict_of(study, PanelAxes(p.criterion, p.factor))


def verdict(machine: Machine, currency: str, fits: list[CurveFit]) -> Shown:
    return answer_of(
        outcome(machine, SimpleNamespace(currency=currency, criterion="standard", factor="price"), fits)
    )
