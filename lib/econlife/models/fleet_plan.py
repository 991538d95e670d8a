"""A fleet's plan: the cost of delay for each asset, the best use of the budget, and rules to
compare it with.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from econlife import checks
from econlife.errors import InputError
from econlife.models.arrays import floats
from econlife.models.budget import Machines, Solution, by_rule, fits, optimise, shortfall
from econlife.models.defender import excess_of_keeping
from econlife.models.fleet import Fleet
from econlife.models.life import economic_life_batch

MAX_HORIZON = 40
LOOK_AHEAD = 40  # years over which a machine's remaining use is valued


def yearly_budget(budget: Any, horizon: int) -> np.ndarray:
    """One figure, or one for each year."""
    amounts = floats("budget", budget, (0, 1))
    checks.number("budget", float(amounts.min()), 0)
    if amounts.size not in (1, checks.whole("horizon", horizon, 1, MAX_HORIZON)):
        raise InputError(
            f"budget lists {amounts.size} years and the horizon is {horizon}. Give one figure, or one a year."
        )
    return np.broadcast_to(amounts, horizon).copy()


@dataclass(frozen=True, eq=False)
class Choices:
    """The machines that can be planned, and the compulsory purchases of those that cannot."""

    fleet: Fleet
    assets: pd.DataFrame  # a row for each of `machines`, with cost_of_delay and years_left
    machines: Machines
    ages: np.ndarray  # in years, for each column of the machines' tables
    delay: np.ndarray  # likewise, the cost of one more year
    unplanned: pd.DataFrame
    forced: np.ndarray  # (unplanned, years)
    _plans: dict[bytes, "FleetPlan"] = field(default_factory=dict, repr=False)

    def plan(self, budget: np.ndarray, progress: Callable[[str], None] = lambda _: None) -> "FleetPlan":
        """The plan for yearly budgets. Each is solved once, whether the report or the panel asks."""
        if len(self._plans) > 20:
            del self._plans[next(iter(self._plans))]
        return self._plans.setdefault(budget.tobytes(), FleetPlan(self, budget, progress))


def fleet_choices(fleet: Fleet, horizon: int, max_age: int | None = None) -> Choices:
    """Yearly tables for every asset in service whose class has a life.

    At the horizon a machine is worth its resale value plus what keeping it would still save, so the plan
    neither rushes nor puts off a replacement merely because the horizon is near.
    """
    years = checks.whole("horizon", horizon, 1, MAX_HORIZON)
    limit = np.inf if max_age is None else checks.whole("max_age", max_age, 1)
    determined, active = fleet.determined, fleet.assets[fleet.assets.active]
    assets = active[active["class"].isin(determined)].reset_index(drop=True)
    unplanned = active[~active["class"].isin(determined)].reset_index(drop=True)
    step = np.arange(years + 1)
    ages = np.hstack([np.tile(step, (len(assets), 1)), assets.age.to_numpy()[:, None] / 12 + step])
    price = assets.price.to_numpy()
    salvage = price[:, None] * (1 - fleet.resale_decline) ** ages
    cost, end_value, delay = np.zeros((3, *ages.shape))
    terms: dict = {"discount_rate": fleet.discount_rate, "timing": "start"}
    ahead, left, life = np.arange(LOOK_AHEAD + 1), np.zeros(len(assets)), np.zeros(len(assets))
    for name, rows in assets.groupby("class").indices.items():
        curve = determined[name].forecast.curve
        spent = np.cumsum(np.r_[0, np.pad(curve, (0, 12 * (LOOK_AHEAD + years)), mode="edge")])
        life[rows], own, challenger = determined[name].life.life / 12, price[rows], None
        for column in range(ages.shape[1]):
            coming = ages[rows, column, None] + ahead
            running = np.diff(spent[np.round(12 * coming).astype(int)])
            running *= assets.level.to_numpy()[rows, None] if column > years else 1
            cost[rows, column] = running[:, 0]
            running = np.where(coming[:, :-1] < limit, running, 1e6 * (own[:, None] + running))
            resale = own[:, None] * (1 - fleet.resale_decline) ** coming
            if challenger is None:
                challenger = economic_life_batch(price=own, cost=running, salvage=resale[:, 1:], **terms).cost
            excess = excess_of_keeping(resale[:, 0], running, resale[:, 1:], challenger, **terms)
            end_value[rows, column] = resale[:, 0] - excess.min(axis=1)
            delay[rows, column] = (
                cost[rows, column] + resale[:, 0] - resale[:, 1] / (1 + fleet.discount_rate) - challenger
            )
            if column == years + 1:
                left[rows] = excess.argmin(axis=1)
    assets = assets.assign(cost_of_delay=delay[:, years + 1], years_left=left, class_life=life)
    forced, age = np.zeros((len(unplanned), years), bool), unplanned.age.to_numpy() / 12
    for year in range(years):
        forced[:, year] = age >= limit
        age = np.where(forced[:, year], 1, age + 1)
    machines = Machines(price, cost, salvage, end_value, ages < limit, fleet.discount_rate)
    return Choices(fleet, assets, machines, ages, delay, unplanned, forced)


@dataclass(frozen=True, eq=False)
class FleetPlan:
    choices: Choices
    budget: np.ndarray
    progress: Callable[[str], None] = lambda _: None
    _solved: list[Solution] = field(default_factory=list, repr=False)

    @cached_property
    def committed(self) -> np.ndarray:
        return self.choices.unplanned.price.to_numpy() @ self.choices.forced

    def spend(self, plans: np.ndarray) -> np.ndarray:
        return self.choices.machines.price @ plans + self.committed

    def rule(self, name: str) -> np.ndarray:
        """Plans by "oldest_first", "fixed_age" (the class's life, most overdue first) or "delay"
        (dearest first).
        """
        choices = self.choices
        rows = np.arange(len(choices.assets))
        priority = {
            "oldest_first": choices.ages - 1,
            "fixed_age": choices.ages - choices.assets.class_life.to_numpy()[:, None] + 0.5,
            "delay": np.where(
                choices.machines.end_value > choices.machines.salvage,
                -1,
                choices.delay / choices.machines.price[:, None],
            ),
        }[name]
        return by_rule(
            choices.machines, self.budget - self.committed, lambda column, _: priority[rows, column]
        )

    @cached_property
    def rules(self) -> dict[str, np.ndarray]:
        return {name: self.rule(name) for name in ("oldest_first", "fixed_age", "delay")}

    def within_budget(self, plans: np.ndarray) -> bool:
        return fits(self.choices.machines, plans, self.budget - self.committed)

    @property
    def best(self) -> Solution:
        # Not a cached_property: before Python 3.12 that locks the whole class while any one plan is solved.
        if not self._solved:
            if not len(self.choices.assets) and (self.committed > self.budget).any():
                raise shortfall(np.maximum(self.committed - self.budget, 0))
            known = list(self.rules.values())
            self._solved.append(
                optimise(
                    self.choices.machines, self.budget - self.committed, known=known, progress=self.progress
                )
            )
        return self._solved[0]

    def with_more(self, shares: tuple[float, ...] = (0.1, 0.25)) -> pd.DataFrame:
        """The saving from raising every year's budget by each share, and from having no limit."""
        found, rows = self.best, []
        for share in (*shares, np.inf):
            self.progress(f"Trying {share:.0%} more budget" if share < np.inf else "Trying no limit")
            budget = self.budget * (1 + share) if share < np.inf else np.full(len(self.budget), np.inf)
            found = min(
                self.choices.plan(budget, self.progress).best, found, key=lambda solution: solution.cost
            )
            rows.append(
                (
                    share,
                    self.spend(found.plans).sum(),
                    self.spend(found.plans).max(),
                    self.best.cost - found.cost,
                )
            )
        return pd.DataFrame(rows, columns=["share", "spend", "peak", "saving"])

    @property
    def schedule(self) -> pd.DataFrame:
        """One row for each replacement, later ones included, by year."""
        choices = self.choices
        assets = pd.concat([choices.assets, choices.unplanned], ignore_index=True)
        row, year = np.nonzero(np.vstack([self.best.plans, choices.forced]))
        table = (
            assets.iloc[row][["asset", "class", "price", "age"]].reset_index(drop=True).assign(year=year + 1)
        )
        earlier = table.groupby("asset").year.shift()
        table["age"] = (table.year - earlier).fillna(table.age / 12 + year)
        table["again"] = earlier.notna()
        return table.sort_values(["year", "class", "asset"], ignore_index=True)
