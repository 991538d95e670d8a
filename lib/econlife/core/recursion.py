"""The keep-or-replace recursion, and the checking of its inputs, for one case or many.

    keep_i(t)    = r(t) - c(t) + d f_{i+1}(t+1)
    replace_i(t) = r(0) - c(0) + s(t) - I_i + d f_{i+1}(1)
    overhaul_i(t) = keep_i(max(t - g, 0)) - H,    for t above 0, where one costs H and takes off g years
    f_i(t)       = the largest of them,    f_{n+1}(t) = s(t)

    f_i(t)   the best net income from year i to the horizon n, with a machine of age t
    r, c, s  its revenue, operating cost and salvage value at that age
    I_i      the price and installation of a new machine in year i
    d        the discount factor for a year

A choice that is not allowed is worth minus infinity. Source: the recursion of Zvipore et al. (2015) and of
Ukwu et al. (2017). The discount and the overhaul are added to theirs.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from econlife import checks
from econlife.core.arrays import count_cases, floats, not_negative, per_case, rows
from econlife.core.discounting import discount_factor
from econlife.errors import InputError, Phrase

Index: TypeAlias = int | np.ndarray  # a year or an age, or an array of them


@dataclass(frozen=True)
class Problem:
    """Checked inputs. The first axis is the case, or has length 1 when all cases share the value."""

    net: np.ndarray  # (cases, ages): revenue less cost
    salvage: np.ndarray  # (cases, any ages), NaN where not given
    end_value: np.ndarray | None  # (cases, any ages); None means the salvage value
    outlay: np.ndarray  # (cases, years or 1): price and installation
    discount: np.ndarray
    start_age: np.ndarray
    last_age: np.ndarray  # the machine may not be kept at this age
    horizon: np.ndarray
    first_purchase: np.ndarray
    overhaul_cost: np.ndarray | None = None
    overhaul_years: np.ndarray | None = None  # the same in every case

    def part(self, which: slice | np.ndarray) -> "Problem":
        chosen = {name: rows(value, which) for name, value in vars(self).items() if value is not None}
        return replace(self, **chosen)

    @property
    def cases(self) -> int:
        return count_cases(**{name: value for name, value in vars(self).items() if value is not None})


def _by_age(name: str, values: Any, ages: int, missing: bool = False) -> np.ndarray:
    table = floats(name, values, (0, 1, 2), missing)
    return np.full((1, ages), table) if table.ndim == 0 else np.atleast_2d(table)


def _whole_from_one(name: str, value: Any) -> int:
    return checks.whole(name, value, 1)


def pose(
    *,
    price: ArrayLike,
    cost: ArrayLike,
    salvage: ArrayLike | Sequence[float | None],
    horizon: ArrayLike,
    revenue: ArrayLike | None,
    start_age: ArrayLike,
    max_age: ArrayLike | None,
    discount_rate: ArrayLike,
    installation_cost: ArrayLike,
    sell_at_end: bool,
    charge_first_purchase: bool,
    end_value: ArrayLike | None = None,
    overhaul_cost: ArrayLike | None = None,
    overhaul_years: int | None = None,
) -> Problem:
    """Check the arguments of a batch. A one-dimensional `price` is by case."""
    checks.flag("sell_at_end", sell_at_end)
    checks.flag("charge_first_purchase", charge_first_purchase)
    costs = np.atleast_2d(floats("cost", cost, (1, 2)))
    ages = checks.whole("The number of ages in cost", costs.shape[1], 1)
    income = _by_age("revenue", 0 if revenue is None else revenue, ages)
    if income.shape[1] != ages:
        raise checks.refusal(
            "revenue", f"has {income.shape[1]} ages and cost has {ages}. Give both for each age from 0."
        )
    years = per_case("horizon", horizon, _whole_from_one).astype(int)
    prices = floats("price", price, (0, 1, 2))
    not_negative("price", float(prices.min()))
    if prices.ndim == 2 and prices.shape[1] < years.max():
        raise checks.refusal(
            "price",
            f"covers {prices.shape[1]} years and the horizon is {years.max()}. Give one a year.",
        )
    prices = prices if prices.ndim == 2 else prices.reshape(-1, 1)
    installation = per_case("installation_cost", installation_cost, not_negative)
    start = per_case("start_age", start_age, checks.whole).astype(int)
    limit = per_case("max_age", ages if max_age is None else max_age, _whole_from_one)
    resale = _by_age("salvage", salvage, ages + 1, missing=True)
    rates = per_case("discount_rate", discount_rate, checks.rate)
    count_cases(
        price=prices,
        cost=costs,
        revenue=income,
        salvage=resale,
        horizon=years,
        start_age=start,
        max_age=limit,
        discount_rate=rates,
        installation_cost=installation,
    )
    if charge_first_purchase and start.any():
        raise InputError(Phrase("{charge_first_purchase} buys a new machine, so it needs {start_age} 0."))
    if not sell_at_end:
        end_value = 0
    outlay = prices + installation[:, None]
    problem = Problem(
        net=income - costs,
        salvage=resale,
        end_value=None if end_value is None else _by_age("end_value", end_value, ages + 1),
        outlay=outlay,
        discount=discount_factor(rates, 1),
        start_age=start,
        last_age=np.minimum(limit, ages).astype(int),
        horizon=years,
        first_purchase=outlay[:, 0] if charge_first_purchase else np.zeros(len(outlay)),
    )
    if (overhaul_cost is None) != (overhaul_years is None):
        raise InputError(
            Phrase(
                "An overhaul needs both {overhaul_cost} and {overhaul_years}, the years it takes off the age."
            )
        )
    if overhaul_cost is not None:
        problem = replace(
            problem,
            overhaul_cost=per_case("overhaul_cost", overhaul_cost, not_negative),
            overhaul_years=np.array([_whole_from_one("overhaul_years", overhaul_years)]),
        )
    _require_salvage(problem)
    return problem


def _require_salvage(problem: Problem) -> None:
    """Refuse a gap at any age a plan can reach, but for age 0 and the age just past the table."""
    ages = problem.net.shape[1]
    start = problem.start_age[:, None]
    known = ~np.isnan(problem.salvage)
    if known[:, 1:].all() and known.shape[1] >= max(ages, start.max() + 1):
        return
    age = np.arange(max(ages, start.max() + 1))
    years = problem.horizon[:, None]
    allowed = (age <= problem.last_age[:, None]) & (age < ages)
    reached_by_new = age <= years
    youngest = start if problem.overhaul_cost is None else 0
    reached_by_present = (age >= youngest) & (age <= start + years)
    needed = (allowed & (reached_by_new | reached_by_present)) | (age == start)
    gaps = needed & (age > 0) & ~widen(known, len(age), False)
    if gaps.any():
        first = int(np.argwhere(gaps)[0, 1])
        if first >= ages:
            raise checks.refusal(
                "start_age",
                f"{first} is past the table, which ends at age {ages - 1}. Extend the table.",
            )
        raise InputError(
            f"The salvage value at age {first} is missing. Give it, with 0 if the machine is worthless."
        )


def widen(table: np.ndarray, width: int, fill: float) -> np.ndarray:
    """A table cut or padded to a number of columns."""
    out = np.full((len(table), width), fill, dtype=table.dtype)
    out[:, : table.shape[1]] = table[:, :width]
    return out


@dataclass(frozen=True)
class Solved:
    """Arrays with the case as their last axis, which a single case does not have."""

    value: np.ndarray
    best: np.ndarray  # f by year and age; only its first year is kept unless tables were asked for
    net: np.ndarray
    salvage: np.ndarray
    renew: np.ndarray  # by year: a new machine's first year, less its outlay
    discount: np.ndarray
    overhaul_cost: np.ndarray | None = None
    overhaul_years: int = 0

    def overhauled(self, age: Index) -> np.ndarray:
        """The age at which the machine works through that year."""
        return np.maximum(age - self.overhaul_years, 0)

    def overhaul(self, year: Index, age: Index) -> np.ndarray:
        """What overhauling is worth, as in `options`."""
        if self.overhaul_cost is None:
            return np.full(np.shape(age), -np.inf)
        return np.where(age > 0, self.options(year, self.overhauled(age))[0] - self.overhaul_cost, -np.inf)

    def options(self, year: Index, age: Index) -> tuple[np.ndarray, np.ndarray]:
        """What keeping and replacing are worth, with years counted from 0. Several cases take an age each."""
        if self.best.ndim == 3:
            later = self.best[year + 1]
            case = np.arange(len(self.value))
            keep = later[age + 1, case] * self.discount + self.net[age, case]
            return keep, self.salvage[age, case] + (later[1] * self.discount + self.renew[year])
        keep = self.best[year + 1, age + 1] * self.discount + self.net[age]
        return keep, self.salvage[age] + (self.best[year + 1, 1] * self.discount + self.renew[year])


def recurse(problem: Problem, tables: bool) -> Solved:
    """Solve cases that share one horizon. Without `tables`, ages no plan can reach are skipped."""
    cases = problem.cases
    years = int(problem.horizon[0])
    oldest = int(problem.start_age.max())
    width = max(problem.net.shape[1], oldest) + 1

    def by_age(table: np.ndarray, fill: float) -> np.ndarray:
        out = np.full((width, cases), fill)
        out[: table.shape[1]] = table.T[:width]
        return out

    net = by_age(problem.net, -np.inf)
    if problem.last_age.min() < problem.net.shape[1]:
        np.copyto(net, -np.inf, where=np.arange(width)[:, None] >= problem.last_age)
    salvage = by_age(problem.salvage, 0.0)
    salvage[np.isnan(salvage)] = 0
    best = np.empty((years + 1 if tables else 1, width + 1, cases))
    best[:, width] = 0
    best[-1, :width] = salvage if problem.end_value is None else by_age(problem.end_value, 0.0)
    renew = np.broadcast_to(net[0] - problem.outlay.T[:years], (years, cases))
    discount = np.broadcast_to(problem.discount, cases)
    if cases == 1:  # NumPy's cost per call is what counts here, and it is lowest on flat arrays
        net = net[:, 0]
        salvage = salvage[:, 0]
        best = best[..., 0]
        renew = renew[:, 0]
        discount = np.array(discount[0])
    overhaul_cost = problem.overhaul_cost
    if overhaul_cost is not None and cases == 1:
        overhaul_cost = overhaul_cost[0]
    gained = 0 if problem.overhaul_years is None else int(problem.overhaul_years[0])
    overhauled = np.maximum(np.arange(width) - gained, 0)
    keep = np.empty_like(net)
    earns = net
    sells = salvage
    later = best[-1]
    reachable = width
    for year in range(years - 1, -1, -1):
        if not tables and oldest + year + 1 < reachable:
            reachable = oldest + year + 1
            keep = keep[:reachable]
            earns = earns[:reachable]
            sells = sells[:reachable]
        row = year if tables else 0
        now = best[row, :reachable]
        np.multiply(later[1 : reachable + 1], discount, out=keep)
        np.add(sells, keep[0] + renew[year], out=now)
        keep += earns
        np.fmax(keep, now, out=now)
        if overhaul_cost is not None:
            np.fmax(keep[overhauled[1:reachable]] - overhaul_cost, now[1:], out=now[1:])
        later = best[row]
    first_year = best[0].reshape(width + 1, cases)
    value = first_year[problem.start_age, np.arange(cases)] - problem.first_purchase
    return Solved(value, best, net, salvage, renew, discount[()], overhaul_cost, gained)
