"""A repair limit in words and in a figure."""

import pandas as pd
from matplotlib.axes import Axes

from econlife.core.repair_limit import RepairLimit
from econlife.display.figures import Chart, chart, styled, whole_ticks
from econlife.display.text import BLUE, GREEN, GREY, NO_CURRENCY, ORANGE, Shown, answer, count, money, warning
from econlife.methods.solvers.words import period_of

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
    figure, axes = chart(title, "Age (years)", f"Amount ({currency})", ax=ax)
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


def plain_limit(found: RepairLimit) -> list[Shown]:
    period = period_of(found.periods_per_year)
    words = f"The most worth paying is {money(found.limit, NO_CURRENCY)}."
    if found.limit <= 0:
        words = "No repair is worth paying for: the machine fetches more as it is."
    then = f"kept {count(found.periods_left, f'more {period}')}" if found.periods_left else "sold at once"
    edge = "Keeping it still pays in the last period given, so the limit may be higher. Give later costs."
    return [
        answer(
            words,
            f"Working, it is worth {money(found.worth, NO_CURRENCY)} to its owner, and would be {then}.",
        ),
        warning(edge) if found.at_boundary else None,
    ]
