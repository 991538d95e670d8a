"""The cost model: what a machine will cost at each age, as many equally likely curves.

    routine(t)   = trend(t) x (1 + (excess + credits) / routine orders)
    allowance(t) = major orders x shape(t)
    cost(t)      = routine(t) + min((t - last) / interval, 1) x allowance(t)

    t         the age in months
    trend     a curve drawn by `trend`, from the routine part of the orders; `large_orders` splits them
    shape     a power of age, scaled to add up to 1 over the months on record
    last      the age at the machine's last major order
    interval  the months on record for each month with a major order

The totals of excess and of major orders are drawn afresh for each curve, since they rest on few orders. A new
machine has no last major order, and is charged the whole allowance. Machine 0 is the one being assessed; any
others are like machines that are pooled with it.
"""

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

# These constants were set by judgement.
DRAWS = 600  # A forecast has this many curves.
TAILS = (0.05, 0.95)  # A 90% range lies between these quantiles.
SEARCH_MONTHS = 480  # Curves run at least to this age.
FEWEST_MONTHS = 12  # No trend is fitted to fewer months on record than this.
FEWEST_CHARGES = 5  # No trend is fitted to fewer orders with a cost than this.
LEAST_EXPOSURE = 0.5  # With less than this many months on record at an age, its spend is taken as unknown.
MAJOR_SLOPES = np.linspace(0, 2, 9)  # Major orders may grow with age at these slopes, as defined in `trend`.
MAJOR_SLOPE_PENALTY = 2  # Each unit of that slope lowers its log prior by this, which favours an even spread.

# A successor takes none of its machine's own level up to the first figure of each pair, and all of it from
# the second. Both pairs were set by judgement.
OTHER_SIZE_RATIOS = (1.8, 3)  # These are multiples of the usual cost: a bad machine, and one of another size.
MIXED_CLASS_SPREADS = (0.5, 0.7)  # These are standard deviations of log level: like machines, and a mix.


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
    last_major_month: float = -np.inf  # machine 0's age at its last major order
    months_between_majors: float = 1
    levels: np.ndarray = field(default_factory=lambda: np.ones(1))  # each machine's cost over machine 0's
    warranty_months: float = 0
    is_own: bool = False  # the user gave the curve
    booked: np.ndarray = field(
        default_factory=lambda: np.zeros(0), repr=False
    )  # spend by age; NaN if unknown

    @cached_property
    def long_run(self) -> np.ndarray:
        """What a new machine would cost."""
        return self.routine + self.allowance

    @cached_property
    def curve(self) -> np.ndarray:
        """The median of the long-run curves at each age."""
        return np.median(self.long_run, axis=0)

    @property
    def curve_as_booked(self) -> np.ndarray:
        """The median curve, with its total over the ages on record spread as the real spending was."""
        curve = self.curve.copy()
        if np.nansum(self.booked) > 0:
            ages = np.flatnonzero(np.isfinite(self.booked))
            curve[ages] = curve[ages].sum() * self.booked[ages] / self.booked[ages].sum()
        return curve

    def ahead(self, age_months: int, months: int) -> np.ndarray:
        """What machine 0 will cost in each month from an age on.

        After a major order, the allowance for the next builds up over the usual time between two.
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
        """The same forecast with every cost multiplied by a factor."""
        return replace(self, routine=factor * self.routine, allowance=factor * self.allowance)

    def among(self, draws: np.ndarray) -> "Forecast":
        """The forecast on some of its draws, given as flags or positions."""
        return replace(
            self, routine=self.routine[draws], allowance=self.allowance[draws], pattern=self.pattern[draws]
        )


def expected(on_each_curve: np.ndarray) -> float:
    """The mean over the curves, after clipping the highest and lowest 5% to the ends of the 90% range."""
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
    of_another_size = np.interp(np.abs(np.log(levels)), np.log(OTHER_SIZE_RATIOS), (0, 1))
    in_a_mixed_class = np.interp(spread, MIXED_CLASS_SPREADS, (0, 1))
    return levels ** np.maximum(of_another_size, in_a_mixed_class)


def _effective_count(amounts: np.ndarray) -> float:
    """How many equal amounts would give a total as uncertain as theirs."""
    return float(amounts.sum() ** 2 / (amounts @ amounts))


def _drawn_totals(amounts: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Totals that a few uneven amounts could have come to by chance, as (draws, 1), from a gamma law."""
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
    odds = np.exp(evidence - evidence.max() - MAJOR_SLOPE_PENALTY * MAJOR_SLOPES)
    chosen = rng.choice(len(shapes), DRAWS, p=odds / odds.sum())
    return _drawn_totals(amounts, rng) * shapes[chosen]


def _booked_by_age(records: CostRecords, split: SplitOrders, levels: np.ndarray) -> np.ndarray:
    """The charges booked in each month of age, for a machine of level 1. NaN where too little is known."""
    exposure = records.exposure.sum(axis=0)
    charges = (split.routine + split.excess + split.major) / levels[records.machine]
    spent = np.bincount(records.month, charges, len(exposure))
    return spent / np.where(exposure >= LEAST_EXPOSURE, exposure, np.nan)


def _without_evidence(records: CostRecords, months: int, on_record: np.ndarray) -> Forecast:
    """A flat forecast for records too thin to fit: the mean cost so far, over at least a year."""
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
    above_routine = _drawn_totals(split.excess / size, rng) + np.sum(split.credit / size)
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
        booked=_booked_by_age(records, split, trend.levels),
    )
