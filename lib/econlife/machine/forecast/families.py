"""Cost curves held to a form that the user names: a base cost plus a rising shape, neither negative."""

from collections.abc import Callable
from itertools import product

import numpy as np

from econlife.core.curve_families import SHAPES
from econlife.machine.forecast.ageing import log_age

STEEPEST_SLOPE = 4  # Past the records a curve grows no faster than this power of age. Set by judgement.

# The grids in this module list the parameters that are tried. Their limits and steps were set by judgement.
# An S-shaped curve has two parameters: the age at its middle, and its width.
_SIGMOIDS = np.array(list(product(np.r_[0.1:1.25:0.05, 1.4, 1.7, 2, 2.5], np.geomspace(0.03, 0.6, 7))))
# Each family's shape and the members to try, with age in units of the records' length.
FAMILIES: dict[str, tuple[Callable[..., np.ndarray], np.ndarray]] = {
    "linear": (SHAPES["power"].value, np.ones((1, 1))),
    "power": (SHAPES["power"].value, np.geomspace(0.25, 6, 40)[:, None]),
    "exponential": (SHAPES["exponential"].value, np.geomspace(0.25, 8, 40)[:, None]),
    "wear_out": (lambda u, onset: np.maximum(u - onset, 0), np.linspace(0.1, 0.85, 31)[:, None]),
    "logistic": (SHAPES["logistic"].value, _SIGMOIDS),
    "lorentzian_cumulative": (SHAPES["lorentzian_cumulative"].value, _SIGMOIDS),
}


def in_family(family: str, curves: np.ndarray, exposure: np.ndarray) -> np.ndarray:
    """For each curve, the family's member nearest to it over the ages on record, by least squares.

    Growth past the records is bounded.
    """
    shape, members = FAMILIES[family]
    recorded = np.flatnonzero(exposure)
    last = recorded[-1]
    age_months = np.arange(curves.shape[1]) + 0.5
    with np.errstate(over="ignore"):
        shapes = np.minimum(shape(age_months / (last + 1), *members.T[:, :, None]), 1e100)

    weight = exposure[recorded] / exposure.sum()
    level = (curves[:, recorded] @ weight)[:, None]
    mean = shapes[:, recorded] @ weight
    square = shapes[:, recorded] ** 2 @ weight + 1e-100  # a shape may be 0 at every age on record
    cross = (curves[:, recorded] * weight) @ shapes[:, recorded].T
    amplitude = np.maximum(cross - level * mean, 0) / np.maximum(square - mean**2, 1e-9 * square)
    base = level - amplitude * mean
    amplitude = np.where(base < 0, cross / square, amplitude)
    base = np.maximum(base, 0)

    best = (base * level + amplitude * cross).argmax(axis=1)
    rows = np.arange(len(curves))
    fitted = base[rows, best, None] + amplitude[rows, best, None] * shapes[best]
    steepest = np.exp(STEEPEST_SLOPE * (log_age(age_months[last:]) - log_age(age_months[last])))
    fitted[:, last:] = np.minimum(fitted[:, last:], fitted[:, last, None] * steepest)
    return fitted
