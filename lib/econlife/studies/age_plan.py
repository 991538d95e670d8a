"""Keep or replace, year by year, from a table by age: the conveyor belt and packing machine studies."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from econlife import checks, workbook
from econlife.errors import InputError
from econlife.inputs import by_age
from econlife.inputs.table import Options
from econlife.models.arrays import floats
from econlife.models.break_even import BreakEven, break_evens, revenue_break_even
from econlife.studies.examples import growth_rates, is_example, matches
from econlife.studies.resale import ResaleRule, resale_rule
from econlife.studies.result import Answer, Exhibit, Result, redo, settings_of, step
from econlife.studies.solvers import KeepOrReplace, keep_or_replace
from econlife.views import keep_replace as view
from econlife.views.figures import axes_for
from econlife.views.outcome import Control, Outcome
from econlife.views.plan_diagram import ages_chart, diagram
from econlife.views.tables import against_paper
from econlife.views.text import NO_CURRENCY, heading, notes, percent, warning

CASES = ("conveyor_belt", "packing_machine")


@dataclass(frozen=True, eq=False, repr=False)
class AgeTable(Result):
    """A machine's yearly figures at each age.

    table  a DataFrame of age from 0, revenue if given, cost and salvage, in `currency`
    notes  how it was read and changed
    """

    table: pd.DataFrame
    name: str
    currency: str
    notes: list[str]
    case: str | None = None  # the published case that it is
    cautions: tuple[str, ...] = ()

    def _blocks(self) -> list[Any]:
        return [view.data_table(self.table, self.currency), notes("About the table", self.notes)]

    def plot(self, ax: Any = None) -> Any:
        """Each column by age."""
        return ages_chart(self.table, self.currency, axes_for(ax)).axes


@step
def read_age_table(
    data_file: Any,
    *,
    currency: str | None = None,
    columns: Mapping[str, Any] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> AgeTable:
    """Read and check a table with a row for each age.

    data_file  a file or a DataFrame of age in years from 0 or 1, cost, and optionally revenue and salvage
    currency   its name in sentences and figures; by default the file's
    columns, decimal, encoding, sheet  as in `read_work_orders`

    >>> ages = el.read_age_table(pd.DataFrame({"age": [0, 1], "cost": [10, 30], "salvage": [None, 60]}))
    >>> ages.table.cost.tolist()
    [10.0, 30.0]
    """
    options = Options(columns, None, decimal, encoding, sheet)
    found = by_age.read_age_table(data_file, options, needs_salvage=False)
    case = next((name for name in CASES if is_example(data_file, name)), None)
    currency = currency or found.currency or NO_CURRENCY
    return AgeTable(found.rows, found.name, currency, found.notes, case, tuple(found.cautions))


def _as_table(ages: Any) -> AgeTable:
    return ages if isinstance(ages, AgeTable) else read_age_table(ages)


def _grown(column: pd.Series, growth: float) -> pd.Series:
    """From its first value on. A column of large whole amounts stays whole."""
    first = column.first_valid_index()
    years_on = (column.index - first).to_series(index=column.index)
    grown = (column[first] * (1 + growth) ** years_on).where(column.notna())
    given = column.dropna()
    return grown.round() if (given % 1 == 0).all() and given.max() >= 1000 else grown


@step
def adjust_age_table(
    ages: Any,
    *,
    cost_factor: float = 1,
    revenue_factor: float = 1,
    revenue_growth: float | None = None,
    cost_growth: float | None = None,
    salvage_growth: float | None = None,
) -> AgeTable:
    """A table by age with some of its columns scaled, or regrown from their first value.

    ages                         from `read_age_table`, or anything that it takes
    cost_factor, revenue_factor  multiples of the table's figures
    *_growth                     a column's change each year, as a fraction; by default as in the table

    >>> ages = el.adjust_age_table(el.example("conveyor_belt"), cost_growth=0.5)
    >>> ages.table.cost[:3].tolist()
    [182000.0, 273000.0, 409500.0]
    """
    given = _as_table(ages)
    table = given.table.copy()
    said = list(given.notes)
    for name, growth in {"revenue": revenue_growth, "cost": cost_growth, "salvage": salvage_growth}.items():
        if growth is None:
            continue
        if name not in table:
            raise InputError(f"{given.name} has no {name} column. Leave {name}_growth out.")
        table[name] = _grown(table[name], checks.number(f"{name}_growth", growth, -1, 10))
        said.append(
            f"{name.capitalize()} changes by {growth:+.0%} a year from age {table[name].first_valid_index()}."
        )
    for name, factor in {"revenue": revenue_factor, "cost": cost_factor}.items():
        if checks.number(f"{name}_factor", factor, 0) != 1 and name in table:
            table[name] *= factor
            said.append(f"{name.capitalize()} is {percent(factor)} of the table's.")
    return replace(given, table=table, notes=said)


@dataclass(frozen=True, eq=False, repr=False)
class ReplacementPlan(Answer):
    """The years in which to replace a machine, up to a horizon.

    value     the plan's net income, in the table's money; a net cost is negative
    policy    a letter for each year: K to keep, O to overhaul, R to replace
    table     each year's age, decision and margin
    solution  the result of `keep_or_replace`, with the stage tables and any tied plans
    """

    ages: AgeTable
    solution: KeepOrReplace = field(repr=False)
    machine: str
    resale: ResaleRule | None

    @property
    def _doubts(self) -> list[str]:
        return [*self.ages.cautions, *(self.resale.cautions if self.resale else ())]

    @property
    def cautions(self) -> list[str]:
        return list(filter(None, [view.table_end(self.solution), *self._doubts]))

    @property
    def value(self) -> float:
        return self.solution.value

    @property
    def policy(self) -> str:
        return self.solution.policy

    @property
    def table(self) -> pd.DataFrame:
        return self.solution.decisions

    @cached_property
    def _limits(self) -> dict[str, BreakEven]:
        return break_evens(self.solution)

    @property
    def _rule(self) -> list[str]:
        if self.resale is None:
            return []
        return [
            f"The salvage value falls from the price by {percent(self.resale.decline, 1)} a year.",
            *self.resale.notes,
        ]

    def _blocks(self) -> list[Any]:
        currency = self.ages.currency
        return [
            heading(self.machine),
            view.verdict(self.solution, self._limits, currency),
            warning(*self._doubts),
            notes("What is assumed", [*view.assumptions(self.solution, currency), *self._rule]),
        ]

    @property
    def _results(self) -> dict[str, Any]:
        found = view.results(self.solution, self._limits, self.ages.currency)
        if revenue := revenue_break_even(self.solution):
            found["break_even"]["revenue_growth"] = [revenue[0].low, revenue[0].high]
        return found | {"answer": " ".join([found["answer"], *self._doubts]), "cautions": self.cautions}

    def _outcome(self) -> Outcome:
        return view.outcome(self.solution, self.ages.currency).with_cautions(self._doubts)

    def _controls(self, settings: SimpleNamespace) -> list[Control]:
        return view.controls(
            SimpleNamespace(**vars(settings) | {"currency": self.ages.currency}), self.ages.table
        )

    def _scenario(self) -> dict[str, Any]:
        return {"discount_rate": 0.15 if self.solution.arguments["discount_rate"] == 0.1 else 0.1}

    def plot(self, ax: Any = None) -> Any:
        """Every possible plan with the best in colour, or a map of decisions if the horizon is long."""
        return diagram(self.solution, axes_for(ax)).axes

    def stages(self) -> Exhibit:
        """The plan, the plan from every other start age, and the recursion's stage tables."""
        return Exhibit(self.solution.stages, view.plan_tables(self.solution, self.ages.currency))

    def feasible_ages(self) -> Exhibit:
        """The ages that the machine can have at the start of each year."""
        return Exhibit.of([view.feasible_ages(self.solution)])

    def sensitivity(self) -> Exhibit:
        """How far the price, the costs and the fall in revenue can move before the plan does."""
        rows = pd.DataFrame([{"input": name, **vars(limit)} for name, limit in self._limits.items()])
        blocks: list[Any] = view.sensitivity(self.solution, self._limits, self.ages.currency)
        if revenue := revenue_break_even(self.solution):
            blocks.insert(1, view.revenue_text(*revenue))
        return Exhibit(rows, blocks)

    def compare(self, cases: Mapping[str, Mapping[str, Any]]) -> Exhibit:
        """The plan beside others, each named and given by the settings that it changes.

        A case that the table cannot answer is listed with the reason.
        """
        plans = {"As reported": self.solution}
        refused = []
        for name, changes in cases.items():
            checks.keys(name, changes, settings_of(self))
            try:
                plans[name] = redo(self, changes).solution
            except InputError as error:
                refused.append(f"{name}: {error}")
        rows = [(name, plan.value, plan.policy) for name, plan in plans.items()]
        blocks = [view.cases_table(plans, self.ages.currency), notes("Not worked out", refused)]
        return Exhibit(pd.DataFrame(rows, columns=["case", "value", "policy"]), blocks)

    def against_paper(self) -> Exhibit | None:
        """The paper's printed figures beside recomputed ones, while the inputs are the paper's."""
        if self.ages.case is None:
            return None
        paper = workbook.paper(self.ages.case)
        inputs = {"max_age": [None, 0], "charge_first_purchase": False} | paper["inputs"]
        inputs |= {"overhaul_cost": None, "resale_decline": None}
        inputs |= {f"{name}_growth": None for name in ("revenue", "cost", "salvage")}
        inputs |= {name: [None, rate] for name, rate in growth_rates(paper).items()}
        settings = settings_of(self)
        if "cost_factor" not in settings or not matches(settings, inputs):
            return None

        def solved(**changes: Any) -> KeepOrReplace:
            return redo(self, changes).solution

        used = solved(start_age=1)
        recomputed: dict[str, Any] = {
            name: view.cell(used, name) for name in paper["printed"] if name.count("_") == 2
        }
        for age in paper["inputs"]["start_age"]:
            plan = solved(start_age=age)
            recomputed |= {
                f"value_{age}": plan.value,
                f"policy_{age}": plan.policy,
                f"transitions_{age}": plan.transitions,
            }
        recomputed |= {
            "keep_1": view.cell(used, "keep_1_1"),
            "doubled": solved(start_age=1, cost_factor=2).value,
            "unsold": solved(start_age=1, sell_at_end=False).value,
            "charged": solved(start_age=0, charge_first_purchase=True).value,
            "cost_2": self.ages.table.cost[2],
        }
        return Exhibit.of(against_paper(paper, recomputed))


@step
def plan_replacement(
    ages: Any,
    *,
    price: Any,
    horizon: int = 10,
    start_age: int = 0,
    max_age: int | None = None,
    discount_rate: float = 0,
    installation_cost: float = 0,
    sell_at_end: bool = True,
    charge_first_purchase: bool = False,
    tie_tolerance: float = 0,
    overhaul_cost: float | None = None,
    overhaul_years: int | None = None,
    resale_decline: Any = None,
    machine: str | None = None,
) -> ReplacementPlan:
    """The best keep-or-replace plan for a table by age.

    ages                   from `read_age_table`, or anything that it takes
    price                  of a new machine: one figure, or one for each year
    horizon, start_age     the years to plan, and the machine's age now
    max_age                the age at which it must go; None or 0 for none
    discount_rate          a fraction a year
    installation_cost      of each replacement
    sell_at_end            the last machine is sold at the horizon
    charge_first_purchase  the first machine is still to be paid for
    tie_tolerance          the difference in money that counts as a tie
    overhaul_cost          of an overhaul, as a third choice; `overhaul_years` is what it takes off the age
    resale_decline         the fraction of the price lost each year, or sale prices; it replaces the salvage
    machine                its name; by default the table's

    >>> el.plan_replacement(el.example("packing_machine"), price=8_608_000).policy
    'KRRRRRRRRR'
    """
    table = _as_table(ages)
    if price is None:
        raise InputError("Set price: a table by age does not say what a new machine costs.")
    rows = table.table
    resale = None if resale_decline is None else resale_rule(resale_decline)
    if resale is not None:
        salvage = floats("price", price, (0, 1)).flat[0] * (1 - resale.decline) ** np.arange(len(rows) + 1)
    elif "salvage" in rows:
        salvage = rows.salvage
    else:
        raise InputError(
            f"{table.name} has no salvage column. Add one, "
            "or set resale_decline to the share of its value that "
            "a machine loses each year."
        )
    solution = keep_or_replace(
        price=price,
        revenue=rows.revenue.dropna() if "revenue" in rows else None,
        cost=rows.cost.dropna(),
        salvage=salvage,
        horizon=horizon,
        start_age=start_age,
        max_age=max_age or None,
        discount_rate=discount_rate,
        installation_cost=installation_cost,
        sell_at_end=sell_at_end,
        charge_first_purchase=charge_first_purchase,
        tolerance=tie_tolerance,
        overhaul_cost=overhaul_cost,
        overhaul_years=overhaul_years,
    )
    return ReplacementPlan(table, solution, machine or table.name, resale)
