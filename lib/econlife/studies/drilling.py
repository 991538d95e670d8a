"""Economic life from monthly costs: the drilling machine study."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from econlife import checks, workbook
from econlife.errors import InputError
from econlife.models.arrays import near_optimal
from econlife.models.drilling import FACTORS, Machine, Regression
from econlife.studies.examples import matches
from econlife.studies.result import Answer, Exhibit, Result, settings_of, step
from econlife.studies.trends import CostTrends
from econlife.views import drilling as view
from econlife.views.figures import axes_for, life_chart
from econlife.views.life import borrowed, life_table
from econlife.views.outcome import Control, Outcome
from econlife.views.tables import against_paper
from econlife.views.text import heading, say, warning

CASE = "drilling_machine"


def _or_papers(given: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The values with the paper's in place of None, and those that were so taken."""
    defaults = workbook.paper(CASE)["defaults"]
    taken = {name: defaults[name] for name, value in given.items() if value is None}
    return given | taken, taken


@dataclass(frozen=True, eq=False, repr=False)
class OwnershipCost(Result):
    """What a machine has cost by each month of its age, undiscounted.

    table  month, running cost in it, resale value at its end, and total ownership cost to then (Eq. 10)
    """

    trends: CostTrends
    model: Machine = field(repr=False)
    borrowed: dict[str, Any]  # the paper's values that stand in for the user's

    @property
    def table(self) -> pd.DataFrame:
        machine = self.model
        return pd.DataFrame(
            {
                "month": machine.months,
                "running": machine.flows["cost"],
                "resale": machine.flows["salvage"],
                "ownership": machine.ownership(machine.scenario)[0],
            }
        )

    def _blocks(self) -> list[Any]:
        currency = self.trends.costs.currency
        return [view.resale_text(self.model, currency), view.costs_chart(self.model, currency)]

    def plot(self, ax: Any = None) -> Any:
        """Resale value and total ownership cost by age."""
        return view.ownership_chart(self.model, self.trends.costs.currency, axes_for(ax)).axes


@step
def ownership_cost(
    trends: CostTrends,
    *,
    price: float | None = None,
    first_day_value: float | None = None,
    scrap_value: float | None = None,
    planned_life: int | None = None,
    search_months: int = 240,
    price_increase: float = 0,
    operating_reduction: float = 0,
    maintenance_reduction: float = 0,
) -> OwnershipCost:
    """Resale value and total ownership cost, month by month. A value left out is the paper's, and says so.

    trends           from `fit_trends`, on monthly costs
    price            of a new machine
    first_day_value  the share of the price left after the first day
    scrap_value      what is left at the planned life
    planned_life     in months
    search_months    the oldest age to work out
    price_increase, operating_reduction, maintenance_reduction  a scenario, each in percent

    >>> orders, operating = el.example("drilling_orders"), el.example("drilling_operating")
    >>> costs = el.read_monthly_costs(orders, operating_file=operating)
    >>> round(float(el.ownership_cost(el.fit_trends(costs)).table.resale[119]))
    50
    """
    if not isinstance(trends, CostTrends) or trends.costs.period != "month":
        raise InputError("trends must be the result of fit_trends, on what read_monthly_costs gives.")
    given = {
        "price": price,
        "first_day_value": first_day_value,
        "scrap_value": scrap_value,
        "planned_life": planned_life,
    }
    values, taken = _or_papers(given)
    months = np.arange(1, checks.whole("search_months", search_months, 12) + 1)
    curves = {name: np.maximum(curve(months), 0) for name, curve in trends.curves.items()}
    machine = Machine(
        price=values["price"],
        maintenance=curves["maintenance"],
        operating=curves["operating"],
        first_day=values["first_day_value"],
        scrap=values["scrap_value"],
        planned_life=values["planned_life"],
        discount_rate=0,
        scenario=(price_increase, operating_reduction, maintenance_reduction),
    )
    return OwnershipCost(trends, machine, taken)


@dataclass(frozen=True, eq=False, repr=False)
class MonthlyLife(Answer):
    """The age at which to replace a machine, in months.

    life               by the standard criterion; None where the data cannot tell it
    cost               the equivalent monthly cost at that life, or None
    paper_method_life  by the paper's Eq. 12, or None
    table              the equivalent monthly cost for each age at replacement
    """

    ownership: OwnershipCost
    model: Machine = field(repr=False)
    machine: str
    borrowed: dict[str, Any]
    panel_axes: SimpleNamespace  # the criterion and the factor that the panel draws

    @property
    def _currency(self) -> str:
        return self.ownership.trends.costs.currency

    @property
    def _fits(self) -> list[Any]:
        return self.ownership.trends._fits_used

    @cached_property
    def _figures(self) -> dict[str, Any]:
        return self._outcome().results

    @property
    def life(self) -> int | None:
        return self._figures["life"]

    @property
    def cost(self) -> float | None:
        return self._figures["cost"]

    @property
    def paper_method_life(self) -> int | None:
        return self._figures["paper_method_life"]

    @property
    def table(self) -> pd.DataFrame:
        return self.model.standard.table

    @property
    def cautions(self) -> list[str]:
        trends = self.ownership.trends
        said = [note for fit in self._fits for note in fit.notes]
        if trends.costs.case is None:
            said.insert(0, borrowed(self.borrowed))
        if settings_of(trends).get("curves"):
            said.append(trends.remark)
        return [caution for caution in said if caution]

    @cached_property
    def _regressions(self) -> dict[str, Regression | None]:
        return {name: self.model.regression(name) for name in ("paper", "standard")}

    def _blocks(self) -> list[Any]:
        return [
            heading(self.machine),
            view.verdict(self.model, self._currency, self._fits),
            warning(*self.cautions),
        ]

    @property
    def _results(self) -> dict[str, Any]:
        by_paper = self._regressions["paper"]
        return {
            "answer": self._outcome().sentence,
            "units": {"life": "months", "cost": f"{self._currency} a month"},
            **self._figures,
            "regression": by_paper.coefficients if by_paper else None,
            "cautions": self.cautions,
        }

    def _outcome(self) -> Outcome:
        shown = SimpleNamespace(**vars(self.panel_axes), currency=self._currency)
        return view.outcome(self.model, shown, self._fits).with_cautions(self.cautions)

    def _controls(self, settings: SimpleNamespace) -> list[Control]:
        return view.controls(settings)

    def _scenario(self) -> dict[str, Any]:
        return {"price_increase": self.model.scenario[0] + 20}

    def plot(self, ax: Any = None) -> Any:
        """Equivalent cost by age at replacement."""
        return life_chart(
            self.model.standard, "month", self._currency, self.life is not None, axes_for(ax)
        ).axes

    def criteria(self) -> Exhibit:
        """The paper's method beside the standard criterion."""
        machine = self.model
        curves = {
            "month": machine.months,
            "standard": machine.standard.curve,
            "paper": machine.paper_objective(machine.scenario)[0],
        }
        by_age = life_table(machine.standard, "month", self._currency, every=12, folded=True)
        return Exhibit(pd.DataFrame(curves), [view.criteria(machine, self._currency), by_age])

    def scenarios(self) -> Exhibit:
        """The best age as the price rises and the running costs fall, by up to half."""
        machine = self.model
        lives = {factor: machine.trend(factor, view.LEVELS, "standard") for factor in FACTORS}
        blocks = [
            view.single_factors(machine),
            *(view.several_factors(machine, name) for name in ("paper", "standard")),
        ]
        return Exhibit(pd.DataFrame({"percent": view.LEVELS, **lives}), blocks)

    def regression(self) -> Exhibit:
        """Eq. 13: the months added to the best age by each percent of each factor."""
        found = {name: fitted.coefficients for name, fitted in self._regressions.items() if fitted}
        return Exhibit(pd.DataFrame(found), [view.regression_table(self._regressions)])

    def worth(self, maintenance_cuts: Any = None) -> Exhibit:
        """The extra price worth paying for a machine that needs less maintenance, by each cut in percent."""
        if self.life is None:
            return Exhibit(pd.DataFrame(), [say("That cannot be priced until the economic life is known.")])
        cuts = [5, 10, 20, 30, 50] if maintenance_cuts is None else np.atleast_1d(maintenance_cuts).tolist()
        rows = self.model.worth(cuts)
        return Exhibit(rows, [view.worth_table(rows, self._currency)])

    def against_paper(self) -> Exhibit | None:
        """The paper's printed figures beside recomputed ones, while the inputs are the paper's."""
        paper, machine = workbook.paper(CASE), self.model
        inputs = {name: [None, value] for name, value in paper["defaults"].items()} | paper["inputs"]
        by_paper = self._regressions["paper"]
        is_published = self.ownership.trends.costs.case and matches(
            settings_of(self), inputs | {"curves": None}
        )
        if not is_published or by_paper is None:
            return None
        peak = int(machine.printed_objective["peak"] or 0)
        as_printed = machine.paper_objective(machine.scenario, extended=False)[0, :peak]
        recomputed = {
            **{f"{name}_steps": machine.steps(name, "paper") for name in FACTORS},
            **by_paper.coefficients,
            "life": machine.paper.life,
            "range": [index + 1 for index in near_optimal(as_printed, 1.01 * as_printed.min())],
            "r2": 100 * by_paper.r2_adjusted,
            "example": machine.lives([5, 6, 12], "paper")[0],
        }
        return Exhibit.of(against_paper(paper, recomputed))


@step
def monthly_life(
    ownership: OwnershipCost,
    *,
    discount_rate: float | None = None,
    criterion: str = "standard",
    factor: str = "maintenance",
    machine: str | None = None,
) -> MonthlyLife:
    """The month in which to replace a machine, by the standard criterion and by the paper's.

    ownership      from `ownership_cost`
    discount_rate  a fraction a year; by default the paper's
    criterion      that the what-if panel draws: "standard" or "paper"
    factor         on the panel's axis: "price", "operating" or "maintenance"
    machine        its name; by default the table's

    >>> orders, operating = el.example("drilling_orders"), el.example("drilling_operating")
    >>> costs = el.read_monthly_costs(orders, operating_file=operating)
    >>> found = el.monthly_life(el.ownership_cost(el.fit_trends(costs)))
    >>> found.life, found.paper_method_life
    (104, 115)
    """
    if not isinstance(ownership, OwnershipCost):
        raise InputError("ownership must be the result of ownership_cost.")
    values, taken = _or_papers({"discount_rate": discount_rate})
    model = replace(ownership.model, discount_rate=checks.rate("discount_rate", values["discount_rate"]))
    axes = SimpleNamespace(
        criterion=checks.choice("criterion", criterion, view.CRITERIA),
        factor=checks.choice("factor", factor, FACTORS),
    )
    return MonthlyLife(
        ownership, model, machine or ownership.trends.costs.name, ownership.borrowed | taken, axes
    )
