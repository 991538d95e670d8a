"""A fleet's figures. Each class has one colour in all of them."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from econlife.models.fleet.accounts import schedule_of
from econlife.models.fleet.costs import FleetCosts
from econlife.models.fleet.curves import ClassCurve
from econlife.models.fleet.lives import Fleet
from econlife.models.fleet_plan import FleetPlan
from econlife.models.forecast import TAILS, expected_curve
from econlife.views.figures import COLOURS, WIDTH, Chart, chart, label_axes, short, styled, whole_ticks
from econlife.views.fleet.words import year_name
from econlife.views.text import BLUE, SKY

OTHERS = "#B8C0C8"
MOST_DRAWN = 6  # classes
FEW_SHOWN = 0.4  # of the spend: where the coloured classes have less, the bars are not divided


def colours_of(assets: pd.DataFrame) -> dict[str, str]:
    """For the classes that would cost most to replace."""
    largest = assets[assets.active].groupby("class").price.sum().nlargest(MOST_DRAWN)
    return dict(zip(largest.index, COLOURS, strict=False))


def _name_years(axes: Any, fleet: Fleet, horizon: int, most: int) -> None:
    shown = range(0, horizon, -(-horizon // most))
    axes.set_xticks(list(shown), [year_name(fleet, year) for year in shown])
    axes.set_xlim(-0.6, horizon - 0.4)


@styled
def spend_chart(plan: FleetPlan, currency: str, title: str, ax: Any = None) -> Chart:
    figure, axes = chart(title, "Year", f"Purchases ({currency})", ax=ax)
    options = plan.options
    rows = schedule_of(options, plan.best.plans)
    years = np.arange(options.horizon)
    colours = colours_of(options.assets)
    groups = [(short(name, 26), colour, rows[rows["class"] == name]) for name, colour in colours.items()]
    groups.append(("Other classes", OTHERS, rows[~rows["class"].isin(colours)]))
    if rows.price[rows["class"].isin(colours)].sum() < FEW_SHOWN * rows.price.sum():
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
    _name_years(axes, options.fleet, options.horizon, 10)
    return figure.with_legend(3)


@styled
def outlook_chart(plan: FleetPlan, currency: str, title: str) -> Chart:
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
        _name_years(axes, plan.options.fleet, len(years), 10 // len(lines))
    return figure


def draw_class(axes: Any, curve: ClassCurve, colour: str, life: float | None = None, label: str = "") -> None:
    """Its curve and 90% range over its data."""
    data = curve.data
    months = min(int(12 * max(1.15 * data.age_years.max() if len(data) else 12, 1.1 * (life or 0), 3)), 480)
    curves = 12 * curve.scale * curve.fitted.long_run[:, :months]
    age = (np.arange(months) + 0.5) / 12
    middle = expected_curve(curves)
    axes.plot(age, middle, color=colour, label=label)
    axes.fill_between(age, *np.quantile(curves, TAILS, axis=0), color=colour, alpha=0.15, lw=0)
    sizes = 8 + 30 * data.machine_years / max(data.machine_years.max(), 3) if len(data) else 8
    axes.scatter(data.age_years, data.cost, sizes, color=colour, edgecolor="white", linewidth=0.4, zorder=3)
    top = 1.25 * max(middle.max(), data.cost.quantile(0.95) if len(data) else 0)
    axes.set_ylim(0, max(top, axes.get_ylim()[1] if len(axes.lines) > 1 and label else 0) or 1)
    if life:
        axes.axvline(life, color="black", ls=":", lw=1.2)


def _drawn(costs: FleetCosts) -> dict[str, str]:
    """The coloured classes that have data, and as many more as there is room for."""
    colours = colours_of(costs.assets)
    with_data = [name for name, curve in costs.curves.items() if len(curve.data)]
    with_data.sort(key=lambda name: (name not in colours, -costs.curves[name].data.machine_years.sum()))
    return {name: colours.get(name, OTHERS) for name in with_data[:MOST_DRAWN]}


@styled
def class_charts(
    costs: FleetCosts, currency: str, title: str, lives: dict[str, float | None]
) -> Chart | None:
    drawn = _drawn(costs)
    if not drawn:
        return None
    across = 3 if len(drawn) in (3, 5, 6) else min(len(drawn), 2)
    down = -(-len(drawn) // across)
    figure = Figure((WIDTH, 0.6 + 2.4 * down), layout="constrained")
    figure.suptitle(title, x=0.01, ha="left", fontsize=11, fontweight="bold")
    for place, (name, colour) in enumerate(drawn.items()):
        axes = figure.add_subplot(down, across, place + 1)
        label_axes(
            axes, "Age (years)", "" if place % across else f"Cost ({currency} a year)", short(name, 24)
        )
        axes.title.set_fontweight("normal")
        draw_class(axes, costs.curves[name], colour, lives.get(name))
    return Chart(figure, title)


@styled
def curves_chart(costs: FleetCosts, currency: str, title: str, ax: Any) -> Chart:
    """All on one pair of axes."""
    figure, axes = chart(title, "Age (years)", f"Cost ({currency} a year)", ax=ax)
    for name, colour in _drawn(costs).items():
        draw_class(axes, costs.curves[name], colour, label=short(name, 26))
    return figure.with_legend(3) if axes.lines else figure


@styled
def one_class_chart(fleet: Fleet, name: str, currency: str) -> Chart | None:
    """None for a class that is planned by policy."""
    if name not in fleet.lives:
        return None
    figure, axes = chart(f"Upkeep of an average {short(name)}", "Age (years)", f"Cost ({currency} a year)")
    colour = colours_of(fleet.assets).get(name, OTHERS)
    draw_class(axes, fleet.costs.curves[name], colour, fleet.lives[name].certainty.life)
    return figure
