"""What the records show with no law assumed, and whether a fitted law reproduces it.

    rate in a band of ages      = its failures / the time that units worked at those ages
    failures that a law expects = sum over units of H(age at leaving the band) - H(age at entering it)

    H  the law's cumulative rate of failure, -log S

Source: the piecewise exponential model, as in Friedman (1982), Piecewise exponential models for survival data
with covariates; and for the comparison, Akritas (1988), Pearson-type goodness-of-fit tests: the univariate
case.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from econlife.core.life_laws import Law
from econlife.core.lifetimes import Lives

BY_CHANCE = 0.001  # A difference counts if chance would give it less often than this,
# and if it is as large as one of these. All the rest are set by judgement too.
MISPLACED_SHARE = 0.2  # of the failures, which the law puts in the wrong band of ages
SURVIVAL_GAP = 0.1  # between the law's curve and Kaplan-Meier's
UNSEEN_SHARE = 0.05  # No unit was seen young if more than this share of new ones fail before any is seen.
MOST_BANDS = 12
FEWEST_IN_A_BAND = 5  # failures
ENOUGH_UNITS = 5  # The records begin at the age by which this many, or a tenth of all, have been seen.


def _deviance(observed: np.ndarray, expected: np.ndarray) -> np.ndarray:
    expected = np.maximum(expected, 1e-12)
    return 2 * (special.xlogy(observed, observed / expected) - observed + expected)


@dataclass(frozen=True, eq=False)
class LifeTable(Law):
    """A steady rate in each band of ages. The first band starts at 0, and the last has no end."""

    starts: np.ndarray
    failures: np.ndarray
    worked: np.ndarray

    @property
    def rates(self) -> np.ndarray:
        return self.failures / self.worked

    @cached_property
    def _risk_at_starts(self) -> np.ndarray:
        return np.r_[0, np.cumsum(self.rates[:-1] * np.diff(self.starts))]

    def log_survival(self, ages: ArrayLike) -> np.ndarray:
        band = np.maximum(np.searchsorted(self.starts, ages, "right") - 1, 0)
        return -self._risk_at_starts[band] - self.rates[band] * (np.asarray(ages) - self.starts[band])

    def age_at(self, survival: float) -> float:
        risk = -np.log(survival)
        band = np.searchsorted(self._risk_at_starts, risk, "right") - 1
        return float(self.starts[band] + (risk - self._risk_at_starts[band]) / self.rates[band])

    def in_bands(self, firsts: ArrayLike) -> "LifeTable":
        """With fewer bands, which start where those at these places do."""
        places = np.asarray(firsts)
        failures, worked = (np.add.reduceat(each, places) for each in (self.failures, self.worked))
        return LifeTable(self.starts[places], failures, worked)

    def simplified(self) -> "LifeTable":
        """Neighbouring bands are joined until their rates clearly differ."""
        if len(self.starts) == 1:
            return self
        failures, worked = (np.array([each[:-1], each[1:]]) for each in (self.failures, self.worked))
        differences = _deviance(failures, worked * failures.sum(0) / np.maximum(worked.sum(0), 1e-300)).sum(0)
        differences[(worked <= 0).any(0)] = 0
        if differences.min() > special.chdtri(1, BY_CHANCE):
            return self
        return self.in_bands(np.delete(np.arange(len(self.starts)), differences.argmin() + 1)).simplified()

    def likely_laws(self, draws: int) -> list["LifeTable"]:
        """Equally likely tables, the same in every run."""
        drawn = np.random.default_rng(0).gamma(self.failures, size=(draws, len(self.starts)))
        return [replace(self, failures=failures) for failures in drawn]


@dataclass(frozen=True, eq=False)
class Comparison:
    """A law beside the records that it was fitted to."""

    lives: Lives = field(repr=False)
    law: Law

    def _by_band(self, starts: np.ndarray, measure: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        """How much of a measure that rises with age the units gathered in each band."""
        left, entered = measure(self.lives.age), measure(self.lives.entry_age)
        ends = [*measure(starts[1:]), np.inf]
        return np.diff([0, *((np.minimum(left, end) - np.minimum(entered, end)).sum() for end in ends)])

    @cached_property
    def table(self) -> LifeTable:
        """Its bands have about as many failures each, and part halfway between two ages of failure."""
        ages, failures = self.lives.failure_ages
        bands = int(np.clip(self.lives.failures // FEWEST_IN_A_BAND, 1, MOST_BANDS))
        firsts = np.unique(bands * (np.cumsum(failures) - failures) // failures.sum(), return_index=True)[1]
        starts = np.r_[0, (ages[firsts[1:] - 1] + ages[firsts[1:]]) / 2]
        return LifeTable(starts, np.add.reduceat(failures, firsts), self._by_band(starts, np.asarray))

    def expected(self, starts: np.ndarray) -> np.ndarray:
        """The failures that the law expects of these units, in the bands that start at these ages."""
        return self._by_band(starts, lambda ages: -self.law.log_survival(ages))

    @cached_property
    def seen_from(self) -> float:
        place = min(ENOUGH_UNITS - 1, len(self.lives.age) // 10)
        return float(np.partition(self.lives.entry_age, place)[place])

    @cached_property
    def misses_the_young(self) -> bool:
        return bool(self.seen_from and self.law.survival(self.seen_from) < 1 - UNSEEN_SHARE)

    @cached_property
    def kaplan_meier(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Among units that reach `seen_from`: each age of failure, the share that survive it, and the
        variance of that share's logarithm."""
        ages, failures = self.lives.failure_ages
        is_seen = ages >= min(self.seen_from, ages[-1])
        at_risk = self.lives.at_risk[is_seen]
        failing = failures[is_seen] / at_risk
        return ages[is_seen], np.cumprod(1 - failing), np.cumsum(failing / at_risk)

    def _misplaces_failures(self) -> bool:
        observed, expected = self.table.failures, self.expected(self.table.starts)
        is_clear = _deviance(observed, expected).sum() > special.chdtri(len(observed), BY_CHANCE)
        return is_clear and np.abs(observed - expected).sum() / 2 > MISPLACED_SHARE * observed.sum()

    def _leaves_the_curve(self) -> bool:
        """The law should pass through each step of the curve."""
        ages, after, variance = self.kaplan_meier
        before = np.r_[1, after[:-1]]
        by_law = self.law.survival_from(np.minimum(self.seen_from, ages), ages)
        gaps = np.maximum(by_law - before, after - by_law)
        by_chance = -special.ndtri(BY_CHANCE / 2) * np.maximum(by_law, before) * np.sqrt(variance)
        return bool((gaps > np.maximum(SURVIVAL_GAP, by_chance)).any())

    @cached_property
    def disagrees(self) -> bool:
        return self._misplaces_failures() or self._leaves_the_curve()
