"""Economic life from yearly costs: the bucket wheel excavator study."""

from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from econlife import workbook
from econlife.errors import InputError
from econlife.inputs.by_age import read_columns
from econlife.models.excavator import Excavator
from econlife.studies.examples import example, matches
from econlife.studies.result import Answer, Exhibit, settings_of, step
from econlife.studies.trends import CostTrends
from econlife.views import excavator as view
from econlife.views.figures import axes_for, life_chart
from econlife.views.life import borrowed, life_table
from econlife.views.outcome import Control, Outcome
from econlife.views.tables import against_paper
from econlife.views.text import heading, warning

CASE = "bucket_wheel_excavator"


@dataclass(frozen=True, eq=False, repr=False)
class YearlyLife(Answer):
    """The age at which to replace a long-lived machine, in years.

    life        None where the data cannot tell it
    cost        the average yearly cost G at that life, or None
    years_left  for the machine in service, or None
    table       G and its parts for each age at replacement
    """

    trends: CostTrends
    model: Excavator = field(repr=False)
    current_age: int
    machine: str
    borrowed: dict[str, Any]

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

    @property
    def life(self) -> Any:
        return self._outcome().results["life"]

    @property
    def cost(self) -> float | None:
        return self._outcome().results["cost"]

    @property
    def years_left(self) -> Any:
        return self._outcome().results["years_left"]

    @property
    def table(self) -> pd.DataFrame:
        return self.model.life.table

    @property
    def cautions(self) -> list[str]:
        said = [note for fit in self.trends._fits_used for note in fit.notes]
        if self.trends.costs.case is None:
            said.insert(0, borrowed(self.borrowed))
        if settings_of(self.trends).get("curves"):
            said.append(self.trends.remark)
        return [caution for caution in said if caution]

    def _blocks(self) -> list[Any]:
        verdict = view.verdict(self.model, self._terms, self.trends._fits_used)
        return [heading(self.machine), verdict, warning(*self.cautions)]

    @property
    def _results(self) -> dict[str, Any]:
        outcome = self._outcome()
        units = {"life": "years", "cost": f"{self._currency} a year"}
        return {"answer": outcome.sentence, "units": units, **outcome.results, "cautions": self.cautions}

    def _outcome(self) -> Outcome:
        return view.outcome(self.model, self._terms, self.trends._fits_used).with_cautions(self.cautions)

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

    def by_rate(self, rates: Any = None) -> Exhibit:
        """The paper's Table 1: G and F by age, at each of some discount rates."""
        rows = self.model.table([0.04, 0.06, 0.08] if rates is None else np.atleast_1d(rates).tolist())
        return Exhibit(rows, view.rates(rows, self._currency))

    def in_service(self) -> Exhibit:
        """The years left at each age, by Eq. 12 and by the sound comparison."""
        return Exhibit.of([view.variant_b(self.model, self._terms)])

    def against_paper(self) -> Exhibit | None:
        """The paper's printed figures beside recomputed ones, while the inputs are the paper's."""
        paper = workbook.paper(CASE)
        settings = settings_of(self) | {"price": self.model.price}
        if self.trends.costs.case is None or not matches(settings, paper["inputs"] | {"curves": None}):
            return None
        printed = read_columns(example(CASE), ["year", "cost", "G_4", "F_4", "G_6", "F_6", "G_8", "F_8"])
        return Exhibit.of(against_paper(paper, view.recomputed(self.model, printed)))


@step
def yearly_life(
    trends: CostTrends,
    *,
    price: float | None = None,
    discount_rate: float = 0.06,
    current_age: int = 0,
    maintenance_factor: float = 1,
    urgent_repairs: Any = 0,
    downtime: Any = 0,
    liquidation_value: Any = 0,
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
    maintenance_factor  a multiple of the trend
    urgent_repairs, downtime, liquidation_value  in money: one figure, or a list by year of age
    escalation          growth of running costs above inflation, as a fraction a year
    tax_rate, tax_life  a fraction, and the years of straight-line depreciation
    inflation           a fraction a year; it erodes that depreciation
    search_years        the oldest age tried
    machine             its name; by default the table's

    >>> trends = el.fit_trends(el.read_yearly_costs(el.example("bucket_wheel_excavator")))
    >>> el.yearly_life(trends, price=11).life
    27
    """
    if not isinstance(trends, CostTrends) or trends.costs.period != "year":
        raise InputError("trends must be the result of fit_trends, on what read_yearly_costs gives.")
    taken = {"price": workbook.paper(CASE)["defaults"]["price"]} if price is None else {}
    model = Excavator(
        price=taken["price"] if price is None else price,
        maintenance=trends.curves["maintenance"],
        years=search_years,
        discount_rate=discount_rate,
        maintenance_factor=maintenance_factor,
        repairs=urgent_repairs,
        downtime=downtime,
        liquidation=liquidation_value,
        escalation=escalation,
        tax_rate=tax_rate,
        tax_life=tax_life,
        inflation=inflation,
    )
    found = YearlyLife(trends, model, current_age, machine or trends.costs.name, taken)
    found._outcome()  # so that a bad value is refused by this call, and not when the result is shown
    return found
