"""A fleet's plan: the best use of a budget, and the rules of thumb to compare it with."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from econlife import checks
from econlife.core.arrays import floats
from econlife.fleet.plan import totals
from econlife.fleet.plan.level import LevelSearch
from econlife.fleet.plan.lives import Fleet
from econlife.fleet.plan.options import MAX_HORIZON, PlanOptions, flat, options_of
from econlife.fleet.solver.budget import Solution, optimise
from econlife.fleet.solver.paths import Progress, quietly

# These constants were set by judgement.
LOWEST_AGES = (3, 5, 7, 9, 12, 15, 20, 30)  # "Oldest first" replaces from the best of these ages.
REMEMBERED = 20  # About this many plans are kept, so that a panel need not solve a budget twice.
EXTRA_BUDGET_SHARES = (0.1, 0.25)  # The report shows what these shares of extra budget would buy.


def yearly_budget(budget: ArrayLike | None, horizon: int) -> np.ndarray:
    """One figure, or one for each year. None is no limit."""
    years = checks.whole("horizon", horizon, 1, MAX_HORIZON)
    if budget is None:
        return np.full(years, np.inf)
    amounts = floats("budget", budget, (0, 1))
    checks.number("budget", float(amounts.min()), 0)
    if amounts.size not in (1, years):
        raise checks.refusal(
            "budget",
            f"lists {amounts.size} years and the horizon is {horizon}. Give one figure, or one a year.",
        )
    return np.broadcast_to(amounts, years).copy()


@dataclass(frozen=True, eq=False)
class Planner:
    """Plans for one fleet on any budget. Each is solved once and afresh, so a panel's is its report's."""

    options: PlanOptions
    _plans: dict[bytes, "BudgetPlan"] = field(default_factory=dict, repr=False)

    def plan(self, budget: np.ndarray, progress: Progress = quietly) -> "BudgetPlan":
        """The plan for a budget by year. It is solved when it is first used."""
        if len(self._plans) > REMEMBERED:
            del self._plans[next(iter(self._plans))]
        return self._plans.setdefault(budget.tobytes(), BudgetPlan(self, budget, progress))

    @cached_property
    def by_delay(self) -> np.ndarray:
        """The priority of the machines that are due: the dearest to keep, for their price, first."""
        flows = self.options.flows
        dearness = np.maximum(flows.delay, 0) / self.options.machines.price[:, None, None]
        return flat(np.where(flows.gain > 0, -1, dearness))

    @cached_property
    def level_budget(self) -> float:
        """The lowest amount a year on which the plan leaves no due machine waiting in the last year."""

        def on(amount: float) -> BudgetPlan:
            return self.plan(np.full(self.options.horizon, amount))

        return LevelSearch(
            self.options, lambda amount: on(amount).quick, lambda amount: on(amount).best.plans
        ).lowest()


def fleet_choices(fleet: Fleet, horizon: int, max_age: int | None = None) -> Planner:
    """A planner for the fleet over a horizon, with any age limit."""
    return Planner(options_of(fleet, horizon, max_age))


@dataclass(frozen=True, eq=False)
class BudgetPlan:
    """The fleet's plan on one budget. `plans` are (machines, years), True where a machine is replaced."""

    planner: Planner
    budget: np.ndarray
    progress: Progress = quietly
    _best: list[Solution] = field(default_factory=list, repr=False)

    @property
    def options(self) -> PlanOptions:
        return self.planner.options

    @property
    def fleet(self) -> Fleet:
        return self.options.fleet

    @property
    def currency(self) -> str:
        return self.fleet.costs.currency

    @cached_property
    def year_names(self) -> list[str]:
        return [self.fleet.year_name(year) for year in range(self.options.horizon)]

    @property
    def is_solved(self) -> bool:
        return bool(self._best)

    @property
    def has_budget(self) -> bool:
        return bool(np.isfinite(self.budget).any())

    def spend(self, plans: np.ndarray) -> np.ndarray:
        """The purchases in each year."""
        return self.options.machines.price @ plans

    @cached_property
    def quick(self) -> np.ndarray:
        """Plans by a quick rule: each year, replace the due machines that are dearest to keep first."""
        return self.options.machines.by_rule(self.budget, self.planner.by_delay)

    @property
    def best(self) -> Solution:
        """The solver's plan, which is no worse than the quick rule or any rule of thumb that fits."""
        # Not a cached_property: before Python 3.12 that locks the whole class while any one plan is solved.
        if not self._best:
            known = [self.quick, *self.rules.values()]
            self._best.append(
                optimise(self.options.machines, self.budget, known=known, progress=self.progress)
            )
        return self._best[0]

    @cached_property
    def rules(self) -> dict[str, np.ndarray]:
        """The plans of each rule of thumb on this budget. None, if no machine goes by its costs."""
        options = self.options
        if not options.by_costs.any():
            return {}
        machines = options.machines
        ages = flat(options.flows.ages)
        lives = options.assets["class"].map(
            {name: life.life_years for name, life in options.fleet.lives.items()}
        )

        def run(priority: np.ndarray) -> np.ndarray:
            return machines.by_rule(
                self.budget, np.where(options.by_costs[:, None], priority, self.planner.by_delay)
            )

        by_age = [run(np.where(ages >= lowest, ages, -1)) for lowest in LOWEST_AGES]
        return {
            "oldest_first": min(
                by_age, key=lambda plans: (not machines.fits(plans, self.budget), machines.cost_of(plans))
            ),
            "fixed_age": run(ages - (lives / options.assets.use).to_numpy()[:, None] + 0.5),
        }

    def money_cost(self, plans: np.ndarray) -> float:
        """The present cost in real money, without the notional costs that stand for a policy."""
        return sum(totals.present_cost_by_part(self.options, plans).values())

    @cached_property
    def savings(self) -> dict[str, float | None]:
        """The present cost saved against each rule, on the machines with costs. None if it overspends."""
        rows = self.options.by_costs
        with_costs = self.options.machines.among(rows)
        return {
            name: with_costs.cost_of(plans[rows]) - with_costs.cost_of(self.best.plans[rows])
            if self.options.machines.fits(plans, self.budget)
            else None
            for name, plans in self.rules.items()
        }

    @cached_property
    def savings_interval(self) -> dict[str, tuple[float, float]]:
        known = {name: saving for name, saving in self.savings.items() if saving is not None}
        return totals.saving_intervals(self.options, self.best.plans, self.rules, known) if known else {}

    @cached_property
    def by_year(self) -> pd.DataFrame:
        return totals.by_year(self.options, self.best.plans, self.budget)

    @property
    def left_at_end(self) -> int:
        """The machines that are due and still waiting in the last year."""
        return int(self.by_year.left_waiting.iloc[-1])

    @cached_property
    def purchases(self) -> pd.DataFrame:
        return totals.schedule_of(self.options, self.best.plans)

    @cached_property
    def parts(self) -> dict[str, float]:
        """Of the present cost."""
        return totals.present_cost_by_part(self.options, self.best.plans)

    def with_more(self) -> pd.DataFrame:
        """The plans with every year's budget raised by each share, and with no limit."""
        found = []
        for share in (*EXTRA_BUDGET_SHARES, np.inf):
            self.progress(f"Trying {share:.0%} more budget" if share < np.inf else "Trying no limit")
            budget = (
                self.budget + share * self.budget if share < np.inf else np.full(len(self.budget), np.inf)
            )
            more = self.planner.plan(budget)
            found.append(
                {
                    "share": share,
                    "spend": more.by_year.spend.sum(),
                    "peak": more.by_year.spend.max(),
                    "years_waited": more.by_year.left_waiting.sum(),
                    "saving": np.nan if self.options.by_life.any() else self.best.cost - more.best.cost,
                }
            )
        self.progress("")
        return pd.DataFrame(found)
