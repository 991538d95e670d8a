"""What a stated usual life adds to the records: a belief about where the cost curve turns the decision."""

from dataclasses import replace

import numpy as np
from scipy import special

from econlife.core.holding_period import HoldingPeriod
from econlife.core.ownership import Ownership
from econlife.machine.forecast.forecast import Forecast

SPREAD = 0.25  # of the log of the life: nine machines in ten are within two thirds to one and a half times it
DOUBT = 0.02  # the weight left to a curve whose life is far from the usual one

WEAR_POWER = 1.5  # of age: the growth that is added is between a straight line and a square; set by judgement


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

    Records that end before half of it say little on wear-out, so there the curves are first bent up to it.
    """
    draws, months = fitted.routine.shape
    shares = (np.arange(draws) + 0.5) / draws
    oldest = int(fitted.months[-1]) + 1 if fitted.has_evidence else 0
    if oldest < usual_months / 2:
        # Drawn wider than the belief, since the weights below narrow it again.
        spread = np.random.default_rng(0).permutation(special.ndtri(shares))
        lives = np.clip(usual_months * np.exp(2 * SPREAD * spread), oldest + 6, months - 2).astype(int)
        worn = worn_out_at(fitted.long_run, lives, oldest, terms)
        fitted = replace(fitted, routine=worn - fitted.allowance)
    lives = HoldingPeriod(terms, fitted.long_run).economic_lives().life
    weight = DOUBT + np.exp(-((np.log(lives / usual_months) / SPREAD) ** 2) / 2)
    return fitted.among(np.searchsorted(np.cumsum(weight) / weight.sum(), shares))
