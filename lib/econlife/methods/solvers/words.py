"""The plain solvers' results in sentences."""

import numpy as np

from econlife.core.defender import Replacement
from econlife.core.economic_life import EconomicLifeBatch
from econlife.core.fitting import CurveFit
from econlife.core.keep_replace import KeepOrReplaceBatch
from econlife.core.weights import ACCEPTED_AGREEMENT, ACCEPTED_INCONSISTENCY, AhpWeights, Concordance
from econlife.display.tables import family_name
from econlife.display.text import (
    NO_CURRENCY,
    Block,
    Shown,
    answer,
    count,
    joined,
    money,
    number,
    percent,
    warning,
)

PERIODS = {1: "year", 4: "quarter", 12: "month", 52: "week", 365: "day"}


def period_of(periods_per_year: int) -> str:
    return PERIODS.get(periods_per_year, "period")


def lives(batch: EconomicLifeBatch) -> list[Shown]:
    found = batch.life[~batch.at_boundary]
    cases = count(len(batch.life), "case")
    if not len(found):
        return [
            answer(f"No economic life was found in {cases}: the cost is still falling in the last period.")
        ]
    headline = f"Over {cases}, the economic life runs from {found.min()} to {count(found.max(), 'period')}."
    if not batch.at_boundary.any():
        return [answer(headline)]
    others = count(batch.at_boundary.sum(), "case")
    edge = f"That leaves out {others} whose cost is still falling in the last period."
    return [answer(headline), warning(edge)]


def plans(batch: KeepOrReplaceBatch) -> Block:
    return answer(
        f"Over {count(len(batch.value), 'case')}, the best plan's net income runs from "
        f"{money(batch.value.min(), NO_CURRENCY)} to {money(batch.value.max(), NO_CURRENCY)}."
    )


def replacement(decision: Replacement) -> Block:
    years = count(round(decision.years_left, 2), "more year")
    if decision.replace_now:
        headline = "Replace the machine now."
    elif decision.at_boundary:
        headline = f"Keep the machine for at least {years}, which is as far as its costs were given."
    else:
        headline = f"Keep the machine for {years}."
    waiting = decision.cost_of_waiting
    if waiting is None:
        return answer(headline)
    verb = "costs" if waiting > 0 else "saves"
    return answer(headline, f"One more year {verb} {money(abs(waiting), NO_CURRENCY)} against replacing now.")


def fit(found: CurveFit) -> Block:
    return answer(
        f"{family_name(found.family)} curve through {count(len(found.x), 'point')}, "
        f"for x from {number(found.x.min())} to {number(found.x.max())}."
    )


def agreement(found: Concordance) -> Block:
    if found.accepted:
        headline = f"The experts agree: Kendall's W is {found.w:.2f}, on a scale from 0 to 1."
    else:
        headline = f"The experts do not agree: Kendall's W is {found.w:.2f}, below {ACCEPTED_AGREEMENT}."
    chance = f"Rankings made at random would agree as well with a chance of {found.p_value:.2g}."
    if found.w > 1 - 1e-9:
        return answer(headline, chance)
    return answer(
        headline, chance, f"Expert {found.most_dissenting}, counting from 0, differs most from the others."
    )


def weights_text(weights: np.ndarray) -> str:
    return f"The weights are {joined([percent(weight, 1) for weight in weights], 15)}."


def judgements(found: AhpWeights) -> list[Shown]:
    shown: list[Shown] = [
        answer(weights_text(found.weights), f"The consistency ratio is {found.consistency_ratio:.3f}.")
    ]
    if found.consistency_ratio > ACCEPTED_INCONSISTENCY and found.most_inconsistent:
        row, column = found.most_inconsistent
        shown.append(
            warning(
                f"The judgements contradict each other: the ratio is above {ACCEPTED_INCONSISTENCY}.",
                f"Look again at row {row}, column {column}, counting from 0.",
            )
        )
    return shown
