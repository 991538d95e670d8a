"""The costs beside upkeep, as a figure."""

from matplotlib.axes import Axes

from econlife.display.figures import Chart, chart, styled
from econlife.display.text import BLUE


@styled
def amounts_chart(amounts: dict[str, float], ax: Axes) -> Chart:
    figure, axes = chart("Costs beside upkeep", "", "Cost a year", ax=ax)
    axes.bar(range(len(amounts)), amounts.values(), color=BLUE)
    axes.set_xticks(range(len(amounts)), amounts)
    return figure
