"""The curve families, and starting values found from the data.

    polynomials            y = a + b x + c x^2 + d x^3
    exponential            y = a exp(b x)
    power                  y = a x^b
    logistic               y = a / (1 + exp(-(x - b) / c))
    cumulative Lorentzian  y = a (arctan((x - b) / c) / pi + 1/2)

    x is the age, y the cost, and a to d are fitted

Source: the Lorentzian is Eqs. 4-5 of Al-Chalabi et al. (2015), and the cubic is from Vujić et al. (2011).

Polynomials aside, each family is an amplitude times a shape. Shapes are worked in scaled units,
u = (x - origin) / span, so one grid of candidate shapes suits any scale of time or money.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.special import expit

POLYNOMIALS = {"linear": 1, "quadratic": 2, "cubic": 3}  # a + b x + c x^2 + d x^3


def lorentzian_cumulative(x: np.ndarray, a: float, b: float, c: float) -> np.ndarray:
    """a/pi (arctan((x - b)/c) + pi/2): rises to a, half-way at b, over a width c."""
    return a * (np.arctan((x - b) / c) / np.pi + 0.5)


@dataclass(frozen=True)
class Shape:
    value: Callable[..., np.ndarray]  # (u, *theta)
    slopes: Callable[..., list[np.ndarray]]  # derivatives by theta, from (u, value, *theta)
    grid: np.ndarray  # (candidates, len(theta))
    unscale: Callable[[np.ndarray, float, float], list[float]]  # (a, *theta), origin, span -> a, b, ...
    level: tuple[float, ...]  # the theta at which it is constant


def _sigmoid_slopes(density: np.ndarray, z: np.ndarray, c: float) -> list[np.ndarray]:
    by_centre = density / -c
    return [by_centre, by_centre * z]


def _lorentzian_slopes(u: np.ndarray, _: np.ndarray, b: float, c: float) -> list[np.ndarray]:
    z = (u - b) / c
    return _sigmoid_slopes(1 / (np.pi + np.pi * z * z), z, c)


def _sigmoid_unscale(p: np.ndarray, origin: float, span: float) -> list[float]:
    return [p[0], origin + span * p[1], span * p[2]]


# Candidate centres and widths, in scaled units: in and near the data, sharp to gentle, rising or falling.
_SIGMOIDS = np.array(
    list(product([-0.2, 0.1, 0.3, 0.5, 0.7, 0.9, 1.2], [0.02, 0.1, 0.4, 2, -0.03, -0.2, -2]))
)

SHAPES = {
    "exponential": Shape(  # a exp(b x)
        value=lambda u, b: np.exp(b * u),
        slopes=lambda u, value, b: [u * value],
        grid=np.linspace(-12, 12, 24)[:, None],
        unscale=lambda p, origin, span: [p[0] * np.exp(-p[1] * origin / span), p[1] / span],
        level=(0,),
    ),
    "power": Shape(  # a x^b; the origin stays at 0
        value=lambda u, b: u**b,
        slopes=lambda u, value, b: [value * np.log(np.where(u > 0, u, 1))],
        grid=np.linspace(-3, 6, 24)[:, None],
        unscale=lambda p, origin, span: [p[0] * span ** -p[1], p[1]],
        level=(0,),
    ),
    "logistic": Shape(  # a / (1 + exp(-(x - b)/c))
        value=lambda u, b, c: expit((u - b) / c),
        slopes=lambda u, value, b, c: _sigmoid_slopes(value * (1 - value), (u - b) / c, c),
        grid=_SIGMOIDS,
        unscale=_sigmoid_unscale,
        level=(0.5, 1e9),
    ),
    "lorentzian_cumulative": Shape(
        value=lambda u, b, c: lorentzian_cumulative(u, 1, b, c),
        slopes=_lorentzian_slopes,
        grid=_SIGMOIDS,
        unscale=_sigmoid_unscale,
        level=(0.5, 1e9),
    ),
}
FAMILIES = (*POLYNOMIALS, *SHAPES)


def starting_values(shape: Shape, u: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Candidates (amplitude, *theta), best first: the best for each value of the last parameter.

    Each shape's amplitude has a closed form.
    """
    values = shape.value(u, *shape.grid.T[:, :, None])
    fit = values @ y
    amplitude = fit / np.einsum("ij,ij->i", values, values)
    order = np.argsort(-amplitude * fit)
    firsts = np.sort(np.unique(shape.grid[order, -1], return_index=True)[1])
    return np.column_stack([amplitude, shape.grid])[order[firsts]]
