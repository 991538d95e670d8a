"""A resale curve fitted to sale prices, and the forms in which a resale rule may be given."""

from dataclasses import dataclass, field
from numbers import Real
from typing import Protocol

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from econlife import checks
from econlife.core.resale import ResaleCurve
from econlife.core.resale_fit import DeclineFit, fit_decline
from econlife.display import readings
from econlife.display.figures import Chart, axes_for, chart, styled
from econlife.display.readings import FileReading
from econlife.display.result import Result
from econlife.display.text import BLUE, GREY, ORANGE, Shown, answer, count, notes, percent, warning
from econlife.errors import InputError

WIDE = 0.1  # a range of the yearly decline that is wider than this gets a caution; set by judgement


class SalesReading(FileReading, Protocol):
    """A table of sale prices, as `inputs` reads it."""

    @property
    def sales(self) -> pd.DataFrame: ...


@dataclass(frozen=True, eq=False, repr=False)
class ResaleFit(Result):
    """How fast resale value falls. Give it wherever `resale_decline` is taken.

    yearly_decline           the fraction lost each year
    yearly_decline_interval  its 90% range
    table                    the sales: line, age_years, price, and whether each was left out as an outlier
    """

    sales: SalesReading = field(repr=False)
    model: DeclineFit = field(repr=False)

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
        return _headline(self.model, self.sales.name)

    @property
    def notes(self) -> list[str]:
        read = [note for note in self.sales.notes if note not in self.sales.cautions]
        return [*_method(self.model), *read]

    @property
    def cautions(self) -> list[str]:
        synthetic = [readings.SYNTHETIC] if self.sales.is_synthetic else []
        return [*synthetic, *self.sales.cautions, *_cautions(self.model)]

    def __float__(self) -> float:
        return self.yearly_decline

    def _blocks(self) -> list[Shown]:
        return [answer(self.headline), warning(*self.cautions), notes("How it was fitted", self.notes)]

    def plot(self, ax: Axes | None = None) -> Axes:
        """The rule over the sales."""
        title = readings.titled("Sale prices by age", self.sales.is_synthetic)
        return resale_chart(self.model, title, axes_for(ax)).axes


def fitted_to(sales: SalesReading) -> ResaleFit:
    try:
        return ResaleFit(sales, fit_decline(sales.sales))
    except InputError as error:
        raise error.about(sales.name) from None


@dataclass(frozen=True)
class ResaleRule:
    """A `resale_decline` as a curve, with what must be said of where it came from."""

    curve: ResaleCurve
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()


def resale_rule(given: float | ResaleFit | SalesReading) -> ResaleRule:
    """From a fraction, a `fit_resale` result, or a table of sales that has been read."""
    if isinstance(given, float | int | Real):
        return ResaleRule(ResaleCurve(checks.number("resale_decline", given, 0, 1)))
    try:
        fit = given if isinstance(given, ResaleFit) else fitted_to(given)
    except InputError as error:
        raise InputError(f"resale_decline: {error}", settings=["resale_decline"]) from None
    return ResaleRule(ResaleCurve(fit.yearly_decline), (fit.headline,), tuple(fit.cautions))


def _headline(found: DeclineFit, name: str) -> str:
    low, high = found.interval
    ages = found.points.age_years
    return (
        f"Resale value falls about {percent(found.yearly_decline, 1)} a year (90% range {percent(low, 1)} to "
        f"{percent(high, 1)}), by {count(len(ages), 'sale')} in {name} at ages {ages.min():.0f} to "
        f"{ages.max():.0f}."
    )


def _method(found: DeclineFit) -> list[str]:
    said = []
    if found.by_class:
        said.append("Each machine is compared with others of its class.")
    if outliers := int(found.points.is_outlier.sum()):
        said.append(f"Left out as far from the rest: {count(outliers, 'sale')}.")
    return said


def _cautions(found: DeclineFit) -> list[str]:
    said = []
    if not found.from_new:
        said.append(
            "The sales give no price when new, so the rule misses any faster fall in the first years, "
            "and may "
            "favour replacing early. Add a column of price when new to take that in."
        )
    if found.interval[1] - found.interval[0] > WIDE:
        said.append("The sales leave the fall in resale value uncertain: try both ends of its range.")
    return said


@styled
def resale_chart(found: DeclineFit, title: str, ax: Axes | None = None) -> Chart:
    start = "the price when new" if found.from_new else "the line's value at age 0"
    figure, axes = chart(title, "Age at sale (years)", f"Price (% of {start})", ax=ax)
    points = found.points
    for is_outlier, rows in points.groupby("is_outlier"):
        style = {"color": ORANGE, "label": "Left out"} if is_outlier else {"color": GREY, "label": "Sales"}
        axes.plot(rows.age_years, 100 * rows.value, ".", **style)
    ages = np.linspace(0, points.age_years.max(), 100)
    axes.plot(ages, 100 * ResaleCurve(found.yearly_decline).share_at(ages), color=BLUE, label="The rule")
    low, high = (100 * ResaleCurve(decline).share_at(ages) for decline in found.interval)
    axes.fill_between(ages, low, high, color=BLUE, alpha=0.15, lw=0, label="90% range")
    axes.set_ylim(0, max(110, 105 * points.value.quantile(0.98)))
    return figure.with_legend()
