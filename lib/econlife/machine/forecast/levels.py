"""How much each machine costs beside an average one of its class and age.

    level = 1 + credibility x (observed / expected - 1),   credibility = between / (between + noise)

    observed  the machine's cost on record, with any rebuild or accident shared among the class
    expected  what an average machine of its class would cost over the same ages
    noise     the variance that chance alone gives to observed / expected, from how the years scatter
    between   the variance of the class's true levels, estimated from how far its machines really differ

A machine so far from the others that it must be of another size has (observed / expected)^credibility.

Levels and curve are found together, retired machines included. The old ages of a class are seen mostly in its
cheap survivors; their low levels are divided out, so that old age does not look cheap.
"""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from econlife.machine.forecast.ageing import log_age
from econlife.machine.forecast.records import CostRecords
from econlife.machine.forecast.smoothing import TINY
from econlife.machine.forecast.weighing import USUAL_NOISE

# These constants were set by judgement.
LEVEL_SPREAD = 0.3  # The log cost of like machines usually has this standard deviation.
SPREADS = np.linspace(0.025, 0.5, 20)  # These standard deviations of a class's levels are tried.
SPREAD_PRIOR_WIDTH = LEVEL_SPREAD / 2  # The prior on them has this standard deviation about LEVEL_SPREAD.
MOST_COMPARED = 1000  # At most this many machines are used to choose among them.
LEAST_RATIO = 1e-3  # Observed over expected is taken as at least this, so that it has a logarithm.
CHANCE_DEVIATIONS = 2  # A machine's distance from the others is put down to chance up to this many errors.
MAJOR_MULTIPLE = 3  # A year's cost above this multiple of the expected is taken as a rebuild or accident.
NOISE_PRIOR_YEARS = 3  # The usual noise counts as much as this many years of the class's own.
USUAL_SLOPE = 1.3  # The rough curve is smoothed about this slope of log cost on log age,
SMOOTHING_WEIGHTS = (1.0, 2.0, 1.0)  # over three years with these weights.
MOST_ITERATIONS = 100  # Levels and the rough curve are fitted in turn at most this many times.
CONVERGED_CHANGE = 1e-3  # They have converged when no level changes by this share.

# A successor takes none of its machine's own level up to the first figure of each pair, and all of it from
# the second. Both pairs were set by judgement.
OTHER_SIZE_RATIOS = (1.8, 3)  # These are multiples of the usual cost: a bad machine, and one of another size.
MIXED_CLASS_SPREADS = (0.5, 0.7)  # These are standard deviations of log level: like machines, and a mix.


def successor_levels(levels: np.ndarray, spread: float | np.ndarray) -> np.ndarray:
    """A replacement costs what like machines do, unless the machine is plainly of another size.

    `spread` is the standard deviation of log level in its class. A wide one shows machines or jobs that are
    not alike, and there each successor takes after its own machine.
    """
    of_another_size = np.interp(np.abs(np.log(levels)), np.log(OTHER_SIZE_RATIOS), (0, 1))
    in_a_mixed_class = np.interp(spread, MIXED_CLASS_SPREADS, (0, 1))
    return levels ** np.maximum(of_another_size, in_a_mixed_class)


def _spread_among(ratio: np.ndarray, noise: np.ndarray) -> float:
    """The standard deviation of the true levels. With few machines it stays near the usual one."""
    is_alike = np.abs(np.log(np.maximum(ratio, LEAST_RATIO))) < np.log(OTHER_SIZE_RATIOS[1])
    stride = is_alike.sum() // MOST_COMPARED + 1
    ratio = ratio[is_alike][::stride]
    noise = noise[is_alike][::stride]
    variance = SPREADS[:, None] ** 2 * (1 + noise) + noise
    log_odds = -0.5 * np.sum(np.log(variance) + (ratio - 1) ** 2 / variance, axis=1)
    log_odds -= 0.5 * ((SPREADS - LEVEL_SPREAD) / SPREAD_PRIOR_WIDTH) ** 2
    return float(np.average(SPREADS, weights=np.exp(log_odds - log_odds.max())))


@dataclass(frozen=True, eq=False)
class Levels:
    """A figure for each machine."""

    level: np.ndarray
    credibility: np.ndarray
    doubt: np.ndarray  # the standard deviation of the log of the level


@dataclass(frozen=True, eq=False)
class YearlyCosts:
    """Cost and months on record, as (machines, years of age)."""

    cost: np.ndarray
    months: np.ndarray

    @classmethod
    def of(cls, records: CostRecords) -> "YearlyCosts":
        starts = np.arange(0, records.exposure.shape[1], 12)
        return cls(
            np.add.reduceat(records.cost, starts, axis=1), np.add.reduceat(records.exposure, starts, axis=1)
        )

    def _routine(self, expected: np.ndarray) -> np.ndarray:
        """Each year, up to a multiple of what the class or the machine's other years would have it cost."""
        other_cost = self.cost.sum(axis=1, keepdims=True) - self.cost
        other_expected = expected.sum(axis=1, keepdims=True) - expected
        own_level = np.divide(
            other_cost, other_expected, out=np.ones_like(expected), where=other_expected > 0
        )
        routine = np.minimum(self.cost, MAJOR_MULTIPLE * np.maximum(own_level, 1) * expected)
        return routine * self.cost.sum() / max(routine.sum(), TINY)

    def _noise(self, routine: np.ndarray, fitted: np.ndarray) -> np.ndarray:
        """For each machine. One machine's scatter says little, so the class's is used for all."""
        years = self.months / 12
        is_fitted = fitted > 0
        scatter = years[is_fitted] @ (routine[is_fitted] / fitted[is_fitted] - 1) ** 2
        freedom = is_fitted.sum() - is_fitted.any(axis=1).sum()
        of_a_year = (scatter + NOISE_PRIOR_YEARS * USUAL_NOISE**2) / (freedom + NOISE_PRIOR_YEARS)
        return of_a_year / np.maximum(years.sum(axis=1), 1 / 12)

    def levels_against(self, monthly_by_year: np.ndarray, prior: np.ndarray) -> Levels:
        """On a curve for level 1. A machine with no records has its `prior`."""
        expected = prior[:, None] * self.months * monthly_by_year
        routine = self._routine(expected)
        is_seen = expected.any(axis=1)
        ratio = np.divide(routine.sum(axis=1), expected.sum(axis=1), out=np.ones(len(prior)), where=is_seen)
        noise = self._noise(routine, ratio[:, None] * expected)

        # A machine far from the others is of another size, and keeps its own level.
        log_ratio = np.log(np.maximum(ratio, LEAST_RATIO))
        distance = np.abs(log_ratio) - CHANCE_DEVIATIONS * np.sqrt(noise) - LEVEL_SPREAD
        between = np.maximum(distance, _spread_among(ratio[is_seen], noise[is_seen])) ** 2
        credibility = np.where(is_seen, between / (between + noise), 0)
        ordinary = 1 + credibility * (ratio - 1)
        other_size = np.exp(credibility * log_ratio)
        level = prior * np.where(distance > LEVEL_SPREAD, other_size, ordinary)
        return Levels(level, credibility, np.sqrt(credibility * noise))

    def joint_levels(self, prior: np.ndarray) -> np.ndarray:
        """Each machine's level, fitted in turn with a rough curve for the class. A typical one's is 1."""
        seen = self.months.any(axis=1)
        if seen.sum() < 2 or not self.cost.any():
            return np.where(seen, 1, prior)
        growth = np.exp(USUAL_SLOPE * log_age(12 * np.arange(self.months.shape[1]) + 6.0))
        levels = prior
        for _ in range(MOST_ITERATIONS):
            spent = ndimage.convolve1d(self.cost.sum(axis=0), SMOOTHING_WEIGHTS, mode="constant")
            exposure = ndimage.convolve1d(growth * (levels @ self.months), SMOOTHING_WEIGHTS, mode="constant")
            previous = levels
            levels = self.levels_against(growth * spent / np.maximum(exposure, TINY), prior).level
            relative = (levels / prior)[seen]
            middle = np.quantile(relative, 0.5, method="higher")
            levels[seen] /= relative[np.abs(np.log(relative / middle)) < np.log(OTHER_SIZE_RATIOS[1])].mean()
            if np.abs(levels / previous - 1).max() < CONVERGED_CHANGE:
                break
        return levels
