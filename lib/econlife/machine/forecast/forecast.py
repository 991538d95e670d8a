"""What a machine will cost at each age, as many equally likely curves.

    a new machine   cost(t) = routine(t) + allowance
    the one in use  cost(t) = (present level x (1 - sunk) + sunk x (1 - respite(t))) x routine(t) + allowance

    t              the age in months
    routine        a shape of ageing, scaled to the cost of all the years on record, their dear jobs included
    present level  what the machine has cost lately, over what it usually did; a dear job is left out of both
    sunk           the share of the cost on record that its dear jobs were
    respite        1 at the latest of those, falling to 0 over the next two years
    allowance      the orders marked as accidents, spread evenly over the months on record

`fitting` works out the curves. Machine 0 is the one being assessed; any others are pooled with it.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy import special

from econlife.core.own_curve import OwnCurve, as_curve
from econlife.machine.forecast.levels import successor_levels
from econlife.machine.forecast.records import CostRecords
from econlife.machine.forecast.smoothing import CUSHION

TAILS = (0.05, 0.95)  # A 90% range lies between these quantiles.
# An expected figure is the mean of the curves once they are clipped to these quantiles, so that a few steep
# ones cannot bend level records. They were set on the real records of docs/performance.md.
CLIPPED_TO = (0.25, 0.75)
# Curves run at least to the first age, and the second figure past the oldest on record. Set by judgement.
SEARCH_MONTHS = 480
MONTHS_PAST_RECORDS = 360
DOUBT_STEPS = 15  # The doubt about a present level, or a year's luck, is taken at this many even steps.
# A rebuild buys time and an accident buys none, and yearly totals cannot tell them apart. This was set on the
# synthetic worlds of both.
RESPITE_MONTHS = 24
GOLDEN_RATIO = (1 + 5**0.5) / 2


def expected(on_each_curve: np.ndarray) -> np.ndarray:
    """Over the first axis, which has the curves."""
    ordered = np.sort(on_each_curve, axis=0)
    low, high = (ordered[round(share * (len(ordered) - 1))] for share in CLIPPED_TO)
    return np.clip(ordered, low, high).mean(axis=0)


def level_after(present_level: np.ndarray, sunk_share: np.ndarray | float, months: np.ndarray) -> np.ndarray:
    """A machine's cost over its curve, this many months after a dear job."""
    respite = np.clip(1 - months / RESPITE_MONTHS, 0, 1)
    return present_level * (1 - sunk_share) + sunk_share * (1 - respite)


def normal_steps(count: int) -> np.ndarray:
    """Standard normal values at even steps of probability."""
    return special.ndtri((np.arange(count) + 0.5) / count)


def evenly_mixed(count: int, stride: float = GOLDEN_RATIO) -> np.ndarray:
    """The numbers below `count`, in an order in which any run of them is spread evenly over the range."""
    return np.argsort(np.argsort(np.arange(count) * stride % 1))


def search_months(oldest_months: int) -> int:
    """How far curves are drawn, in whole years."""
    return max(SEARCH_MONTHS, (oldest_months + MONTHS_PAST_RECORDS) // 12 * 12)


@dataclass(frozen=True)
class MajorYear:
    """A year of machine 0 that is taken to hold a rebuild or an accident."""

    months: range  # of age
    amount: float  # above the routine cost


@dataclass(frozen=True, eq=False)
class Forecast:
    """`routine` is (curves, months of age). The next five fields have a figure for each curve."""

    routine: np.ndarray = field(repr=False)
    present_level: np.ndarray = field(repr=False)
    present_doubt: np.ndarray = field(repr=False)  # the standard deviation of its logarithm
    sunk_share: np.ndarray = field(repr=False)
    luck: np.ndarray = field(repr=False)  # the same for one year's bills over their expected amount
    pattern: np.ndarray = field(repr=False)  # the name of its way of ageing
    months: np.ndarray = field(repr=False)  # the ages on record
    allowance: float = 0  # in money a month
    has_evidence: bool = True  # a year is on record, and something was spent
    is_thin: bool = False  # too few years have a cost to show how it ages
    is_own: bool = False  # the user gave the curve
    majors: tuple[MajorYear, ...] = ()
    levels: np.ndarray = field(default_factory=lambda: np.ones(1))  # each machine's cost over machine 0's
    warranty_months: float = 0
    booked: np.ndarray = field(default_factory=lambda: np.zeros(0), repr=False)  # by age; NaN if unknown

    @classmethod
    def of_curves(cls, routine: np.ndarray, pattern: np.ndarray, months: np.ndarray) -> "Forecast":
        """With no dear jobs, for a machine that is on its curve."""
        nothing = np.zeros(len(routine))
        return cls(routine, nothing + 1, nothing, nothing, nothing, pattern, months)

    @cached_property
    def long_run(self) -> np.ndarray:
        """What a new machine would cost."""
        return self.routine + self.allowance

    @cached_property
    def curve(self) -> np.ndarray:
        """The expected long-run cost at each age."""
        return expected(self.long_run)

    @property
    def curve_as_booked(self) -> np.ndarray:
        """That curve, with its total over the ages on record spread as the years' spending was."""
        curve = self.curve.copy()
        if np.nansum(self.booked) > 0:
            ages = np.flatnonzero(np.isfinite(self.booked))
            curve[ages] = curve[ages].sum() * self.booked[ages] / self.booked[ages].sum()
        return curve

    def ahead(self, age_months: int, months: int) -> np.ndarray:
        """What machine 0 will cost in each month from an age on. Past its end a curve stays level."""
        ages = age_months + np.arange(months)
        routine = self.routine[:, np.minimum(ages, self.routine.shape[1] - 1)]
        last_major = np.mean(self.majors[-1].months) if self.majors else -np.inf
        level = level_after(self.present_level[:, None], self.sunk_share[:, None], ages - last_major)
        return level * routine + self.allowance

    def spent_ahead(self, age_months: int, months_a_year: float = 12, years: int = 1) -> np.ndarray:
        """What machine 0 is expected to spend in each coming year, at that many months of work a year."""
        months_of_work = months_a_year * np.arange(years + 1)
        monthly = expected(self.ahead(age_months, int(months_of_work[-1]) + 1))
        spent = np.interp(months_of_work, np.arange(len(monthly) + 1), np.r_[0, np.cumsum(monthly)])
        return np.diff(spent)

    def range_of_next_year(self, age_months: int, months_a_year: float) -> tuple[float, float]:
        """The 90% range of its bills, from the doubt about the curve and the luck of one year."""
        monthly = self.ahead(age_months, int(months_a_year) + 1)
        usual = monthly @ np.minimum(months_a_year - np.arange(monthly.shape[1]), 1)
        cushion = CUSHION * expected(usual)
        spread = np.hypot(self.luck, self.present_doubt)
        bills = np.maximum(
            (usual + cushion) * np.exp(spread * normal_steps(DOUBT_STEPS)[:, None]) - cushion, 0
        )
        low, high = np.quantile(bills, TAILS)
        return float(low), float(high)

    @property
    def like_machines(self) -> float:
        """What a replacement for machine 0 would cost, over its own cost, going by those pooled with it."""
        levels = self.levels / np.median(self.levels)
        return float(successor_levels(levels, np.log(levels).std())[0] / levels[0])

    def scaled(self, factor: float) -> "Forecast":
        """The same forecast with every cost multiplied by a factor."""
        return replace(self, routine=factor * self.routine, allowance=factor * self.allowance)

    def among(self, chosen: np.ndarray) -> "Forecast":
        """The forecast on some of its curves, given as flags or positions."""
        by_curve = ("routine", "present_level", "present_doubt", "sunk_share", "luck", "pattern")
        return replace(self, **{name: getattr(self, name)[chosen] for name in by_curve})


def own_forecast(records: CostRecords, yearly_cost: OwnCurve) -> Forecast:
    """A user's curve, taken as certain: a function of age in years, or a list whose last year then holds."""
    age_years = (np.arange(search_months(records.exposure.shape[1])) + 0.5) / 12
    # A listed figure is that of a whole year of age.
    yearly = as_curve("yearly_cost", yearly_cost)(age_years if callable(yearly_cost) else np.ceil(age_years))
    return replace(Forecast.of_curves(yearly[None] / 12, np.array(["your own"]), records.ages), is_own=True)
