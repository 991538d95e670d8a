"""A table by age, and a plan's sensitivity, in figures and what goes beside them."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from econlife.display.figures import Chart, chart, styled, whole_ticks
from econlife.display.tables import Columns, table
from econlife.display.text import ORANGE, Prose, Shown, money, money_label, number, percent, say
from econlife.methods.plans import Plan, in_words, lowest_price
from econlife.papers.keep_replace.break_even import BreakEven, regret_by_installation_cost, revenue_break_even


@styled
def ages_chart(ages: pd.DataFrame, currency: str, ax: Axes) -> Chart:
    figure, axes = chart("Figures by age", "Age (years)", money_label("Amount", currency), ax=ax)
    for name in ages.columns.drop("age"):
        axes.plot(ages.age, ages[name], "o-", ms=4, label=name.capitalize())
    whole_ticks(axes.xaxis)
    return figure.with_legend()


def _revenue_text(limit: BreakEven, share: float) -> Prose:
    # Enough decimals to tell the present rate from one that would change the plan.
    gaps = [100 * abs(edge - limit.now) for edge in (limit.low, limit.high) if edge is not None]
    decimals = 1
    while decimals < 4 and any(gap < 10**-decimals for gap in gaps):
        decimals += 1

    def change(growth: float) -> str:
        return f"{'fell' if growth < 0 else 'rose'} by {percent(abs(growth), decimals)}"

    words = f"Revenue falls by {percent(-limit.now, decimals)} in a machine's first year."
    if 0 < share <= 1:
        words += (
            f" That fall supplies {percent(share, 0)} of the margin by which replacing beats keeping now."
        )
    for edge, policy, more in (
        (limit.high, limit.policy_above, "less"),
        (limit.low, limit.policy_below, "more"),
    ):
        if edge is not None and policy:
            past = "or more" if edge > 0 else f"or {more}"
            words += f" If it {change(edge)} {past} instead, it would be better to {in_words(policy)}."
    if limit.high is None and limit.low is None:
        words += " No other rate would change the plan."
    return say(words)


@styled
def sensitivity(plan: Plan, limits: dict[str, BreakEven]) -> list[Shown]:
    currency = plan.currency
    labels = {
        "price": money_label("Price", currency),
        "installation_cost": money_label("Installation cost", currency),
        "cost_factor": "Operating cost, as a multiple",
        "overhaul_cost": money_label("Overhaul cost", currency),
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
        money_label("Installation cost", currency),
        money_label("Loss", currency),
        3,
    )
    loss = regret_by_installation_cost(plan, costs).round(6)
    axes.plot(costs, loss, label="Loss")
    if edge.high is not None:
        axes.axvline(
            edge.high, color=ORANGE, ls="--", label=f"The plan changes at {money(edge.high, currency)}"
        )
    revenue = revenue_break_even(plan)
    return [
        table(
            "Break-even points",
            columns,
            decimals=dict.fromkeys(list(columns)[1:4], 0),
            note="One input at a time.",
        ),
        revenue and _revenue_text(*revenue),
        figure.with_legend() if loss.any() else None,
    ]
