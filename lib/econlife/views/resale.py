"""A resale rule fitted to sale prices."""

from typing import Any

import numpy as np

from econlife.models.resale import Decline
from econlife.views.figures import Chart, chart, styled
from econlife.views.text import BLUE, GREY, ORANGE, count, percent

WIDE = 0.1  # between the ends of the range


def headline(found: Decline, name: str) -> str:
    low, high = found.interval
    ages = found.points.age_years
    return (
        f"Resale value falls about {percent(found.yearly_decline, 1)} a year (90% range {percent(low, 1)} to "
        f"{percent(high, 1)}), by {count(len(ages), 'sale')} in {name} at ages {ages.min():.0f} to "
        f"{ages.max():.0f}."
    )


def method(found: Decline) -> list[str]:
    said = []
    if found.by_class:
        said.append("Each machine is compared with others of its class.")
    if outliers := int(found.points.is_outlier.sum()):
        said.append(f"Left out as far from the rest: {count(outliers, 'sale')}.")
    return said


def cautions(found: Decline) -> list[str]:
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
def resale_chart(found: Decline, title: str, ax: Any = None) -> Chart:
    start = "the price when new" if found.from_new else "the line's value at age 0"
    figure, axes = chart(title, "Age at sale (years)", f"Price (% of {start})", ax=ax)
    points = found.points
    for is_outlier, rows in points.groupby("is_outlier"):
        style = {"color": ORANGE, "label": "Left out"} if is_outlier else {"color": GREY, "label": "Sales"}
        axes.plot(rows.age_years, 100 * rows.value, ".", **style)
    ages = np.linspace(0, points.age_years.max(), 100)
    axes.plot(ages, 100 * (1 - found.yearly_decline) ** ages, color=BLUE, label="The rule")
    low, high = (100 * (1 - decline) ** ages for decline in found.interval)
    axes.fill_between(ages, low, high, color=BLUE, alpha=0.15, lw=0, label="90% range")
    axes.set_ylim(0, max(110, 105 * points.value.quantile(0.98)))
    return figure.with_legend()
