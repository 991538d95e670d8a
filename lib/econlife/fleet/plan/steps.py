"""A fleet's plan."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from econlife.display import outcome, readings
from econlife.display.figures import axes_for
from econlife.display.outcome import Control, Details, Outcome, Settings
from econlife.display.resale import Resale, resale_rule
from econlife.display.result import Answer, Exhibit, Result
from econlife.display.steps import arguments_of, refuse_leftovers, step, take
from econlife.display.text import Shown, heading, notes
from econlife.errors import InputError
from econlife.fleet.costs.steps import FleetCosts, fleet_costs
from econlife.fleet.plan import charts, look_into, panel, reasons, tables, words
from econlife.fleet.plan.lives import NO_EVIDENCE, Fleet, under_terms
from econlife.fleet.plan.planner import BudgetPlan, Planner, fleet_choices, yearly_budget
from econlife.fleet.solver.paths import Progress
from econlife.inputs.assets.sales import read_if_sales
from econlife.inputs.formats.cells import Source
from econlife.inputs.orders.coverage import Day
from econlife.inputs.settings import FileSettings
from econlife.machine.decision.panel import resale_controls
from econlife.machine.defaults import DISCOUNT_RATE, HORIZON, SCENARIO_FACTOR
from econlife.machine.records.steps import (
    Register,
    WorkOrders,
    read_register,
    read_work_orders,
    register_from,
)


@dataclass(frozen=True, eq=False)
class _Terms(Result):
    """The fleet under a rate and a policy. A change of budget alone starts from here."""

    costs: FleetCosts
    resale: Resale
    fleet: Fleet
    max_age: int | None
    _planners: dict[int, Planner] = field(default_factory=dict)

    def planner(self, horizon: int) -> Planner:
        if horizon not in self._planners:
            self._planners[horizon] = fleet_choices(self.fleet, horizon, self.max_age)
        return self._planners[horizon]


@dataclass(frozen=True, eq=False, repr=False)
class FleetPlan(Answer):
    """Which machines to replace in which year. Money is in today's prices.

    schedule          a row for each purchase: asset, class, year from 1, calendar_year, price and reason
    spend_by_year     a list of each year's purchases
    table             by year: replacements, spend, budget, need, machines left waiting, mean age and upkeep
    machines          a row for each machine in service: its evidence, cost of delay, and year due and planned
    overdue           those of them that should have gone already; `overdue_cost` clears them
    level_budget      the lowest amount each year that leaves no due machine waiting by the horizon
    present_cost      of the plan, less what the machines are worth at its end
    savings           in present cost against each rule of thumb; empty for a plan by policy
    savings_interval  the 90% range of each
    cost_of_choices   what `fix` and `leave_out` add to the present cost; None if they are not used
    cautions          the doubts that could change the plan
    """

    terms: _Terms = field(repr=False)
    model: BudgetPlan = field(repr=False)
    _without_choices: BudgetPlan | None = field(repr=False)  # None unless `fix` or `leave_out` is used

    @property
    def costs(self) -> FleetCosts:
        return self.terms.costs

    @cached_property
    def schedule(self) -> pd.DataFrame:
        return reasons.with_reasons(self.model, self.costs.currency)

    @property
    def table(self) -> pd.DataFrame:
        return self.model.by_year.copy()

    @property
    def spend_by_year(self) -> list[float]:
        return self.model.by_year.spend.tolist()

    @property
    def machines(self) -> pd.DataFrame:
        return tables.machine_rows(self.model)

    @property
    def overdue(self) -> pd.DataFrame:
        return self.machines.query("overdue").drop(columns="overdue")

    @property
    def overdue_cost(self) -> float:
        return float(self.model.options.machines.price @ self.model.options.overdue)

    @property
    def level_budget(self) -> float:
        return self.model.level_budget

    @property
    def present_cost(self) -> float:
        return self.model.money_cost(self.model.best.plans)

    @property
    def savings(self) -> dict[str, float | None]:
        return self.model.savings

    @property
    def savings_interval(self) -> dict[str, tuple[float, float]]:
        return self.model.savings_interval

    @cached_property
    def _plans_without_choices(self) -> np.ndarray | None:
        """The best plans without `fix` and `leave_out`. None if neither is used, or no such plan fits."""
        if self._without_choices is None:
            return None
        try:
            both = [self._without_choices.best.plans, self.model.best.plans]
        except InputError:  # the choices lift an age limit that the budget cannot meet
            return None
        return min(both, key=self._without_choices.options.machines.cost_of)

    @property
    def cost_of_choices(self) -> float | None:
        if self._without_choices is None or self._plans_without_choices is None:
            return None
        return self.present_cost - self._without_choices.money_cost(self._plans_without_choices)

    @property
    def _own_cautions(self) -> list[str]:
        return [*self.costs._file_cautions, *self.terms.resale.cautions]

    @property
    def cautions(self) -> list[str]:
        return self._own_cautions + words.doubts(self.model.options)

    @property
    def _choices_text(self) -> str:
        if self._without_choices is None or self._plans_without_choices is None:
            return ""
        return words.choices(
            self.model, self._without_choices, self._plans_without_choices, self.costs.currency
        )

    def _blocks(self) -> list[Shown]:
        costs = self.costs
        fleet = self.terms.fleet
        said = words.assumptions(fleet, self.terms.max_age, self.terms.resale)
        return [
            heading(f"The fleet in {costs._files[0].name}"),
            words.verdict(self.model, costs.currency, self._own_cautions, self._choices_text),
            notes("What is assumed", said),
        ]

    @property
    def _results(self) -> dict[str, object]:
        found = panel.results(self.model, self.costs.currency, " ".join(self._own_cautions))
        return found | {"cost_of_choices": self.cost_of_choices, "cautions": self.cautions}

    def _outcome(self) -> Outcome:
        return panel.outcome(self.model, self.costs.currency, " ".join(self._own_cautions))

    @property
    def _typical_budget(self) -> float:
        return float(self.model.budget.mean()) if self.model.has_budget else self.level_budget

    def _controls(self, settings: Settings) -> list[Control]:
        budget = panel.budget_control(self._typical_budget, self.costs.currency)
        return [budget, outcome.DISCOUNT_RATE, *resale_controls(settings)]

    def _scenario(self) -> dict[str, object]:
        compulsory = self.table.spend.max() if self.terms.max_age or self._without_choices else 0
        typical = SCENARIO_FACTOR * self._typical_budget if self.model.has_budget else self.level_budget
        return {"budget": max(float(f"{typical:.3g}"), compulsory)}

    def plot(self, ax: Axes | None = None) -> Axes:
        """Purchases by year and class, against the budget."""
        title = self.costs._titled(
            "Purchases against the budget" if self.model.has_budget else "The need by year"
        )
        return charts.spend_chart(self.model, self.costs.currency, title, axes_for(ax)).axes

    def by_year(self) -> Exhibit:
        """Spend, need, mean age and upkeep in each year, and the purchases with their reasons."""
        currency = self.costs.currency
        blocks: list[Shown] = [
            tables.years_table(self.model, currency),
            charts.outlook_chart(self.model, currency, self.costs._titled("The fleet under this plan")),
            tables.schedule_table(self.model, self.schedule, currency),
        ]
        return Exhibit(self.table, blocks)

    def look_into(self, subject: str = "") -> Exhibit:
        """A class, a machine or a budget year, by name; with none, the machines by year and the backlog."""
        return Exhibit.of(look_into.look_into(self.model, self.schedule, str(subject), self.costs.currency))

    def _details(self) -> Details:
        names = partial(look_into.names, self.model)
        return Details("Look into a class, a machine or a year", names, self.look_into)

    def ranking(self) -> Exhibit:
        """Every machine, the most pressing first."""
        return Exhibit(self.machines, [tables.ranking(self.model, self.costs.currency)])

    def worth(self) -> Exhibit:
        """The present cost by part, the saving over rules of thumb, and what more budget would buy."""
        more = self.model.with_more() if self.model.has_budget else None
        return Exhibit.of(tables.comparisons(self.model, more, self.costs.currency))

    def classes(self) -> Exhibit:
        """Each class's life, and its curve over its data."""
        fleet = self.terms.fleet
        title = self.costs._titled("Upkeep of an average machine")
        return Exhibit(tables.class_rows(fleet), tables.classes(fleet, self.costs.currency, title))

    def checks(self) -> Exhibit:
        """Where every row of the files went, and which columns were used."""
        costs = self.costs
        blocks = []
        if costs.records is not None:
            blocks += tables.mismatches(costs.records, self.terms.fleet, costs.currency)
        if (register := costs.register) is not None:
            blocks.append(readings.columns_used(register.name, register.mapping, register.reasons))
        return Exhibit.of(blocks)


@step
def _under_terms(
    costs: FleetCosts,
    discount_rate: float = DISCOUNT_RATE,
    resale_decline: float | Resale | Source | None = None,
    usual_life: float | None = None,
    max_age: int | None = None,
    fiscal_year_start: int = 1,
) -> _Terms:
    """The step of `plan_fleet` that applies the rate, the resale rule and the policy."""
    resale = resale_rule(read_if_sales(resale_decline))
    fleet = under_terms(
        costs.model,
        discount_rate=discount_rate,
        resale=resale.curve,
        usual_life=usual_life,
        fiscal_year_start=fiscal_year_start,
    )
    has_nothing = (fleet.assets.evidence[fleet.assets.active] == NO_EVIDENCE).all()
    if has_nothing and costs.records is None and max_age is None:
        raise InputError(
            f"{costs._files[0].name} has neither costs nor planned years, "
            "so nothing says when a machine is due. "
            "Set usual_life to a number of years, give a table of classes with their lives, "
            "or add work_orders.",
            settings=["usual_life", "work_orders"],
        )
    return _Terms(costs, resale, fleet, max_age)


@step
def _plan(
    terms: _Terms,
    budget: ArrayLike | None,
    horizon: int | None,
    fix: Mapping[str, int] | None,
    leave_out: Sequence[str] | str | None,
    progress: Progress = lambda _: None,
) -> FleetPlan:
    """The last step of `plan_fleet`, which applies the budget and the manager's own choices."""
    if horizon is None:
        years_listed = 0 if budget is None else np.size(budget)
        horizon = years_listed if years_listed > 1 else HORIZON
    budgets = yearly_budget(budget, horizon)
    planner = terms.planner(horizon)
    without_choices = planner.plan(budgets, progress)
    if not fix and not leave_out:
        return FleetPlan(terms, without_choices, None)
    if not isinstance(fix or {}, Mapping):
        raise InputError(
            f'fix must give each machine its year, as {{"T1": 2028}}, not {fix!r}.', settings=["fix"]
        )
    names = [leave_out] if isinstance(leave_out, str) else leave_out or []
    decided = Planner(planner.options.with_choices(fix or {}, names), solved=planner.solved)
    return FleetPlan(terms, decided.plan(budgets, progress), without_choices)


def plan_fleet(
    register: Source | Register | FleetCosts | None,
    work_orders: Source | WorkOrders | None = None,
    *,
    budget: ArrayLike | None = None,
    horizon: int | None = None,
    classes: Source | Mapping[str, Mapping[str, float]] | None = None,
    records_end: Day | None = None,
    discount_rate: float = DISCOUNT_RATE,
    resale_decline: float | Resale | Source | None = None,
    usual_life: float | None = None,
    max_age: int | None = None,
    fiscal_year_start: int = 1,
    fix: Mapping[str, int] | None = None,
    leave_out: Sequence[str] | None = None,
    progress: Progress = lambda _: None,
    **settings: Any,
) -> FleetPlan:
    """Plan a fleet's replacements from whatever it has on record, within a budget if there is one.

    register           a file, a DataFrame, or the result of `read_register` or `fleet_costs`
    work_orders        work orders or costs by year, if there are any
    budget             for purchases: one amount a year, or a list by year; None shows the need
    horizon            in years; by default the length of the budget's list, or else 10
    classes            a table of each class's life, price and resale rule, as in `fleet_costs`
    records_end        the date taken as today
    discount_rate      a fraction a year, net of inflation
    resale_decline     as in `assess_asset`; by default the usual curve of `resale_curve`
    usual_life         in years, for machines with no planned year or life of their own
    max_age            in years, at which replacement is compulsory
    fiscal_year_start  the month, from 1, in which a budget year begins
    fix                the calendar year in which to replace some machines, as {"T1": 2028}
    leave_out          the machines not to replace at all
    progress           called with a line of text as the work goes on
    settings           any other argument of the earlier steps; a register's begin `register_`

    >>> register = pd.DataFrame({"id": ["A", "B"], "in service": [2014, 2021], "price": 30_000})
    >>> plan = el.plan_fleet(register, usual_life=8, horizon=5, records_end="2025-12-31")
    >>> plan.schedule[["asset", "calendar_year"]].values.tolist()
    [['A', 2026], ['B', 2029]]
    """
    named = {"work_orders": work_orders, "classes": classes, "records_end": records_end}
    settings = {name: value for name, value in (named | settings).items() if value is not None}

    if isinstance(register, FleetCosts):
        costs = register
    else:
        reading = take(settings, FileSettings.NAMES)
        if "work_orders" in settings:
            settings["work_orders"] = read_work_orders(settings["work_orders"], **reading)
            reading = {name: reading[name] for name in reading.keys() - {"columns", "sheet"}}
        skips = reading.pop("skip_unreadable", False)
        if register is not None:
            settings = {f"register_{name}": value for name, value in reading.items()} | settings
            register = register_from(register, settings, skips)
        costs = fleet_costs(register, **take(settings, arguments_of(fleet_costs)[1:]), progress=progress)
    refuse_leftovers(settings, plan_fleet, [read_work_orders, read_register, fleet_costs])
    terms = _under_terms(costs, discount_rate, resale_decline, usual_life, max_age, fiscal_year_start)
    plan = _plan(terms, budget, horizon, fix, leave_out, progress)
    _ = plan.model.best  # a budget that cannot be met is refused here, not when the plan is first shown
    return plan
