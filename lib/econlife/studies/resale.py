"""A resale rule from sale prices, and the forms in which a resale rule may be given."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

import pandas as pd

from econlife import checks
from econlife.errors import InputError
from econlife.inputs.sales import Sales, read_sales
from econlife.inputs.table import Options
from econlife.models.resale import Decline, fit_decline
from econlife.studies.result import Result
from econlife.views import records
from econlife.views import resale as view
from econlife.views.figures import axes_for
from econlife.views.text import answer, notes, warning


@dataclass(frozen=True, eq=False, repr=False)
class ResaleFit(Result):
    """How fast resale value falls. Give it wherever `resale_decline` is taken.

    yearly_decline           the fraction lost each year
    yearly_decline_interval  its 90% range
    table                    the sales: line, age_years, price, and whether each was left out as an outlier
    """

    sales: Sales = field(repr=False)
    model: Decline = field(repr=False)

    @property
    def yearly_decline(self) -> float:
        return self.model.yearly_decline

    @property
    def yearly_decline_interval(self) -> tuple[float, float]:
        return self.model.interval

    @property
    def table(self) -> pd.DataFrame:
        return self.sales.sales.join(self.model.points.is_outlier, how="inner")

    @property
    def headline(self) -> str:
        return view.headline(self.model, self.sales.name)

    @property
    def notes(self) -> list[str]:
        read = [note for note in self.sales.notes if note not in self.sales.cautions]
        return [*view.method(self.model), *read]

    @property
    def cautions(self) -> list[str]:
        said = [records.caveat(self.sales), *self.sales.cautions, *view.cautions(self.model)]
        return [caution for caution in said if caution]

    def __float__(self) -> float:
        return self.yearly_decline

    def _blocks(self) -> list[Any]:
        return [answer(self.headline), warning(*self.cautions), notes("How it was fitted", self.notes)]

    def plot(self, ax: Any = None) -> Any:
        """The rule over the sales."""
        title = records.titled("Sale prices by age", self.sales)
        return view.resale_chart(self.model, title, axes_for(ax)).axes


def fit_resale(
    sales: Any,
    *,
    columns: Mapping[str, Any] | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    skip_unreadable: bool = False,
) -> ResaleFit:
    """Fit the yearly fall in resale value to what used machines were sold for.

    sales  a table of sale_price, and of age in years or sale_date with model_year or in_service;
           optionally price_new and class, which allow for unlike machines
    columns, date_order, decimal, encoding, sheet, skip_unreadable  as in `read_work_orders`

    >>> sales = pd.DataFrame({"age": [1, 3, 6, 9], "sale price": [8100, 5000, 2700, 1300]})
    >>> round(el.fit_resale(sales).yearly_decline, 2)
    0.2
    """
    if isinstance(sales, ResaleFit):
        return sales
    found = read_sales(sales, Options(columns, date_order, decimal, encoding, sheet, skip_unreadable))
    try:
        return ResaleFit(found, fit_decline(found.sales))
    except InputError as error:
        raise InputError(f"{found.name}: {error}") from None


@dataclass(frozen=True)
class ResaleRule:
    """A `resale_decline` as a number, with what must be said of where it came from."""

    decline: float
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()


def resale_rule(given: Any) -> ResaleRule:
    """From a fraction, a `fit_resale` result or a table of sales."""
    if isinstance(given, Real):
        return ResaleRule(checks.number("resale_decline", given, 0, 1))
    try:
        fit = fit_resale(given)
    except InputError as error:
        how = " Such settings go to fit_resale, whose result is then the resale_decline."
        raise InputError(f"resale_decline: {error}{how if ' Set ' in str(error) else ''}") from None
    return ResaleRule(fit.yearly_decline, (fit.headline,), tuple(fit.cautions))
