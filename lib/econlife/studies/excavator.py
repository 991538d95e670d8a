"""Economic life from yearly costs: the bucket wheel excavator study."""

from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from econlife import checks, workbook
from econlife.errors import InputError
from econlife.inputs.by_age import read_columns
from econlife.models.arrays import floats
from econlife.models.excavator import OWN_DECLINE, Excavator, values_by_age
from econlife.models.life import EconomicLife
from econlife.studies.examples import example, matches
from econlife.studies.resale import ResaleRule, resale_rule
from econlife.studies.result import Answer, Exhibit, settings_of, step
from econlife.studies.trends import CostTrends
from econlife.views import excavator as view
from econlife.views.figures import axes_for, life_chart
from econlife.views.life import NO_LIFE, borrowed, life_table, on_raw_records
from econlife.views.outcome import Control, Outcome
from econlife.views.tables import against_paper
from econlife.views.text import heading, percent, say, warning

CASE = "bucket_wheel_excavator"


@dataclass(frozen=True, eq=False, repr=False)
class YearlyLife(Answer):
    """The age at which to replace a long-lived machine, in years.

    life        None where the data cannot tell it
    cost        the average yearly cost G at that life, or None
    years_left  for the machine in service, or None
    raw_life    by the table's own figures, with no curve; None if that is its last year
    table       G and its parts for each age at replacement
    """

    trends: CostTrends
    model: Excavator = field(repr=False)
    current_age: int
    machine: str
    borrowed: dict[str, Any]
    resale: ResaleRule | None
    _raw: EconomicLife | None  # on the table's own figures

    @property
    def _currency(self) -> str:
        return self.trends.costs.currency

    @property
    def _terms(self) -> SimpleNamespace:
        model = self.model
        return SimpleNamespace(
            currency=self._currency,
            current_age=self.current_age,
            discount_rate=model.discount_rate,
            tax_rate=model.tax_rate,
        )

    @cached_property
    def _bare_outcome(self) -> Outcome:
        return view.outcome(self.model, self._terms, self.trends._fits_used)

    @property
    def life(self) -> Any:
        return self._bare_outcome.results["life"]

    @property
    def cost(self) -> float | None:
        return self._bare_outcome.results["cost"]

    @property
    def years_left(self) -> Any:
        return self._bare_outcome.results["years_left"]

    @property
    def raw_life(self) -> int | None:
        return None if self._raw is None or self._raw.at_boundary else self._raw.life

    @property
    def table(self) -> pd.DataFrame:
        return self.model.life.table

    @property
    def _rider(self) -> str:
        return borrowed(self.borrowed) if self.trends.costs.case is None else ""

    @cached_property
    def _raw_words(self) -> tuple[str, str]:
        return on_raw_records(self._raw, self.life, "year") if self._raw else ("", "")

    @property
    def cautions(self) -> list[str]:
        said = [self._raw_words[1], *self.trends.cautions, *(self.resale.cautions if self.resale else ())]
        model = self.model
        if model.own_value is not None and np.size(model.own_value) == 1 and not model.has_liquidation:
            said.append(
                f"The present machine's value is taken to fall by {percent(OWN_DECLINE)} a year. "
                "To change that, give current_value as a list by year."
            )
        return [caution for caution in said if caution]

    def _blocks(self) -> list[Any]:
        more = [self._raw_words[0], *self.trends.changes]
        verdict = view.verdict(self.model, self._terms, self.trends._fits_used, self._rider, *more)
        return [heading(self.machine), verdict, warning(*self.cautions)]

    @property
    def _results(self) -> dict[str, Any]:
        outcome = self._outcome()
        units = {"life": "years", "cost": f"{self._currency} a year"}
        figures = outcome.results | {"raw_life": self.raw_life, "cautions": self.cautions}
        return {"answer": outcome.sentence, "units": units, **figures}

    def _outcome(self) -> Outcome:
        return self._bare_outcome.with_cautions([self._rider, *self.trends.changes, *self.cautions])

    def _controls(self, settings: SimpleNamespace) -> list[Control]:
        known = vars(settings) | {"currency": self._currency, "price": settings.price or self.model.price}
        return view.controls(SimpleNamespace(**known))

    def _scenario(self) -> dict[str, Any]:
        return {"maintenance_factor": 1.5 * self.model.maintenance_factor}

    def plot(self, ax: Any = None) -> Any:
        """Average yearly cost by age at replacement."""
        return life_chart(self.model.life, "year", self._currency, self.life is not None, axes_for(ax)).axes

    def by_age(self) -> Exhibit:
        """G and its parts for each age at replacement."""
        by_age = life_table(self.model.life, "year", self._currency, folded=True)
        return Exhibit(self.table, [view.liquidation_text(self.model, self._currency), by_age])

    def recursion(self) -> Exhibit:
        """Eqs. 1-7: the present cost from each year on, and the stopping rule."""
        if self.life is None:
            return Exhibit(pd.DataFrame(), [say(NO_LIFE)])
        rows = self.model.recursion(self.life) if self.model.discount_rate else pd.DataFrame()
        return Exhibit(rows, view.recursion(self.model, self._currency))

    def by_rate(self, rates: Any = None) -> Exhibit:
        """The paper's Table 1: G and F by age, at each of some discount rates."""
        if self.life is None and self.trends.costs.case is None:
            return Exhibit(pd.DataFrame(), [say(NO_LIFE)])
        rows = self.model.table([0.04, 0.06, 0.08] if rates is None else np.atleast_1d(rates).tolist())
        return Exhibit(rows, view.rates(rows, self._currency))

    def in_service(self) -> Exhibit:
        """The years left at each age, by Eq. 12 and by the sound comparison."""
        if self.life is None:
            return Exhibit(pd.DataFrame(), [say(NO_LIFE)])
        return Exhibit.of([view.variant_b(self.model, self._terms)])

    def against_paper(self) -> Exhibit | None:
        """The paper's printed figures beside recomputed ones, while the inputs are the paper's."""
        paper = workbook.paper(CASE)
        settings = settings_of(self) | {"price": self.model.price}
        if self.trends.costs.case is None or not matches(
            settings, paper["inputs"] | {"curves": None, "resale_decline": None}
        ):
            return None
        printed = read_columns(example(CASE), ["year", "cost", "G_4", "F_4", "G_6", "F_6", "G_8", "F_8"])
        return Exhibit.of(against_paper(paper, view.recomputed(self.model, printed)))


def _with_column(trends: CostTrends, name: str, given: Any, is_raw: bool = False) -> Any:
    """A cost given as a parameter, with the table's column of that name added."""
    if name not in trends.curves:
        return given
    listed = np.atleast_1d(floats(name, given, (0, 1)))

    def curve(age: np.ndarray) -> np.ndarray:
        recorded = trends._raw(name, age) if is_raw else trends.curves[name](age)
        return recorded + listed[np.minimum(age, len(listed)) - 1]

    return curve


@step
def yearly_life(
    trends: CostTrends,
    *,
    price: float | None = None,
    discount_rate: float = 0.06,
    current_age: int = 0,
    current_costs: Any = None,
    current_value: Any = None,
    maintenance_factor: float = 1,
    urgent_repairs: Any = 0,
    downtime: Any = 0,
    liquidation_value: Any = 0,
    resale_decline: Any = None,
    escalation: float = 0,
    tax_rate: float = 0,
    tax_life: int = 10,
    inflation: float = 0,
    search_years: int = 35,
    machine: str | None = None,
) -> YearlyLife:
    """The year in which to replace a machine that will be followed by others like it.

    trends              from `fit_trends`, on yearly costs
    price               of a new machine; by default the paper's, and the answer says so
    discount_rate       a fraction a year, net of inflation
    current_age         of the machine in service, in years; 0 if there is none
    current_costs       its own running cost next year, or a list from then; after that, as the trend grows
    current_value       what it would sell for today, or a list by year from today
    maintenance_factor  a multiple of the trend
    urgent_repairs, downtime, liquidation_value  in money: one figure, or a list by year of age;
                        the first two add to the table's, and the third replaces it
    resale_decline      the fraction of the price lost each year, or sale prices, in place of that value
    escalation          growth of running costs above inflation, as a fraction a year
    tax_rate, tax_life  a fraction, and the years of straight-line depreciation
    inflation           a fraction a year; it erodes that depreciation
    search_years        the oldest age tried; it is raised to take in the table
    machine             its name; by default the table's

    >>> trends = el.fit_trends(el.read_yearly_costs(el.example("bucket_wheel_excavator")))
    >>> el.yearly_life(trends, price=11).life
    27
    """
    if not isinstance(trends, CostTrends) or trends.costs.period != "year":
        raise InputError("trends must be the result of fit_trends, on what read_yearly_costs gives.")
    taken = {}
    if price is None:
        price = taken["price"] = workbook.paper(CASE)["defaults"]["price"]
        trends._refuse_unless_in_scale(price)
    new_price = checks.number("price", price, 0)
    if not current_age and (current_costs is not None or current_value is not None):
        raise InputError(
            "current_costs and current_value are those of a machine in service. Set current_age too."
        )
    resale = None if resale_decline is None else resale_rule(resale_decline)
    if resale is not None:
        years = pd.Series((1 - resale.decline) ** np.arange(1, 5) * new_price, range(1, 5))
        liquidation_value = values_by_age(years, new_price)
    elif trends.costs.salvage is not None and len(trends.costs.salvage) and not np.any(liquidation_value):
        liquidation_value = values_by_age(trends.costs.salvage, new_price)
    searched = checks.whole("search_years", search_years, 2, 200)
    is_listed = any(np.ndim(values) for values in (urgent_repairs, downtime, liquidation_value))
    if trends.costs.case is None and trends._last_age >= searched and not is_listed:
        searched = min(round(1.5 * trends._last_age), 200)
    model = Excavator(
        price=new_price,
        maintenance=trends.curves["maintenance"],
        years=searched,
        discount_rate=discount_rate,
        maintenance_factor=maintenance_factor,
        repairs=_with_column(trends, "urgent_repairs", urgent_repairs),
        downtime=_with_column(trends, "downtime", downtime),
        liquidation=liquidation_value,
        escalation=escalation,
        tax_rate=tax_rate,
        tax_life=tax_life,
        inflation=inflation,
        own_costs=current_costs,
        own_value=current_value,
    )
    raw = None
    if trends.costs.case is None:
        raw = replace(
            model,
            years=min(trends._last_age, searched),
            maintenance=partial(trends._raw, "maintenance"),
            repairs=_with_column(trends, "urgent_repairs", urgent_repairs, is_raw=True),
            downtime=_with_column(trends, "downtime", downtime, is_raw=True),
        ).life
    found = YearlyLife(trends, model, current_age, machine or trends.costs.name, taken, resale, raw)
    found._outcome()  # so that a bad value is refused by this call, and not when the result is shown
    return found
