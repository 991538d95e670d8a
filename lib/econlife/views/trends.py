"""A table of costs by age, and its trends."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from econlife.views.figures import COLOURS, Chart, chart, styled, whole_ticks
from econlife.views.text import Block, joined, money, say


def summary(table: pd.DataFrame, name: str, currency: str) -> Block:
    period, *costs = table.columns
    spent = [cost for cost in costs if table[cost].any()] or costs
    totals = joined(f"{money(table[cost].sum(), currency)} of {cost.replace('_', ' ')}" for cost in spent)
    return say(
        f"Read from {name}: {period}s {table[period].min()} to {table[period].max()} of age, with {totals}."
    )


@styled
def trends_chart(
    table: pd.DataFrame, curves: Mapping[str, Callable], currency: str, is_synthetic: bool, ax: Any
) -> Chart:
    period, *costs = table.columns
    title = "Costs by age (synthetic records)" if is_synthetic else "Costs by age"
    figure, axes = chart(title, f"Age ({period}s)", f"Cost ({currency} a {period})", ax=ax)
    age = np.linspace(table[period].min(), 1.2 * table[period].max(), 200)
    for name, colour in zip(costs, COLOURS, strict=False):
        axes.plot(table[period], table[name], ".", color=colour, label=name.replace("_", " ").capitalize())
        if name in curves:
            axes.plot(age, np.maximum(curves[name](age), 0), color=colour)
    whole_ticks(axes.xaxis)
    return figure.with_legend()
