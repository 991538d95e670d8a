"""A trend through a table of costs by age that can be trusted a little way past the table.

    score = n log(e) + k log(n) + 2 k (k + 1) / (n - k - 1)

    n  the ages in the table
    k  the parameters of a family of curves
    e  the mean square of its errors, each scaled to the size of the cost at that age

The lower a family's score, the better. Source: the Bayesian information criterion (BIC) of Schwarz (1978),
with the small-sample term of Hurvich and Tsai (1989).
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from econlife.core.curve_families import FAMILIES
from econlife.core.fitting import CurveFit, fit_curve
from econlife.errors import InputError

Curve = Callable[[np.ndarray], np.ndarray]

# These limits were set by judgement. Kass and Raftery (1995) call a lead of 2 in BIC positive evidence,
# and one of 6 strong.
REACH = 1.5  # times the oldest age in the table: no life further out is given
STEEPEST_POWER = 5  # of age, past the table
SLIGHT_FALL = 0.95  # of the cost at the table's end: a curve that goes below this falls away
SMALLEST_SCALE = 0.2  # of the mean cost: errors at ages that cost less are not weighted up any further
PREFERENCE = 2.0  # in BIC, that the paper's family is allowed
UNSOUND = 6.0  # in BIC, charged to a fit that is loose or must be held back past the table
ABOUT_AS_GOOD = 4.0  # in BIC


def fault_past_data(fit: CurveFit) -> str:
    """In words, what the curve does just past the table that no cost would; else empty."""
    last = fit.x.max()
    with np.errstate(all="ignore"):
        cost = fit.predict(np.linspace(last, REACH * last, 12))
    if not fit.y.any():
        return ""
    if cost[0] <= 0 or cost.min() < SLIGHT_FALL * cost[0]:
        return "falls away"
    return "" if cost.max() <= cost[0] * REACH**STEEPEST_POWER else "runs away"


def held(fit: CurveFit) -> Curve:
    """The fitted curve, which past the table never falls and grows no faster than a power of age."""
    last = fit.x.max()
    ages = last * np.geomspace(1, 400, 1200)
    with np.errstate(all="ignore"):
        beyond = np.nan_to_num(fit.predict(ages))
    start = max(beyond[0], 0)
    beyond = np.minimum(
        np.maximum.accumulate(np.maximum(beyond, start)), start * (ages / last) ** STEEPEST_POWER
    )
    return partial(_held_within, fit, ages, beyond)


def _held_within(fit: CurveFit, ages: np.ndarray, limits: np.ndarray, age: np.ndarray) -> np.ndarray:
    with np.errstate(all="ignore"):
        fitted = fit.predict(age)
    limit = np.interp(age, ages, limits)
    is_own = (np.asarray(age) <= ages[0]) | (np.abs(fitted - limit) <= 1e-3 * limit)
    return np.where(is_own, fitted, limit)


def _score(fit: CurveFit) -> float:
    """BIC, on errors in proportion to the cost where that is how they scatter, with a charge for faults."""
    count = len(fit.x)
    size = len(fit.parameters)
    floor = 1e-7 * np.abs(fit.y).max() + 1e-150
    rough = np.polynomial.Polynomial.fit(fit.x, fit.y, min(2, count - 2))(fit.x)
    spread = np.sqrt(np.maximum(rough / (np.abs(fit.y).mean() or 1), SMALLEST_SCALE))
    error = max(float(np.mean((fit.residuals / spread) ** 2)), floor**2)
    few_points = 2 * size * (size + 1) / max(count - size - 1, 0.5)
    is_unsound = not fit.determined or fault_past_data(fit)
    return count * np.log(error) + size * np.log(count) + few_points + (UNSOUND if is_unsound else 0)


def _most_central(fits: dict[str, CurveFit], scores: dict[str, float]) -> CurveFit:
    """Of the fits that are about as good as the best, the one nearest to their weighted mean."""
    lowest = min(scores.values())
    close = [fit for family, fit in fits.items() if scores[family] <= lowest + ABOUT_AS_GOOD]
    curves = np.array([fit.predict(fit.x) for fit in close])
    weights = np.exp([(lowest - scores[fit.family]) / 2 for fit in close])
    distances = np.sum((curves - np.average(curves, axis=0, weights=weights)) ** 2, axis=1)
    return close[int(distances.argmin())]


def suitable_trend(age: np.ndarray, cost: np.ndarray, preferred: str, loss: str) -> tuple[CurveFit, str]:
    """The preferred family if it suits the table. Else the best that does, with what was wrong with it."""
    fits = {}
    for family in FAMILIES:
        with suppress(InputError):
            fits[family] = fit_curve(age, cost, family, loss=loss)
    if not fits:
        raise InputError(f"A trend needs costs at three ages or more, not {len(age)}. Add rows.")
    scores = {family: _score(fit) for family, fit in fits.items()}
    best = _most_central(fits, scores)
    if preferred not in fits:
        return best, "needs more rows"
    own = fits[preferred]
    if fault := fault_past_data(own):
        sound = [family for family, fit in fits.items() if not fault_past_data(fit)]
        if best is own and sound:
            best = fits[min(sound, key=lambda family: scores[family])]
        return best, "" if best is own else f"{fault} past the data"
    if best is own or (own.determined and scores[preferred] <= min(scores.values()) + PREFERENCE):
        return own, ""
    if (
        len(own.parameters) > len(best.parameters)
        and own.residuals.std() <= best.residuals.std() + 1e-6 * cost.max()
    ):
        return best, "has more terms than the data need"
    return best, "fits less well" if own.determined else "is not pinned down by the data"
