"""A keep-or-replace plan in sentences."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from econlife.core.keep_replace import CHOICES, KeepOrReplace
from econlife.core.longer_table import with_longer_table
from econlife.display.text import count, joined, many, money, plural
from econlife.errors import Caution

NOW = {"K": "Keep it this year.", "O": "Overhaul it now.", "R": "Replace now."}
DOING = {"K": "keeping", "O": "overhauling", "R": "replacing"}


@dataclass(frozen=True, eq=False)
class Plan(KeepOrReplace):
    """The best plan, with the name of its money."""

    currency: str = ""


def sign_shown(plan: KeepOrReplace) -> int:
    """A plan with no revenue is shown in costs."""
    return -1 if plan.arguments["revenue"] is None else 1


def measure_of(plan: KeepOrReplace) -> str:
    return "Net cost" if plan.arguments["revenue"] is None else "Net income"


def lowest_price(plan: KeepOrReplace) -> float:
    return float(plan.arguments["price"].min())


def _when(policy: str, letter: str) -> str:
    years = [year for year, chosen in enumerate(policy, 1) if chosen == letter]
    if len(years) > 2 and set(policy[years[0] - 1 :]) == {letter}:
        return "every year" if years[0] == 1 else f"every year from year {years[0]}"
    return f"at the start of {plural('year', len(years))} {joined(years, 8)}"


def in_words(policy: str) -> str:
    acts = [(CHOICES[letter], _when(policy, letter)) for letter in "OR" if letter in policy]
    if not acts:
        return "keep the machine throughout"
    words = "{} the machine {}".format(*acts[0])
    return words if len(acts) == 1 else "{}, and {} it {}".format(words, *acts[1])


def table_end(plan: KeepOrReplace) -> list[Caution]:
    other = with_longer_table(plan)
    if other is None:
        return []
    last = len(plan.arguments["cost"]) - 1
    doubt = (
        f"The end of the table, at age {last}, decides this plan. "
        f"If its figures went on as in its last years, it would be better to {in_words(other.policy)}."
    )
    return [Caution(doubt, "Extend the table.", kind="table_end_decides")]


def advice_and_reason(plan: Plan) -> tuple[str, str]:
    net = "discounted net" if plan.arguments["discount_rate"] else "net"
    name = "income" if sign_shown(plan) > 0 else "cost"
    return NOW[plan.policy[0]], (
        f"Over {count(plan.horizon, 'year')}, {in_words(plan.policy)}, "
        f"for a {net} {name} of {money(sign_shown(plan) * plan.value, plan.currency)}."
    )


def runner_up(decision: pd.Series) -> str:
    others = {
        letter: decision.get(name, np.nan) for letter, name in CHOICES.items() if letter != decision.action
    }
    return str(pd.Series(others).fillna(-np.inf).idxmax())


def closest_call(plan: Plan) -> tuple[float, str]:
    calls = plan.decisions.dropna(subset="margin")
    if calls.empty:
        return np.inf, ""
    call = calls.loc[calls.margin.round(6).idxmin()]
    if not call.margin:
        plans = many(plan.policy_count)
        return 0, f"{plans} plans tie for the best result, so choose among them on other grounds."
    winner = f"{DOING[call.action]} beats {DOING[runner_up(call)]}"
    words = (
        f"The closest call is {money(call.margin, plan.currency)}: {winner} at age {call.age} by that much."
    )
    return call.margin, words
