"""A fleet's plan."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from econlife import checks
from econlife.defaults import DISCOUNT_RATE, HORIZON, SCENARIO_FACTOR
from econlife.display import outcome, readings
from econlife.display.calculation import Calculation
from econlife.display.figures import axes_for
from econlife.display.first_page import FirstPage
from econlife.display.outcome import Control, Details, Outcome, Settings
from econlife.display.result import Answer, Exhibit, Result
from econlife.display.steps import arguments_of, public, refuse_leftovers, step, take
from econlife.display.text import Shown, heading, notes, say
from econlife.errors import InputError
from econlife.file_settings import FileSettings
from econlife.fleet.costs.steps import FleetCosts, fleet_costs
from econlife.fleet.plan import charts, look_into, panel, past, reasons, tables, words
from econlife.fleet.plan.first_page import first_page
from econlife.fleet.plan.lives import Fleet, under_terms
from econlife.fleet.plan.planner import EXTRA_BUDGET_SAMPLE, BudgetPlan, Planner, fleet_choices, yearly_budget
from econlife.fleet.plan.reserve import Reserve, by_department, reserve_for
from econlife.fleet.plan.totals import flows_of, present_cost_by_part, schedule_of
from econlife.fleet.plan.workbook import calculation
from econlife.fleet.solver.paths import Progress
from econlife.inputs.assets.sales import read_if_sales
from econlife.inputs.formats.cells import Source
from econlife.inputs.orders.coverage import Day
from econlife.machine.decision.panel import resale_controls
from econlife.machine.records.steps import (
    Register,
    WorkOrders,
    read_register,
    read_work_orders,
    register_from,
)
from econlife.methods.resale import ResaleRule, resale_rule


@dataclass(frozen=True, eq=False)
class _Terms(Result):
    """The fleet under a rate and a policy. A change of budget alone starts from here."""

    costs: FleetCosts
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
    machines          a row for each machine in service: its evidence, cost of delay, next_year_cost if it is
                      kept, and year due and planned
    overdue           those of them that should have gone already; `overdue_cost` clears them
    level_budget      the lowest amount each year that leaves no due machine waiting by the horizon
    present_cost      value_today + spending - proceeds - end_value, which are all present values
    reserve_payment   the level yearly payment that keeps a replacement reserve from running dry
    gone              the machines that are taken as gone, because they have long had no order
    savings           in present cost against each rule of thumb; empty unless costs set a class's life
    savings_interval  the 90% range of each
    cost_of_choices   what `fix` and `leave_out` add to the present cost; None if they are not used
    cautions          the doubts that could change the plan
    """

    terms: _Terms = field(repr=False)
    model: BudgetPlan = field(repr=False)
    _without_choices: BudgetPlan | None = field(repr=False)  # None unless `fix` or `leave_out` is used
    reserve_balance: float = 0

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
    def gone(self) -> pd.DataFrame:
        return self.costs.gone

    @cached_property
    def _parts(self) -> dict[str, float]:
        return present_cost_by_part(self.model.options, self.model.best.plans)

    @property
    def present_cost(self) -> float:
        return sum(self._parts.values())

    @property
    def value_today(self) -> float:
        return self._parts["value_today"]

    @property
    def proceeds(self) -> float:
        return -self._parts["proceeds"]

    @property
    def end_value(self) -> float:
        return -self._parts["end_value"]

    @property
    def spending(self) -> float:
        return self.present_cost - self.value_today + self.proceeds + self.end_value

    @cached_property
    def _reserve(self) -> Reserve:
        return reserve_for(self.model, self.reserve_balance)

    @property
    def reserve_payment(self) -> float:
        return self._reserve.payment

    @cached_property
    def _past(self) -> past.PastAndPlan:
        return past.past_and_plan(self.model)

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
        of_resale = [caution for rule in set(self.terms.fleet.resale.values()) for caution in rule.cautions]
        return [*self.costs._file_cautions, *sorted(set(of_resale))]

    @property
    def cautions(self) -> list[str]:
        return self._own_cautions + words.doubts(self.model.options, self.costs.currency)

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
        said = words.assumptions(fleet, self.terms.max_age)
        more = [words.reserve_text(self._reserve, costs.currency), self._choices_text]
        return [
            heading(f"The fleet in {costs._files[0].name}"),
            words.verdict(self.model, costs.currency, self._own_cautions, more),
            self.against_past()._blocks(),
            notes("What is assumed", said),
        ]

    @property
    def _results(self) -> dict[str, object]:
        found = panel.results(self.model, self.costs.currency, " ".join(self._own_cautions))
        named = ("value_today", "spending", "proceeds", "end_value", "reserve_payment", "cost_of_choices")
        found |= {name: getattr(self, name) for name in named}
        found["against_past"] = past.as_frame(self._past).to_dict()
        found["gone"] = self.gone.asset.tolist()
        if "department" in self.model.options.assets:
            found["by_department"] = self._departments.set_index("department").to_dict("index")
        return found | {"cautions": self.cautions}

    def _outcome(self) -> Outcome:
        return panel.outcome(self.model, self.costs.currency, " ".join(self._own_cautions))

    def _first_page(self) -> FirstPage:
        return first_page(self.model, self.costs, self._past, self._reserve, self.cautions)

    def _calculation(self) -> Calculation:
        plan = self.model
        schedule = schedule_of(plan.options, plan.best.plans).sort_values("year", kind="stable")
        flows = flows_of(plan.options, plan.best.plans)
        return calculation(
            plan, schedule, flows, self._parts["tax"], self.reserve_balance, self.costs.currency
        )

    @property
    def _typical_budget(self) -> float:
        return float(self.model.budget.mean()) if self.model.has_budget else self.level_budget

    def _controls(self, settings: Settings) -> list[Control]:
        budget = panel.budget_control(self._typical_budget, self.costs.currency)
        return [budget, outcome.DISCOUNT_RATE, *resale_controls(settings)]

    def _scenario(self) -> dict[str, object]:
        if self.model.has_budget and len(self.model.options.assets) > EXTRA_BUDGET_SAMPLE:
            return {}  # `worth` shows more budget already, without solving so large a fleet again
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

    def against_past(self) -> Exhibit:
        """Purchases, upkeep and mean age as they were and as planned, and why any differ widely."""
        reasons = say(*past.departures(self.model, self._past))
        return Exhibit(
            past.as_frame(self._past), [tables.past_table(self._past, self.costs.currency), reasons]
        )

    def reserve(self) -> Exhibit:
        """The replacement reserve year by year."""
        rows = self.table[["calendar_year", "spend", "proceeds"]]
        rows = rows.assign(payment=self.reserve_payment, balance=self._reserve.balances)
        return Exhibit(rows, [tables.reserve_table(self.model, self._reserve, self.costs.currency)])

    @cached_property
    def _departments(self) -> pd.DataFrame:
        return by_department(self.model, self.reserve_balance)

    def by_department(self) -> Exhibit:
        """The purchases and the reserve payment of each department or site that the register names."""
        if "department" not in self.model.options.assets:
            return Exhibit(pd.DataFrame(), [say("The register names no department or site.")])
        return Exhibit(
            self._departments, tables.department_tables(self.model, self._departments, self.costs.currency)
        )

    def look_into(self, subject: str = "") -> Exhibit:
        """A department, class, machine or budget year, by name; with none, each year and the backlog."""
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
        return Exhibit(
            tables.class_rows(fleet, self.costs.currency), tables.classes(fleet, self.costs.currency, title)
        )

    def checks(self) -> Exhibit:
        """Where every row of the files went, and which columns were used."""
        costs = self.costs
        blocks: list[Shown] = [tables.gone_table(self.gone)]
        if costs.records is not None:
            blocks += tables.mismatches(costs.records, self.terms.fleet, costs.currency)
        if (register := costs.register) is not None:
            blocks.append(readings.columns_used(register.name, register.mapping, register.reasons))
        return Exhibit.of(blocks)


@step
def _under_terms(
    costs: FleetCosts,
    discount_rate: float = DISCOUNT_RATE,
    resale_decline: ResaleRule | Source | None = None,
    usual_life: float | None = None,
    max_age: int | None = None,
    fiscal_year_start: int = 1,
    kind: str | None = None,
) -> _Terms:
    """The step of `plan_fleet` that applies the rate, the resale rule and the policy."""
    fleet = under_terms(
        costs.model,
        discount_rate=discount_rate,
        resale=None
        if resale_decline is None
        else resale_rule(read_if_sales(resale_decline), None, kind, life_years=usual_life),
        kind=kind,
        usual_life=usual_life,
        max_age=max_age,
        fiscal_year_start=fiscal_year_start,
    )
    return _Terms(costs, fleet, max_age)


@step
def _plan(
    terms: _Terms,
    budget: ArrayLike | None,
    horizon: int | None,
    fix: Mapping[str, int] | None,
    leave_out: Sequence[str] | str | None,
    reserve_balance: float = 0,
    progress: Progress = lambda _: None,
) -> FleetPlan:
    """The last step of `plan_fleet`, which applies the budget and the manager's own choices."""
    if horizon is None:
        years_listed = 0 if budget is None else np.size(budget)
        horizon = years_listed if years_listed > 1 else HORIZON
    checks.number("reserve_balance", reserve_balance)
    budgets = yearly_budget(budget, horizon)
    planner = terms.planner(horizon)
    without_choices = planner.plan(budgets, progress)
    if not fix and not leave_out:
        return FleetPlan(terms, without_choices, None, reserve_balance)
    if not isinstance(fix or {}, Mapping):
        raise InputError(
            f'fix must give each machine its year, as {{"T1": 2028}}, not {fix!r}.', settings=["fix"]
        )
    names = [leave_out] if isinstance(leave_out, str) else leave_out or []
    decided = Planner(planner.options.with_choices(fix or {}, names))
    return FleetPlan(terms, decided.plan(budgets, progress), without_choices, reserve_balance)


@public
def plan_fleet(
    register: Source | Register | FleetCosts | None,
    work_orders: Source | WorkOrders | None = None,
    *,
    budget: ArrayLike | None = None,
    horizon: int | None = None,
    classes: Source | Mapping[str, Mapping[str, float]] | None = None,
    records_end: Day | None = None,
    discount_rate: float = DISCOUNT_RATE,
    resale_decline: ResaleRule | Source | None = None,
    usual_life: float | None = None,
    max_age: int | None = None,
    fiscal_year_start: int = 1,
    fix: Mapping[str, int] | None = None,
    leave_out: Sequence[str] | None = None,
    still_in_service: Sequence[str] | str | None = None,
    kind: str | None = None,
    reserve_balance: float = 0,
    progress: Progress = lambda _: None,
    **settings: Any,
) -> FleetPlan:
    """Plan a fleet's replacements from whatever it has on record, within a budget if there is one.

        plan = the years of replacement with the least present cost, whose purchases fit each year's budget

    register           a file, a DataFrame, or the result of `read_register` or `fleet_costs`
    work_orders        work orders or costs by year, if there are any
    budget             for purchases: one amount a year, or a list by year; None shows the need
    horizon            in years; by default the length of the budget's list, or else 10
    classes            a table of each class's life, price and resale rule, as in `fleet_costs`
    records_end        the date taken as today
    discount_rate      a fraction a year, net of inflation
    resale_decline     as in `assess_asset`; by default the usual curve for each class's kind
    usual_life         in years, for machines with no planned year or life of their own; it is obeyed unless
                       the records clearly show a better one
    max_age            in years, at which replacement is compulsory
    fiscal_year_start  the month, from 1, in which a budget year begins
    fix                the calendar year in which to replace some machines, as {"T1": 2028}
    leave_out          the machines not to replace at all
    still_in_service   machines that are not to be taken as gone, though long silent; or "all"
    kind               of machine, as in `resale_curve`, for the classes whose names do not say
    reserve_balance    what the replacement reserve holds today
    progress           called with a line of text as the work goes on
    settings           any other argument of the earlier steps; a register's begin `register_`

    >>> register = pd.DataFrame({"id": ["A", "B"], "in service": [2014, 2021], "price": 30_000})
    >>> plan = el.plan_fleet(register, usual_life=8, horizon=5, records_end="2025-12-31")
    >>> plan.schedule[["asset", "calendar_year"]].values.tolist()
    [['A', 2026], ['B', 2029]]
    """
    named = {
        "work_orders": work_orders,
        "classes": classes,
        "records_end": records_end,
        "still_in_service": still_in_service,
    }
    settings = {name: value for name, value in (named | settings).items() if value is not None}

    if isinstance(register, FleetCosts):
        costs = register
    else:
        reading = take(settings, FileSettings.NAMES)
        if "work_orders" in settings:
            settings["work_orders"] = read_work_orders(settings["work_orders"], **reading)
            reading = {
                name: reading[name] for name in reading.keys() - {"columns", "sheet", *FileSettings.OF_ORDERS}
            }
        skips = reading.pop("skip_unreadable", False)
        if register is not None:
            settings = {f"register_{name}": value for name, value in reading.items()} | settings
            register = register_from(register, settings, skips)
        costs = fleet_costs(register, **take(settings, arguments_of(fleet_costs)[1:]), progress=progress)
    refuse_leftovers(settings, plan_fleet, [read_work_orders, read_register, fleet_costs])
    terms = _under_terms(costs, discount_rate, resale_decline, usual_life, max_age, fiscal_year_start, kind)
    plan = _plan(terms, budget, horizon, fix, leave_out, reserve_balance, progress)
    _ = plan.model.best  # a budget that cannot be met is refused here, not when the plan is first shown
    return plan
