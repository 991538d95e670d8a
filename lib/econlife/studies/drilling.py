"""Economic life from monthly costs: the drilling machine study."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from econlife import checks, workbook
from econlife.errors import InputError
from econlife.models.arrays import near_optimal
from econlife.models.defender import Replacement
from econlife.models.drilling import FACTORS, Machine, Regression
from econlife.models.life import EconomicLife, economic_life
from econlife.studies.examples import matches
from econlife.studies.resale import ResaleRule, resale_rule
from econlife.studies.result import Answer, Exhibit, Result, settings_of, step
from econlife.studies.trends import CostTrends
from econlife.views import drilling as view
from econlife.views.figures import axes_for, life_chart
from econlife.views.life import NO_LIFE, borrowed, in_service, life_table, on_raw_records
from econlife.views.outcome import Control, Outcome
from econlife.views.tables import against_paper
from econlife.views.text import heading, say, warning

CASE = "drilling_machine"
SCRAP_SCALE = 5  # the paper's scrap value is kept for a price within this factor of the paper's


def _or_papers(given: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The values with the paper's in place of None, and those that were so taken."""
    defaults = workbook.paper(CASE)["defaults"]
    taken = {name: defaults[name] for name, value in given.items() if value is None}
    return given | taken, taken


def _monthly(
    costs: Callable[[str], np.ndarray], names: Iterable[str], downtime_share: float
) -> dict[str, Any]:
    """The machine's two costs. Downtime goes with maintenance, since better maintenance cuts both."""
    downtime = costs("downtime") if "downtime" in names else 0
    return {
        "maintenance": costs("maintenance") * (1 + downtime_share) + downtime,
        "operating": costs("operating"),
    }


@dataclass(frozen=True, eq=False, repr=False)
class OwnershipCost(Result):
    """What a machine has cost by each month of its age, undiscounted.

    table  month, running cost in it, resale value at its end, and total ownership cost to then (Eq. 10)
    """

    trends: CostTrends
    model: Machine = field(repr=False)
    borrowed: dict[str, Any]  # the paper's values that stand in for the user's
    resale: ResaleRule | None
    downtime_share: float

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
    resale_decline: Any = None,
    installation_cost: float = 0,
    lost_production: float = 0,
    downtime_share: float = 0,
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
    resale_decline   the fraction lost each year, or sale prices, in place of a scrap value
    installation_cost, lost_production  in money, at each replacement
    downtime_share   the production lost to repairs, as a share of maintenance
    search_months    the oldest age to work out; it is raised to take in the table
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
    if price is None:
        trends._refuse_unless_in_scale(values["price"])
    size = checks.positive("price", values["price"]) / workbook.paper(CASE)["defaults"]["price"]
    planned = checks.whole("planned_life", values["planned_life"], 12)
    resale = None if resale_decline is None else resale_rule(resale_decline)
    if resale is not None:
        taken = {name: value for name, value in taken.items() if name == "price"}
        values["first_day_value"] = 1 if first_day_value is None else first_day_value
        left = (1 - min(resale.decline, 0.999)) ** (planned / 12)
        values["scrap_value"] = values["price"] * values["first_day_value"] * left
    elif scrap_value is None and not 1 / SCRAP_SCALE <= size <= SCRAP_SCALE:
        values["scrap_value"] = taken["scrap_value"] = float(f"{size * taken['scrap_value']:.3g}")
    searched = checks.whole("search_months", search_months, 12)
    if trends.costs.case is None and max(trends._last_age + 12, planned) > searched:
        searched = min(round(1.5 * max(trends._last_age + 12, planned)), checks.MAX_PERIODS)
    months = np.arange(1, searched + 1)
    share = checks.number("downtime_share", downtime_share, 0)
    changeover = checks.number("installation_cost", installation_cost, 0)
    changeover += checks.number("lost_production", lost_production, 0)
    machine = Machine(
        price=values["price"],
        **_monthly(lambda name: np.maximum(trends.curves[name](months), 0), trends.curves, share),
        first_day=values["first_day_value"],
        scrap=values["scrap_value"],
        planned_life=planned,
        discount_rate=0,
        scenario=(price_increase, operating_reduction, maintenance_reduction),
        changeover=changeover,
    )
    return OwnershipCost(trends, machine, taken, resale, share)


@dataclass(frozen=True, eq=False, repr=False)
class MonthlyLife(Answer):
    """The age at which to replace a machine, in months.

    life               by the standard criterion; None where the data cannot tell it
    cost               the equivalent monthly cost at that life, or None
    paper_method_life  by the paper's Eq. 12, or None
    raw_life           by the table's own figures, with no curve; None if that is its last month
    months_left        for the machine in service, or None
    table              the equivalent monthly cost for each age at replacement
    """

    ownership: OwnershipCost
    model: Machine = field(repr=False)
    machine: str
    borrowed: dict[str, Any]
    panel_axes: SimpleNamespace  # the criterion and the factor that the panel draws
    current_age: int

    @property
    def _currency(self) -> str:
        return self.ownership.trends.costs.currency

    @property
    def _fits(self) -> list[Any]:
        return self.ownership.trends._fits_used

    @cached_property
    def _figures(self) -> dict[str, Any]:
        return self._bare_outcome.results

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

    @cached_property
    def _raw(self) -> EconomicLife | None:
        """On the table's own figures. A published case has none."""
        trends = self.ownership.trends
        if trends.costs.case:
            return None
        months = self.model.months
        costs = _monthly(lambda name: trends._raw(name, months), trends.curves, self.ownership.downtime_share)
        flows = replace(self.model, **costs).flows
        recorded = slice(trends._last_age)
        return economic_life(
            price=flows["price"],
            cost=flows["cost"][recorded],
            salvage=flows["salvage"][recorded],
            discount_rate=self.model.discount_rate,
            periods_per_year=12,
        )

    @property
    def raw_life(self) -> int | None:
        return None if self._raw is None or self._raw.at_boundary else self._raw.life

    @cached_property
    def _present(self) -> Replacement | None:
        return self.model.in_service(self.current_age) if self.current_age and self.life else None

    @property
    def months_left(self) -> int | None:
        return None if self._present is None or self._present.at_boundary else self._present.periods_left

    @property
    def _rider(self) -> str:
        """What the headline adds to the life."""
        said = [borrowed(self.borrowed) if self.ownership.trends.costs.case is None else ""]
        if self._present:
            said.insert(0, in_service(self._present, self.current_age, self._currency, "month"))
        return " ".join(said).strip()

    @cached_property
    def _raw_words(self) -> tuple[str, str]:
        return on_raw_records(self._raw, self.life, "month") if self._raw else ("", "")

    @property
    def cautions(self) -> list[str]:
        resale = self.ownership.resale
        said = [self._raw_words[1], *self.ownership.trends.cautions, *(resale.cautions if resale else ())]
        return [caution for caution in said if caution]

    @cached_property
    def _regressions(self) -> dict[str, Regression | None]:
        return {name: self.model.regression(name) if self.life else None for name in ("paper", "standard")}

    def _blocks(self) -> list[Any]:
        more = [self._raw_words[0], *self.ownership.trends.changes]
        verdict = view.verdict(self.model, self._currency, self._fits, self._rider, *more)
        return [heading(self.machine), verdict, warning(*self.cautions)]

    @property
    def _results(self) -> dict[str, Any]:
        by_paper = self._regressions["paper"]
        return {
            "answer": self._outcome().sentence,
            "units": {"life": "months", "cost": f"{self._currency} a month"},
            **self._figures,
            "raw_life": self.raw_life,
            "months_left": self.months_left,
            "regression": by_paper.coefficients if by_paper else None,
            "cautions": self.cautions,
        }

    @cached_property
    def _bare_outcome(self) -> Outcome:
        shown = SimpleNamespace(**vars(self.panel_axes), currency=self._currency)
        return view.outcome(self.model, shown, self._fits)

    def _outcome(self) -> Outcome:
        return self._bare_outcome.with_cautions([self._rider, *self.ownership.trends.changes, *self.cautions])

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
        if self.life is None:
            return Exhibit(pd.DataFrame(), [say(NO_LIFE)])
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
        if self.life is None:
            return Exhibit(pd.DataFrame(), [say(NO_LIFE)])
        machine = self.model
        lives = {factor: machine.trend(factor, view.LEVELS, "standard") for factor in FACTORS}
        blocks = [
            view.single_factors(machine),
            *(view.several_factors(machine, name) for name in ("paper", "standard")),
        ]
        return Exhibit(pd.DataFrame({"percent": view.LEVELS, **lives}), blocks)

    def regression(self) -> Exhibit:
        """Eq. 13: the months added to the best age by each percent of each factor."""
        if self.life is None:
            return Exhibit(pd.DataFrame(), [say(NO_LIFE)])
        found = {name: fitted.coefficients for name, fitted in self._regressions.items() if fitted}
        return Exhibit(pd.DataFrame(found), [view.regression_table(self._regressions)])

    def worth(self, maintenance_cuts: Any = None) -> Exhibit:
        """The extra price worth paying for a machine that needs less maintenance, by each cut in percent."""
        if self.life is None:
            return Exhibit(pd.DataFrame(), [say(NO_LIFE)])
        cuts = [5, 10, 20, 30, 50] if maintenance_cuts is None else np.atleast_1d(maintenance_cuts).tolist()
        rows = self.model.worth(cuts)
        return Exhibit(rows, [view.worth_table(rows, self._currency)])

    def against_paper(self) -> Exhibit | None:
        """The paper's printed figures beside recomputed ones, while the inputs are the paper's."""
        paper = workbook.paper(CASE)
        machine = self.model
        inputs = {name: [None, value] for name, value in paper["defaults"].items()} | paper["inputs"]
        by_paper = self._regressions["paper"]
        extras = ("installation_cost", "lost_production", "downtime_share")
        is_published = self.ownership.trends.costs.case and matches(
            settings_of(self), inputs | {"curves": None, "resale_decline": None} | dict.fromkeys(extras, 0)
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
    current_age: int | None = None,
    criterion: str = "standard",
    factor: str = "maintenance",
    machine: str | None = None,
) -> MonthlyLife:
    """The month in which to replace a machine, by the standard criterion and by the paper's.

    ownership      from `ownership_cost`
    discount_rate  a fraction a year; by default the paper's
    current_age    of the machine in service, in months; 0 for none; by default that of its work orders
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
    costs = ownership.trends.costs
    if current_age is None:
        is_in_service = costs.orders is not None and costs.case is None
        current_age = ownership.trends._last_age if is_in_service else 0
    age = checks.whole("current_age", current_age)
    if age > len(model.months) - 12:
        raise InputError(f"current_age is {age} months. Set search_months to {age + 12} or more.")
    return MonthlyLife(ownership, model, machine or costs.name, ownership.borrowed | taken, axes, age)
