"""What the notebooks of release 787beb5 import from views.figures, life, plan_diagram and tables."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from econlife.core.economic_life import EconomicLife
from econlife.display.figures import Chart
from econlife.display.tables import Table
from econlife.display.text import Shown, answer, warning
from econlife.display.verdict import Verdict
from econlife.errors import spaced
from econlife.methods import life as methods_life
from econlife.methods.fits import fit_chart as fit_chart
from econlife.methods.fits import fit_tables as fit_tables
from econlife.methods.plan_diagram import diagram as diagram
from econlife.papers import life as papers_life
from econlife.papers import published
from econlife.papers.published import against_paper as against_paper


def with_currency(function: Callable[..., Any]) -> Callable[..., Any]:
    """Those notebooks give the currency last, where the model now carries it."""
    return lambda model, *more: function(replace(model, currency=more[-1]), *more[:-1])


def answer_of(verdict: Verdict) -> Shown:
    return [answer(verdict.advice, verdict.reason, *verdict.details()), warning(*verdict.cautions())]


def borrowed(assumed: Mapping[str, Any]) -> str:
    return spaced(
        *published.borrowed({name: value for name, value in assumed.items() if not isinstance(value, str)})
    )


def life_chart(life: EconomicLife, period: str, currency: str, is_answer: bool) -> Chart:
    return methods_life.life_chart(
        methods_life.LifeFound(optimum=replace(life, at_boundary=not is_answer), currency=currency)
    )


def life_table(life: EconomicLife, period: str, currency: str, every: int = 1, folded: bool = True) -> Table:
    return papers_life.life_table(methods_life.LifeFound(optimum=life, currency=currency), every)
