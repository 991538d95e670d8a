"""The economic life of a new machine on each of a forecast's curves, and how well the records fix it."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from econlife import checks
from econlife.core.economic_life import EconomicLife, EconomicLifeBatch
from econlife.core.holding_period import HoldingPeriod
from econlife.core.ownership import Ownership
from econlife.machine.forecast.forecast import FEWEST_MONTHS, Forecast
from econlife.machine.forecast.usual_life import with_usual_life

# The interval's ends, set in simulation so that it holds the true life nine times in ten: quantiles of the
# curves' lives, and the lower one cut further because smooth curves see a sudden wear-out late.
LIFE_TAILS = (0.2, 0.9)
SUDDEN_WEAR = 0.92
FAR = 1.5  # a life past this multiple of the oldest age on record is not an answer
WIDE = 2.0  # nor is one where the middle half of the curves' lives spans more than this ratio, and 2 years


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
        if self.usual_life is None or self.fitted.is_own:
            return self.fitted
        return with_usual_life(self.fitted, 12 * self.usual_life, self.terms)

    @cached_property
    def on_each_curve(self) -> EconomicLifeBatch:
        """Lives in months, and their monthly costs."""
        return HoldingPeriod(self.terms, self.forecast.long_run).economic_lives()

    @cached_property
    def life(self) -> EconomicLife:
        """On the middle curve, in months."""
        return HoldingPeriod(self.terms, self.forecast.curve).economic_life()

    @property
    def has_evidence(self) -> bool:
        return self.fitted.has_evidence or self.usual_life is not None

    @property
    def on_record(self) -> tuple[float, float]:
        """The youngest and oldest age on record, in years, of any machine in the fit."""
        return float(self.fitted.months[0]) / 12, float(self.fitted.months[-1] + 1) / 12

    @property
    def life_as_billed(self) -> float | None:
        """The best age to sell, in years, if every such machine had its bills when these came.

        Smooth curves hide a rebuild or a step in cost that may come at that age each time. None if the best
        age is in the first year or past the records.
        """
        months = HoldingPeriod(self.terms, self.forecast.curve_as_billed).economic_life().life
        return months / 12 if 12 <= months < len(self.fitted.billed) else None

    @cached_property
    def certainty(self) -> Certainty:
        if not self.has_evidence:
            return Certainty("undetermined", None, (1 / 12, None))
        youngest, oldest = self.on_record
        life = self.life.life / 12
        lives = self.on_each_curve.life / 12
        first, last = np.quantile(lives, LIFE_TAILS)
        as_billed = self.life_as_billed or life
        low = min(max(SUDDEN_WEAR * float(first), 1 / 12), life, as_billed)
        high: float | None = max(float(last), life, as_billed) + 1 / 12
        if self.life.at_boundary or 12 * last >= len(self.forecast.curve):
            high = None

        shorter, longer = np.quantile(lives, (0.25, 0.75))
        is_vague = longer > max(WIDE * shorter, shorter + 2) or self.life.life == 1 or self.life.at_boundary
        if self.usual_life is None and not self.fitted.is_own:
            is_too_far = len(self.fitted.months) < 2 * FEWEST_MONTHS or life > FAR * oldest
            if is_vague or is_too_far:
                # The records say nothing of a wear-out that begins where they end.
                return Certainty("undetermined", None, (min(low, oldest), high))
        elif is_vague:
            return Certainty("undetermined", None, (low, high))
        is_covered = youngest <= life / 2 and life <= oldest and high is not None and high <= FAR * oldest
        evidence = "supported" if is_covered and self.fitted.has_evidence else "extrapolated"
        return Certainty(evidence, life, (low, high))
