"""The one cost model: what a machine will cost at each age, as many equally likely curves."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from econlife import checks
from econlife.core.arrays import floats
from econlife.machine.forecast.families import FAMILIES, in_family
from econlife.machine.forecast.large_orders import CostRecords, SplitOrders, split_orders
from econlife.machine.forecast.trend import RECORDED, Trend, fit_trend, log_age

DRAWS = 600
TAILS = (0.05, 0.95)
SEARCH_MONTHS = 480  # at least
FEWEST_MONTHS = 12  # on record; with less, or with fewer charges than below, no trend is fitted
FEWEST_CHARGES = 5
UNLIKE = (1.8, 3)  # times the usual cost: a bad machine up to the first, and another size from the second
MIXED = (0.5, 0.7)  # spreads of log cost: like machines up to the first, and a mixed lot from the second
MAJOR_SLOPES = np.linspace(0, 2, 9)  # how fast major orders may grow with age, as in the trend


YearlyCost: TypeAlias = ArrayLike | Callable[[float], float]  # by year of age, or a function of age in years


@dataclass(frozen=True, eq=False)
class Forecast:
    """Cost in each month of age, for a machine of the kind and size on record. Tables are (draws, months)."""

    routine: np.ndarray = field(repr=False)
    allowance: np.ndarray = field(repr=False)  # for rebuilds and accidents, spread over the life
    pattern: np.ndarray = field(repr=False)  # (draws,): the pattern of ageing behind each curve
    months: np.ndarray = field(repr=False)  # the ages on record
    has_evidence: bool = True
    is_major: np.ndarray = field(default_factory=lambda: np.zeros(0, bool), repr=False)  # for each order
    last_major_month: float = -np.inf  # of machine 0
    months_between_majors: float = 1
    levels: np.ndarray = field(default_factory=lambda: np.ones(1))  # each machine's cost over machine 0's
    warranty_months: float = 0
    is_own: bool = False  # the user gave the curve
    billed: np.ndarray = field(default_factory=lambda: np.zeros(0), repr=False)  # by age; NaN off the record

    @cached_property
    def long_run(self) -> np.ndarray:
        """What a new machine would cost."""
        return self.routine + self.allowance

    @cached_property
    def curve(self) -> np.ndarray:
        """The middle of the long-run curves."""
        return np.median(self.long_run, axis=0)

    @property
    def curve_as_billed(self) -> np.ndarray:
        """The middle curve, with its total over the ages on record moved to the months when bills came."""
        curve = self.curve.copy()
        if np.nansum(self.billed) > 0:
            ages = np.flatnonzero(np.isfinite(self.billed))
            curve[ages] = curve[ages].sum() * self.billed[ages] / self.billed[ages].sum()
        return curve

    def ahead(self, age_months: int, months: int) -> np.ndarray:
        """What machine 0 will cost from an age on.

        A major order buys life: the allowance for the next builds up over the usual time between two.
        """
        coming = slice(age_months, age_months + months)
        since_major = np.arange(self.routine.shape[1])[coming] - self.last_major_month
        due = np.clip(since_major / self.months_between_majors, 0, 1)
        return self.routine[:, coming] + due * self.allowance[:, coming]

    def spent_ahead(self, age_months: int, months: float) -> np.ndarray:
        """On each curve, what machine 0 will spend in that many months' work."""
        cost = self.ahead(age_months, int(months) + 1)
        return cost @ np.minimum(months - np.arange(cost.shape[1]), 1)

    @property
    def like_machines(self) -> float:
        """What a replacement for machine 0 would cost, over its own cost, going by those pooled with it."""
        levels = self.levels / np.median(self.levels)
        return float(successor_levels(levels, np.log(levels).std())[0] / levels[0])

    def scaled(self, factor: float) -> "Forecast":
        return replace(self, routine=factor * self.routine, allowance=factor * self.allowance)

    def among(self, draws: np.ndarray) -> "Forecast":
        """The forecast on some of its draws, given as flags or positions."""
        return replace(
            self, routine=self.routine[draws], allowance=self.allowance[draws], pattern=self.pattern[draws]
        )


def expected(on_each_curve: np.ndarray) -> float:
    """The mean, with the wildest curves at each end drawn in to the middle 90%."""
    low, high = np.quantile(on_each_curve, TAILS)
    return float(np.clip(np.clip(on_each_curve, low, high).mean(), low, high))


def expected_curve(curves: np.ndarray) -> np.ndarray:
    """As `expected`, at each age."""
    low, high = np.quantile(curves, TAILS, axis=0)
    return np.clip(curves, low, high).mean(axis=0)


def successor_levels(levels: np.ndarray, spread: float | np.ndarray) -> np.ndarray:
    """A replacement costs what like machines do, unless the machine is plainly of another size.

    `spread` is the standard deviation of log level in its class. A wide one shows machines or jobs that are
    not alike, and there each successor takes after its own machine.
    """
    of_another_size = np.interp(np.abs(np.log(levels)), np.log(UNLIKE), (0, 1))
    in_a_mixed_class = np.interp(spread, MIXED, (0, 1))
    return levels ** np.maximum(of_another_size, in_a_mixed_class)


def _effective_count(amounts: np.ndarray) -> float:
    """How many equal amounts would give a total as uncertain as theirs."""
    return float(amounts.sum() ** 2 / (amounts @ amounts))


def _other_totals(amounts: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """(draws, 1): what a few lumpy amounts might as well have added up to."""
    if not amounts.any():
        return np.zeros((DRAWS, 1))
    count = _effective_count(amounts) + 1
    return amounts.sum() * rng.gamma(count, 1 / count, (DRAWS, 1))


def _allowance(
    records: CostRecords, split: SplitOrders, trend: Trend, rng: np.random.Generator
) -> np.ndarray:
    """Major orders as a monthly cost. One is spread evenly; several may show that they grow with age."""
    if not split.major.any():
        return np.zeros((DRAWS, trend.curves.shape[1]))
    by_month = records.monthly(split.major) / trend.levels[:, None]
    month = np.nonzero(by_month)[1]
    amounts = by_month[by_month > 0]
    exposure = records.exposure.sum(axis=0)
    age = log_age(np.arange(trend.curves.shape[1]) + 0.5)
    shapes = np.exp(np.outer(MAJOR_SLOPES, age))
    shapes /= shapes[:, : len(exposure)] @ exposure[:, None]
    evidence = (_effective_count(amounts) - 1) * np.log(shapes[:, month]) @ amounts / amounts.sum()
    odds = np.exp(evidence - evidence.max() - 2 * MAJOR_SLOPES)
    chosen = rng.choice(len(shapes), DRAWS, p=odds / odds.sum())
    return _other_totals(amounts, rng) * shapes[chosen]


def _billed(records: CostRecords, split: SplitOrders, levels: np.ndarray) -> np.ndarray:
    """The charges in each month of age, for a machine of level 1. Under half a month is too little to say."""
    exposure = records.exposure.sum(axis=0)
    charges = (split.routine + split.excess + split.major) / levels[records.machine]
    spent = np.bincount(records.month, charges, len(exposure))
    return spent / np.where(exposure >= 0.5, exposure, np.nan)


def _without_evidence(records: CostRecords, months: int, on_record: np.ndarray) -> Forecast:
    """The mean cost so far, over a year at least, at every age."""
    own_cost = max(records.cost[records.machine == 0].sum(), 0)
    flat = np.full((DRAWS, months), own_cost / max(records.exposure[0].sum(), 12))
    return Forecast(
        routine=flat,
        allowance=np.zeros_like(flat),
        pattern=np.full(DRAWS, "no ageing"),
        months=on_record,
        has_evidence=False,
        is_major=np.zeros(len(records.cost), bool),
        levels=np.ones(len(records.exposure)),
    )


def search_months(oldest_months: int) -> int:
    """How far curves are drawn: whole years, to twice the oldest age."""
    return max(SEARCH_MONTHS, 2 * oldest_months // 12 * 12)


def own_forecast(records: CostRecords, yearly_cost: YearlyCost) -> Forecast:
    """A user's curve, taken as certain: a function of age in years, or a list whose last year then holds."""
    months = search_months(records.exposure.shape[1])
    age_years = (np.arange(months) + 0.5) / 12
    if callable(yearly_cost):
        yearly = floats("yearly_cost", [yearly_cost(age) for age in age_years])
    else:
        listed = floats("yearly_cost", yearly_cost)
        yearly = listed[np.minimum(age_years.astype(int), len(listed) - 1)]
    curve = yearly[None] / 12
    return Forecast(
        routine=curve,
        allowance=np.zeros_like(curve),
        pattern=np.array(["your own"]),
        months=np.flatnonzero(records.exposure.sum(axis=0) > RECORDED),
        is_major=np.zeros(len(records.cost), bool),
        is_own=True,
    )


def forecast(
    records: CostRecords,
    *,
    family: str = "auto",
    warranty_years: float | None = None,
    levels: np.ndarray | None = None,
    split: SplitOrders | None = None,
    seed: int = 0,
) -> Forecast:
    """Fit the cost model. A `family` other than "auto" holds the routine cost to that form.

    Given each machine's `levels`, any number of them are fitted as one, and the curves are for level 1.
    """
    checks.choice("family", family, ("auto", *FAMILIES))
    warranty_months = (
        None if warranty_years is None else 12 * checks.number("warranty_years", warranty_years, 0, 20)
    )
    exposure = records.exposure.sum(axis=0)
    on_record = np.flatnonzero(exposure > RECORDED)
    months = search_months(len(exposure))
    split = split or split_orders(records)
    net_cost = (split.routine + split.excess + split.credit).sum()
    if exposure.sum() < FEWEST_MONTHS or np.count_nonzero(split.routine) < FEWEST_CHARGES or net_cost <= 0:
        return _without_evidence(records, months, on_record)

    rng = np.random.default_rng(checks.whole("seed", seed, 0, 2**53))
    tables = [records.monthly(split.routine), records.monthly(split.routine > 0), records.exposure]
    if levels is not None:
        tables = [tables[0].sum(axis=0)[None], tables[1].sum(axis=0)[None], (levels @ records.exposure)[None]]
    trend = fit_trend(
        *tables,
        months=months,
        draws=DRAWS,
        rng=rng,
        warranty_months=warranty_months,
        period_months=records.period_months,
    )
    if levels is not None:
        trend = replace(trend, levels=levels)
    size = trend.levels[records.machine]
    above_routine = _other_totals(split.excess / size, rng) + np.sum(split.credit / size)
    routine = trend.curves * np.maximum(1 + above_routine / np.sum(split.routine / size), 0)
    is_major = split.major > 0
    return Forecast(
        routine=routine if family == "auto" else in_family(family, routine, exposure),
        allowance=_allowance(records, split, trend, rng),
        pattern=trend.pattern if family == "auto" else np.full(DRAWS, family),
        months=on_record,
        is_major=is_major,
        last_major_month=np.max(records.month[is_major & (records.machine == 0)] + 0.0, initial=-np.inf),
        months_between_majors=exposure.sum() / max(np.count_nonzero(records.monthly(is_major)), 1),
        levels=trend.levels,
        warranty_months=trend.warranty_months,
        billed=_billed(records, split, trend.levels),
    )
