"""Each machine's money year by year: its own coming years, and a successor's from new.

    delay(y) = running(y) + worth(y) - v x worth(y + 1) - C
    gain(y)  = max(v x gain(y + 1) - delay(y), 0)

    y        the year, from 0
    v        a year's discount factor
    running  the year's upkeep, downtime and fuel, after tax
    worth    what the machine would fetch at the start of the year, after tax
    C        a successor's equivalent yearly cost over its economic life
    delay    the extra cost of keeping the machine through that year
    gain     what keeping it for as long as is best would save; the machine is due when this is 0

A machine that is planned by policy has no known costs. Its delay is outlay x IMPLIED_RISE x late / life^2,
where late is the years past its due date. Before that date late is negative, and counts EARLY_WEIGHT times.

Arrays are (machines, 2, years): side 0 is the successor and side 1 the present machine. A year's running
costs are valued at its start, as are its purchases.
"""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from econlife.core.discounting import Discounting, discount_factor
from econlife.core.tax import tax_on_sale
from econlife.fleet.plan.lives import POLICY, ClassLife, Fleet
from econlife.fleet.plan.terms import terms_of_each

NEW = 0
PRESENT = 1

# A machine's remaining use is valued over this many years past the horizon. It was set by judgement.
LOOK_AHEAD_YEARS = 40

# These notional costs rank the machines that are planned by policy. All were set by judgement.
IMPLIED_RISE = 2.4  # A life is about the cheapest if yearly upkeep rises by this x price / life^2 each year.
EARLY_WEIGHT = 3  # A year early counts as this many late, so that a plan seldom runs ahead of the policy.
POLICY_RUNNING = 0.25  # This share of the price is charged each year in any plan, to keep the total above 0.


@dataclass(frozen=True, eq=False)
class CashFlows:
    """`running` and `worth` are what the plan is chosen by. Under a policy they are notional."""

    ages: np.ndarray = field(repr=False)  # in years
    upkeep: np.ndarray = field(repr=False)  # as spent
    resale: np.ndarray = field(repr=False)
    running: np.ndarray = field(repr=False)
    worth: np.ndarray = field(repr=False)  # on sale, after tax
    delay: np.ndarray = field(repr=False)  # the cost of one more year, beside a successor's average year
    gain: np.ndarray = field(repr=False)  # what keeping it for as long as is best would save
    allowed: np.ndarray = field(repr=False)  # whether it may be kept


def _spent(curve: np.ndarray, wear: np.ndarray) -> np.ndarray:
    """The cost between each amount of wear and the next. Past its end the curve stays level."""
    total = np.interp(wear, np.arange(len(curve) + 1), np.r_[0, np.cumsum(curve)])
    return np.diff(total + curve[-1] * np.maximum(wear - len(curve), 0), axis=-1)


def _upkeep(members: pd.DataFrame, life: ClassLife, years: int, draw: int | None) -> np.ndarray:
    """The yearly upkeep of one class's machines and their successors, as (machines, 2, years)."""
    start = np.column_stack([np.zeros(len(members)), members.wear])[..., None]
    wear = start + 12 * members.use.to_numpy()[:, None, None] * np.arange(years + 1)
    curve = life.curve if draw is None else life.draws[draw]
    levels = np.column_stack([members.successor_level, members.level * members.present_level])
    return _spent(curve, wear) * levels[..., None]


def within_year(discount_rate: float) -> float:
    """The value at a year's start of a unit spent evenly at the ends of its months."""
    return float(Discounting(discount_rate, periods=12, periods_per_year=12).at_end.mean())


def _by_policy(assets: pd.DataFrame, years: int, discount_rate: float) -> np.ndarray:
    """The cost of one more year for each unit of price: below zero until the machine is due, then rising."""
    life = np.maximum(assets.policy_life.round().to_numpy(), 1)[:, None]
    late = np.arange(years) + 0.5 - np.column_stack([life[:, 0], assets.policy_due])[..., None]
    delay = IMPLIED_RISE * np.where(late < 0, EARLY_WEIGHT * late, late) / life[..., None] ** 2
    # A successor's first year carries what its young years save, so that a life on time comes to nothing.
    delay[:, NEW, 0] -= np.minimum(delay[:, NEW], 0) @ discount_factor(discount_rate, np.arange(years))
    return delay


def cash_flows_of(
    fleet: Fleet, assets: pd.DataFrame, horizon: int, max_age: float, draw: int | None = None
) -> CashFlows:
    """The cash flows of some of the fleet's assets, on the expected curves or on one of those drawn."""
    years = horizon + LOOK_AHEAD_YEARS
    factor = discount_factor(fleet.discount_rate, 1)
    terms = terms_of_each(assets, fleet.discount_rate, fleet.resale, dimensions=3)
    ages = np.column_stack([np.zeros(len(assets)), assets.age / 12])[..., None] + np.arange(years + 1)
    allowed = ages[..., :-1] < max_age
    resale = terms.resale_value(ages)
    upkeep = np.zeros(allowed.shape)
    for name, rows in assets.groupby("class").indices.items():
        if name in fleet.lives:
            upkeep[rows] = _upkeep(assets.iloc[rows], fleet.lives[name], years, draw)

    running = within_year(fleet.discount_rate) * terms.added.running(upkeep, periods_per_year=1)
    worth = resale
    if assets.tax_rate.any():
        tax_rate = terms.added.tax_rate
        book = terms.book_value(ages)
        allowances = -np.diff(book)
        running = running * (1 - tax_rate) - factor * tax_rate * allowances
        worth = resale - tax_on_sale(tax_rate, resale, book)

    outlay = np.ravel(terms.outlay)
    discounting = Discounting(fleet.discount_rate, years, timing="start")
    successor = discounting.present_worth(outlay[:, None], running[:, NEW], worth[:, NEW, 1:])
    average_year = np.where(allowed[:, NEW], successor.equivalent_cost, np.inf).min(axis=1)
    delay = running + worth[..., :-1] - factor * worth[..., 1:] - average_year[:, None, None]

    by_policy = np.flatnonzero(assets.evidence == POLICY)
    if len(by_policy):
        scale = outlay[by_policy, None, None]
        delay[by_policy] = scale * _by_policy(assets.iloc[by_policy], years, fleet.discount_rate)
        running[by_policy] = delay[by_policy] + POLICY_RUNNING * scale
        worth = worth.copy()
        worth[by_policy] = scale

    gain = np.zeros(ages.shape)
    for year in reversed(range(years)):
        saving = np.maximum(factor * gain[..., year + 1] - delay[..., year], 0)
        gain[..., year] = np.where(allowed[..., year], saving, 0)
    tables = (ages, upkeep, resale, running, worth, delay, gain, allowed)
    return CashFlows(*(table[..., : horizon + 1].copy() for table in tables))
