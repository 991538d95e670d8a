"""Repair, rebuild or replace, with a quote in hand."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from econlife import checks, defaults
from econlife.core.ownership import Successor
from econlife.display.calculation import Calculation
from econlife.display.figures import axes_for
from econlife.display.first_page import FirstPage
from econlife.display.outcome import DISCOUNT_RATE, Control, Outcome, Settings, amount
from econlife.display.result import Answer, Exhibit, Result
from econlife.display.steps import public, redo, refuse_leftovers, step
from econlife.display.text import Shown, answer, count, heading, money, notes, percent, warning
from econlife.errors import InputError
from econlife.inputs.formats.cells import Source
from econlife.inputs.orders.coverage import MAX_AGE_YEARS
from econlife.machine.forecast.steps import cost_curve
from econlife.machine.history.steps import asset_history
from econlife.machine.other_costs import panel as other_costs_panel
from econlife.machine.other_costs import words as other_costs_words
from econlife.machine.other_costs.steps import OtherCosts, other_costs, other_from
from econlife.machine.records.steps import read_work_orders
from econlife.machine.repair import tables, words
from econlife.machine.repair.basis import Costs, Stated, basis_of, costs_from
from econlife.machine.repair.breakdown import Breakdown, Offer
from econlife.machine.repair.choices import Choices
from econlife.machine.repair.first_page import first_page, in_brief
from econlife.machine.repair.workbook import calculation
from econlife.methods import repair_limit
from econlife.methods.resale import ResaleRule

# These constants decide how far the table of limits runs. All were set by judgement.
TABLE_LIVES = 1.4  # It runs to this multiple of a new machine's economic life.
TABLE_YEARS_WITHOUT_LIFE = 15  # Where there is no economic life, it runs to this age.
TABLE_YEARS_PAST_AGE = 3  # It runs at least this many years past the machine's age.
TABLE_LENGTHS = (5, 40)  # Its last age is kept between these.


@dataclass(frozen=True, eq=False, repr=False)
class RepairDecision(Choices, Answer):
    """What to do with a machine that needs a repair.

    action                 "repair", "rebuild" or "replace"; None with no quote
    repair_limit           the most worth paying for the job advised, or else the best of those quoted
    repair_limit_interval  its range
    years_to_pay           that the job must last to pay for itself; None if it never does
    table                  the limit at each age
    cautions               the doubts that could change the answer
    """

    @property
    def repair_limit(self) -> float:
        return self._best.job.limit

    @property
    def repair_limit_interval(self) -> tuple[float, float]:
        return self._best.job.limit_interval

    @property
    def years_to_pay(self) -> float | None:
        quote = self._best.quote
        return None if quote is None else self.model.years_to_pay(self._best.job, quote)

    def _oldest_years(self) -> int:
        """The last age in the table of limits."""
        life = self.model.new_life
        usual = (
            TABLE_YEARS_WITHOUT_LIFE if life.at_boundary else TABLE_LIVES * life.life / self.model.per_year
        )
        return int(np.clip(max(usual, self._age_years + TABLE_YEARS_PAST_AGE), *TABLE_LENGTHS))

    @cached_property
    def table(self) -> pd.DataFrame:
        return self.model.by_age(self.years_gained, self._oldest_years())

    @property
    def cautions(self) -> list[str]:
        model = self.model
        said = list(self.basis.cautions)
        if model.new_life.at_boundary:
            said.append(
                "These costs give a new machine no economic life, so the limit leans on the far future."
            )
        if model.value_as_is > model.working_value(model.age):
            said.append(
                "Its value as it is exceeds its working value by the resale rule, so it stands for both."
            )
        return said

    @property
    def _headline(self) -> str:
        advice = words.headline(self.action, self._best, self.basis.currency)
        return f"{advice} {self.basis.headline_caveat}".strip()

    @property
    def _assumed_resale(self) -> list[str]:
        """It goes wherever the answer does."""
        said = "Its resale value is our assumption: give resale_decline if you know better."
        return [said] if self.basis.is_resale_assumed else []

    def _blocks(self) -> list[Shown]:
        model = self.model
        currency = self.basis.currency
        assumed = [
            f"A new machine costs {money(model.terms.price, currency)}. "
            f"This one is {count(round(self._age_years, 1), 'year')} old, "
            f"and would fetch {money(model.value_as_is, currency)} as it is.",
            f"Money is discounted at {percent(model.terms.discount_rate)} a year, net of inflation.",
            "A repair returns it to the usual state for its age.",
            *self.basis.notes,
            *other_costs_words.assumptions(model.terms.added, model.successor, currency),
        ]
        if self.years_gained:
            assumed.insert(
                3,
                f"A rebuild makes it {count(self.years_gained, 'year')} younger, in upkeep and resale value.",
            )
        details = words.details(model, self.action, self._best, currency)
        return [
            heading(self.basis.subject),
            answer(self._headline, *details, self._switching, *self._assumed_resale),
            warning(*self.cautions),
            tables.options_table(model, self.offers, self.action, currency),
            notes("What is assumed", assumed),
        ]

    @property
    def saving_to_switch(self) -> float | None:
        """The further yearly saving in a successor's running costs at which replacing now pays."""
        best = self._best
        if best.quote is None:
            return None
        return self.model.saving_to_switch(best.quote, self.years_gained if best.action == "rebuild" else 0)

    @property
    def _switching(self) -> str:
        """The saving at which a successor that differs would turn the decision, in words."""
        if self.model.successor == Successor() or self.action is None:
            return ""
        if self.saving_to_switch is None:
            return (
                "The job adds more to its resale value than it costs, "
                "so it pays whatever the successor saves."
            )
        return other_costs_words.switching(self.saving_to_switch, self.basis.currency)

    @property
    def _results(self) -> dict[str, object]:
        return {
            "answer": " ".join([self._headline, *self._assumed_resale, *self.cautions]),
            "units": {"repair_limit": self.basis.currency, "action": ""},
            "action": self.action,
            "repair_limit": self.repair_limit,
            "repair_limit_interval": self.repair_limit_interval,
            "limits": {offer.action: offer.job.limit for offer in self.offers},
            "years_to_pay": self.years_to_pay,
            "saving_to_switch": self.saving_to_switch,
            "age_years": self._age_years,
            "costs_from": self.basis.source,
            "cautions": self.cautions,
        }

    def _outcome(self) -> Outcome:
        currency = self.basis.currency
        gained = self.years_gained if self._best.action == "rebuild" else 0
        ages = np.unique(np.linspace(1, self._oldest_years(), 12).round().astype(int))
        central = self.model.on_expected_curve
        limits = [max(central.job(gained, age * central.per_year).limit, 0) for age in ages]
        quote = self._best.quote
        figures = {
            "repair_limit": (f"Most worth paying ({currency})", self.repair_limit),
            "years_to_pay": ("Years it must last", self.years_to_pay),
        }
        return Outcome(
            " ".join([self._headline, *self._assumed_resale, *self.cautions]),
            figures,
            ages,
            np.array(limits),
            ("Age (years); the dot is the quote", f"Most worth paying ({currency})"),
            point=None if quote is None else (self._age_years, quote),
            y_range=(0, max(*limits, quote or 0, 1)),
            brief=in_brief(self),
        )

    def _first_page(self) -> FirstPage:
        return first_page(
            self, self.table, self.cautions, lambda parameter, value: redo(self, {parameter: value}).action
        )

    def _calculation(self) -> Calculation:
        has_usual_life = self.basis.source != "table" and self._settings["usual_life"] is not None
        return calculation(self.model, self.offers, has_usual_life, self.basis.currency)

    def _controls(self, settings: Settings) -> list[Control]:
        currency = self.basis.currency
        price = self.model.terms.price
        controls = [
            amount("quote", f"The quote ({currency})", price, 1, value=0),
            amount("price", f"Price of a new machine ({currency})", price),
            amount("value_as_is", f"Its value as it is ({currency})", price, 0.3),
            Control("years_gained", "Years gained, if it is a rebuild", (0, 15, 0.5)),
        ]
        if self.basis.source != "work orders":
            controls.append(Control("age", "Its age (years)", (1, 40, 1)))
        if self.basis.source == "guesses":
            controls.append(amount("last_year_cost", f"Last year's upkeep ({currency})", price, 0.5))
            controls.append(Control("usual_life", "Usual life (years)", (2, 40, 0.5)))
        return [*controls, DISCOUNT_RATE, *other_costs_panel.controls(settings, price, currency)]

    def _scenario(self) -> dict[str, object]:
        return {"price": defaults.SCENARIO_FACTOR * self.model.terms.price}

    def plot(self, ax: Axes | None = None) -> Axes:
        """The limit by age, beside the 50% rule and the quote."""
        quotes = {
            f"{offer.action.capitalize()} quote": (self._age_years, offer.quote)
            for offer in self.offers
            if offer.quote is not None
        }
        title = f"The most worth paying, by age{self.basis.title_suffix}"
        return repair_limit.limit_chart(
            self.table, self.model.terms.price, self.basis.currency, title, quotes, axes_for(ax)
        ).axes

    def by_age(self) -> Exhibit:
        """The limit at each age, to pin up."""
        title = f"Repair limits by age{self.basis.title_suffix}"
        return Exhibit(
            self.table, [tables.limits_table(self.table, self.model.terms.price, self.basis.currency, title)]
        )

    def parts(self) -> Exhibit:
        """The equivalent yearly cost, part by part, of the mended machine and of a new one."""
        model = self.model
        columns = {
            f"After a {offer.action}": offer.job.held.yearly_parts(
                round(max(offer.job.years_kept, 1) * model.per_year)
            )
            for offer in self.offers
        }
        new = replace(model.new_machine, upkeep=model.new_machine.upkeep[0])
        parts = pd.DataFrame(columns | {"A new one": new.yearly_parts(model.new_life.life)})
        return Exhibit(parts, [other_costs_words.parts_table(parts, list(parts), self.basis.currency)])


@step
def _decide(
    costs: Costs,
    other: OtherCosts,
    price: float | None,
    age: float | None,
    quote: float | None,
    rebuild_quote: float | None,
    last_year_cost: float | None,
    usual_life: float | None,
    resale_decline: ResaleRule | Source | None,
    kind: str | None,
    currency: str | None,
    value_as_is: float = 0,
    years_gained: float = 0,
    discount_rate: float = defaults.DISCOUNT_RATE,
) -> RepairDecision:
    """The last step of `repair_or_replace`, which a panel can run again without refitting the costs."""
    if price is None:
        raise InputError("Set price to that of a new machine.", settings=["price"])
    stated = Stated(
        price=checks.positive("price", price),
        age=None if age is None else checks.number("age", age, 0, MAX_AGE_YEARS),
        last_year_cost=last_year_cost,
        usual_life=usual_life,
        resale_decline=resale_decline,
        kind=kind,
        discount_rate=checks.rate("discount_rate", discount_rate),
        currency=currency,
        years_gained=checks.number("years_gained", years_gained, 0, 100),
    )
    basis = basis_of(costs, stated, other)
    as_is = checks.number("value_as_is", value_as_is, 0, price)
    model = Breakdown(basis.upkeep, basis.terms, basis.age, basis.wear, as_is, other.successor)
    gained = stated.years_gained
    for name, amount_asked in {"quote": quote, "rebuild_quote": rebuild_quote}.items():
        checks.number(name, amount_asked or 0, 0)
    if rebuild_quote is not None and not gained:
        raise InputError(
            "rebuild_quote needs years_gained: the years that the rebuild takes off its age.",
            settings=["rebuild_quote", "years_gained"],
        )
    if gained and rebuild_quote is None:
        quote, rebuild_quote = None, quote
    offers = [Offer("repair", model.job(), quote)]
    if gained:
        offers.append(Offer("rebuild", model.job(gained), rebuild_quote))
    return RepairDecision(basis, model, offers, gained)


@public
def repair_or_replace(
    costs: Source | Result | None = None,
    *,
    price: float,
    age: float | None = None,
    quote: float | None = None,
    value_as_is: float = 0,
    years_gained: float = 0,
    rebuild_quote: float | None = None,
    last_year_cost: float | None = None,
    usual_life: float | None = None,
    discount_rate: float = defaults.DISCOUNT_RATE,
    resale_decline: ResaleRule | Source | None = None,
    kind: str | None = None,
    other: OtherCosts | None = None,
    currency: str | None = None,
    **settings: Any,
) -> RepairDecision:
    """Decide between repairing a machine, rebuilding it, and selling it as it is to buy a new one.

        limit = max over n of (sum_k((EC - c_k) v^k) + S_n v^n) - its value as it is
        with a new machine's equivalent cost EC, this one's costs c and resale value S, and discount factor v

    costs           work orders or a table by age; or the result of `cost_curve` or `fit_trends`; or None
    price           of a new machine
    age             in years; with work orders, by default theirs
    quote           for the repair; or for the rebuild, if there are `years_gained` and no `rebuild_quote`
    value_as_is     what it would fetch broken
    years_gained    that a rebuild takes off its age
    last_year_cost  with `usual_life` in years, two guesses that stand in for `costs`
    discount_rate   a fraction a year, net of inflation
    resale_decline  as in `assess_asset`; by default a table's salvage, or else the usual curve for its `kind`
    other           from `other_costs`
    currency        its name in sentences and figures
    settings        any argument of `other_costs`, or of the steps that read the costs

    >>> found = el.repair_or_replace(price=400_000, age=4, quote=60_000, last_year_cost=50_000, usual_life=10)
    >>> found.action
    'repair'
    """
    settings = {name: value for name, value in settings.items() if value is not None}
    other = other_from(other, settings)
    fitted = costs_from(costs, age, settings)
    refuse_leftovers(settings, repair_or_replace, [read_work_orders, asset_history, cost_curve, other_costs])
    return _decide(
        fitted,
        other,
        price,
        age,
        quote,
        rebuild_quote,
        last_year_cost,
        usual_life,
        resale_decline,
        kind,
        currency,
        value_as_is,
        years_gained,
        discount_rate,
    )
