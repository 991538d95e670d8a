"""The upkeep behind a repair decision: from work orders, from a table by age, or from two guesses."""

from collections.abc import Callable

import numpy as np
from scipy import special

from econlife.models.forecast import Forecast, expected_curve, search_months
from econlife.models.repair import Upkeep
from econlife.models.trend import LEVEL_SPREAD
from econlife.models.usual_life import SPREAD, Buying, worn_out_at

DRAWS = 60
TABLE_YEARS = 80
TABLE_SPREAD = 0.15  # of the log of a table's rise with age: a quarter either way, nine times in ten
ONSETS = (0, 0.25, 0.5, 0.75, 0.9)  # shares of the usual life, from which a guessed upkeep may start to rise
SHOCKS = np.r_[0, special.ndtri((np.arange(DRAWS) + 0.5) / DRAWS)]  # the first is the middle


def from_forecast(fitted: Forecast) -> Upkeep:
    kept = np.linspace(0, len(fitted.routine) - 1, DRAWS).astype(int)
    routine, allowance = (
        np.vstack([expected_curve(each), each[kept]]) for each in (fitted.routine, fitted.allowance)
    )
    return Upkeep(routine, 12, allowance, fitted.months_between_majors, successor_level=fitted.like_machines)


def from_table(yearly_cost: Callable[[np.ndarray], np.ndarray]) -> Upkeep:
    cost = yearly_cost(np.arange(1, TABLE_YEARS + 1))
    return Upkeep(cost.min() + (cost - cost.min()) * np.exp(TABLE_SPREAD * SHOCKS)[:, None], 1)


def from_guesses(last_year_cost: float, usual_life: float, age_months: int, buying: Buying) -> Upkeep:
    """Upkeep that rises just fast enough to make the usual life the cheapest, and passes through last year's.

    A machine too cheap for any such curve is taken as a good one, and keeps its own level.
    """
    months = search_months(max(age_months, round(12 * usual_life)))
    lives = np.clip(np.round(12 * usual_life * np.exp(SPREAD * SHOCKS)), 6, months - 2).astype(int)
    last_year = slice(max(age_months - 12, 0), max(age_months, 1))
    for share in ONSETS:
        rise = worn_out_at(np.zeros((len(lives), months)), lives, share * lives[:, None], buying)
        risen = 12 * rise[:, last_year].mean(axis=1)
        if risen[0] <= last_year_cost:
            break
    else:
        rise = worn_out_at(np.zeros((len(lives), months)), lives, 0, buying)
        risen = 12 * rise[:, last_year].mean(axis=1)
    levels = np.exp(LEVEL_SPREAD * np.r_[0, np.random.default_rng(0).permutation(SHOCKS[1:])])
    routine = rise + np.maximum(last_year_cost * levels - risen, 0)[:, None] / 12
    return Upkeep(routine, 12, own_level=min(last_year_cost / risen[0], 1) if risen[0] else 1)
