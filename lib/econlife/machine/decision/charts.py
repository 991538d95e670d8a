"""Figures of one machine's costs and of the decision on it."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from econlife.display.figures import Chart, chart, styled, whole_ticks
from econlife.display.text import BLUE, GREY, ORANGE, percent
from econlife.machine.decision.assessment import Assessment

ASSUMPTIONS = {
    "price": "Price",
    "cost": "Maintenance cost",
    "discount_rate": "Discount rate",
    "resale_decline": "Yearly loss of value",
}


def _shown_months(found: Assessment) -> int:
    """How far the age axis runs: half as far again as the records, or past the life if one is given."""
    lifetime = found.lifetime
    years = max(1.5 * lifetime.on_record[1], 1.3 * (lifetime.certainty.life or 0), 2)
    return min(len(lifetime.life.curve), int(12 * years))


def equivalent_costs(found: Assessment) -> tuple[np.ndarray, np.ndarray]:
    """Ages at replacement, in the machine's years of service, and the yearly cost of each."""
    months = np.arange(1, _shown_months(found) + 1)
    return found.history.calendar_years(months), 12 * found.lifetime.life.curve[: len(months)]


@styled
def life_chart(found: Assessment, currency: str, title: str, ax: Axes | None = None) -> Chart:
    figure, axes = chart(title, "Age at replacement (years)", f"Equivalent cost ({currency} a year)", ax=ax)
    age, cost = equivalent_costs(found)
    recorded = int(found.fitted.months[-1]) + 1
    axes.plot(age[:recorded], cost[:recorded], color=BLUE, label="Within the records")
    axes.plot(age[recorded - 1 :], cost[recorded - 1 :], "--", color=BLUE, lw=1.3, label="Beyond them")
    certainty = found.certainty
    if not found.lifetime.is_thin:
        low, high = certainty.interval
        axes.axvspan(low, high or age[-1], color=BLUE, alpha=0.1, lw=0, label="90% range of the life")
    axes.axvline(found.history.months_in_service / 12, color=GREY, ls=":", lw=1.2, label="Now")
    if certainty.life is not None:
        lowest = 12 * found.lifetime.life.cost
        axes.plot(
            certainty.life, lowest, "o", color=ORANGE, ms=8, label=f"Lowest: {certainty.life:.1f} years"
        )
    axes.set(xlim=(0, age[-1]), ylim=(0, max(2 * cost.min(), 1e-9)))
    whole_ticks(axes.xaxis)
    return figure.with_legend(5)


@styled
def tornado_chart(found: Assessment, scenarios: pd.DataFrame, currency: str) -> Chart:
    """Bars for the change in the answer with each assumption. `scenarios` is `Assessment.tornado()`."""
    measures = {}
    if found.certainty.life is not None:
        measures["life_years"] = ("Economic life (years)", found.certainty.life)
    measures["cost_of_waiting"] = (f"Cost of waiting a year ({currency})", found.waiting)
    axis_labels = [label for label, _ in measures.values()]
    figure, panels = chart("What each assumption does to the answer", axis_labels, "", 3.2, share=True)

    groups = scenarios.groupby("assumption")
    first_measure = groups[next(iter(measures))]
    order = (first_measure.max() - first_measure.min()).sort_values(kind="stable").index
    labels = [
        f"{ASSUMPTIONS[name]} {' to '.join(map(percent, groups.get_group(name).setting))}" for name in order
    ]
    longest = equivalent_costs(found)[0][-1]
    for axes, (measure, (_, centre)) in zip(panels, measures.items(), strict=True):
        for row, name in enumerate(order):
            lower, higher = groups.get_group(name)[measure]
            if measure == "life_years" and max(lower, higher) > longest:
                lower = min(lower, longest)
                higher = min(higher, longest)
                axes.annotate("or more ", (longest, row), ha="right", va="center", fontsize=8, color="white")
            axes.barh(row, lower - centre, 0.6, centre, color=BLUE, label="Lower setting")
            axes.barh(row, higher - centre, 0.6, centre, color=ORANGE, label="Higher setting")
        axes.axvline(centre, color="black", lw=1)
        axes.use_sticky_edges = False
        axes.locator_params(axis="x", nbins=4)
        axes.set_yticks(range(len(order)), labels)
    return figure.with_legend()
