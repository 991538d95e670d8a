"""How much each machine costs beside an average one of its class and age.

    level = 1 + credibility x (observed / expected - 1),   credibility = between / (between + noise)

    observed  the machine's routine cost on record
    expected  what an average machine of its class would cost over the same ages
    noise     the variance that chance alone gives to observed / expected
    between   the variance of the class's true levels, estimated from how far its machines really differ

A machine so far from the others that it must be of another size has (observed / expected)^credibility.

Levels and curve are found together, retired machines included. The old ages of a class are seen mostly in its
cheap survivors; their low levels are divided out, so that old age does not look cheap.
"""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from econlife.machine.forecast.forecast import OTHER_SIZE_RATIOS
from econlife.machine.forecast.large_orders import CostRecords
from econlife.machine.forecast.trend import (
    LEVEL_SPREAD,
    RANDOM_ORDER_NOISE,
    STEADY_SLOPE,
    TOTALS_NOISE,
    log_age,
)

# These constants were set by judgement.
SPREADS = np.linspace(0.025, 0.5, 20)  # These standard deviations of a class's levels are tried.
SPREAD_PRIOR_WIDTH = LEVEL_SPREAD / 2  # The prior on them has this standard deviation about LEVEL_SPREAD.
MOST_COMPARED = 1000  # At most this many machines are used to choose among them.
LEAST_RATIO = 1e-3  # Observed over expected is taken as at least this, so that it has a logarithm.
CHANCE_DEVIATIONS = 2  # A machine's distance from the others is put down to chance up to this many errors.
FEWEST_ORDERS = 5  # A machine needs this many orders to show how much their sizes vary.
SMOOTHING_WEIGHTS = (1.0, 2.0, 1.0)  # The rough curve is smoothed over three years with these weights.
MOST_ITERATIONS = 100  # Levels and the rough curve are fitted in turn at most this many times.
CONVERGED_CHANGE = 1e-3  # They have converged when no level changes by this share.

TINY = 1e-12  # This guards against division by zero.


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
class YearlyCosts:
    """Routine cost and months on record, as (machines, years of age)."""

    cost: np.ndarray
    months: np.ndarray
    noise: np.ndarray  # (machines,): the variance of observed over expected

    @classmethod
    def of(cls, records: CostRecords, routine: np.ndarray) -> "YearlyCosts":
        """Total the routine part of each order by machine and year of age."""
        machines = len(records.exposure)
        starts = np.arange(0, records.exposure.shape[1], 12)
        months = np.add.reduceat(records.exposure, starts, axis=1)
        cell = records.machine * len(starts) + records.month // 12
        cost = np.bincount(cell, routine, months.size).reshape(months.shape)
        if records.period_months > 1:
            return cls(cost, months, TOTALS_NOISE / np.maximum(months.sum(axis=1), 1))
        # Orders come at random, so a total's variance is the sum of their squares. One machine's estimate
        # of that is noisy, so the class's median is used, scaled by each machine's number of orders.
        orders = np.bincount(records.machine, routine > 0, machines)
        own = np.bincount(records.machine, routine**2, machines) / np.maximum(cost.sum(axis=1), TINY) ** 2
        has_enough = orders >= FEWEST_ORDERS
        lumpiness = np.median((own * orders)[has_enough]) if has_enough.any() else RANDOM_ORDER_NOISE
        return cls(cost, months, lumpiness / np.maximum(orders, 1))

    def levels_against(self, monthly_by_year: np.ndarray, prior: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each machine's level and credibility, on a curve for level 1. With no records it has `prior`."""
        expected = prior * (self.months @ monthly_by_year)
        ratio = np.where(expected > 0, self.cost.sum(axis=1) / np.maximum(expected, TINY), 1)
        # A machine far from the others is of another size, and keeps its own level.
        distance = (
            np.abs(np.log(np.maximum(ratio, LEAST_RATIO)))
            - CHANCE_DEVIATIONS * np.sqrt(self.noise)
            - LEVEL_SPREAD
        )
        spread = _spread_among(ratio[expected > 0], self.noise[expected > 0])
        between = np.maximum(distance, spread) ** 2
        credibility = np.where(expected > 0, between / (between + self.noise), 0)
        ordinary = 1 + credibility * (ratio - 1)
        other_size = np.maximum(ratio, LEAST_RATIO) ** credibility
        return prior * np.where(distance > LEVEL_SPREAD, other_size, ordinary), credibility

    def by_age(self, levels: np.ndarray) -> np.ndarray:
        """The cost of a month at level 1, in each year of age; NaN where there is none on record."""
        exposure = levels @ self.months
        return np.where(exposure > 0, self.cost.sum(axis=0) / np.maximum(exposure, TINY), np.nan)

    def joint_levels(self, prior: np.ndarray) -> np.ndarray:
        """Each machine's level, fitted in turn with a rough curve for the class. A typical one's is 1."""
        seen = self.months.any(axis=1)
        if seen.sum() < 2:
            return np.where(seen, 1, prior)
        growth = np.exp(STEADY_SLOPE * log_age(12 * np.arange(self.months.shape[1]) + 6.0))
        levels = prior
        for _ in range(MOST_ITERATIONS):
            spent, exposure = (
                ndimage.convolve1d(amounts, SMOOTHING_WEIGHTS, mode="constant")
                for amounts in (self.cost.sum(axis=0), growth * (levels @ self.months))
            )
            previous = levels
            levels = self.levels_against(growth * spent / np.maximum(exposure, TINY), prior)[0]
            relative = (levels / prior)[seen]
            middle = np.quantile(relative, 0.5, method="higher")
            levels[seen] /= relative[np.abs(np.log(relative / middle)) < np.log(OTHER_SIZE_RATIOS[1])].mean()
            if np.abs(levels / previous - 1).max() < CONVERGED_CHANGE:
                break
        return levels
