"""The bucket wheel excavator study in figures."""

import pandas as pd

from econlife.display.figures import chart, styled
from econlife.display.tables import table
from econlife.display.text import ORANGE, Shown, in_currency, money_label, percent, say
from econlife.papers.excavator.tables import FLAT, flat_range


@styled
def rates(rows: pd.DataFrame, currency: str) -> list[Shown]:
    """Figures 3 and 4 and Table 1."""
    figure, panels = chart(
        "Total and average cost at each discount rate",
        ["Age at replacement (years)"] * 2,
        money_label("Total cost F", currency),
        3.5,
    )
    panels[1].set_ylabel(money_label("Average cost G", currency, "a year"))
    best = rows[rows.optimal]
    columns = {"Age (years)": rows.life.unique(), "h(n)": rows.groupby("life").h.first()}
    for index, (rate, own) in enumerate(rows.groupby("rate", sort=False)):
        style = ("-", "--", ":", "-.")[index % 4]
        for name, axes in (("G", panels[1]), ("F", panels[0])):
            axes.plot(own.life, own[name], style, label=percent(rate))
            if own[name].notna().any():
                columns[f"{name} at {percent(rate)}"] = own[name]
    for axes, name in zip(panels, "FG", strict=True):
        axes.plot(best.life, best[name], "o", color="black", mfc=ORANGE, label="Lowest")
        lowest = rows.groupby("rate")[name].min().dropna()
        if len(lowest) and lowest.min() > 0:
            axes.set_ylim(0.8 * lowest.min(), 1.5 * lowest.max())
    optimal = rows.groupby("life").optimal.any()
    ranges = {rate: flat_range(rows.G[rows.rate == rate]) for rate in best.rate}
    flat = {
        "Rate": map(percent, ranges),
        "Best age (years)": best.life,
        f"Flat, to within {percent(FLAT)}": [f"{first} to {last}" for first, last in ranges.values()],
    }
    return [
        figure.with_legend(6),
        table("The best age at each rate", flat)
        if ranges
        else say("At none of these rates is there a minimum."),
        table(
            "G and F by age and rate",
            columns,
            bold=optimal,
            note=f"{in_currency(currency)}. Bold rows hold a rate's lowest cost.",
        ),
    ]
