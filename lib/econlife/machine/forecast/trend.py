"""How routine cost changes with age: the curves that the records allow.

    log cost(machine, age) = level + machine's level + integral of slope d log(age + 2) + warranty step

The slope is 0 for no ageing, 1 for cost in proportion to age, and 2 for its square. It has a value on each
short stretch of age, so that ample records can give the curve any shape. Where records are thin, it stays
near one of several patterns of ageing. Each pattern is fitted to half-year totals by gamma quasi-likelihood,
and weighted by its marginal likelihood (Laplace's approximation).
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np
from scipy import ndimage
from scipy.special import expit

HEAD_START_YEARS = 2  # added to the age, so that a new machine's cost is not zero
STRETCH = 0.09  # of log age: two months for a new machine, a year at age nine
BIN_MONTHS = 6
STEEPEST_SLOPE = 4.0  # past the records
MOST_OVER_SPENT = 1.5  # a curve's total over the ages on record, as a multiple of what was spent
LEVEL_SPREAD = 0.3  # of the log cost of like machines
WARRANTY_YEARS = (1, 2, 3, 4, 5)
WARRANTY_CHANCE = 0.2
WARRANTY_STEP = (-2.0, 1.2)  # mean and spread of the change in log cost while it lasts
NOISE_PRIOR_BINS = 6  # the scatter of the months counts as much as this many half-years
FEW_ORDERS = 20
TOTALS_NOISE = 1.1  # where only totals are known: a year's cost scatters by about 30%
RECORDED = 1e-9  # less exposure than this is none


@dataclass(frozen=True)
class Pattern:
    """A belief about ageing: a typical curve, and how far the real one may be from it."""

    name: str
    chance: float
    shape: Callable[[np.ndarray], np.ndarray]  # of age in years, at any level
    spread: float  # of a factor on all its slopes
    wander: float  # of the slope, from one age to another
    memory: float = 1.0  # the distance in log age over which that wandering is forgotten
    may_have_warranty: bool = False


def _power(slope: float) -> Callable[[np.ndarray], np.ndarray]:
    return lambda years: (years + HEAD_START_YEARS) ** slope


def _wear_out(onset: float) -> Pattern:
    return Pattern("late wear-out", 0.02, lambda years: 1 + 4 * np.maximum(years / onset - 1, 0), 0.4, 0.3)


def _step_up(middle: float) -> Pattern:
    return Pattern("a step up", 0.012, lambda years: 1 + 5 * expit(7 * (years / middle - 1)), 0.4, 0.3)


def _levelling(end: float) -> Pattern:
    return Pattern("levelling off", 0.02, lambda years: 1 + 4 * np.minimum(years / end, 1), 0.4, 0.3)


TURNING_AGES = (3, 4, 5, 6, 7, 8.5, 10, 12, 15, 20)  # years
PATTERNS = (
    Pattern("steady ageing", 0.3, _power(1.3), 0.45, 0.5, may_have_warranty=True),
    Pattern("no ageing", 0.1, _power(0), 0, 0.15, may_have_warranty=True),
    Pattern("uneven ageing", 0.12, _power(1), 0.5, 1.7, memory=0.5, may_have_warranty=True),
    Pattern("quickening", 0.12, lambda years: np.exp(years / 6), 0.45, 0.4, may_have_warranty=True),
    *map(_wear_out, TURNING_AGES),
    *map(_step_up, TURNING_AGES[1:-1]),
    *map(_levelling, TURNING_AGES[:-2:2]),
)


def log_age(months: np.ndarray | float) -> np.ndarray:
    """0 for a new machine."""
    return np.log1p(np.divide(months, 12 * HEAD_START_YEARS))


def _stretches_passed(months: np.ndarray, stretches: int) -> np.ndarray:
    """(ages, stretches): how much of each stretch lies below each age."""
    return np.clip(log_age(months)[:, None] - STRETCH * np.arange(stretches), 0, STRETCH)


@cache
def _slope_prior(pattern: Pattern, stretches: int) -> tuple[np.ndarray, np.ndarray]:
    """The mean and the precision matrix of the slopes."""
    edges = STRETCH * np.arange(stretches + 1)
    mean = np.diff(np.log(pattern.shape(HEAD_START_YEARS * np.expm1(edges)))) / STRETCH
    alike = np.exp(-np.abs(edges[1:, None] - edges[1:]) / pattern.memory)
    return mean, np.linalg.inv(pattern.spread**2 * np.outer(mean, mean) + pattern.wander**2 * alike)


@dataclass(frozen=True, eq=False)
class _Bins:
    """The half-years on record, of every machine. Costs are a month's, over the mean of all."""

    machine: np.ndarray
    age_months: np.ndarray
    cost: np.ndarray
    weight: np.ndarray  # in proportion to the orders expected, which is what makes a total precise
    monthly_noise: float  # the variance of a bin of weight 1, judged from its months
    copies: float = 1  # the bins over which one total is spread, which repeat its scatter


def _bins(cost: np.ndarray, orders: np.ndarray, exposure: np.ndarray) -> _Bins:
    def by_month_of_bin(monthly: np.ndarray) -> np.ndarray:
        padded = np.pad(monthly, ((0, 0), (0, -monthly.shape[1] % BIN_MONTHS)))
        return padded.reshape(len(monthly), -1, BIN_MONTHS)

    def nearby(monthly: np.ndarray) -> np.ndarray:
        return ndimage.convolve1d(by_month_of_bin(monthly).sum(axis=2), np.ones(5), mode="constant")

    months = by_month_of_bin(exposure)
    spent = by_month_of_bin(cost)
    machine, place = np.nonzero(months.sum(axis=2) > RECORDED)
    months = months[machine, place]
    spent = spent[machine, place]
    length = months.sum(axis=1)
    age_months = BIN_MONTHS * place + months @ (np.arange(BIN_MONTHS) + 0.5) / length
    rate = spent.sum(axis=1) / length

    usual_orders = orders.sum() / exposure.sum()
    # Twenty orders at the usual frequency steady the count where it is small.
    frequency = (nearby(orders) + 20) / (nearby(exposure) + 20 / usual_orders)
    weight = length * frequency[machine, place] / usual_orders

    usual_rate = (nearby(cost)[machine, place] / nearby(exposure)[machine, place])[:, None]
    departure = (spent - rate[:, None] * months) ** 2 / np.maximum(months * usual_rate**2, RECORDED)
    freedom = np.count_nonzero(months > RECORDED) - len(length)
    # With few months to compare, orders are taken to come at random and to vary as much as their mean.
    noise = (departure.sum(axis=1) @ (weight / length) + 2 / usual_orders / (1 + freedom)) / max(freedom, 1)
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
    bins: _Bins, stretches: int, level_spread: np.ndarray, warranty_months: float | None
) -> _Candidates:
    options = [
        (pattern, months, pattern.chance * chance)
        for pattern in PATTERNS
        for months, chance in _warranties(pattern, bins, warranty_months).items()
    ]
    passed = _stretches_passed(bins.age_months, stretches)
    of_machine = np.eye(len(level_spread))[bins.machine]
    other_spreads = np.r_[WARRANTY_STEP[1], 10, level_spread]
    terms = stretches + len(other_spreads)
    design = np.empty((len(options), len(passed), terms))
    mean = np.zeros((len(options), terms))
    precision = np.zeros((len(options), terms, terms))
    for index, (pattern, months, _) in enumerate(options):
        design[index] = np.column_stack([passed, bins.age_months < months, np.ones(len(passed)), of_machine])
        mean[index, :stretches], precision[index, :stretches, :stretches] = _slope_prior(pattern, stretches)
    mean[:, stretches] = WARRANTY_STEP[0]
    precision[:, stretches:, stretches:] = np.diag(other_spreads**-2.0)
    patterns, ends, chances = zip(*options, strict=True)
    return _Candidates(list(patterns), np.array(ends), np.array(chances), design, mean, precision)


@dataclass(frozen=True, eq=False)
class _Posterior:
    terms: np.ndarray  # (candidates, terms)
    precision: np.ndarray  # (candidates, terms, terms)
    support: np.ndarray  # (candidates,)


def _times(matrices: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    return (matrices @ vectors[..., None])[..., 0]


def _posterior(candidates: _Candidates, bins: _Bins, noise: float, start: np.ndarray) -> _Posterior:
    """Newton's method, on every candidate at once."""
    design = candidates.design
    transposed = candidates.design.transpose(0, 2, 1)
    weight = bins.weight / noise
    terms = start
    for _ in range(60):
        ratio = bins.cost * np.exp(-_times(design, terms))
        gradient = _times(transposed, weight * (ratio - 1)) - _times(
            candidates.precision, terms - candidates.mean
        )
        precision = (transposed * (weight * ratio)[:, None]) @ design + candidates.precision
        step = np.linalg.solve(precision, gradient[..., None])[..., 0]
        largest_move = np.abs(_times(design, step)).max(axis=1)
        terms = terms + step / np.maximum(largest_move / 1.5, 1)[:, None]
        if largest_move.max() < 0.02:
            break
    fitted = _times(design, terms)
    offset = terms - candidates.mean
    misfit = (bins.cost * np.exp(-fitted) + fitted) @ weight
    surprise = np.sum(offset * _times(candidates.precision, offset), axis=1) / 2
    narrowing = (np.linalg.slogdet(precision)[1] - np.linalg.slogdet(candidates.precision)[1]) / 2
    score = np.log(candidates.chance) - misfit - surprise - narrowing
    odds = np.exp(score - score.max())
    return _Posterior(terms, precision, odds / odds.sum())


def _noise(candidates: _Candidates, bins: _Bins, posterior: _Posterior) -> float:
    """The variance of a bin of weight 1, from the scatter of the half-years about the best candidate."""
    best = posterior.support.argmax()
    ratio = bins.cost * np.exp(-candidates.design[best] @ posterior.terms[best])
    unused = np.trace(np.linalg.solve(posterior.precision[best], candidates.precision[best]))
    freedom = max(len(ratio) - (posterior.terms.shape[1] - unused), 0)
    scatter = bins.copies * bins.weight @ (ratio - 1) ** 2
    return float((scatter + NOISE_PRIOR_BINS * bins.monthly_noise) / (freedom + NOISE_PRIOR_BINS))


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
    """(draws, months) curves that never fall, at any level, before any records; and each one's pattern."""
    stretches = int(log_age(months) / STRETCH) + 1
    chances = np.array([pattern.chance for pattern in PATTERNS])
    chosen = np.searchsorted(np.cumsum(chances) / chances.sum(), (np.arange(draws) + 0.5) / draws)
    slopes = rng.standard_normal((draws, stretches))
    for index, pattern in enumerate(PATTERNS):
        mean, precision = _slope_prior(pattern, stretches)
        slopes[chosen == index] = mean + slopes[chosen == index] @ np.linalg.inv(
            np.linalg.cholesky(precision)
        )
    passed = _stretches_passed(np.arange(months) + 0.5, stretches)
    names = np.array([pattern.name for pattern in PATTERNS])
    return np.exp(np.clip(slopes, 0, STEEPEST_SLOPE) @ passed.T), names[chosen]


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
    stretches = int(log_age(months) / STRETCH) + 1
    level_spread = np.full(len(cost), LEVEL_SPREAD)
    candidates = _candidates(bins, stretches, level_spread, warranty_months)
    first_noise = max(bins.monthly_noise, 1e-3)
    posterior = _posterior(candidates, bins, first_noise, np.zeros_like(candidates.mean))
    if len(cost) > 1:
        # A machine far from the others is of another size, and should not bend the curve to make up for it.
        found = (posterior.support @ posterior.terms)[-len(cost) :]
        level_spread = np.maximum(level_spread, np.abs(found - np.median(found)) - LEVEL_SPREAD)
        candidates = _candidates(bins, stretches, level_spread, warranty_months)
    # Orders are skewed, so a few of them usually scatter less than the next few will.
    noise = max(_noise(candidates, bins, posterior) * (1 + FEW_ORDERS / orders.sum()), 1e-3)
    posterior = _posterior(candidates, bins, noise, posterior.terms)

    candidate, terms = _draw(posterior, draws, rng)
    slopes, step, level, machines = np.split(terms, stretches + np.arange(3), axis=1)
    age_months = np.arange(months) + 0.5
    oldest = np.flatnonzero(exposure.sum(axis=0) > RECORDED)[-1] + 0.5
    within = _stretches_passed(np.minimum(age_months, oldest), stretches)
    beyond = _stretches_passed(age_months, stretches) - within
    log_cost = level + machines[:, :1] + slopes @ within.T + np.clip(slopes, 0, STEEPEST_SLOPE) @ beyond.T
    log_cost += np.minimum(step, 0) * (age_months < candidates.warranty_months[candidate, None])
    warranties = np.where(step[:, 0] < 0, candidates.warranty_months[candidate], 0)
    curves = mean_cost * np.exp(log_cost)
    levels = np.exp(np.mean(machines - machines[:, :1], axis=0))
    # With few orders the level is so uncertain that its upper tail would make the mean.
    over_spent = curves[:, : exposure.shape[1]] @ (levels @ exposure) / cost.sum()
    curves /= np.maximum(over_spent / MOST_OVER_SPENT, 1)[:, None]
    names = np.array([pattern.name for pattern in candidates.patterns])
    return Trend(
        curves=curves,
        pattern=names[candidate],
        levels=levels,
        warranty_months=float(np.sort(warranties)[draws // 2]),
    )
