"""Economic life from monthly costs: the drilling machine study."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from econlife import checks, workbook
from econlife.core.arrays import near_optimal
from econlife.core.defender import Replacement
from econlife.core.economic_life import EconomicLife
from econlife.core.fitting import CurveFit
from econlife.display.calculation import Calculation
from econlife.display.figures import axes_for, life_chart
from econlife.display.outcome import Control, Outcome, Settings
from econlife.display.result import Answer, Exhibit
from econlife.display.steps import settings_of, step
from econlife.display.text import Shown, heading, say, warning
from econlife.errors import InputError
from econlife.papers.drilling import charts, panel, tables, words
from econlife.papers.drilling.model import CASE, FACTORS, LEVELS, NEAR, Machine, Regression
from econlife.papers.drilling.ownership import OwnershipCost, maintenance_with_downtime, or_the_papers
from econlife.papers.drilling.workbook import calculation
from econlife.papers.life import NO_LIFE, in_service, life_table, on_raw_records, whole_or_none
from econlife.papers.published import against_paper, borrowed, matches


@dataclass(frozen=True, eq=False, repr=False)
class MonthlyLife(Answer):
    """The age at which to replace a machine, in months.

    life               by the standard criterion; None where the data cannot tell it
    cost               the equivalent monthly cost at that life, or None
    paper_method_life  by the paper's Eq. 12, or None
    raw_life           by the table's own figures, with no curve; None if that is its last month
    lowest_months      where each criterion is lowest, even if the data cannot support that as a life
    discount_rate      as used
    months_left        for the machine in service, or None
    table              the equivalent monthly cost for each age at replacement
    """

    ownership: OwnershipCost
    model: Machine = field(repr=False)
    machine: str
    borrowed: dict[str, float]  # the paper's values that stand in for the user's
    panel_axes: panel.PanelAxes
    current_age: int

    @property
    def _currency(self) -> str:
        return self.ownership.trends.costs.currency

    @property
    def _fits(self) -> list[CurveFit]:
        return self.ownership.trends.model.deciding_fits

    @cached_property
    def _figures(self) -> dict[str, float | None]:
        return self._bare_outcome.results

    @property
    def life(self) -> int | None:
        return whole_or_none(self._figures["life"])

    @property
    def cost(self) -> float | None:
        return self._figures["cost"]

    @property
    def paper_method_life(self) -> int | None:
        return whole_or_none(self._figures["paper_method_life"])

    @property
    def discount_rate(self) -> float:
        return self.model.discount_rate

    @property
    def lowest_months(self) -> dict[str, int]:
        return {"standard": self.model.standard.life, "paper": self.model.paper.life}

    @property
    def table(self) -> pd.DataFrame:
        return self.model.standard.table

    @cached_property
    def _raw(self) -> EconomicLife | None:
        """On the table's own figures. A published case has none."""
        trends = self.ownership.trends
        if trends.costs.is_published:
            return None
        costs = {part: trends.model.as_recorded(part, self.model.months) for part in trends.curves}
        maintenance = maintenance_with_downtime(costs, self.ownership.downtime_share)
        as_recorded = replace(self.model, maintenance=maintenance, operating=costs["operating"])
        return as_recorded.standard_over(trends.model.last_age)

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
        said = ["" if self.ownership.trends.costs.is_published else borrowed(self.borrowed)]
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

    def _blocks(self) -> list[Shown]:
        resale = self.ownership.resale
        rule = resale.headline if resale and not resale.is_own else ""
        more = [self._raw_words[0], rule, *self.ownership.trends.changes]
        verdict = words.verdict(self.model, self._currency, self._fits, self._rider, *more)
        return [heading(self.machine), verdict, warning(*self.cautions)]

    @property
    def _results(self) -> dict[str, object]:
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
        return panel.outcome(self.model, self.panel_axes, self._currency, self._fits)

    def _outcome(self) -> Outcome:
        return self._bare_outcome.with_cautions([self._rider, *self.ownership.trends.changes, *self.cautions])

    def _calculation(self) -> Calculation:
        return calculation(self.model, self.life is not None, self._currency)

    def _controls(self, settings: Settings) -> list[Control]:
        return panel.controls()

    def _scenario(self) -> dict[str, object]:
        return {"price_increase": self.model.scenario[0] + 20}

    def plot(self, ax: Axes | None = None) -> Axes:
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
        return Exhibit(pd.DataFrame(curves), [charts.criteria(machine, self._currency), by_age])

    def scenarios(self) -> Exhibit:
        """The best age as the price rises and the running costs fall, by up to half."""
        if self.life is None:
            return Exhibit(pd.DataFrame(), [say(NO_LIFE)])
        machine = self.model
        lives = {factor: machine.trend(factor, LEVELS, "standard") for factor in FACTORS}
        blocks: list[Shown] = [
            charts.single_factors(machine),
            *(charts.several_factors(machine, name) for name in ("paper", "standard")),
        ]
        return Exhibit(pd.DataFrame({"percent": LEVELS, **lives}), blocks)

    def regression(self) -> Exhibit:
        """Eq. 13: the months added to the best age by each percent of each factor."""
        if self.life is None:
            return Exhibit(pd.DataFrame(), [say(NO_LIFE)])
        found = {name: fitted.coefficients for name, fitted in self._regressions.items() if fitted}
        return Exhibit(pd.DataFrame(found), [tables.regression_table(self._regressions)])

    def worth(self, maintenance_cuts: ArrayLike | None = None) -> Exhibit:
        """The extra price worth paying for a machine that needs less maintenance, by each cut in percent."""
        if self.life is None:
            return Exhibit(pd.DataFrame(), [say(NO_LIFE)])
        cuts = [5, 10, 20, 30, 50] if maintenance_cuts is None else np.atleast_1d(maintenance_cuts).tolist()
        rows = self.model.worth(cuts)
        return Exhibit(rows, [tables.worth_table(rows, self._currency)])

    def against_paper(self) -> Exhibit | None:
        """The paper's printed figures beside recomputed ones, while the inputs are the paper's."""
        paper = workbook.paper(CASE)
        machine = self.model
        inputs = {name: [None, value] for name, value in paper["defaults"].items()} | paper["inputs"]
        by_paper = self._regressions["paper"]
        extras = ("installation_cost", "lost_production", "downtime_share")
        is_published = self.ownership.trends.costs.is_published and matches(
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
            "range": [index + 1 for index in near_optimal(as_printed, (1 + NEAR) * as_printed.min())],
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

        standard: EC(i) = (P - S(i) v^i + sum_k(c_k v^k)) / sum_k(v^k),    with v = (1 + r)^(-1/12)
        the paper's: TOC(i) v^i T / i,    where T is the planned life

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
    values, taken = or_the_papers({"discount_rate": discount_rate})
    model = replace(ownership.model, discount_rate=checks.rate("discount_rate", values["discount_rate"]))
    axes = panel.PanelAxes(
        criterion=checks.choice("criterion", criterion, words.CRITERIA),
        factor=checks.choice("factor", factor, FACTORS),
    )
    costs = ownership.trends.costs
    if current_age is None:
        is_in_service = costs.orders is not None and not costs.is_published
        current_age = ownership.trends.model.last_age if is_in_service else 0
    age = checks.whole("current_age", current_age)
    if age > len(model.months) - 12:
        raise InputError(
            f"current_age is {age} months. Set search_months to {age + 12} or more.",
            settings=["current_age", "search_months"],
        )
    return MonthlyLife(ownership, model, machine or costs.name, ownership.borrowed | taken, axes, age)
