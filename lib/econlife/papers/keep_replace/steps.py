"""Keep or replace, year by year, from a table by age: the conveyor belt and packing machine studies."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from econlife import checks, workbook
from econlife.core.arrays import floats
from econlife.display.calculation import Calculation
from econlife.display.figures import axes_for
from econlife.display.outcome import Control, Outcome, Settings
from econlife.display.result import Answer, Exhibit
from econlife.display.steps import redo, settings_of, step
from econlife.display.text import Shown, heading, notes, warning
from econlife.errors import InputError
from econlife.examples import example_of
from econlife.inputs.assets.sales import read_if_sales
from econlife.inputs.formats.cells import Source
from econlife.methods import plans
from econlife.methods.plan_diagram import diagram
from econlife.methods.resale import Resale, ResaleRule, resale_rule
from econlife.methods.solvers.steps import KeepOrReplace, keep_or_replace
from econlife.papers.keep_replace import charts, panel, tables, words
from econlife.papers.keep_replace.age_table import AgeTable, as_age_table
from econlife.papers.keep_replace.break_even import BreakEven, break_evens, revenue_break_even
from econlife.papers.keep_replace.workbook import calculation
from econlife.papers.published import against_paper, matches


@dataclass(frozen=True, eq=False, repr=False)
class ReplacementPlan(Answer):
    """The years in which to replace a machine, up to a horizon.

    value     the plan's net income, in the table's money; a net cost is negative
    policy    a letter for each year: K to keep, O to overhaul, R to replace
    table     each year's age, decision and margin
    salvage   s(t) as used, from age 0 to one past the last cost; 0 where none is given
    beyond_formula  what is allowed besides keeping and replacing
    solution  the result of `keep_or_replace`, with the stage tables and any tied plans
    """

    ages: AgeTable
    solution: KeepOrReplace = field(repr=False)
    machine: str
    resale: Resale | None

    @property
    def _doubts(self) -> list[str]:
        return [*self.ages.cautions, *(self.resale.cautions if self.resale else ())]

    @property
    def cautions(self) -> list[str]:
        return list(filter(None, [plans.table_end(self.solution), *self._doubts]))

    @property
    def value(self) -> float:
        return self.solution.value

    @property
    def policy(self) -> str:
        return self.solution.policy

    @property
    def table(self) -> pd.DataFrame:
        return self.solution.decisions

    @property
    def salvage(self) -> np.ndarray:
        ages = range(len(self.solution.arguments["cost"]) + 1)
        return pd.Series(self.solution.arguments["salvage"]).reindex(ages).fillna(0).to_numpy()

    @property
    def beyond_formula(self) -> list[str]:
        return ["allowing overhauls"] if self.solution.may_overhaul else []

    @cached_property
    def _limits(self) -> dict[str, BreakEven]:
        return break_evens(self.solution)

    @property
    def _rule(self) -> list[str]:
        if self.resale is None or self.resale.is_own:
            return []
        return [f"The salvage value is worked out from the price. {self.resale.headline}"]

    def _blocks(self) -> list[Shown]:
        currency = self.ages.currency
        return [
            heading(self.machine),
            words.verdict(self.solution, self._limits, currency),
            warning(*self._doubts),
            notes("What is assumed", [*words.assumptions(self.solution, currency), *self._rule]),
        ]

    @property
    def _results(self) -> dict[str, object]:
        limits = dict(self._limits)
        if revenue := revenue_break_even(self.solution):
            limits["revenue_growth"] = revenue[0]
        found = panel.results(self.solution, limits, self.ages.currency, self._doubts)
        return found | {"cautions": self.cautions}

    def _outcome(self) -> Outcome:
        return panel.outcome(self.solution, self.ages.currency).with_cautions(self._doubts)

    def _calculation(self) -> Calculation | None:
        return calculation(self.solution, self.resale is not None, self.ages.currency)

    def _controls(self, settings: Settings) -> list[Control]:
        return panel.controls(settings, self.ages.table, self.ages.currency)

    def _scenario(self) -> dict[str, object]:
        return {"discount_rate": 0.15 if self.solution.arguments["discount_rate"] == 0.1 else 0.1}

    def plot(self, ax: Axes | None = None) -> Axes:
        """Every possible plan with the best in colour, or a map of decisions if the horizon is long."""
        return diagram(self.solution, axes_for(ax)).axes

    def stages(self) -> Exhibit:
        """The plan, the plan from every other start age, and the recursion's stage tables."""
        return Exhibit(self.solution.stages, tables.plan_tables(self.solution, self.ages.currency))

    def feasible_ages(self) -> Exhibit:
        """The ages that the machine can have at the start of each year."""
        return Exhibit.of([tables.feasible_ages(self.solution)])

    def sensitivity(self) -> Exhibit:
        """How far the price, the costs and the fall in revenue can move before the plan does."""
        rows = pd.DataFrame([{"input": name, **vars(limit)} for name, limit in self._limits.items()])
        blocks: list[Shown] = charts.sensitivity(self.solution, self._limits, self.ages.currency)
        if revenue := revenue_break_even(self.solution):
            blocks.insert(1, words.revenue_text(*revenue))
        return Exhibit(rows, blocks)

    def compare(self, cases: Mapping[str, Settings]) -> Exhibit:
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
        blocks: list[Shown] = [
            tables.cases_table(plans, self.ages.currency),
            notes("Not worked out", refused),
        ]
        return Exhibit(pd.DataFrame(rows, columns=["case", "value", "policy"]), blocks)

    def against_paper(self) -> Exhibit | None:
        """The paper's printed figures beside recomputed ones, while the inputs are the paper's."""
        if self.ages.case is None:
            return None
        paper = workbook.paper(self.ages.case)
        inputs = {"max_age": [None, 0], "charge_first_purchase": False} | paper["inputs"]
        inputs |= {"overhaul_cost": None, "resale_decline": None, "curves": None}
        inputs |= {f"{name}_growth": None for name in ("revenue", "cost", "salvage")}
        inputs |= {name: [None, rate] for name, rate in example_of(self.ages.case).parameters.items()}
        settings = settings_of(self)
        if "cost_factor" not in settings or not matches(settings, inputs):
            return None

        def solved(**changes: float) -> KeepOrReplace:
            return redo(self, changes).solution

        used = solved(start_age=1)
        recomputed: dict[str, object] = {
            name: tables.cell(used, name) for name in paper["printed"] if name.count("_") == 2
        }
        for age in paper["inputs"]["start_age"]:
            plan = solved(start_age=age)
            recomputed |= {
                f"value_{age}": plan.value,
                f"policy_{age}": plan.policy,
                f"transitions_{age}": plan.transitions,
            }
        recomputed |= {
            "keep_1": tables.cell(used, "keep_1_1"),
            "doubled": solved(start_age=1, cost_factor=2).value,
            "unsold": solved(start_age=1, sell_at_end=False).value,
            "charged": solved(start_age=0, charge_first_purchase=True).value,
            "cost_2": self.ages.table.cost[2],
        }
        return Exhibit.of(against_paper(paper, recomputed))


@step
def plan_replacement(
    ages: AgeTable | Source,
    *,
    price: ArrayLike,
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
    resale_decline: ResaleRule | Source | None = None,
    machine: str | None = None,
) -> ReplacementPlan:
    """The best keep-or-replace plan for a table by age.

        f_i(t) = max(r(t) - c(t) + d f_i+1(t + 1),  r(0) - c(0) + s(t) - I + d f_i+1(1))
        in year i at age t, with revenue r, cost c, salvage s, the price installed I and discount factor d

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
    resale_decline         in place of the salvage, as in `assess_asset`; a named rule runs over the table
    machine                its name; by default the table's

    >>> el.plan_replacement(el.example("packing_machine"), price=8_608_000).policy
    'KRRRRRRRRR'
    """
    table = as_age_table(ages)
    if price is None:
        raise InputError(
            "Set price: a table by age does not say what a new machine costs.", settings=["price"]
        )
    rows = table.table
    first_price = float(floats("price", price, (0, 1)).flat[0])
    resale = (
        None
        if resale_decline is None
        else resale_rule(read_if_sales(resale_decline), first_price, life_years=len(rows) - 1)
    )
    if resale is not None:
        salvage = first_price * resale.curve.share_at(np.arange(len(rows) + 1))
    elif "salvage" in rows:
        salvage = rows.salvage
    else:
        raise InputError(
            f"{table.name} has no salvage column. Add one, "
            "or set resale_decline to the share of its value that "
            "a machine loses each year.",
            settings=["resale_decline"],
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
