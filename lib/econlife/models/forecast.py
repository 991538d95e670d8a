"""A cost-by-age curve from lumpy monthly records, and other curves that the records allow.

Each candidate is a base cost plus a rising shape, neither negative: a machine is not assumed to get
cheaper with age. With the shape taken from a grid, the fit has a closed form, so every family can be
refitted to hundreds of resampled histories at once. Families are averaged by weights of Akaike's form.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import product

import numpy as np

from econlife import checks
from econlife.models.curves import SHAPES

_SIGMOIDS = np.array(list(product(np.r_[0.1:1.25:0.05, 1.4, 1.7, 2, 2.5], np.geomspace(0.03, 0.6, 7))))
# Candidate shapes by family, with age in units of the records' length.
GRIDS: dict[str, tuple[Callable[..., np.ndarray], np.ndarray]] = {
    "linear": (SHAPES["power"].value, np.ones((1, 1))),
    "power": (SHAPES["power"].value, np.geomspace(0.25, 6, 40)[:, None]),
    "exponential": (SHAPES["exponential"].value, np.geomspace(0.25, 8, 40)[:, None]),
    "wear_out": (lambda u, onset: np.maximum(u - onset, 0), np.linspace(0.1, 0.85, 31)[:, None]),
    "logistic": (SHAPES["logistic"].value, _SIGMOIDS),
    "lorentzian_cumulative": (SHAPES["lorentzian_cumulative"].value, _SIGMOIDS),
}
# Added to each family's deviance. The S-shapes pay most: they have two shape parameters, and can mistake
# a few quiet months at the end for a plateau that lasts for ever. Set by the coverage benchmark.
PENALTY = {
    "linear": 0,
    "power": 1,
    "exponential": 1,
    "wear_out": 1,
    "logistic": 8,
    "lorentzian_cumulative": 8,
}
FEWEST_MONTHS = 12  # with less, no trend is fitted
BLOCK = 4  # months resampled together, since one failure's costs spill over
CEILING = 1e6  # times the mean cost: keeps steep curves finite far beyond the data


@dataclass(frozen=True, eq=False)
class _Fits:
    """The best member of each family for each of several histories. Arrays are (families, histories)."""

    families: list[str]
    base: np.ndarray
    amplitude: np.ndarray
    member: np.ndarray
    error: np.ndarray

    def curves(self, family: int, which: np.ndarray | slice, u: np.ndarray) -> np.ndarray:
        shape, grid = GRIDS[self.families[family]]
        with np.errstate(over="ignore"):
            values = np.minimum(shape(u, *grid[self.member[family, which]].T[:, :, None]), 1e200)
        return np.minimum(
            self.base[family, which, None] + self.amplitude[family, which, None] * values, CEILING
        )

    def support(self, noise: float) -> np.ndarray:
        score = self.error / noise + np.array([PENALTY[name] for name in self.families])[:, None]
        odds = np.exp((score.min(axis=0) - score) / 2)
        return odds / odds.sum(axis=0)


def _fit(families: list[str], u: np.ndarray, histories: np.ndarray, weight: np.ndarray) -> _Fits:
    """Weighted least squares of base + amplitude x shape, for every shape and history."""
    total, best = weight.sum(), []
    level = (histories @ weight / total)[:, None]
    for name in families:
        shape, grid = GRIDS[name]
        shapes = shape(u, *grid.T[:, :, None])
        mean, square, cross = (
            shapes @ weight / total,
            shapes**2 @ weight / total,
            histories @ (shapes * weight).T / total,
        )
        square = square + 1e-100  # a shape may be 0 at every age on record
        amplitude = np.maximum(cross - level * mean, 0) / np.maximum(square - mean**2, 1e-9 * square)
        amplitude *= len(u) >= FEWEST_MONTHS
        base = level - amplitude * mean
        amplitude, base = np.where(base < 0, np.maximum(cross, 0) / square, amplitude), np.maximum(base, 0)
        error = (histories**2 @ weight)[:, None] - total * (base * level + amplitude * cross)
        member = error.argmin(axis=1)
        pick = (np.arange(len(histories)), member)
        best.append((base[pick], amplitude[pick], member, np.maximum(error[pick], 0)))
    base, amplitude, member, error = map(np.array, zip(*best, strict=True))
    return _Fits(families, base, amplitude, member, error)


@dataclass(frozen=True, eq=False)
class Forecast:
    curve: np.ndarray = field(repr=False)  # expected cost in each month of age, to the end of the search
    support: dict[str, float]
    by_family: dict[str, np.ndarray] = field(repr=False)
    months: np.ndarray = field(repr=False)  # the ages on record
    _u: np.ndarray = field(repr=False)
    _scale: float = field(repr=False)
    _weight: np.ndarray = field(repr=False)
    _spread: np.ndarray = field(repr=False)  # of each month on record, relative to the others
    _residuals: np.ndarray = field(repr=False)
    _noise: float = field(repr=False)

    def resample(self, draws: int, seed: int) -> np.ndarray:
        """Curves refitted to resampled records, (draws, months), each from a family drawn by its support."""
        rng, count = np.random.default_rng(seed), len(self.months)
        starts = rng.integers(count, size=(draws, -(-count // BLOCK), 1))
        shocks = self._residuals[(starts + np.arange(BLOCK)).reshape(draws, -1)[:, :count] % count]
        # Lumpy records leave their own spread in doubt: each draw takes the spread of another resample.
        spread = np.sqrt(np.mean(shocks**2, axis=1)) + 1e-12
        shocks *= np.clip(np.sqrt(np.mean(self._residuals**2)) / rng.permutation(spread), 0.5, 2)[:, None]
        histories = self.curve[self.months] / self._scale + shocks * self._spread
        fits = _fit(list(self.support), self._u[self.months], histories, self._weight)
        chosen = (fits.support(self._noise).cumsum(axis=0)[:-1] < rng.random(draws)).sum(axis=0)
        curves = np.empty((draws, len(self._u)))
        for family in np.unique(chosen):
            curves[chosen == family] = fits.curves(family, chosen == family, self._u)
        return curves * self._scale


def forecast(cost: np.ndarray, exposure: np.ndarray, family: str = "auto") -> Forecast:
    """From total cost and machine-months on record at each month of age."""
    families = list(GRIDS) if checks.choice("curve family", family, ("auto", *GRIDS)) == "auto" else [family]
    months = np.flatnonzero(exposure > 1e-9)
    u = (np.arange(max(480, 2 * len(cost)) // 12 * 12) + 0.5) / (months[-1] + 1)
    exposure, scale = exposure[months], float(np.abs(cost).sum() / exposure.sum()) or 1.0
    y, weight = cost[months] / exposure / scale, exposure
    spread = 1 / np.sqrt(exposure)
    for last in (False, False, True):
        fits = _fit(families, u[months], y[None], weight)
        curves = np.concatenate([fits.curves(index, slice(None), u) for index in range(len(families))])
        errors = (y - curves[fits.error.argmin(), months]) * np.sqrt(len(y) / max(len(y) - 4, 1))
        residuals = errors * np.sqrt(weight) - np.mean(errors * np.sqrt(weight))
        sums = sum(np.roll(residuals, shift) for shift in range(BLOCK))
        noise = max(float(np.mean(residuals**2)), float(np.mean(np.square(sums))) / BLOCK, 1e-12)
        support = fits.support(noise)[:, 0]
        curve = support @ curves
        if not last:
            # Scatter grows with the cost, by a power between 1 (many small jobs) and 2 (proportional).
            level = np.maximum(curve[months], 0.1)
            squares = exposure * (y - curve[months]) ** 2 + 1e-24
            power = min(
                (1, 1.5, 2), key=lambda p: np.log(np.mean(squares / level**p)) + p * np.log(level).mean()
            )
            spread = np.sqrt(level**power / exposure)
            # Full weights would let the cheap early months overrule the recent ones, on which the
            # decision turns.
            weight = exposure / level ** min(power, 1.5)
    return Forecast(
        curve * scale,
        dict(zip(families, support.tolist(), strict=True)),
        dict(zip(families, curves * scale, strict=True)),
        months,
        u,
        scale,
        weight,
        spread,
        errors / spread - np.mean(errors / spread),
        noise,
    )
