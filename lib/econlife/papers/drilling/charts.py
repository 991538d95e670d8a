"""The drilling machine study in figures."""

from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from econlife.core.economic_life import EconomicLife
from econlife.display.figures import Chart, chart, styled, whole_ticks
from econlife.display.tables import Columns, table
from econlife.display.text import BLUE, GREEN, GREY, ORANGE, PURPLE, Shown, money_label, say
from econlife.methods.life import view_of
from econlife.papers.drilling.model import FACTORS, LEVELS, Machine, Optimum, grid
from econlife.papers.drilling.tables import CRITERIA, LABELS, without_extension


def _draw_ownership(axes: Axes, machine: Machine) -> None:
    shown = slice(machine.planned_life)
    ownership = machine.ownership(machine.scenario)[0]
    axes.plot(machine.months[shown], machine.flows.salvage[shown], ":", color=GREEN, label="Resale value")
    axes.plot(machine.months[shown], ownership[shown], "-.", color=PURPLE, label="Total ownership cost")


@styled
def costs_chart(machine: Machine) -> Chart:
    figure, (running, owning) = chart(
        "Running cost, resale value and total ownership cost",
        ["Age (months)"] * 2,
        money_label("Cost", machine.currency, "a month"),
        3.4,
    )
    shown = slice(machine.planned_life)
    _, operating_cut, maintenance_cut = machine.scenario
    maintenance = machine.maintenance[shown] * (1 - maintenance_cut / 100)
    operating = machine.operating[shown] * (1 - operating_cut / 100)
    running.plot(machine.months[shown], maintenance, color=BLUE, label="Maintenance")
    running.plot(machine.months[shown], operating, "--", color=ORANGE, label="Operating")
    _draw_ownership(owning, machine)
    owning.set_ylabel(money_label("Amount", machine.currency))
    return figure.with_legend()


@styled
def ownership_chart(machine: Machine, ax: Axes) -> Chart:
    figure, axes = chart(
        "Resale value and total ownership cost",
        "Age (months)",
        money_label("Amount", machine.currency),
        ax=ax,
    )
    _draw_ownership(axes, machine)
    return figure.with_legend()


@styled
def criteria(machine: Machine) -> list[Shown]:
    """The two criteria side by side, and what Eq. 12 does when it is followed past its dip."""
    figure, (left, right) = chart(
        "The two criteria", ["Age at replacement (months)"] * 2, money_label("Eq. 12", machine.currency), 3.5
    )
    paper = machine.paper
    standard = machine.standard
    left.plot(machine.months, machine.paper_objective(machine.scenario)[0], color=BLUE, label="Criterion")
    left.plot(
        machine.months,
        machine.paper_objective(machine.scenario, extended=False)[0],
        "--",
        color=GREY,
        label="Eq. 12 without the fitted extension",
    )
    left.axvline(machine.planned_life, color=GREY, lw=1, ls=":", label="Planned life")
    left.set(title=CRITERIA["paper"], ylim=sorted([0, 2.2 * paper.cost or 1]))
    right.plot(machine.months, standard.curve, color=BLUE)
    right.set(
        title=CRITERIA["standard"],
        ylim=view_of(standard),
        ylabel=money_label("Equivalent cost", machine.currency, "a month"),
    )
    both: list[Optimum | EconomicLife] = [paper, standard]
    for axes, found in zip((left, right), both, strict=True):
        if not found.at_boundary:
            axes.plot(found.life, found.cost, "o", color=ORANGE, ms=8, label="Lowest")
    columns: Columns = {
        "Criterion": [CRITERIA["paper"], CRITERIA["standard"]],
        "Best age (months)": [None if found.at_boundary else found.life for found in both],
        money_label("Equivalent cost at that age", machine.currency, "a month"): [
            None if found.at_boundary else standard.curve[found.life - 1] for found in both
        ],
    }
    return [
        figure.with_legend(),
        say(without_extension(machine)),
        table("The two criteria", columns, bold=[False, True], note="A dash: no minimum inside the search."),
    ]


@styled
def single_factors(machine: Machine) -> list[Shown]:
    figure, panels = chart(
        "The best age as one factor moves", list(LABELS.values()), "Best age (months)", 3.2, share=True
    )
    for axes, factor in zip(panels, FACTORS, strict=True):
        for (criterion, label), style in zip(CRITERIA.items(), ("-", "--"), strict=True):
            axes.step(LEVELS, machine.trend(factor, LEVELS, criterion), style, where="post", label=label)
        whole_ticks(axes.yaxis)
    columns: Columns = {"Factor": LABELS.values()}
    for criterion, label in CRITERIA.items():
        steps = [machine.steps(factor, criterion) for factor in FACTORS]
        columns[label] = [", ".join(map(str, levels)) or "none" for levels in steps]
    return [figure.with_legend(), table("Where the best age steps", columns)]


@styled
def several_factors(machine: Machine, criterion: str, held: float = 15) -> Chart:
    """The paper's three cases: one factor on the axis, one across the lines, and one held."""
    cases = [
        ("maintenance", "price", "operating"),
        ("price", "maintenance", "operating"),
        ("operating", "maintenance", "price"),
    ]
    title = f"The best age as the factors move together ({CRITERIA[criterion].lower()})"
    figure, panels = chart(title, [LABELS[case[0]] for case in cases], "Best age (months)", 3.5, share=True)
    for axes, (across, lines, fixed) in zip(panels, cases, strict=True):
        for level, style in zip((0, 25, 50), ("-", "--", ":"), strict=True):
            percentages: dict[str, ArrayLike] = {across: LEVELS, lines: level, fixed: held}
            scenarios = grid(**percentages)
            axes.step(LEVELS, machine.lives(scenarios, criterion), style, where="post", label=f"{level}%")
        axes.set_title(f"Lines: {lines}\nHeld at {held:g}%: {fixed}", fontsize=9, fontweight="normal")
        whole_ticks(axes.yaxis)
    return figure.with_legend()
