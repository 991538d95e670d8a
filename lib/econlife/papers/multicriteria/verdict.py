"""All that the multicriteria study says of a machine."""

import math
from collections.abc import Collection
from functools import partial

import numpy as np

from econlife import checks
from econlife.core.weights import ACCEPTED_AGREEMENT, ACCEPTED_INCONSISTENCY
from econlife.display.readings import SYNTHETIC
from econlife.display.tables import table
from econlife.display.text import count, percent
from econlife.display.verdict import Curve, Figure, Verdict
from econlife.errors import Caution, spaced
from econlife.papers.multicriteria.indicator import NEAR, Indicator
from econlife.papers.multicriteria.words import best_age, source_of_weights
from econlife.papers.multicriteria.workbook import calculation

# An answer is fragile if this share of resampled panels give an age this far from it. Set by judgement.
FRAGILE_SHARE = 0.05
FAR_AWAY = 0.25


def _age_text(found: Indicator, doubt: float) -> str:
    """No more finely than it is known: `doubt` is the width of its range."""
    step = 0.1
    if doubt >= 1.5 and found.life >= 2:
        step = 1
    elif doubt >= 0.5 and found.life >= 1:
        step = 0.5
    return count(round(max(round(found.life / step), 1) * step, 1), "year")


def _sentences(found: Indicator) -> list[str]:
    """The first is the advice."""
    said = []
    agreement = found.agreement
    if agreement and not agreement.accepted and not found.overridden:
        said.append(
            f"The experts do not agree (Kendall's W is {agreement.w:.2f}, below {ACCEPTED_AGREEMENT}), "
            "so rank again before acting."
        )
    if found.at_boundary:
        edge = count(round(found.life, 2), "year")
        return [
            *said,
            f"No best age was found: the indicator is lowest at {edge}, the edge of the interval searched.",
        ]
    replace = "On their mean ranks, replace" if said else "Replace"
    low, high = found.life_range
    if limit := found.at_limit:
        age = count(math.floor(10 * found.life) / 10, "year")
        worst = checks.figure(limit.limit or 0)
        said.append(f"{replace} by {age}, when {limit.label} reaches its limit of {worst}.")
    else:
        said.append(f"{replace} at about {_age_text(found, high - low)}.")
    if high - low >= 0.1:
        said.append(f"Other ends to the criteria's scales give {low:.1f} to {high:.1f}.")
    return said


def _on_cost(found: Indicator) -> str:
    if found.cost_alone is None:
        return ""
    words = f"Best age on cost alone: {best_age(found.cost_alone)}."
    if (life := found.economic_life) is None:
        return f"{words} With no price, that is not an economic life."
    economic = f"{life:.1f} years" if np.isfinite(life) else f"over {count(found.t[-1], 'year')}"
    return (
        f"{words} That is not the economic life, which is {economic}: "
        "the first counts only the running cost at "
        "the age of replacement, and the second that of every year up to it."
    )


def _details(found: Indicator) -> list[str]:
    first, last = found.near_optimal
    near = (
        f"The indicator is then {found.value:.4f}, "
        "on a scale where 0 is ideal on every criterion and 1 is worst on all. "
        f"From {first:.1f} to {last:.1f} years it is within {NEAR} of that."
    )
    widen = "Widen the interval, or check each criterion's goal."
    return [widen if found.at_boundary else near, source_of_weights(found), _on_cost(found)]


def cautions_of(found: Indicator, seed: int) -> list[Caution]:
    study = found.study
    said = list(study.cautions)
    if study.ahp and study.ahp.consistency_ratio > ACCEPTED_INCONSISTENCY:
        doubt = (
            "The pairwise judgements contradict each other: "
            f"their consistency ratio is {study.ahp.consistency_ratio:.2f}, above {ACCEPTED_INCONSISTENCY}."
        )
        said.append(Caution(doubt, kind="judgements_contradict"))
    draws = None if found.at_boundary else found.resampled(seed)
    if (
        draws is not None
        and (share_far := np.mean(np.abs(draws / found.life - 1) > FAR_AWAY)) > FRAGILE_SHARE
    ):
        doubt = (
            f"The answer is fragile: {percent(share_far, 0)} of resampled panels give an age "
            "more than a quarter away from it."
        )
        said.append(Caution(doubt, kind="fragile_panel"))
    for criterion in found.criteria:
        if fit := criterion.fit:
            said += fit.notes
            if found.life > fit.x.max():
                doubt = (
                    f"The best age is beyond the data for {criterion.label}, "
                    f"which end at {fit.x.max():g} years: it is an extrapolation."
                )
                said.append(Caution(doubt, kind=f"beyond_the_data:{criterion.name}"))
    return [*said, SYNTHETIC] if study.synthetic else said


def verdict_of(found: Indicator, seed: int = 0, given: Collection[str] = ()) -> Verdict:
    life = None if found.at_boundary else found.life
    figures = [
        Figure("life", "Best age", life, "years"),
        Figure("indicator", "Indicator (0 is ideal)", found.value),
    ]
    if cost_alone := found.cost_alone:
        cost = life and float(cost_alone.criteria[0].curve(np.array([life]))[0])
        figures.append(Figure("cost", "Cost at that age", cost, "a year"))
    advice, *reasons = _sentences(found)
    weights = {criterion.label: [found.weights[criterion.name]] for criterion in found.criteria}
    return Verdict(
        subject=f"The machine in {found.study.name}" if "measurements" in given else found.study.name,
        advice=advice,
        reason=spaced(*reasons),
        figures=figures,
        curve=Curve(
            found.t[::20],
            found.curve[::20],
            labels=("Age at replacement (years)", "Indicator (0 is ideal)"),
            point=(life, found.value) if life else None,
            y_range=(min(0, found.value), max(1.0, float(found.curve.max())) - 0.04),
        ),
        given=given,
        scenario={f"weights.{next(iter(found.weights))}": 0.8},
        beside_curve=table("Weights, rescaled to 1", weights),
        stake=lambda: "Not measured: the criteria are not all money",
        cautions=partial(cautions_of, found, seed),
        details=partial(_details, found),
        more_results=lambda: {
            "life_range": found.life_range,
            "cost_alone_life": None if cost_alone is None or cost_alone.at_boundary else cost_alone.life,
            "economic_life": found.economic_life,
            "weights": found.weights,
        },
        calculation=partial(calculation, found),
    )
