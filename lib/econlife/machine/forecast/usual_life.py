"""How a stated usual life is combined with the records: as a prior on the economic life.

    weight = LEAST_WEIGHT + exp(-(log(L / U) / LIFE_SPREAD)^2 / 2)

    L  the economic life on one of the forecast's curves
    U  the usual life

The curves are resampled by that weight. If the records end before U / 2, each curve first has a x (t -
T)^WEAR_POWER added past T, the oldest age on record. Here t is the age, and a is just enough to bring the
curve's life down to one drawn around U.
"""

from dataclasses import replace

import numpy as np

from econlife.core.holding_period import HoldingPeriod
from econlife.core.ownership import Ownership
from econlife.machine.forecast.forecast import Forecast, evenly_mixed, normal_steps
from econlife.machine.forecast.weighing import in_proportion_to

# These constants were set by judgement.
LIFE_SPREAD = 0.25  # Log life has this standard deviation: nine in ten lie within a factor of 1.5 of usual.
LEAST_WEIGHT = 0.02  # A curve whose life is far from the usual one keeps this weight.
WEAR_POWER = 1.5  # Added growth goes with this power of age, between a straight line and a square.
SHORT_RECORDS_SHARE = 0.5  # Records that end before this share of the usual life say little about wear-out.
DRAW_WIDENING = 2  # Lives are drawn this many times wider than the prior, since the weights narrow them.
SOONEST_WEAR_OUT_MONTHS = 6  # A drawn life ends at least this long after the oldest age on record.


def worn_out_at(curves: np.ndarray, lives: np.ndarray, onset: int, terms: Ownership) -> np.ndarray:
    """Each curve, plus as much growth from the month `onset` as brings its economic life down to `lives`."""
    rows = np.arange(len(curves))
    growth = np.maximum(np.arange(curves.shape[1]) + 0.5 - onset, 0) ** WEAR_POWER

    def change_at_life(cost: np.ndarray) -> np.ndarray:
        """What one more month adds to the equivalent cost: 0 at the best age, and linear in the costs."""
        equivalent = HoldingPeriod(terms, cost).equivalent_costs
        return equivalent[rows, lives] - equivalent[rows, lives - 1]

    without = change_at_life(curves)
    with_growth = change_at_life(curves + growth)
    return curves + np.maximum(without / (without - with_growth), 0)[:, None] * growth


def with_usual_life(fitted: Forecast, usual_months: float, terms: Ownership) -> Forecast:
    """The forecast with more weight on the curves whose life is near the usual one.

    Records that end before half of it say little on wear-out, so growth is first added to their curves.
    """
    draws, months = fitted.routine.shape
    oldest = int(fitted.months[-1]) + 1 if not fitted.is_thin else 0
    if oldest < SHORT_RECORDS_SHARE * usual_months:
        shocks = normal_steps(draws)[evenly_mixed(draws)]
        drawn_months = usual_months * np.exp(DRAW_WIDENING * LIFE_SPREAD * shocks)
        lives = np.clip(drawn_months, oldest + SOONEST_WEAR_OUT_MONTHS, months - 2).astype(int)
        worn = worn_out_at(fitted.long_run, lives, oldest, terms)
        fitted = replace(fitted, routine=worn - fitted.allowance)
    lives = HoldingPeriod(terms, fitted.long_run).economic_lives().life
    weight = LEAST_WEIGHT + np.exp(-((np.log(lives / usual_months) / LIFE_SPREAD) ** 2) / 2)
    return fitted.among(in_proportion_to(weight, draws))
