"""A machine's level of cost, followed from year to year by exponential smoothing.

    miss    = log(cost(t) / (level x shape(t)))
    routine = cost(t) / exp(r x miss)
    weight  = memory^(time on record) x weight + w(t)
    level   = level + (routine / shape(t) - level) x w(t) / weight

    shape(t)  what year t would cost at a level of 1
    r         the chance that the year holds a rebuild or an accident, given how far it missed
    w(t)      how much the year counts: its time on record, times the root of its share of the shape
    memory    the share of the weight that is left a year later; at 1 the level never drifts

An ordinary year's miss follows Student's t, in proportion to the noise: the standard deviation of the log of
one machine's cost in a year. A rebuild's or an accident's follows a gamma law with a mean of 3. What looked
like one may instead be a new level. The next year shows that, by costing about as much again, and the
smoothing then starts afresh from it.

Source: exponential smoothing with its likelihood built from one-step errors, as in Hyndman, Koehler, Ord and
Snyder (2008), Forecasting with Exponential Smoothing.
"""

import math
from dataclasses import dataclass

import numpy as np

# These were set on the real records and the synthetic worlds of docs/performance.md.
MAJOR_CHANCE = 0.03  # that a year holds a rebuild or an accident, before its cost is seen
LASTING_CHANCE = 0.1  # that such a year is instead the first at a new level
DEGREES_OF_FREEDOM = 6  # `_ordinary_density` has its power, 3.5, written out
CUSHION = 0.4  # of a usual year's cost; it is added to both sides of a miss, so that a year may cost 0

TINY = 1e-100  # guards against division by zero


@dataclass(frozen=True, eq=False)
class Smoothed:
    """A figure for each way of smoothing. `major` and `major_chance` have the years as a first axis."""

    level: np.ndarray  # after the last year
    level_variance: np.ndarray  # of its logarithm, over the noise squared
    log_likelihood: np.ndarray  # of the years after the first
    major: np.ndarray  # the cost above the routine part
    major_chance: np.ndarray


def _ordinary_density(miss: np.ndarray, scale: np.ndarray) -> np.ndarray:
    freedom = DEGREES_OF_FREEDOM
    height = math.gamma((freedom + 1) / 2) / math.gamma(freedom / 2) / math.sqrt(freedom * math.pi)
    closeness = 1 / (1 + (miss / scale) ** 2 / freedom)
    return height / scale * closeness * closeness * closeness * np.sqrt(closeness)  # a power is far slower


def _major_density(miss: np.ndarray) -> np.ndarray:
    above = np.maximum(miss, 0)
    return above**2 * np.exp(-above) / 2


def smooth(
    cost: np.ndarray, years: np.ndarray, shapes: np.ndarray, memory: np.ndarray, noise: np.ndarray
) -> Smoothed:
    """`shapes` is (years, candidates). `cost` and `years` on record are like it, or one column for all.

    `memory` has a figure for each candidate. So has `noise`, or it is a column of noises to try with each.
    """
    shapes = np.maximum(shapes, TINY)
    usual_year = np.ma.median(np.ma.masked_less_equal(cost / years, 0), axis=0).filled(TINY)
    cushion = CUSHION * usual_year * years
    # Costly years are made of more jobs, so they scatter less in proportion.
    relative_size = (shapes / years) / (shapes.sum(axis=0) / years.sum(axis=0))
    counts = years * np.sqrt(relative_size)

    level = cost[0] / shapes[0] * np.ones_like(noise)
    weight = counts[0]
    log_likelihood = np.zeros_like(level)
    major = np.zeros((len(cost), *level.shape))
    major_chance = np.zeros_like(major)
    for year in range(1, len(cost)):
        time = np.minimum(years[year], 1)
        weight = memory**time * weight
        cushioned = cost[year] + cushion[year]
        miss = np.log(cushioned / (level * shapes[year] + cushion[year]))
        scale = noise * np.sqrt((1 + counts[year] / weight) / years[year])
        if_major = MAJOR_CHANCE * _major_density(miss)

        last_level = cost[year - 1] / shapes[year - 1]
        miss_if_lasting = np.log(cushioned / (last_level * shapes[year] + cushion[year]))
        scale_if_lasting = noise * np.sqrt(1 / years[year - 1] + 1 / years[year])
        lasting_chance = LASTING_CHANCE * major_chance[year - 1]
        if_lasting = lasting_chance * _ordinary_density(miss_if_lasting, scale_if_lasting)

        if_ordinary = (1 - MAJOR_CHANCE - lasting_chance) * _ordinary_density(miss, scale)
        density = if_ordinary + if_major + if_lasting
        log_likelihood += np.log(density)
        major_chance[year] = if_major / density
        major[year] = -cushioned * np.expm1(-major_chance[year] * miss)

        has_lasted = if_lasting / density
        major[year - 1] *= 1 - has_lasted
        major_chance[year - 1] *= 1 - has_lasted
        level = level + has_lasted * (last_level - level)
        weight = weight + has_lasted * (memory**time * counts[year - 1] - weight)

        weight = weight + counts[year]
        level = level + ((cost[year] - major[year]) / shapes[year] - level) * counts[year] / weight

    level_variance = counts[-1] / years[-1] / (memory * weight)
    return Smoothed(level, level_variance, log_likelihood, major, major_chance)
