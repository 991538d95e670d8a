"""A machine's costs by age, with the curve through them."""

import numpy as np
from matplotlib.axes import Axes

from econlife.display.figures import Chart, chart, styled, whole_ticks
from econlife.display.text import BLUE, GREY, ORANGE, SKY
from econlife.machine.forecast.forecast import TAILS, Forecast, expected
from econlife.machine.history.history import History

KINDS = {
    "corrective": ("Corrective", ORANGE),
    "preventive": ("Preventive", SKY),
    "unknown": ("Kind not known", "#b8c0c8"),
}


@styled
def cost_chart(
    history: History, fitted: Forecast | None, currency: str, title: str, ax: Axes | None = None
) -> Chart:
    """Cost by year of age, under the fitted curve if there is one. A partial year is a narrower bar."""
    age_label = "Age by the meter (years at the job's use)" if history.meter_per_month else "Age (years)"
    figure, axes = chart(title, age_label, f"Cost ({currency} a year)", ax=ax)
    years = history.by_year
    months = np.flatnonzero(history.known)
    left = months[np.searchsorted(months, 12 * (years.year - 1))] / 12
    below = np.zeros(len(years))
    for kind, (label, colour) in KINDS.items():
        if years[kind].any():
            rate = 12 * years[kind] / years.months
            axes.bar(
                left, rate, years.months / 12, below, align="edge", color=colour, ec="white", label=label
            )
            below += rate
    # A month or two at a high rate should not squash the whole years.
    top = 1.15 * below[years.months >= min(6, years.months.max())].max()

    shown = max(int(1.25 * history.age), 24)
    if fitted is not None:
        age = (np.arange(shown) + 0.5) / 12
        curve = 12 * fitted.curve[:shown]
        band = 12 * np.quantile(fitted.long_run[:, :shown], TAILS, axis=0)
        ahead = 12 * expected(fitted.ahead(history.age, shown - history.age))
        top = max(top, 1.1 * curve.max(), 1.1 * ahead.max())
        axes.plot(age, curve, color=BLUE, label="A like machine")
        axes.plot(age[history.age :], ahead, color="black", ls="--", label="This one's forecast")
        axes.fill_between(age, *band, color=BLUE, alpha=0.15, lw=0, zorder=1.5, label="90% range")
    axes.axvline(history.age / 12, color=GREY, ls=":", lw=1.2, label="Now")
    axes.set(xlim=(0, shown / 12), ylim=(0, top if top > 0 else 1))
    whole_ticks(axes.xaxis)
    return figure.with_legend(4)
