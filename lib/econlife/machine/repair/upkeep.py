"""The upkeep behind a repair decision: from work orders, from a table by age, or from two guesses."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from scipy import special

from econlife.core.ownership import Ownership
from econlife.machine.forecast.forecast import (
    Forecast,
    evenly_mixed,
    expected,
    level_after,
    normal_steps,
    search_months,
)
from econlife.machine.forecast.levels import LEVEL_SPREAD
from econlife.machine.forecast.usual_life import LIFE_SPREAD, worn_out_at

# These constants were set by judgement.
LOOK_AHEAD_YEARS = 25  # Keeping the mended machine is tried for up to this long.
DRAWS = 60  # The limit's range is taken over this many curves.
TABLE_YEARS = 80  # A table's trend is carried on to this age.
TABLE_SPREAD = 0.15  # The log of a table's rise has this standard deviation: a 90% range of about a quarter.
HIGHEST_BASE = 0.15  # From guesses, a new machine's yearly upkeep is at most this share of its price.
LOWEST_LEVEL = 0.3  # From guesses, last year's upkeep counts as at least this share of the usual.
SHORTEST_LIFE_MONTHS = 6  # From guesses, no drawn life is shorter than this.


@dataclass(frozen=True, eq=False)
class Upkeep:
    """Upkeep by period of wear. Row 0 is the expected curve, and the rest are equally likely ones."""

    routine: np.ndarray = field(repr=False)
    periods_per_year: int
    allowance: float = 0  # for accidents, in each period
    sunk_share: float = 0  # of the upkeep, which a major repair puts off
    own_level: float | np.ndarray = 1  # the machine's cost over those curves; one figure, or one for each
    successor_level: float = 1  # its successor's cost over those curves

    @property
    def new(self) -> np.ndarray:
        """The upkeep of a new machine, by period of age."""
        return self.successor_level * (self.routine + self.allowance)

    def after_repair(self, wear: int) -> np.ndarray:
        """The repair in hand is a major one, so the respite that follows one starts again."""
        periods = np.arange(LOOK_AHEAD_YEARS * self.periods_per_year)
        coming = np.minimum(wear + periods, self.routine.shape[1] - 1)
        months = 12 * periods / self.periods_per_year
        level = level_after(np.reshape(self.own_level, (-1, 1)), self.sunk_share, months)
        return level * self.routine[:, coming] + self.allowance


# Evenly spaced quantiles of the standard normal, after a 0 for the expected curve.
SHOCKS = np.r_[0, normal_steps(DRAWS)]


def from_forecast(fitted: Forecast) -> Upkeep:
    """The expected curve of a forecast from work orders, and an even sample of its curves."""
    kept = np.linspace(0, len(fitted.routine) - 1, DRAWS).astype(int)

    def expected_first(on_each_curve: np.ndarray) -> np.ndarray:
        return np.concatenate([[expected(on_each_curve)], on_each_curve[kept]])

    errors = np.exp(fitted.present_doubt[kept] * SHOCKS[1:][evenly_mixed(DRAWS)])
    return Upkeep(
        routine=expected_first(fitted.routine),
        periods_per_year=12,
        allowance=fitted.allowance,
        sunk_share=float(expected(fitted.sunk_share)) if fitted.majors else 0,
        own_level=expected_first(fitted.present_level) * np.r_[1, errors],
        successor_level=fitted.like_machines,
    )


def from_table(yearly_cost: Callable[[np.ndarray], np.ndarray]) -> Upkeep:
    """A table's trend by year of age, and curves that rise faster or slower from its lowest cost."""
    cost = yearly_cost(np.arange(1, TABLE_YEARS + 1))
    return Upkeep(cost.min() + (cost - cost.min()) * np.exp(TABLE_SPREAD * SHOCKS)[:, None], 1)


def from_guesses(last_year_cost: float, usual_life: float, age_months: int, terms: Ownership) -> Upkeep:
    """Upkeep that rises just fast enough to make the usual life the cheapest, on a level base.

    Last year's cost sets that base, within reason. What it leaves unexplained, above or below, may be this
    machine's nature or one year's luck. The middle curve splits the difference, and the others cover both.
    """
    months = search_months(max(age_months, round(12 * usual_life)))
    lives = np.clip(
        np.round(12 * usual_life * np.exp(LIFE_SPREAD * SHOCKS)), SHORTEST_LIFE_MONTHS, months - 2
    ).astype(int)
    rise = worn_out_at(np.zeros((len(lives), months)), lives, 0, terms)
    risen = 12 * rise[:, max(age_months - 12, 0) : max(age_months, 1)].mean(axis=1)
    rng = np.random.default_rng(0)
    spent = last_year_cost * np.exp(LEVEL_SPREAD * np.r_[0, rng.permutation(SHOCKS[1:])])
    base = np.clip(spent - risen, 0, HIGHEST_BASE * terms.price)
    over_usual = np.maximum(spent / np.maximum(risen + base, 1e-9 * terms.price), LOWEST_LEVEL)
    lasting_share = special.ndtr(np.r_[0, rng.permutation(SHOCKS[1:])])
    return Upkeep(rise + base[:, None] / 12, 12, own_level=over_usual**lasting_share)
