"""The economic life of a new machine on each of a forecast's curves, and how well the records fix it.

    life     = the age at replacement with the lowest equivalent cost, on the median curve
    interval = LOW_END_FACTOR x q(0.2) to q(0.9), widened to hold the life and the life as booked

    q(p)            the quantile p of the lives on the separate curves
    life as booked  the life if costs always fell at the ages at which they did in the records

The evidence is "undetermined" if the curves disagree widely, or if the records are too short for the life and
no usual life was stated. It is "supported" if the records cover the life, and otherwise "extrapolated".
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from econlife import checks
from econlife.core.economic_life import EconomicLife, EconomicLifeBatch
from econlife.core.holding_period import HoldingPeriod
from econlife.core.ownership import Ownership
from econlife.machine.forecast.forecast import FEWEST_MONTHS, Forecast
from econlife.machine.forecast.usual_life import with_usual_life

# These two were set in simulation, on machines from the worlds of the regret benchmark (docs/performance.md),
# so that the interval holds the true life nine times in ten. There the fitted curves overestimate the life,
# and are late to see a sudden wear-out, so the interval is shifted down.
LIFE_TAILS = (0.2, 0.9)  # The interval's ends come from these quantiles of the curves' lives.
LOW_END_FACTOR = 0.92  # The lower end is then multiplied by this.

# These thresholds grade the evidence. All were set by judgement.
MOST_EXTRAPOLATION = 1.5  # A life past this multiple of the oldest age on record is not given.
VAGUE_RATIO = 2.0  # Nor is a life given if its upper quartile is more than this multiple of its lower one,
VAGUE_YEARS = 2  # and more than this many years above it.
FEWEST_MONTHS_FOR_LIFE = 2 * FEWEST_MONTHS  # With fewer months on record, a life needs a usual life too.
LATEST_START_SHARE = 0.5  # Records support a life only if they begin by this share of it.


@dataclass(frozen=True)
class Certainty:
    """A life and its 90% interval, in years. The interval has no end when the records set no upper limit."""

    evidence: str  # "supported", "extrapolated" or "undetermined"
    life: float | None  # None when undetermined
    interval: tuple[float, float | None]


@dataclass(frozen=True, eq=False)
class LifeEstimate:
    """One kind of machine, from new, at the use the job needs. `fitted` is the forecast from the records."""

    fitted: Forecast = field(repr=False)
    terms: Ownership
    usual_life: float | None = None  # years

    def __post_init__(self) -> None:
        checks.positive("price", self.terms.price)
        checks.rate("discount_rate", self.terms.discount_rate)
        if self.usual_life is not None:
            checks.number("usual_life", self.usual_life, 1, 100)

    @cached_property
    def forecast(self) -> Forecast:
        """The forecast from the records, combined with the usual life if one was stated."""
        if self.usual_life is None or self.fitted.is_own:
            return self.fitted
        return with_usual_life(self.fitted, 12 * self.usual_life, self.terms)

    @cached_property
    def on_each_curve(self) -> EconomicLifeBatch:
        """Lives in months, and their monthly costs."""
        return HoldingPeriod(self.terms, self.forecast.long_run).economic_lives()

    @cached_property
    def life(self) -> EconomicLife:
        """The economic life on the median curve, in months."""
        return HoldingPeriod(self.terms, self.forecast.curve).economic_life()

    @property
    def has_evidence(self) -> bool:
        return self.fitted.has_evidence or self.usual_life is not None

    @property
    def on_record(self) -> tuple[float, float]:
        """The youngest and oldest age on record, in years, of any machine in the fit."""
        return float(self.fitted.months[0]) / 12, float(self.fitted.months[-1] + 1) / 12

    @property
    def life_as_booked(self) -> float | None:
        """The best age to sell, in years, if every such machine's costs fell at the ages that these did.

        Smooth curves hide a rebuild or a step in cost that may come at that age each time. None if the best
        age is in the first year or past the records.
        """
        months = HoldingPeriod(self.terms, self.forecast.curve_as_booked).economic_life().life
        return months / 12 if 12 <= months < len(self.fitted.booked) else None

    @cached_property
    def certainty(self) -> Certainty:
        """The life, its interval and the grade of evidence, by the rules at the top of this module."""
        if not self.has_evidence:
            return Certainty("undetermined", None, (1 / 12, None))
        youngest, oldest = self.on_record
        life = self.life.life / 12
        lives = self.on_each_curve.life / 12
        first, last = np.quantile(lives, LIFE_TAILS)
        as_booked = self.life_as_booked or life
        low = min(max(LOW_END_FACTOR * float(first), 1 / 12), life, as_booked)
        high: float | None = max(float(last), life, as_booked) + 1 / 12
        if self.life.at_boundary or 12 * last >= len(self.forecast.curve):
            high = None

        lower_quartile, upper_quartile = np.quantile(lives, (0.25, 0.75))
        is_wide = upper_quartile > max(VAGUE_RATIO * lower_quartile, lower_quartile + VAGUE_YEARS)
        is_vague = is_wide or self.life.life == 1 or self.life.at_boundary
        if self.usual_life is None and not self.fitted.is_own:
            is_too_far = (
                len(self.fitted.months) < FEWEST_MONTHS_FOR_LIFE or life > MOST_EXTRAPOLATION * oldest
            )
            if is_vague or is_too_far:
                # The records say nothing of a wear-out that begins where they end.
                return Certainty("undetermined", None, (min(low, oldest), high))
        elif is_vague:
            return Certainty("undetermined", None, (low, high))
        is_covered = (
            youngest <= LATEST_START_SHARE * life
            and life <= oldest
            and high is not None
            and high <= MOST_EXTRAPOLATION * oldest
        )
        evidence = "supported" if is_covered and self.fitted.has_evidence else "extrapolated"
        return Certainty(evidence, life, (low, high))
