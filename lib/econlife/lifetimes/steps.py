"""The age at which to replace units before they fail."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from econlife import checks
from econlife.core.age_replacement import AgePolicy
from econlife.defaults import HORIZON, SCENARIO_FACTOR
from econlife.display.calculation import Calculation
from econlife.display.figures import axes_for
from econlife.display.first_page import FirstPage
from econlife.display.outcome import DISCOUNT_RATE, Control, Outcome, Settings, amount
from econlife.display.result import Answer, Exhibit
from econlife.display.steps import step
from econlife.display.text import NO_CURRENCY, Shown, answer, heading, money, notes, percent, say, warning
from econlife.errors import InputError
from econlife.inputs.formats.cells import Source
from econlife.lifetimes import charts, tables, words
from econlife.lifetimes.first_page import first_page
from econlife.lifetimes.fitting import Lifetimes, fit_lifetimes
from econlife.lifetimes.model import IN_A_YEAR, Group, GroupPolicy
from econlife.lifetimes.workbook import calculation

LONGEST_HORIZON = 50  # years; set by judgement


@dataclass(frozen=True, eq=False, repr=False)
class ReplacementAge(Answer):
    """When to replace units that fail. Ages are in the unit of the lifetimes.

    With several classes the advice is by class, and the first five figures are for all taken as one.

    age               the planned age with the lowest long-run cost; None means to run to failure
    cost              of one unit under that advice, for each unit of age
    cost_to_failure   the same, if it is run to failure
    near_optimal      the range of ages that cost within 1% of the best; None with no planned age
    age_interval      the 90% range of the best age; its upper end is None where the records set none
    age_by_class      each class's planned age, by name
    cautions          the doubts that could change the answer
    table             the cost for each planned age
    """

    lifetimes: Lifetimes
    overall: GroupPolicy
    plans: list[GroupPolicy]
    discount_rate: float
    currency: str

    @property
    def age(self) -> float | None:
        return self.overall.policy.age

    @property
    def cost(self) -> float:
        return self.overall.policy.cost

    @property
    def cost_to_failure(self) -> float:
        return self.overall.policy.cost_to_failure

    @property
    def near_optimal(self) -> tuple[float, float] | None:
        return self.overall.policy.near_optimal

    @property
    def age_interval(self) -> tuple[float, float | None] | None:
        return self.overall.age_interval

    @property
    def age_by_class(self) -> dict[str, float | None]:
        return {plan.group.name: plan.policy.age for plan in self.plans if plan.group.name}

    @property
    def table(self) -> pd.DataFrame:
        ages = charts.cost_by_age(self.overall, self._unit)[0]
        return pd.DataFrame({"age": ages, "cost": self.overall.policy.cost_at(ages)})

    @property
    def cautions(self) -> list[str]:
        own = [plan for plan in self.plans if not plan.group.is_borrowed] or [self.overall]
        doubts = [doubt for plan in own for doubt in words.doubts_about_policy(plan, self._unit)]
        return [*self.lifetimes.cautions, *doubts]

    @property
    def _unit(self) -> str:
        return self.lifetimes.unit

    @property
    def _why_no_outlook(self) -> str:
        if not self.overall.group.in_service.size:
            return "No unit on the list is in service, so there is nothing to look ahead to."
        if not self.overall.use_per_year:
            return f"To see the years ahead, set use_per_year to the {self._unit} that a unit does in a year."
        return ""

    def _years(self, horizon: int) -> pd.DataFrame:
        by_class = [plan.by_year(horizon) for plan in self.plans]
        return pd.concat(by_class).groupby("year").sum().reset_index()

    @cached_property
    def _next_year(self) -> pd.Series | None:
        return None if self._why_no_outlook else self._years(1).iloc[0]

    def _blocks(self) -> list[Shown]:
        policy = self.overall.policy
        details = words.details(self.plans[0], self._unit, self.currency) if len(self.plans) == 1 else []
        details.insert(1, words.yearly_saving(self.plans, self.currency))
        if (ahead := self._next_year) is not None:
            details.append(words.next_year(ahead.failures, ahead.planned, ahead.failures_if_left))
        details.append(words.basis(self.lifetimes.everything))
        assumed = [
            f"A planned replacement costs {money(policy.planned_cost, self.currency)}, "
            "and one after a failure "
            f"{money(policy.failure_cost, self.currency)} in all.",
            f"Money is discounted at {percent(self.discount_rate)} a year." if self.discount_rate else "",
            "Each unit is followed by a new one like it, at once. Running costs do not change with age.",
            "A unit that was removed without failing was no nearer to failure than others of its age.",
            *self.lifetimes._notes,
        ]
        return [
            heading(f"The units in {self.lifetimes.records.name}"),
            answer(words.headline(self.plans, self._unit), *details),
            warning(*self.cautions),
            tables.policies(self.plans, self._unit, self.currency),
            notes("What is assumed", assumed),
        ]

    @property
    def _sentence(self) -> str:
        return " ".join([words.headline(self.plans, self._unit), *self.cautions])

    @property
    def _results(self) -> dict[str, object]:
        ahead = self._next_year
        return {
            "answer": self._sentence,
            "units": {"age": self._unit, "median_life": self._unit},
            "age": self.age,
            "age_interval": self.age_interval,
            "near_optimal": self.near_optimal,
            "age_by_class": self.age_by_class,
            "cost": self.cost,
            "cost_to_failure": self.cost_to_failure,
            "family": self.lifetimes.family,
            "law_parameters": self.lifetimes.parameters,
            "median_life": self.lifetimes.median_life,
            "failures_next_year": None if ahead is None else ahead.failures,
            "planned_next_year": None if ahead is None else ahead.planned,
            "cautions": self.cautions,
        }

    def _outcome(self) -> Outcome:
        """With several classes, the picture is of the largest."""
        plan = self.plans[0]
        span, per = words.cost_unit(plan, self._unit)
        of_class = f", for {plan.group.name}" if plan.group.name else ""
        figures = {"age": (f"Planned age ({self._unit})", self.age)} if len(self.plans) == 1 else {}
        if (ahead := self._next_year) is not None:
            figures["failures_next_year"] = ("Failures next year", ahead.failures)
            figures["planned_next_year"] = ("Planned replacements next year", ahead.planned)
        return Outcome(
            self._sentence,
            figures,
            *charts.cost_by_age(plan, self._unit),
            labels=(f"Planned age ({self._unit}){of_class}", f"Cost of a unit ({self.currency} {per})"),
            point=(plan.policy.age, span * plan.policy.cost) if plan.policy.age else None,
            y_range=(0, 1.6 * span * plan.policy.cost_to_failure),
            brief=(words.headline(self.plans, self._unit, figures=2), ""),
        )

    def _first_page(self) -> FirstPage:
        return first_page(
            self.lifetimes, self.plans, self._next_year, self.cautions, self.discount_rate, self.currency
        )

    def _calculation(self) -> Calculation:
        years = None if self._why_no_outlook else self._years(HORIZON)
        return calculation(self.overall, self.plans, years, self.discount_rate, self._unit, self.currency)

    def _controls(self, settings: Settings) -> list[Control]:
        policy = self.overall.policy
        laws = {"The best fit": "auto"} | {
            name.capitalize(): family for family, name in words.LAW_NAMES.items()
        }
        controls = [
            amount("planned_cost", f"A planned replacement ({self.currency})", policy.planned_cost),
            amount("failure_cost", f"One after a failure ({self.currency})", policy.failure_cost),
            DISCOUNT_RATE,
            Control("family", "Pattern of failure", options=laws),
        ]
        if self._unit not in IN_A_YEAR:
            controls.append(
                amount("use_per_year", f"Use in a year ({self._unit})", self.lifetimes.median_life)
            )
        names = sorted(self.lifetimes.records.units["class"].unique())
        if len(names) > 1:
            classes = {"Every class": None} | {name: name for name in names}
            controls.insert(0, Control("asset_class", "Class", options=classes, rebases=True))
        return controls

    def _scenario(self) -> dict[str, object]:
        return {"failure_cost": SCENARIO_FACTOR * self.overall.policy.failure_cost}

    def plot(self, ax: Axes | None = None) -> Axes:
        """The long-run cost by planned age, beside that of running to failure."""
        title = self.lifetimes._titled("The cost of each planned age")
        return charts.cost_chart(self.plans, self._unit, self.currency, title, axes_for(ax)).axes

    def by_year(self, horizon: int | None = HORIZON) -> Exhibit:
        """Expected failures, planned replacements and cost by year, and the same with none planned."""
        horizon = checks.whole("horizon", HORIZON if horizon is None else horizon, 1, LONGEST_HORIZON)
        if self._why_no_outlook:
            return Exhibit(pd.DataFrame(), [say(self._why_no_outlook)])
        years = self._years(horizon)
        return Exhibit(years, [tables.by_year(years, self.currency)])

    def ranking(self) -> Exhibit:
        """The units in service, by their chance of failing next year."""
        if self._why_no_outlook:
            return Exhibit(pd.DataFrame(), [say(self._why_no_outlook)])
        units = pd.concat([plan.units() for plan in self.plans])
        units = units.sort_values(["chance_of_failing", "age"], ascending=False, ignore_index=True)
        return Exhibit(units, [tables.ranking(units, self._unit)])


def _use_per_year(unit: str, stated: float | None, discount_rate: float) -> float | None:
    if unit in IN_A_YEAR and stated:
        raise InputError(
            f"The ages are in {unit}, so use_per_year is not needed. Leave it out, or set unit.",
            settings=["use_per_year", "unit"],
        )
    use = checks.positive("use_per_year", stated) if stated else IN_A_YEAR.get(unit)
    if discount_rate and use is None:
        raise InputError(
            f"The ages are in {unit}, and discounting needs years. "
            f"Set use_per_year to the {unit} that a unit "
            "does in a year, or discount_rate to 0.",
            settings=["use_per_year", "discount_rate"],
        )
    return use


@step
def replacement_age(
    lifetimes: Lifetimes | Source,
    *,
    planned_cost: float,
    failure_cost: float,
    discount_rate: float = 0,
    use_per_year: float | None = None,
    currency: str = NO_CURRENCY,
) -> ReplacementAge:
    """Find the planned age with the lowest long-run cost, and set it beside running to failure.

        C(a) = (failure_cost (1 - S(a)) + planned_cost S(a)) / the integral of S from 0 to a
        where S is the chance of surviving to an age

    lifetimes      the result of `fit_lifetimes`, or a table for it
    planned_cost   of replacing a unit that still works, in money
    failure_cost   of replacing one that has failed, in all: the unit, the damage and the lost output
    discount_rate  a fraction a year, net of inflation
    use_per_year   where ages are in hours, distance or cycles: how many a unit does in a year
    currency       its name in sentences and figures

    >>> policy = el.replacement_age(el.example("lifetimes"), planned_cost=4000, failure_cost=20_000)
    >>> policy.cost < policy.cost_to_failure
    True
    """
    for name, cost in {"planned_cost": planned_cost, "failure_cost": failure_cost}.items():
        if cost is None:
            raise InputError(f"Set {name}: a list of lifetimes holds no costs.", settings=[name])
        checks.positive(name, cost)
    checks.rate("discount_rate", discount_rate)
    fitted = lifetimes if isinstance(lifetimes, Lifetimes) else fit_lifetimes(lifetimes)
    use = _use_per_year(fitted.unit, use_per_year, discount_rate)
    rate = float(np.log1p(discount_rate)) / (use or 1)

    def policy_for(group: Group) -> GroupPolicy:
        return GroupPolicy(group, AgePolicy(group.fit.law, planned_cost, failure_cost, rate), use)

    overall = policy_for(fitted.everything)
    plans = [policy_for(group) for group in fitted.groups] if len(fitted.groups) > 1 else [overall]
    return ReplacementAge(fitted, overall, plans, discount_rate, currency)
