"""A fleet's plan in figures."""

import numpy as np
from matplotlib.axes import Axes

from econlife.display.figures import Chart, chart, short, styled, whole_ticks
from econlife.display.text import BLUE, SKY
from econlife.fleet.costs.charts import OTHERS, colours_of, draw_class
from econlife.fleet.plan.lives import Fleet
from econlife.fleet.plan.planner import BudgetPlan
from econlife.fleet.plan.totals import schedule_of
from econlife.fleet.plan.words import year_name

# The bars are divided by class only if the coloured classes have this share of the spend. The share was set
# by judgement.
LEAST_COLOURED_SHARE = 0.4


def name_years(axes: Axes, fleet: Fleet, horizon: int, most: int) -> None:
    """Label the x axis with at most `most` of the budget years."""
    shown = range(0, horizon, -(-horizon // most))
    axes.set_xticks(list(shown), [year_name(fleet, year) for year in shown])
    axes.set_xlim(-0.6, horizon - 0.4)


@styled
def spend_chart(plan: BudgetPlan, currency: str, title: str, ax: Axes | None = None) -> Chart:
    figure, axes = chart(title, "Year", f"Purchases ({currency})", ax=ax)
    options = plan.options
    rows = schedule_of(options, plan.best.plans)
    years = np.arange(options.horizon)
    colours = colours_of(options.assets)
    groups = [(short(name, 26), colour, rows[rows["class"] == name]) for name, colour in colours.items()]
    groups.append(("Other classes", OTHERS, rows[~rows["class"].isin(colours)]))
    if rows.price[rows["class"].isin(colours)].sum() < LEAST_COLOURED_SHARE * rows.price.sum():
        groups = [("Purchases", SKY, rows)]
    below = np.zeros(len(years))
    for label, colour, own in groups:
        if len(own):
            spend = np.bincount(own.year - 1, own.price, len(years))
            axes.bar(years, spend, 0.7, below, label=label, color=colour, edgecolor="white", linewidth=0.5)
            below += spend
    line = plan.budget if plan.has_budget else np.full(len(years), plan.level_budget)
    label = "Budget" if plan.has_budget else "Level budget"
    axes.hlines(line, years - 0.5, years + 0.5, color="black", ls="--", lw=1.5, label=label)
    need = plan.spend(options.unlimited)
    if plan.has_budget:
        axes.plot(years, need, "D", color="black", mfc="white", ms=6, label="Need, with no limit")
    axes.set_ylim(0, 1.1 * max(line.max(), below.max(), need.max()) or 1)
    name_years(axes, options.fleet, options.horizon, 10)
    return figure.with_legend(3)


@styled
def outlook_chart(plan: BudgetPlan, currency: str, title: str) -> Chart:
    """The fleet's mean age, backlog and upkeep in each year of the plan."""
    years = plan.by_year
    lines = {"Mean age (years)": years.mean_age, "Due, and left waiting": years.left_waiting}
    if years.upkeep.notna().any():
        lines[f"Upkeep ({currency})"] = years.upkeep
    if not plan.has_budget:
        del lines["Due, and left waiting"]
    figure, panels = chart(title, ["Year"] * len(lines), "", 2.7)
    for axes, (label, values) in zip(panels, lines.items(), strict=True):
        axes.plot(years.year - 1, values, "o-", color=BLUE, ms=4)
        axes.set(title=label, ylim=(0, 1.15 * values.max() or 1))
        axes.title.set_fontweight("normal")
        whole_ticks(axes.yaxis)
        name_years(axes, plan.options.fleet, len(years), 10 // len(lines))
    return figure


@styled
def one_class_chart(fleet: Fleet, name: str, currency: str) -> Chart | None:
    """One class's cost curve over its data. None for a class that has none."""
    if name not in fleet.lives:
        return None
    figure, axes = chart(f"Upkeep of an average {short(name)}", "Age (years)", f"Cost ({currency} a year)")
    colour = colours_of(fleet.assets).get(name, OTHERS)
    draw_class(axes, fleet.costs.curves[name], colour, fleet.bases[name].life_years)
    return figure
