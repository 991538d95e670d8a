"""All that the drilling machine study says of a machine."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from econlife.display.tables import Columns, table
from econlife.display.text import count, number, percent
from econlife.display.verdict import Curve, Figure, Verdict
from econlife.errors import spaced
from econlife.papers.drilling.model import FACTORS, LEVELS, Machine
from econlife.papers.drilling.tables import LABELS
from econlife.papers.drilling.workbook import calculation
from econlife.papers.life import LifeStudy, life_verdict


class PanelAxes(NamedTuple):
    """Where there is a life, a panel draws the best age by this criterion, as this factor moves."""

    criterion: str
    factor: str


def _beside_the_paper(machine: Machine) -> str:
    if machine.paper_life is None:
        return "The paper's method finds no minimum inside the search."
    dearer = percent(machine.standard.extra_cost(machine.paper_life) / abs(machine.standard.cost), 1)
    return (
        f"The paper's method gives {count(machine.paper_life, 'month')}, which costs {dearer} more. "
        "We recommend the standard criterion."
    )


def verdict_of(study: LifeStudy[Machine], drawn: PanelAxes, given: Collection[str] = ()) -> Verdict:
    machine = study.model
    paper_life = study.life and machine.paper_life
    common = life_verdict(study, given, step=12)
    life, cost = common.figures

    def more_results() -> dict[str, object]:
        by_paper = study.life and machine.regressions["paper"]
        return {**common.more_results(), "regression": by_paper.coefficients if by_paper else None}

    verdict = replace(
        common,
        figures=[
            life,
            Figure("paper_method_life", "Best age by the paper's method", paper_life, "months"),
            cost,
        ],
        scenario={"price_increase": machine.scenario[0] + 20},
        more_results=more_results,
        calculation=partial(calculation, study),
    )
    if study.life is None:
        return verdict
    criterion, factor = drawn
    levels = LEVELS[::2]
    trend = machine.trend(factor, levels, criterion)
    label = "Best age by the paper's method (months)" if criterion == "paper" else "Best age (months)"
    columns: Columns = {LABELS[factor]: [label]}
    for level, best_age in zip(levels[::5], trend[::5], strict=True):
        columns[number(level)] = [best_age]
    chosen = paper_life if criterion == "paper" else study.life
    point = (machine.scenario[FACTORS.index(factor)], chosen) if chosen else None
    return replace(
        verdict,
        reason=spaced(verdict.reason, _beside_the_paper(machine)),
        curve=Curve(levels, trend, (LABELS[factor], label), point),
        beside_curve=table("The trend", columns),
    )
