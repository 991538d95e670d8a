"""Figures of the plain solvers' results."""

import numpy as np
from matplotlib.axes import Axes

from econlife.core.defender import Replacement
from econlife.display.figures import Chart, chart, styled, whole_ticks
from econlife.display.text import BLUE, GREY


@styled
def spread_chart(values: np.ndarray, label: str, ax: Axes) -> Chart:
    figure, axes = chart("How the cases are spread", label, "Cases", ax=ax)
    axes.hist(values, bins=min(max(len(np.unique(values)), 1), 30), color=BLUE, ec="white")
    whole_ticks(axes.yaxis)
    return figure


@styled
def excess_chart(decision: Replacement, ax: Axes) -> Chart:
    title = "What keeping the machine costs, over replacing it now"
    figure, axes = chart(title, "Periods for which it is kept", "Present cost", ax=ax)
    axes.axhline(0, color=GREY, lw=1)
    axes.plot([0, *decision.table.periods], [0, *decision.table.excess], "o-", color=BLUE, ms=4)
    whole_ticks(axes.xaxis)
    return figure


@styled
def bars(values: np.ndarray, of: str, label: str, ax: Axes) -> Chart:
    figure, axes = chart(label, f"{of}, counting from 0", label, ax=ax)
    axes.bar(range(len(values)), values, color=BLUE)
    whole_ticks(axes.xaxis)
    return figure
