"""Invented plant and vehicles whose expected cost is known for every month of their lives.

The worlds share no code with econlife. Never tune them to it.
Amounts are shares of the price until `Machine` turns them into money. Month 0 is the first in service.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

DISCOUNT_RATE = 0.08
RESALE_DECLINE = 0.3
IN_SERVICE = np.datetime64("1995-01")
HOURS_A_MONTH = 150

MONTHS = 60 * 12
MONTH = np.arange(MONTHS)
AGE = (MONTH + 0.5) / 12  # in years, at the middle of each month
ELAPSED = np.arange(MONTHS + 1) / 12  # in years, after 0, 1, 2, ... months
PRESENT_WORTH = (1 + DISCOUNT_RATE) ** -ELAPSED
RESALE = (1 - RESALE_DECLINE) ** ELAPSED


@dataclass(frozen=True)
class Jobs:
    """One kind of work order."""

    cost: np.ndarray  # expected in each month
    count: np.ndarray  # expected in each month; exact if planned
    spread: float  # standard deviation of the logarithm of a bill
    planned: bool = False
    follow_ups: float = 0  # further orders that a fault brings in the same month, on average

    def draw(self, rng, months):
        """The month and the amount of each order."""
        if self.planned:
            counts = self.count[:months].astype(int)
        else:
            faults = rng.poisson(self.count[:months] / (1 + self.follow_ups))
            counts = faults + rng.poisson(self.follow_ups * faults)
        month = np.repeat(np.arange(months), counts)
        luck = np.exp(self.spread * rng.standard_normal(len(month)) - self.spread**2 / 2)
        return month, luck * self.cost[month] / self.count[month]


def repairs(yearly_cost, usual_bill, spread=1.0, follow_ups=0):
    """As the cost rises, faults come more often and each costs somewhat more."""
    bill = usual_bill * (yearly_cost / 0.1) ** 0.3
    return Jobs(yearly_cost / 12, yearly_cost / 12 / bill, spread, follow_ups=follow_ups)


def services(every, bill):
    due = (MONTH + 1) % every == 0
    return Jobs(due * bill, due, spread=0.15, planned=True)


@dataclass(frozen=True)
class Upkeep:
    jobs: list[Jobs]
    use: np.ndarray = field(default_factory=lambda: np.ones(MONTHS))  # as a share of a new machine's


def severity(rng):
    """How hard this machine's duty is, beside the usual."""
    return rng.lognormal(0, 0.35)


def exponential_growth(rng):
    """A loader whose repairs grow by the same percentage every year, until all of it is worn."""
    growth = rng.uniform(0.12, 0.28)
    cost = severity(rng) * 0.03 * np.exp(growth * np.minimum(AGE, 22))
    return Upkeep([repairs(cost, 0.003), services(3, 0.002)])


def late_wear_out(rng):
    """A compressor that is steady for years and then fails more and more."""
    worn_for = np.maximum(AGE - rng.uniform(4, 13), 0)
    cost = severity(rng) * (0.04 + 0.035 * worn_for**1.3)
    return Upkeep([repairs(cost, 0.004), services(6, 0.004)])


def s_curve(rng):
    """A bus that moves from a cheap youth to a dear but level old age."""
    middle = rng.uniform(5, 13)
    cost = severity(rng) * (0.03 + 0.3 / (1 + np.exp(-5 * (AGE / middle - 1))))
    return Upkeep([repairs(cost, 0.002, spread=1.2), services(2, 0.001)])


def bathtub(rng):
    """A packing line with teething troubles, a quiet middle age and then wear."""
    teething = rng.uniform(0.08, 0.2) * np.exp(-AGE / 0.9)
    wear = 0.15 * (AGE / rng.uniform(6, 14)) ** 3
    return Upkeep([repairs(severity(rng) * (teething + 0.03 + wear), 0.003)])


def concave(rng):
    """A refuse truck whose cost climbs quickly at first and ever more slowly."""
    cost = 0.02 + rng.uniform(0.2, 0.48) * (AGE / 10) ** rng.uniform(0.55, 0.8)
    return Upkeep([repairs(cost, 0.005, spread=0.9)])


def seasonal_bursts(rng):
    """A harvester: faults come in the season, several orders at a time, and it is overhauled each winter."""
    season = np.exp(1.5 * np.cos(2 * np.pi * (MONTH - rng.integers(5, 9)) / 12))
    cost = severity(rng) * (0.02 + rng.uniform(0.015, 0.045) * AGE) * season / season.mean()
    return Upkeep([repairs(cost, 0.004, follow_ups=4), services(12, 0.015)])


def accidents(rng):
    """A lorry with a large bill about once in six years, whatever its age."""
    crashes = np.full(MONTHS, 1 / 72)
    cost = severity(rng) * (0.03 + 0.02 * AGE + 0.003 * AGE**2)
    return Upkeep([repairs(cost, 0.004, spread=0.8), Jobs(0.15 * crashes, crashes, spread=0.7)])


def rebuilds(rng):
    """A haul truck whose engine and drive train are rebuilt on separate, uneven cycles."""
    duty = severity(rng)
    jobs = [repairs(duty * (0.04 + 0.018 * AGE), 0.003)]
    for years_apart, bill in ((rng.uniform(5, 7), 0.16), (rng.uniform(3, 4.5), 0.07)):
        gaps = 12 * years_apart * rng.uniform(0.85, 1.15, 30)
        due = np.isin(MONTH, gaps.cumsum().round())
        jobs.append(Jobs(due * duty * bill, due, spread=0.2, planned=True))
    return Upkeep(jobs)


def falling_use(rng):
    """A grader eased on to standby duty. It wears by the hour, so its bills understate its ageing."""
    standby = rng.uniform(0.3, 0.6)
    use = standby + (1 - standby) / (1 + (AGE / rng.uniform(6, 11)) ** 4)
    years_worked = (use.cumsum() - use / 2) / 12
    cost = severity(rng) * use * (0.03 + 0.04 * np.expm1(np.minimum(years_worked, 16) / 4.5))
    return Upkeep([repairs(cost, 0.003)], use)


def steady_rise(rng):
    """A fork-lift whose cost rises in nearly a straight line."""
    cost = severity(rng) * (0.03 + 0.14 * (AGE / 10) ** rng.uniform(0.9, 1.4))
    return Upkeep([repairs(cost, 0.004), services(4, 0.003)])


def few_large_bills(rng):
    """A pump that is left alone until it breaks, a few times a year."""
    cost = severity(rng) * (0.04 + 0.2 * (AGE / rng.uniform(11, 19)) ** 2)
    return Upkeep([repairs(cost, 0.02, spread=1.1)])


def step(rng):
    """A van whose repairs jump from one month to the next, and then stay level."""
    duty = severity(rng)
    worn_at = rng.uniform(5, 12)
    is_worn = worn_at < AGE
    return Upkeep([repairs(duty * (0.04 + is_worn * rng.uniform(0.15, 0.35)), 0.004)])


def rare_disasters(rng):
    """A crane that is all but written off about once in fifteen years, whatever its age."""
    disasters = np.full(MONTHS, 1 / 180)
    cost = severity(rng) * (0.03 + 0.025 * AGE)
    return Upkeep([repairs(cost, 0.004), Jobs(0.6 * disasters, disasters, spread=0.6)])


def levelling_off(rng):
    """A sweeper whose cost climbs for some years and then stays where it is."""
    years_of_rise = rng.uniform(4, 10)
    cost = severity(rng) * (0.03 + 0.2 * np.minimum(AGE / years_of_rise, 1))
    return Upkeep([repairs(cost, 0.004), services(6, 0.003)])


@dataclass(frozen=True)
class World:
    upkeep: Callable[[np.random.Generator], Upkeep]
    metered: bool = False
    months_on_record: int = MONTHS  # anything older has been lost
    months_between_sales: int = 1  # 12 where a machine can only change hands between seasons


WORLDS = {
    "exponential growth": World(exponential_growth),
    "late wear-out": World(late_wear_out),
    "S-curve": World(s_curve),
    "bathtub": World(bathtub),
    "concave": World(concave),
    "seasonal bursts": World(seasonal_bursts, months_between_sales=12),
    "accidents": World(accidents),
    "rebuilds": World(rebuilds),
    "falling use, with a meter": World(falling_use, metered=True),
    "last four years on record": World(steady_rise, months_on_record=48),
    "few large bills": World(few_large_bills),
    "a step in cost": World(step),
    "rare, very large accidents": World(rare_disasters),
    "levelling off": World(levelling_off),
}


class Machine:
    """One machine of a world, and the truth about it. Ages are in whole months."""

    def __init__(self, world, rng):
        self.world = world
        self.price = round(rng.lognormal(np.log(150_000), 0.8), -2)
        self.upkeep = world.upkeep(rng)
        self.expected_cost = self.price * sum(jobs.cost for jobs in self.upkeep.jobs)
        self.hours = HOURS_A_MONTH * np.r_[0, self.upkeep.use.cumsum()]

    @cached_property
    def present_cost(self):
        """Of buying it, running it for 0, 1, 2, ... months and selling it."""
        running = np.r_[0, np.cumsum(self.expected_cost * PRESENT_WORTH[1:])]
        return self.price * (1 - RESALE * PRESENT_WORTH) + running

    @cached_property
    def present_work(self):
        return np.r_[0, np.cumsum(self.upkeep.use * PRESENT_WORTH[1:])]

    @cached_property
    def cost_of_work(self):
        """Of a full month's work, if it and all its successors go after 0, 1, 2, ... months."""
        step = self.world.months_between_sales
        cost = np.full(MONTHS + 1, np.inf)
        cost[step::step] = self.present_cost[step::step] / self.present_work[step::step]
        return cost

    @property
    def life_years(self):
        return self.cost_of_work.argmin() / 12

    def is_due(self, age):
        """Whether no later date beats selling at this age, when successors work at the lowest cost."""
        loss = self.present_cost - self.cost_of_work.min() * self.present_work
        step = self.world.months_between_sales
        return bool(loss[age] <= loss[age + step :: step].min())

    def draw_orders(self, rng, months):
        drawn = [jobs.draw(rng, months) for jobs in self.upkeep.jobs]
        month, share = map(np.concatenate, zip(*drawn, strict=True))
        part_gone = rng.random(len(month))
        first_day = first_day_of(month)
        days = (first_day_of(month + 1) - first_day).astype(int)
        date = first_day + (part_gone * days).astype(int)
        orders = pd.DataFrame({"asset": "synthetic", "date": date, "cost": (self.price * share).round(2)})
        if self.world.metered:
            orders["meter"] = np.interp(month + part_gone, np.arange(MONTHS + 1), self.hours).round()
        return orders.iloc[np.argsort(month + part_gone)].reset_index(drop=True)

    def first_month_on_record(self, age):
        return max(age - self.world.months_on_record, 0)

    def on_record(self, orders, age):
        """The orders that its owner can see at this age."""
        start = first_day_of(self.first_month_on_record(age))
        return orders[(orders.date >= start) & (orders.date < first_day_of(age))]


def first_day_of(month):
    return (IN_SERVICE + month).astype("datetime64[D]")
