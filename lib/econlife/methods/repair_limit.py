"""A repair limit in words and in a figure."""

import pandas as pd
from matplotlib.axes import Axes

from econlife.display.figures import Chart, chart, styled, whole_ticks
from econlife.display.text import BLUE, GREEN, GREY, ORANGE, money_label

HALF_THE_PRICE = 0.5  # of the price: the trade's limit at every age


@styled
def limit_chart(
    rows: pd.DataFrame,
    price: float,
    currency: str,
    title: str,
    quotes: dict[str, tuple[float, float]],
    ax: Axes,
) -> Chart:
    figure, axes = chart(title, "Age (years)", money_label("Amount", currency), ax=ax)
    axes.plot(rows.age_years, rows.limit.clip(lower=0), color=BLUE, label="Repair limit")
    if "low" in rows:
        low = rows.low.clip(lower=0)
        high = rows.high.clip(lower=0)
        axes.fill_between(rows.age_years, low, high, color=BLUE, alpha=0.15, lw=0, label="Its range")
    if "rebuild_limit" in rows:
        axes.plot(rows.age_years, rows.rebuild_limit.clip(lower=0), "-.", color=GREEN, label="Rebuild limit")
    axes.axhline(HALF_THE_PRICE * price, color=GREY, ls="--", lw=1.4, label="The 50% rule")
    for (label, point), marker in zip(quotes.items(), "os", strict=False):
        axes.plot(*point, marker, color=ORANGE, ms=9, label=label)
    axes.set_ylim(bottom=0)
    whole_ticks(axes.xaxis)
    return figure.with_legend(6)
