"""Class curves from a register that has each machine's last-year or life-to-date cost.

Curves are drawn from the cost model's patterns of ageing, and weighted by how well they explain those totals.
A total is gamma about its machine's level, which is inverse gamma, so the levels integrate out.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from econlife.fleet.costs.curves import (
    MOST_IN_FULL,
    OTHER_CLASSES,
    REGISTER_TOTALS,
    ClassCurve,
    size_by_price,
)
from econlife.machine.forecast.forecast import DRAWS, Forecast, search_months
from econlife.machine.forecast.trend import LEVEL_SPREAD, prior_shapes

SHAPES = 2400
YEAR_PRECISION = 3.0  # one over the variance of a year's cost, as a share of the expected
LEVEL_PRECISION = LEVEL_SPREAD**-2
MOST_MACHINES = 400  # of a class, in the fit
LENT_MACHINES = 12  # the other classes count as at most this many of a class's own
FEWEST_MACHINES = 3
FEWEST_SHAPES = 25  # in effect: ample records would otherwise leave one, and no doubt


@dataclass(frozen=True, eq=False)
class _Totals:
    """Arrays are (2, machines): the last year, and the life before it."""

    cost: np.ndarray
    start: np.ndarray  # in months of wear
    end: np.ndarray
    precision: np.ndarray  # 0 where a total is not known

    def expected(self, curves: np.ndarray) -> np.ndarray:
        """(curves, 2, machines)"""
        spent = np.pad(np.cumsum(curves, axis=1), ((0, 0), (1, 0)))
        return np.maximum(spent[:, self.end] - spent[:, self.start], 1e-12)


def _totals(members: pd.DataFrame) -> _Totals:
    missing = pd.Series(np.nan, members.index)
    last_year = members.get("last_year_cost", missing).clip(lower=0)
    whole_life = members.get("life_to_date_cost", missing)
    whole_life = whole_life.where(whole_life > 0)
    zeros_are_real = (last_year > 0).mean() > 0.5
    last_year = last_year.where((last_year > 0) | whole_life.notna() | zeros_are_real)
    now = members.wear.round().clip(lower=1)
    year_ago = (now - 12 * members.use).round().clip(0, now - 1).where(last_year.notna(), now)
    before = (whole_life - last_year.fillna(0)).where(lambda cost: cost >= 0)
    cost = np.array([last_year, before]) / size_by_price(members)
    start = np.array([year_ago, 0 * now], int)
    end = np.array([now, year_ago], int)
    precision = np.where(np.isnan(cost) | ~members.active.to_numpy(), 0, YEAR_PRECISION * (end - start) / 12)
    precision[1] *= 0.7  # most of a life's cost falls in its later years
    return _Totals(np.nan_to_num(cost), start, end, precision)


def _evidence(totals: _Totals, shapes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each shape: its best scale, and the log likelihood at that scale."""
    expected = totals.expected(shapes)
    known = totals.precision.sum(axis=0)
    ratios = np.sum(totals.precision * totals.cost / expected, axis=1)
    scale = ratios.sum(axis=1, keepdims=True) / known.sum()
    power = LEVEL_PRECISION + 1 + known
    for _ in range(8):
        scale *= (
            np.sum(power * ratios / (LEVEL_PRECISION * scale + ratios), axis=1, keepdims=True) / known.sum()
        )
    misfit = np.sum(totals.precision * np.log(scale[..., None] * expected), axis=(1, 2))
    return scale[:, 0], -misfit - np.log(LEVEL_PRECISION + ratios / scale) @ power


def _chosen(log_likelihood: np.ndarray, draws: int) -> np.ndarray:
    """Shapes in proportion to their likelihood, which is flattened until enough of them count."""
    for power in 0.8 ** np.arange(40):
        weight = np.exp(power * (log_likelihood - log_likelihood.max()))
        if weight.sum() ** 2 / (weight @ weight) >= FEWEST_SHAPES:
            break
    return np.searchsorted(np.cumsum(weight) / weight.sum(), (np.arange(draws) + 0.5) / draws)


def _data(totals: _Totals) -> pd.DataFrame:
    """Each machine's last year, or else its whole life at its middle age."""
    which = np.where(totals.precision[0] > 0, 0, 1)
    cost, start, end, precision = (np.choose(which, table) for table in vars(totals).values())
    columns = {
        "age_years": (start + end) / 24,
        "cost": 12 * cost / np.maximum(end - start, 1),
        "machine_years": 1,
    }
    return pd.DataFrame(columns)[precision > 0]


def curves_from_totals(assets: pd.DataFrame, seed: int) -> tuple[pd.DataFrame, dict[str, ClassCurve]]:
    """The assets with their levels, and the curve of each class; none if the costs are too few."""
    rng = np.random.default_rng(seed)
    oldest = int(assets.wear.max()) + 1
    shapes, patterns = prior_shapes(search_months(oldest), SHAPES, rng)
    groups = dict(list(assets.groupby("class")))
    fits = {}
    for name, members in groups.items():
        totals = _totals(members[:: len(members) // MOST_MACHINES + 1])
        if (totals.cost * totals.precision).any():
            machines = int(totals.precision.any(axis=0).sum())
            fits[name] = (machines, *_evidence(totals, shapes[:, : oldest + 1]))
    all_machines = sum(machines for machines, _, _ in fits.values())
    if all_machines < FEWEST_MACHINES:
        return assets, {}
    all_evidence = np.sum([evidence for _, _, evidence in fits.values()], axis=0)
    draws = DRAWS if len(groups) <= MOST_IN_FULL else DRAWS // 5

    def curve_of(chosen: np.ndarray, scale: np.ndarray, wear: pd.Series) -> Forecast:
        routine = shapes[chosen] * scale[:, None]
        return Forecast(
            routine, np.broadcast_to(0.0, routine.shape), patterns[chosen], np.arange(int(wear.max()) + 1)
        )

    assets = assets.copy()
    curves = {}
    for name, (machines, scale, evidence) in fits.items():
        members = groups[name]
        lent = min(LENT_MACHINES / max(all_machines - machines, 1), 0.5)
        chosen = _chosen(evidence + lent * (all_evidence - evidence), draws)
        doubt = np.exp(1.3 * LEVEL_SPREAD / np.sqrt(machines) * rng.standard_normal(draws))
        fitted = curve_of(chosen, scale[chosen] * doubt, members.wear[members.active])
        totals = _totals(members)
        known = totals.precision.sum(axis=0)
        ratios = np.sum(totals.precision * totals.cost / totals.expected(fitted.curve[None])[0], axis=0)
        levels = size_by_price(members) * (LEVEL_PRECISION + ratios) / (LEVEL_PRECISION + known)
        assets.loc[members.index, "level"] = levels
        assets.loc[members.index, "credibility"] = known / (LEVEL_PRECISION + known)
        assets.loc[members.index, "level_doubt"] = (LEVEL_PRECISION + known) ** -0.5
        own_weight = machines / (machines + lent * (all_machines - machines))
        curves[name] = ClassCurve(fitted, REGISTER_TOTALS, own_weight, _data(totals))

    chosen = _chosen(all_evidence, draws)
    per_price = np.median(
        [scale[chosen] / groups[name].price.median() for name, (_, scale, _) in fits.items()], axis=0
    )
    shared = curve_of(chosen, per_price, assets.wear)
    for name in groups.keys() - fits.keys():
        members = groups[name]
        curves[name] = ClassCurve(
            shared, OTHER_CLASSES, 0, _data(_totals(members)), float(members.price.median())
        )
        assets.loc[members.index, "level"] = size_by_price(members)
    return assets, dict(sorted(curves.items()))
