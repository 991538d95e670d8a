"""Each class's cost curve over its records. A class has one colour in every figure."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from econlife.display.figures import COLOURS, WIDTH, Chart, chart, label_axes, short, styled
from econlife.display.text import money_label
from econlife.fleet.costs.curves import ClassCurve
from econlife.fleet.costs.model import CostModel
from econlife.machine.forecast.forecast import TAILS, expected

OTHERS = "#B8C0C8"  # Classes with no colour of their own are this grey.
MOST_DRAWN = 6  # At most this many classes are drawn. It was set by judgement.


def colours_of(assets: pd.DataFrame) -> dict[str, str]:
    """A colour for each of the classes that would cost most to replace."""
    largest = assets[assets.active].groupby("class").price.sum().nlargest(MOST_DRAWN)
    return dict(zip(largest.index, COLOURS, strict=False))


def draw_class(
    axes: Axes, curve: ClassCurve, colour: str, life: float | None = None, label: str = ""
) -> None:
    """Draw a class's curve and its 90% range over its data, with a line at any economic life."""
    data = curve.data
    months = min(int(12 * max(1.15 * data.age_years.max() if len(data) else 12, 1.1 * (life or 0), 3)), 480)
    curves = 12 * curve.scale * curve.fitted.long_run[:, :months]
    age = (np.arange(months) + 0.5) / 12
    middle = expected(curves)
    axes.plot(age, middle, color=colour, label=label)
    axes.fill_between(age, *np.quantile(curves, TAILS, axis=0), color=colour, alpha=0.15, lw=0)
    sizes = 8 + 30 * data.machine_years / max(data.machine_years.max(), 3) if len(data) else 8
    axes.scatter(data.age_years, data.cost, sizes, color=colour, edgecolor="white", linewidth=0.4, zorder=3)
    top = 1.25 * max(middle.max(), data.cost.quantile(0.95) if len(data) else 0)
    axes.set_ylim(0, max(top, axes.get_ylim()[1] if len(axes.lines) > 1 and label else 0) or 1)
    if life:
        axes.axvline(life, color="black", ls=":", lw=1.2)


def _drawn(costs: CostModel) -> dict[str, str]:
    """The coloured classes that have data, and as many more as there is room for."""
    colours = colours_of(costs.assets)
    with_data = [name for name, curve in costs.curves.items() if len(curve.data)]
    with_data.sort(key=lambda name: (name not in colours, -costs.curves[name].data.machine_years.sum()))
    return {name: colours.get(name, OTHERS) for name in with_data[:MOST_DRAWN]}


@styled
def class_charts(costs: CostModel, title: str, lives: dict[str, float]) -> Chart | None:
    """A small chart for each of the largest classes. None if no class has data."""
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
            axes,
            "Age (years)",
            "" if place % across else money_label("Cost", costs.currency, "a year"),
            short(name, 24),
        )
        axes.title.set_fontweight("normal")
        draw_class(axes, costs.curves[name], colour, lives.get(name))
    return Chart(figure, title)


@styled
def curves_chart(costs: CostModel, title: str, ax: Axes) -> Chart:
    """The largest classes' curves on one pair of axes."""
    figure, axes = chart(title, "Age (years)", money_label("Cost", costs.currency, "a year"), ax=ax)
    for name, colour in _drawn(costs).items():
        draw_class(axes, costs.curves[name], colour, label=short(name, 26))
    return figure.with_legend(3) if axes.lines else figure
