"""The integral replacement indicator: weighted criteria on one scale, and the age where it is lowest.

    shortfall_i(t) = (F_i(t) - ideal_i) / (non_ideal_i - ideal_i)
    as a sum:        sum_i w_i shortfall_i(t)
    as a product:    1 - prod_i (1 - shortfall_i(t))^w_i

    F_i  criterion i at age t, in its own unit
    w_i  its weight; the weights add up to 1
    ideal_i and non_ideal_i are its best and worst values: as the case states them, or over the ages searched

Source: Sarache Castro et al. (2009). The product is ours, as a check that no one criterion is traded away.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from econlife import checks
from econlife.core.arrays import chunks, near_optimal
from econlife.core.discounting import Discounting
from econlife.core.weights import Concordance, concordance, rescaled
from econlife.errors import InputError
from econlife.papers.multicriteria.criteria import Criterion, Study

GRID = 4001  # ages tried; over 20 years they are under two days apart
NEAR = 0.01  # near-optimal: within this much of the lowest indicator, on its scale of 0 to 1
# The product needs this share of the ages to have some merit on every criterion. Set by judgement.
FEWEST_WITH_MERIT = 0.5
# The other scales start this many times earlier and later, and span these shares of the ages searched. They
# are ranges that another analyst might as well have chosen, and were set by judgement.
EARLIER_START, LATER_START = 4, 3
OTHER_SPANS = (0.75, 1.25)


def _with_points(criterion: Criterion, t: np.ndarray, computed: bool) -> Criterion:
    """The criterion with its ideal and non-ideal points settled, once it is known to be usable."""
    values = criterion.curve(t)
    if not np.isfinite(values).all():
        raise InputError(
            f"The criterion {criterion.label!r} is undefined at t = {t[~np.isfinite(values)][0]:.3g}. "
            "Mend its formula, or choose an interval that leaves that age out."
        )
    if np.ptp(values) <= 1e-12 * np.abs(values).max():
        raise InputError(
            f"The criterion {criterion.label!r} is constant, so it cannot favour any age. Drop it."
        )
    minimise = criterion.goal == "minimise"
    best = values.min() if minimise else values.max()
    worst = values.max() if minimise else values.min()
    ideal = best if computed or criterion.ideal is None else criterion.ideal
    non_ideal = worst if computed or criterion.non_ideal is None else criterion.non_ideal
    is_better = ideal < non_ideal if minimise else ideal > non_ideal
    if not is_better:
        raise InputError(
            f"The criterion {criterion.label!r} is to {criterion.goal}, "
            f"but its ideal point {checks.figure(ideal)} is not better than "
            f"its non-ideal point {checks.figure(non_ideal)}. "
            "Swap them or change the goal."
        )
    return replace(criterion, ideal=float(ideal), non_ideal=float(non_ideal))


@dataclass(frozen=True, eq=False)
class Indicator:
    study: Study = field(repr=False)
    criteria: list[Criterion] = field(repr=False)
    weights: dict[str, float]
    aggregation: str
    overridden: bool  # the weights were set by hand, not by the case's method
    t: np.ndarray = field(repr=False)

    def shortfalls(self, t: np.ndarray) -> np.ndarray:
        """(criteria, ages): 0 at the ideal point and 1 at the non-ideal one."""
        rows = []
        for criterion in self.criteria:
            assert criterion.ideal is not None and criterion.non_ideal is not None
            span = criterion.non_ideal - criterion.ideal
            rows.append((criterion.curve(t) - criterion.ideal) / span)
        return np.array(rows)

    def combine(self, weights: np.ndarray, shortfalls: np.ndarray) -> np.ndarray:
        if self.aggregation == "sum":
            return weights @ shortfalls
        # Past its non-ideal point a criterion has no merit, and that age is as bad as can be.
        return 1 - np.exp(weights @ np.log(np.maximum(1 - shortfalls, 1e-300)))

    @cached_property
    def w(self) -> np.ndarray:
        return np.array(list(self.weights.values()))

    @cached_property
    def scaled(self) -> np.ndarray:
        return self.shortfalls(self.t)

    @cached_property
    def curve(self) -> np.ndarray:
        return self.combine(self.w, self.scaled)

    def at(self, age: float) -> float:
        return float(self.combine(self.w, self.shortfalls(np.array([age])))[0])

    @cached_property
    def limited(self) -> tuple[int, Criterion | None]:
        """How many of the grid's ages come before a hard limit is first broken, and whose limit that is."""
        allowed = GRID
        first_broken = None
        for criterion in self.study.criteria:
            if criterion.limit is None:
                continue
            is_broken = criterion.breaks_limit(self.t)
            if is_broken[0]:
                raise InputError(
                    f"{criterion.label} is past its limit of {checks.figure(criterion.limit)} already at age "
                    f"{self.t[0]:g}. "
                    "Check the limit, and whether it is to be maximised."
                )
            if is_broken.any() and is_broken.argmax() < allowed:
                allowed = int(is_broken.argmax())
                first_broken = criterion
        return allowed, first_broken

    @property
    def at_limit(self) -> Criterion | None:
        """The criterion whose limit decides the age, if one does."""
        allowed, criterion = self.limited
        return criterion if self.curve[:allowed].argmin() == allowed - 1 else None

    @cached_property
    def life(self) -> float:
        """The grid's lowest point within the limits, refined between its neighbours."""
        allowed = self.limited[0]
        best = int(self.curve[:allowed].argmin())
        fine = np.linspace(self.t[max(best - 1, 0)], self.t[min(best + 1, allowed - 1)], GRID)
        return float(fine[self.combine(self.w, self.shortfalls(fine)).argmin()])

    @property
    def value(self) -> float:
        return self.at(self.life)

    @property
    def at_boundary(self) -> bool:
        ends = self.curve[[0, -1]] if self.limited[1] is None else self.curve[:1]
        return bool(ends.min() <= self.value + 1e-12)

    @property
    def near_optimal(self) -> tuple[float, float]:
        first, last = near_optimal(self.curve[: self.limited[0]], self.value + NEAR)
        return float(self.t[first]), float(self.t[last])

    def lives(self, weights: np.ndarray) -> np.ndarray:
        """The best age on the grid for each row of weights."""
        weights = rescaled(weights)
        found = [
            self.combine(weights[part], self.scaled[:, : self.limited[0]]).argmin(axis=1)
            for part in chunks(len(weights), GRID // 8)
        ]
        return self.t[np.concatenate(found)]

    @property
    def product(self) -> "Indicator | None":
        """The weighted product, or None where a criterion with weight is at its worst nearly everywhere."""
        alive = (self.scaled[self.w > 0] < 1 - 1e-6).all(axis=0)
        return replace(self, aggregation="product") if alive.mean() >= FEWEST_WITH_MERIT else None

    @property
    def cost_alone(self) -> "Indicator | None":
        costs = [criterion for criterion in self.study.criteria if criterion.is_cost]
        if not costs:
            return None
        total = replace(
            costs[0], running=lambda t: np.sum([cost.curve(t) for cost in costs], axis=0), recovery=None
        )
        return replace(
            self,
            study=replace(self.study, criteria=[replace(each, limit=None) for each in self.study.criteria]),
            criteria=[_with_points(total, self.t, True)],
            weights={"cost": 1.0},
            aggregation="sum",
        )

    @cached_property
    def economic_life(self) -> float | None:
        """The age at which the cost criteria's equivalent yearly cost is lowest; inf if past the interval.

        Cost alone sets the last year's running cost beside the price. This spreads all the years' costs.
        """
        costs = [criterion for criterion in self.study.criteria if criterion.is_cost]
        recoveries = [criterion.recovery for criterion in costs if criterion.recovery]
        if not recoveries:
            return None
        step = self.t[-1] / GRID
        ages = step * (np.arange(GRID) + 0.5)
        discounting = Discounting(recoveries[0].rate, GRID, periods_per_year=1 / step, timing="middle")
        running = np.sum([criterion.running(ages) for criterion in costs], axis=0)
        price = sum(recovery.price for recovery in recoveries)
        best = int(np.nanargmin(discounting.present_worth(price, step * running, 0).equivalent_cost))
        return np.inf if best == GRID - 1 else step * (best + 1)

    @cached_property
    def by_scale(self) -> dict[tuple[float, float], "Indicator"]:
        """With each criterion's ideal and non-ideal points taken over other ages, by the first and last."""
        first, last = self.study.interval
        intervals = [(first / EARLIER_START, last), (min(LATER_START * first, (first + last) / 2), last)]
        intervals += [(first, first + share * (last - first)) for share in OTHER_SPANS]
        found = {}
        for interval in intervals:
            ends = np.linspace(*interval, GRID // 10)
            with suppress(InputError), np.errstate(all="ignore"):  # a curve may be undefined out there
                found[interval] = replace(
                    self, criteria=[_with_points(each, ends, True) for each in self.criteria]
                )
        return found

    @property
    def life_range(self) -> tuple[float, float]:
        lives = [self.life, *(other.life for other in self.by_scale.values())]
        return min(lives), max(lives)

    def by_weight(self, levels: np.ndarray) -> pd.DataFrame:
        """The best age as one weight takes each level and the others keep their proportions."""
        lives = {}
        for own, criterion in zip(np.eye(len(self.w)), self.criteria, strict=True):
            if (self.w * (1 - own)).any():
                others = rescaled(self.w * (1 - own))
                lives[criterion.name] = self.lives(np.outer(levels, own) + np.outer(1 - levels, others))
        return pd.DataFrame(lives, index=levels)

    @property
    def _ranks(self) -> pd.DataFrame | None:
        ranks = self.study.ranks
        return None if ranks is None or len(ranks) < 2 else ranks[list(self.weights)]

    @cached_property
    def agreement(self) -> Concordance | None:
        """Among the experts, on the criteria in use. None where it is undefined."""
        ranks = self._ranks
        return None if ranks is None or ranks.nunique(axis=1).max() < 2 else concordance(ranks)

    def without_each_expert(self) -> pd.Series | None:
        ranks = self._ranks
        if ranks is None or self.overridden:
            return None
        return pd.Series(self.lives(ranks.sum().to_numpy() - ranks.to_numpy()), ranks.index)

    def resampled(self, seed: int, draws: int = 2000) -> np.ndarray | None:
        """The best age for panels of the same size, drawn from this one with replacement."""
        ranks = self._ranks
        if ranks is None or self.overridden:
            return None
        experts = len(ranks)
        counts = np.random.default_rng(seed).multinomial(experts, np.full(experts, 1 / experts), draws)
        return self.lives(counts @ ranks.to_numpy())


def integral_indicator(
    study: Study,
    weights: Mapping[str, float] | None = None,
    include: Mapping[str, bool] | None = None,
    computed_points: bool = False,
) -> Indicator:
    """The indicator for a study. `weights` replaces some of its weights; `include` switches criteria off."""
    changed = checks.keys("weights", weights or {}, study.weights)
    switches = checks.keys("include", include or {}, study.weights)
    if not all(isinstance(on, bool) for on in switches.values()):
        raise checks.refusal("include", "takes true or false for each criterion.")
    t = np.linspace(*study.interval, GRID)
    included = [criterion for criterion in study.criteria if switches.get(criterion.name, True)]
    criteria = [_with_points(criterion, t, computed_points) for criterion in included]
    if not criteria:
        raise InputError("Every criterion is switched off. Include at least one.")
    names = [criterion.name for criterion in criteria]
    raw = study.weights | changed
    shares = rescaled([checks.number(f"The weight of {name}", raw[name], 0) for name in names])
    found = Indicator(
        study=study,
        criteria=criteria,
        weights=dict(zip(names, shares.tolist(), strict=True)),
        aggregation="sum",
        overridden=bool(changed),
        t=t,
    )
    if checks.choice("aggregation", study.aggregation, ("sum", "product")) == "sum":
        return found
    if found.product is None:
        raise InputError(
            "The weighted product is undefined: a criterion is at its worst at most ages. Use the sum."
        )
    return found.product
