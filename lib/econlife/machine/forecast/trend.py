"""How routine cost changes with age: the curves that the records allow.

    log cost(m, t) = level + level_m + sum over k of slope_k x part_k(t) + step x [t < w]

    t          the age in years; slopes are measured against log(t + 2), which is called the log age
    level_m    how far machine m's log cost lies from the common level
    slope_k    the slope on segment k of log age: 0 for no ageing, 1 for cost in proportion to t + 2, and 2
               for its square
    part_k(t)  the length of segment k that lies below age t
    step, w    the change in log cost during a warranty, and the age at which the warranty ends

The segments are short, so ample records can give the curve any shape. Where records are thin, the slopes stay
near one of several patterns of ageing, each of which is a normal prior on them. Each pattern is fitted to
half-year totals by gamma quasi-likelihood, and weighted by its marginal likelihood (Laplace's approximation).
Curves are then drawn from the fits in proportion to those weights.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np
from scipy import ndimage
from scipy.special import expit

# These constants give the model its form and its priors. All were set by judgement.
HEAD_START_YEARS = 2  # This is added to the age, so that a new machine's cost is not zero.
SEGMENT_WIDTH = 0.09  # A slope holds for this much log age: two months when new, and a year at age nine.
BIN_MONTHS = 6  # Costs are totalled in bins of this many months.
STEEPEST_SLOPE = 4.0  # Past the records, no slope is steeper than this.
MOST_OVER_SPENT = 1.5  # Over the ages on record, no curve totals more than this multiple of what was spent.
LEVEL_SPREAD = 0.3  # The log cost of like machines has this standard deviation.
COMMON_LEVEL_SPREAD = 10  # The prior on the common level is this wide, so that the records alone set it.
STEADY_SLOPE = 1.3  # A machine that ages steadily has this slope.
WARRANTY_YEARS = (1, 2, 3, 4, 5)  # Warranties of these lengths are tried.
WARRANTY_CHANCE = 0.2  # This is the prior chance that a machine had one of them.
WARRANTY_STEP = (-2.0, 1.2)  # A warranty changes log cost with this mean and standard deviation.

# These constants say how noisy the totals are taken to be. All were set by judgement.
NEARBY_BINS = 5  # The usual cost and frequency of orders at an age are taken over this many bins.
FREQUENCY_PRIOR_ORDERS = 20  # This many orders at the overall frequency are added, to steady a small count.
RANDOM_ORDER_NOISE = 2  # Orders at random, varying as much as their mean, give a total this variance / count.
NOISE_PRIOR_BINS = 6  # The scatter between months counts as much as this many bins.
FEW_ORDERS = 20  # The noise is doubled when there are this many orders, and raised less when there are more.
TOTALS_NOISE = 1.1  # A table of totals has this relative variance a month, which is about 30% on a year.
LEAST_NOISE = 1e-3  # The variance is never taken as less than this, however smooth the records are.

# These constants control Newton's method. All were set by judgement.
MOST_ITERATIONS = 60  # It stops after this many steps.
LARGEST_STEP = 1.5  # A step is shortened if it would change any fitted log cost by more than this.
CONVERGED_STEP = 0.02  # It has converged when no fitted log cost changes by this much.

RECORDED = 1e-9  # Less time on record than this is rounding error.


@dataclass(frozen=True)
class Pattern:
    """A prior on ageing: a typical curve, and how far the real one may be from it."""

    name: str
    chance: float  # its prior weight among the patterns
    shape: Callable[[np.ndarray], np.ndarray]  # cost by age in years, at any level
    spread: float  # the standard deviation of one factor on all its slopes
    local_spread: float  # the standard deviation of each segment's slope about the typical one
    correlation_length: float = 1.0  # the distance in log age over which those departures are alike
    may_have_warranty: bool = False


def _power(slope: float) -> Callable[[np.ndarray], np.ndarray]:
    return lambda years: (years + HEAD_START_YEARS) ** slope


# The patterns of ageing follow. Every weight, shape and spread in them was set by judgement.
TURNING_AGES = (3, 4, 5, 6, 7, 8.5, 10, 12, 15, 20)  # A pattern that turns is tried at these ages, in years.
WEAR_OUT_RISE = 4  # By twice the age of its onset, a wear-out has added this multiple of the early cost.
STEP_RISE = 5  # A step adds this multiple of the early cost.
STEP_SHARPNESS = 7  # A step is a logistic curve with this rate, in age over the age at its middle.
LEVELLING_RISE = 4  # Cost has added this multiple of a new machine's by the time it levels off.
QUICKENING_YEARS = 6  # A quickening cost is multiplied by e in this many years.


def _wear_out(onset: float) -> Pattern:
    def shape(years: np.ndarray) -> np.ndarray:
        return 1 + WEAR_OUT_RISE * np.maximum(years / onset - 1, 0)

    return Pattern("late wear-out", chance=0.02, shape=shape, spread=0.4, local_spread=0.3)


def _step_up(middle: float) -> Pattern:
    def shape(years: np.ndarray) -> np.ndarray:
        return 1 + STEP_RISE * expit(STEP_SHARPNESS * (years / middle - 1))

    return Pattern("a step up", chance=0.012, shape=shape, spread=0.4, local_spread=0.3)


def _levelling(end: float) -> Pattern:
    def shape(years: np.ndarray) -> np.ndarray:
        return 1 + LEVELLING_RISE * np.minimum(years / end, 1)

    return Pattern("levelling off", chance=0.02, shape=shape, spread=0.4, local_spread=0.3)


PATTERNS = (
    Pattern(
        "steady ageing",
        chance=0.3,
        shape=_power(STEADY_SLOPE),
        spread=0.45,
        local_spread=0.5,
        may_have_warranty=True,
    ),
    Pattern("no ageing", chance=0.1, shape=_power(0), spread=0, local_spread=0.15, may_have_warranty=True),
    Pattern(
        "uneven ageing",
        chance=0.12,
        shape=_power(1),
        spread=0.5,
        local_spread=1.7,
        correlation_length=0.5,
        may_have_warranty=True,
    ),
    Pattern(
        "quickening",
        chance=0.12,
        shape=lambda years: np.exp(years / QUICKENING_YEARS),
        spread=0.45,
        local_spread=0.4,
        may_have_warranty=True,
    ),
    *map(_wear_out, TURNING_AGES),
    *map(_step_up, TURNING_AGES[1:-1]),
    *map(_levelling, TURNING_AGES[:-2:2]),
)


def log_age(months: np.ndarray | float) -> np.ndarray:
    """The scale of age on which slopes are measured: log(1 + years / 2), which is 0 for a new machine."""
    return np.log1p(np.divide(months, 12 * HEAD_START_YEARS))


def _segment_parts(months: np.ndarray, segments: int) -> np.ndarray:
    """How much of each segment lies below each age, as (ages, segments)."""
    return np.clip(log_age(months)[:, None] - SEGMENT_WIDTH * np.arange(segments), 0, SEGMENT_WIDTH)


@cache
def _slope_prior(pattern: Pattern, segments: int) -> tuple[np.ndarray, np.ndarray]:
    """The mean and the precision matrix of the slopes."""
    edges = SEGMENT_WIDTH * np.arange(segments + 1)
    mean = np.diff(np.log(pattern.shape(HEAD_START_YEARS * np.expm1(edges)))) / SEGMENT_WIDTH
    correlation = np.exp(-np.abs(edges[1:, None] - edges[1:]) / pattern.correlation_length)
    return mean, np.linalg.inv(
        pattern.spread**2 * np.outer(mean, mean) + pattern.local_spread**2 * correlation
    )


@dataclass(frozen=True, eq=False)
class _Bins:
    """The half-years on record, of every machine. `cost` is a month's, divided by the mean of all months."""

    machine: np.ndarray
    age_months: np.ndarray
    cost: np.ndarray
    weight: np.ndarray  # in proportion to the orders expected, which is what makes a total precise
    monthly_noise: float  # the variance of a bin of weight 1, judged from its months
    copies: float = 1  # the bins over which one total is spread, which repeat its scatter


def _bins(cost: np.ndarray, orders: np.ndarray, exposure: np.ndarray) -> _Bins:
    """Total (machines, months) tables by half-year, and estimate how noisy each total is."""

    def by_month_of_bin(monthly: np.ndarray) -> np.ndarray:
        padded = np.pad(monthly, ((0, 0), (0, -monthly.shape[1] % BIN_MONTHS)))
        return padded.reshape(len(monthly), -1, BIN_MONTHS)

    def nearby(monthly: np.ndarray) -> np.ndarray:
        return ndimage.convolve1d(by_month_of_bin(monthly).sum(axis=2), np.ones(NEARBY_BINS), mode="constant")

    months = by_month_of_bin(exposure)
    spent = by_month_of_bin(cost)
    machine, place = np.nonzero(months.sum(axis=2) > RECORDED)
    months = months[machine, place]
    spent = spent[machine, place]
    length = months.sum(axis=1)
    age_months = BIN_MONTHS * place + months @ (np.arange(BIN_MONTHS) + 0.5) / length
    rate = spent.sum(axis=1) / length

    usual_orders = orders.sum() / exposure.sum()
    prior_months = FREQUENCY_PRIOR_ORDERS / usual_orders
    frequency = (nearby(orders) + FREQUENCY_PRIOR_ORDERS) / (nearby(exposure) + prior_months)
    weight = length * frequency[machine, place] / usual_orders

    usual_rate = (nearby(cost)[machine, place] / nearby(exposure)[machine, place])[:, None]
    departure = (spent - rate[:, None] * months) ** 2 / np.maximum(months * usual_rate**2, RECORDED)
    degrees_of_freedom = np.count_nonzero(months > RECORDED) - len(length)
    # With few months to compare, orders are taken to come at random and to vary as much as their mean.
    prior_scatter = RANDOM_ORDER_NOISE / usual_orders / (1 + degrees_of_freedom)
    noise = (departure.sum(axis=1) @ (weight / length) + prior_scatter) / max(degrees_of_freedom, 1)
    return _Bins(machine, age_months, rate, weight, float(noise))


@dataclass(frozen=True, eq=False)
class _Candidates:
    """Patterns, each with or without a warranty. The terms are slopes, warranty, level and machines."""

    patterns: list[Pattern]
    warranty_months: np.ndarray  # (candidates,)
    chance: np.ndarray  # (candidates,)
    design: np.ndarray  # (candidates, bins, terms)
    mean: np.ndarray  # (candidates, terms)
    precision: np.ndarray  # (candidates, terms, terms)


def _warranties(pattern: Pattern, bins: _Bins, stated_months: float | None) -> dict[float, float]:
    """The lengths of warranty to try, in months, and the chance of each."""
    if stated_months is not None:
        return {stated_months: 1.0}
    if not pattern.may_have_warranty:
        return {0: 1.0}
    ends = [
        12 * years for years in WARRANTY_YEARS if bins.age_months.min() < 12 * years < bins.age_months.max()
    ]
    each = WARRANTY_CHANCE / len(WARRANTY_YEARS)
    return {0: 1 - each * len(ends)} | dict.fromkeys(ends, each)


def _candidates(
    bins: _Bins, segments: int, level_spread: np.ndarray, warranty_months: float | None
) -> _Candidates:
    """The design matrix and the prior of each pattern, with each length of warranty."""
    options = [
        (pattern, months, pattern.chance * chance)
        for pattern in PATTERNS
        for months, chance in _warranties(pattern, bins, warranty_months).items()
    ]
    parts = _segment_parts(bins.age_months, segments)
    of_machine = np.eye(len(level_spread))[bins.machine]
    other_spreads = np.r_[WARRANTY_STEP[1], COMMON_LEVEL_SPREAD, level_spread]
    terms = segments + len(other_spreads)
    design = np.empty((len(options), len(parts), terms))
    mean = np.zeros((len(options), terms))
    precision = np.zeros((len(options), terms, terms))
    for index, (pattern, months, _) in enumerate(options):
        design[index] = np.column_stack([parts, bins.age_months < months, np.ones(len(parts)), of_machine])
        mean[index, :segments], precision[index, :segments, :segments] = _slope_prior(pattern, segments)
    mean[:, segments] = WARRANTY_STEP[0]
    precision[:, segments:, segments:] = np.diag(other_spreads**-2.0)
    patterns, ends, chances = zip(*options, strict=True)
    return _Candidates(list(patterns), np.array(ends), np.array(chances), design, mean, precision)


@dataclass(frozen=True, eq=False)
class _Posterior:
    """Each candidate's fitted terms, their precision, and the probability that it is the right one."""

    terms: np.ndarray  # (candidates, terms)
    precision: np.ndarray  # (candidates, terms, terms)
    support: np.ndarray  # (candidates,)


def _matrix_products(matrices: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    """Each matrix times its own vector."""
    return (matrices @ vectors[..., None])[..., 0]


def _posterior(candidates: _Candidates, bins: _Bins, noise: float, start: np.ndarray) -> _Posterior:
    """Fit every candidate at once by Newton's method, and weight each by its marginal likelihood."""
    design = candidates.design
    transposed = candidates.design.transpose(0, 2, 1)
    weight = bins.weight / noise
    terms = start
    for _ in range(MOST_ITERATIONS):
        ratio = bins.cost * np.exp(-_matrix_products(design, terms))
        pull_of_prior = _matrix_products(candidates.precision, terms - candidates.mean)
        gradient = _matrix_products(transposed, weight * (ratio - 1)) - pull_of_prior
        precision = (transposed * (weight * ratio)[:, None]) @ design + candidates.precision
        step = np.linalg.solve(precision, gradient[..., None])[..., 0]
        largest_change = np.abs(_matrix_products(design, step)).max(axis=1)
        terms = terms + step / np.maximum(largest_change / LARGEST_STEP, 1)[:, None]
        if largest_change.max() < CONVERGED_STEP:
            break
    fitted = _matrix_products(design, terms)
    offset = terms - candidates.mean
    misfit = (bins.cost * np.exp(-fitted) + fitted) @ weight
    prior_penalty = np.sum(offset * _matrix_products(candidates.precision, offset), axis=1) / 2
    complexity_penalty = (np.linalg.slogdet(precision)[1] - np.linalg.slogdet(candidates.precision)[1]) / 2
    score = np.log(candidates.chance) - misfit - prior_penalty - complexity_penalty
    odds = np.exp(score - score.max())
    return _Posterior(terms, precision, odds / odds.sum())


def _noise(candidates: _Candidates, bins: _Bins, posterior: _Posterior) -> float:
    """The variance of a bin of weight 1, from the scatter of the half-years about the best candidate."""
    best = posterior.support.argmax()
    ratio = bins.cost * np.exp(-candidates.design[best] @ posterior.terms[best])
    fixed_by_prior = np.trace(np.linalg.solve(posterior.precision[best], candidates.precision[best]))
    degrees_of_freedom = max(len(ratio) - (posterior.terms.shape[1] - fixed_by_prior), 0)
    scatter = bins.copies * bins.weight @ (ratio - 1) ** 2
    return float((scatter + NOISE_PRIOR_BINS * bins.monthly_noise) / (degrees_of_freedom + NOISE_PRIOR_BINS))


@dataclass(frozen=True, eq=False)
class Trend:
    """Equally likely curves of machine 0's routine cost."""

    curves: np.ndarray = field(repr=False)  # (draws, months)
    pattern: np.ndarray = field(repr=False)  # (draws,): the name of each one's pattern
    levels: np.ndarray  # (machines,): each machine's cost over machine 0's at the same age
    warranty_months: float  # 0 unless one is more likely than not


def _draw(posterior: _Posterior, draws: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """The candidate and the terms of each draw. Shocks come in opposite pairs, which steadies the means."""
    candidate = np.searchsorted(np.cumsum(posterior.support), (np.arange(draws) + 0.5) / draws)
    shocks = rng.standard_normal((draws, posterior.terms.shape[1]))
    shocks[1::2] = -shocks[:-1:2]
    terms = posterior.terms[candidate]
    for index in np.unique(candidate):
        root = np.linalg.cholesky(posterior.precision[index])
        terms[candidate == index] += shocks[candidate == index] @ np.linalg.inv(root)
    return candidate, terms


def prior_shapes(months: int, draws: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Curves that never fall, drawn from the priors alone, as (draws, months); and each one's pattern."""
    segments = int(log_age(months) / SEGMENT_WIDTH) + 1
    chances = np.array([pattern.chance for pattern in PATTERNS])
    chosen = np.searchsorted(np.cumsum(chances) / chances.sum(), (np.arange(draws) + 0.5) / draws)
    slopes = rng.standard_normal((draws, segments))
    for index, pattern in enumerate(PATTERNS):
        mean, precision = _slope_prior(pattern, segments)
        slopes[chosen == index] = mean + slopes[chosen == index] @ np.linalg.inv(
            np.linalg.cholesky(precision)
        )
    parts = _segment_parts(np.arange(months) + 0.5, segments)
    names = np.array([pattern.name for pattern in PATTERNS])
    return np.exp(np.clip(slopes, 0, STEEPEST_SLOPE) @ parts.T), names[chosen]


def fit_trend(
    cost: np.ndarray,
    orders: np.ndarray,
    exposure: np.ndarray,
    *,
    months: int,
    draws: int,
    rng: np.random.Generator,
    warranty_months: float | None = None,
    period_months: int = 1,
) -> Trend:
    """Curves over `months` of age, from (machines, months) tables of cost, orders and time on record.

    Past the oldest age on record a curve never falls, and its slope is at most STEEPEST_SLOPE.
    """
    mean_cost = cost.sum() / exposure.sum()
    bins = _bins(cost / mean_cost, orders, exposure)
    if period_months > 1:
        bins = replace(bins, monthly_noise=TOTALS_NOISE, copies=max(period_months / BIN_MONTHS, 1))
    segments = int(log_age(months) / SEGMENT_WIDTH) + 1
    level_spread = np.full(len(cost), LEVEL_SPREAD)
    candidates = _candidates(bins, segments, level_spread, warranty_months)
    first_noise = max(bins.monthly_noise, LEAST_NOISE)
    posterior = _posterior(candidates, bins, first_noise, np.zeros_like(candidates.mean))
    if len(cost) > 1:
        # A machine far from the others is of another size, and should not bend the curve to make up for it.
        found = (posterior.support @ posterior.terms)[-len(cost) :]
        level_spread = np.maximum(level_spread, np.abs(found - np.median(found)) - LEVEL_SPREAD)
        candidates = _candidates(bins, segments, level_spread, warranty_months)
    # Orders are skewed, so a few of them usually scatter less than the next few will.
    noise = max(_noise(candidates, bins, posterior) * (1 + FEW_ORDERS / orders.sum()), LEAST_NOISE)
    posterior = _posterior(candidates, bins, noise, posterior.terms)

    candidate, terms = _draw(posterior, draws, rng)
    slopes, step, level, machines = np.split(terms, segments + np.arange(3), axis=1)
    age_months = np.arange(months) + 0.5
    oldest = np.flatnonzero(exposure.sum(axis=0) > RECORDED)[-1] + 0.5
    within = _segment_parts(np.minimum(age_months, oldest), segments)
    beyond = _segment_parts(age_months, segments) - within
    log_cost = level + machines[:, :1] + slopes @ within.T + np.clip(slopes, 0, STEEPEST_SLOPE) @ beyond.T
    log_cost += np.minimum(step, 0) * (age_months < candidates.warranty_months[candidate, None])
    warranties = np.where(step[:, 0] < 0, candidates.warranty_months[candidate], 0)
    curves = mean_cost * np.exp(log_cost)
    levels = np.exp(np.mean(machines - machines[:, :1], axis=0))
    # With few orders the level is so uncertain that a few high curves would dominate the mean.
    over_spent = curves[:, : exposure.shape[1]] @ (levels @ exposure) / cost.sum()
    curves /= np.maximum(over_spent / MOST_OVER_SPENT, 1)[:, None]
    names = np.array([pattern.name for pattern in candidates.patterns])
    return Trend(
        curves=curves,
        pattern=names[candidate],
        levels=levels,
        warranty_months=float(np.sort(warranties)[draws // 2]),
    )
