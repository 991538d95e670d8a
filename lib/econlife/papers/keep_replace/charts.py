"""A table by age, and a plan's sensitivity, in figures."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from econlife.core.keep_replace import KeepOrReplace
from econlife.display.figures import Chart, chart, styled, whole_ticks
from econlife.display.tables import Columns, table
from econlife.display.text import ORANGE, Shown, money, number
from econlife.papers.keep_replace.break_even import BreakEven, regret_by_installation_cost
from econlife.papers.keep_replace.words import lowest_price


@styled
def ages_chart(ages: pd.DataFrame, currency: str, ax: Axes) -> Chart:
    figure, axes = chart("Figures by age", "Age (years)", f"Amount ({currency})", ax=ax)
    for name in ages.columns.drop("age"):
        axes.plot(ages.age, ages[name], "o-", ms=4, label=name.capitalize())
    whole_ticks(axes.xaxis)
    return figure.with_legend()


@styled
def sensitivity(plan: KeepOrReplace, limits: dict[str, BreakEven], currency: str) -> list[Shown]:
    labels = {
        "price": f"Price ({currency})",
        "installation_cost": f"Installation cost ({currency})",
        "cost_factor": "Operating cost, as a multiple",
        "overhaul_cost": f"Overhaul cost ({currency})",
    }
    found = limits.values()
    columns: Columns = {
        "Input": [labels[name] for name in limits],
        "Now": [number(limit.now) for limit in found],
        "Plan holds from": [number(limit.low or 0) for limit in found],
        "Up to": [
            f"over {number(limit.searched_to)}" if limit.high is None else number(limit.high)
            for limit in found
        ],
        "Best plan below": [limit.policy_below for limit in found],
        "Best plan above": [limit.policy_above for limit in found],
    }
    edge = limits["installation_cost"]
    costs = np.linspace(0, 4 * (edge.high or edge.now or 0.05 * lowest_price(plan) or 1), 81)
    figure, axes = chart(
        "What this plan loses if installation costs something else",
        f"Installation cost ({currency})",
        f"Loss ({currency})",
        3,
    )
    loss = regret_by_installation_cost(plan, costs).round(6)
    axes.plot(costs, loss, label="Loss")
    if edge.high is not None:
        axes.axvline(
            edge.high, color=ORANGE, ls="--", label=f"The plan changes at {money(edge.high, currency)}"
        )
    return [
        table(
            "Break-even points",
            columns,
            decimals=dict.fromkeys(list(columns)[1:4], 0),
            note="One input at a time.",
        ),
        figure.with_legend() if loss.any() else None,
    ]
