"""The long-run cost of replacing a unit when it fails, or at a planned age if it gets there.

    cost(a) = (F (1 - w(a) - r W(a)) + P w(a)) / W(a)

    P, F  the cost of a planned replacement, and of one after a failure
    w(t)  the chance of surviving to age t, times exp(-r t)
    W(a)  the integral of w from 0 to a: the discounted time that a unit works
    r     the continuous discount rate for a unit of age

With r = 0 that is the cost of a cycle over its length. Otherwise it is r times the present cost of all
replacements after the first purchase.

A unit that is mended after each failure, and left as old as it was, goes only at the planned age:

    cost(a) = (F x the discounted failures up to age a + P exp(-r a)) / the integral of exp(-r t) from 0 to a

Source: Barlow and Proschan (1965), Mathematical Theory of Reliability, chapter 4; and with discounting,
Fox (1966), Age replacement with discounting.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import optimize, special

from econlife.core.life_laws import Law
from econlife.core.renewal import expected_replacements

NEAR = 0.01  # Costs within this share of the lowest are as good, and a saving within it is negligible.

# Ages are tried from where the first share survive to where the second do. These give six figures.
SEARCHED_SURVIVAL = (1 - 1e-7, 1e-11)
SEARCHED_MENDED = (1e-4, 1e5)  # For units that are mended, they are these multiples of the oldest on record.
AGES_TRIED = 400
NODES, WEIGHTS = np.polynomial.legendre.leggauss(3)


def _integral(of: Callable[[np.ndarray], np.ndarray], start: np.ndarray, end: np.ndarray) -> np.ndarray:
    half = (end - start) / 2
    return half * (of(start[:, None] + half[:, None] * (1 + NODES)) @ WEIGHTS)


@dataclass(frozen=True, eq=False)
class AgePolicy:
    law: Law
    planned_cost: float
    failure_cost: float
    rate: float = 0
    latest: float = np.inf  # no later age is advised

    def _discounted_survival(self, ages: np.ndarray) -> np.ndarray:
        return np.exp(self.law.log_survival(ages) - self.rate * ages)

    @cached_property
    def ages(self) -> np.ndarray:
        """Those that are tried, from 0."""
        youngest, oldest = map(self.law.age_at, SEARCHED_SURVIVAL)
        return np.r_[0, np.geomspace(max(youngest, 1e-30 * oldest), oldest, AGES_TRIED)]

    @cached_property
    def _worked(self) -> np.ndarray:
        """W at those ages."""
        return np.r_[0, np.cumsum(_integral(self._discounted_survival, self.ages[:-1], self.ages[1:]))]

    def cost_at(self, ages: np.ndarray | float) -> np.ndarray:
        """For a unit of age, at each planned age above 0."""
        ages = np.minimum(np.atleast_1d(ages), self.ages[-1])
        below = np.searchsorted(self.ages, ages) - 1
        worked = self._worked[below] + _integral(self._discounted_survival, self.ages[below], ages)
        survives = self._discounted_survival(ages)
        fails = 1 - survives - self.rate * worked
        return (self.failure_cost * fails + self.planned_cost * survives) / worked

    @cached_property
    def _costs(self) -> np.ndarray:
        return np.r_[np.inf, self.cost_at(self.ages[1:])]

    @property
    def cost_to_failure(self) -> float:
        return float(self._costs[-1])

    @property
    def rough_age(self) -> float | None:
        """The best of the ages tried. None where it saves a negligible amount, or comes too late."""
        best = self._costs.argmin()
        pays = self.cost_to_failure > (1 + NEAR) * self._costs[best]
        return float(self.ages[best]) if pays and self.ages[best] <= self.latest else None

    @cached_property
    def age(self) -> float | None:
        """The planned age with the lowest cost. None means to run to failure."""
        if self.rough_age is None:
            return None
        best = int(self._costs.argmin())
        bounds = (self.ages[max(best - 1, 1)], self.ages[best + 1])
        found = optimize.minimize_scalar(
            lambda age: self.cost_at(age)[0], bounds=bounds, options={"xatol": 1e-7 * self.rough_age}
        )
        return float(found.x)

    @property
    def cost(self) -> float:
        return self.cost_to_failure if self.age is None else float(self.cost_at(self.age)[0])

    @property
    def cost_of_planned(self) -> float:
        """The part of that cost which goes on planned replacements."""
        if self.age is None:
            return 0
        return float(replace(self, failure_cost=0).cost_at(self.age)[0])

    @property
    def near_optimal(self) -> tuple[float, float] | None:
        """The ages on either side of the best that cost 1% more."""
        if self.age is None:
            return None
        limit = (1 + NEAR) * self.cost

        def crossing(end: float) -> float:
            if self.cost_at(end)[0] <= limit:
                return end
            return optimize.brentq(lambda age: self.cost_at(age)[0] - limit, self.age, end)

        return crossing(self.ages[1] / 2), crossing(self.ages[-1])

    def ahead(
        self, ages: np.ndarray, planned_age: float | None, use_per_year: float, years: int
    ) -> tuple[np.ndarray, np.ndarray]:
        """Failures and planned replacements in each year, of units that have these ages today."""
        return expected_replacements(self.law, ages, planned_age, use_per_year, years)


@dataclass(frozen=True, eq=False)
class MendedPolicy(AgePolicy):
    """`latest` is the oldest age on record, past which the rate of failure is held steady."""

    def failures_by(self, ages: np.ndarray | float) -> np.ndarray:
        """Those to expect of one unit, from new."""
        step = 1e-6 * self.latest
        last_rate = (self.law.log_survival(self.latest - step) - self.law.log_survival(self.latest)) / step
        on_record = np.minimum(ages, self.latest)
        return last_rate * (ages - on_record) - self.law.log_survival(on_record)

    def _discounted_failures(self, ages: np.ndarray) -> np.ndarray:
        return self.failures_by(ages) * np.exp(-self.rate * ages)

    @cached_property
    def ages(self) -> np.ndarray:
        return np.r_[0, self.latest * np.geomspace(*SEARCHED_MENDED, AGES_TRIED)]

    @cached_property
    def _gathered(self) -> np.ndarray:
        return np.r_[0, np.cumsum(_integral(self._discounted_failures, self.ages[:-1], self.ages[1:]))]

    def cost_at(self, ages: np.ndarray | float) -> np.ndarray:
        ages = np.minimum(np.atleast_1d(ages), self.ages[-1])
        below = np.searchsorted(self.ages, ages) - 1
        gathered = self._gathered[below] + _integral(self._discounted_failures, self.ages[below], ages)
        fails = self._discounted_failures(ages) + self.rate * gathered  # integrated by parts
        worked = ages * special.exprel(-self.rate * ages)
        return (self.failure_cost * fails + self.planned_cost * np.exp(-self.rate * ages)) / worked

    def ahead(
        self, ages: np.ndarray, planned_age: float | None, use_per_year: float, years: int
    ) -> tuple[np.ndarray, np.ndarray]:
        times = use_per_year * np.arange(years + 1)[:, None]
        if planned_age is None:
            return np.diff(self.failures_by(ages + times).sum(axis=1)), np.zeros(years)
        own = np.minimum(times, np.maximum(planned_age - ages, 0))  # the time that today's units work
        cycles, rest = np.divmod(times - own, planned_age)
        failures = (
            self.failures_by(ages + own) + cycles * self.failures_by(planned_age) + self.failures_by(rest)
        )
        return np.diff(failures.sum(axis=1)), np.diff((cycles + (rest > 0)).sum(axis=1))
