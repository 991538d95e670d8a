"""A keep-or-replace plan as a picture: the network of ages, or a policy map when the horizon is long."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap

from econlife.core.keep_replace import CHOICES, KeepOrReplace
from econlife.display.figures import Chart, chart, styled, whole_ticks
from econlife.display.text import BLUE, GOLD, GREEN, GREY, ORANGE, SKY

LONGEST_NETWORK = 15  # years; past this the network is a tangle
LOOKS = {"K": (BLUE, "solid"), "O": (GREEN, "dotted"), "R": (ORANGE, "dashed")}


def decision_name(letters: str) -> str:
    """Of one choice, or of those that tie."""
    return (
        "Either" if letters == "K/R" else " or ".join(CHOICES[letter] for letter in letters[::2]).capitalize()
    )


def _network(axes: Axes, plan: KeepOrReplace) -> None:
    axes.grid(False)
    for letter, (colour, style) in LOOKS.items():
        if CHOICES[letter] not in plan.stages:
            continue
        moves = plan.stages.dropna(subset=CHOICES[letter])
        arrival = [plan._after(letter, age) for age in moves.age]
        arcs = np.column_stack([moves.stage, moves.age, moves.stage + 1, arrival]).reshape(-1, 2, 2)
        best = (moves.on_optimal_path & moves.decision.str.contains(letter)).to_numpy()
        axes.add_collection(LineCollection(list(arcs[~best]), color="#ccd3da", lw=0.8, ls=style))
        label = decision_name(letter)
        axes.add_collection(
            LineCollection(list(arcs[best]), color=colour, lw=3, ls=style, zorder=3, label=label)
        )
        axes.plot(*arcs.reshape(-1, 2).T, "o", color="white", mec=GREY, ms=6, zorder=4)
    axes.set_xticks(range(1, plan.horizon + 2), [*map(str, range(1, plan.horizon + 1)), "End"])


def _policy_map(axes: Axes, plan: KeepOrReplace) -> None:
    stages = plan.stages
    colours = {"Keep": SKY, "Replace": GOLD, "Overhaul": GREEN, "A tie": GREY}
    grid = np.full((stages.age.max() + 1, plan.horizon), np.nan)
    grid[stages.age, stages.stage - 1] = stages.decision.map({"K": 0, "R": 1, "O": 2}).fillna(3)
    extent = (0.5, plan.horizon + 0.5, -0.5, len(grid) - 0.5)
    axes.imshow(
        grid,
        ListedColormap(list(colours.values())),
        vmin=0,
        vmax=3,
        interpolation="nearest",
        origin="lower",
        aspect="auto",
        extent=extent,
    )
    for code, (label, colour) in enumerate(colours.items()):
        if (grid == code).any():
            axes.plot([], [], "s", color=colour, label=label)
    axes.plot(range(1, plan.horizon + 1), plan.ages[:-1], color="black", lw=1.2, label="The plan")


@styled
def diagram(plan: KeepOrReplace, ax: Axes | None = None) -> Chart:
    if plan.horizon <= LONGEST_NETWORK:
        title = "Every possible plan, with the best in colour"
        draw = _network
    else:
        title = "The best decision at each year and age"
        draw = _policy_map
    figure, axes = chart(title, "Start of year", "Age of the machine (years)", ax=ax)
    whole_ticks(axes.xaxis, axes.yaxis)
    draw(axes, plan)
    return figure.with_legend()
