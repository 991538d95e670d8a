"""The multicriteria study in figures, with the tables that go beside them."""

import numpy as np
from matplotlib.axes import Axes

from econlife.display.figures import COLOURS, Chart, chart, short, styled
from econlife.display.tables import Columns, table
from econlife.display.text import GREY, Shown, number
from econlife.methods.fits import fit_chart, fit_tables
from econlife.papers.multicriteria.indicator import Indicator
from econlife.papers.multicriteria.words import best_age

STYLES = ("-", "--", ":", "-.")


@styled
def contributions(found: Indicator, ax: Axes | None = None) -> Chart:
    figure, axes = chart(
        "The indicator, and what each criterion adds to the weighted sum",
        "Age at replacement (years)",
        "Indicator (0 is ideal)",
        ax=ax,
    )
    t = found.t[::20]
    labels = [short(criterion.label) for criterion in found.criteria]
    axes.stackplot(
        t,
        (found.w[:, None] * found.scaled)[:, ::20],
        labels=labels,
        colors=COLOURS,
        alpha=0.65,
        edgecolor="white",
        lw=0.6,
    )
    axes.plot(t, found.curve[::20], color="black", label="Indicator")
    if not found.at_boundary:
        axes.plot(found.life, found.value, "o", color="black", ms=8, label=f"Best: {found.life:.1f} years")
    allowed, limit = found.limited
    if limit:
        axes.axvspan(
            found.t[allowed], t[-1], color="white", alpha=0.6, hatch="/", ec=GREY, label="Past a limit"
        )
    axes.set_xlim(t[0], t[-1])
    return figure.with_legend(3)


@styled
def scale_chart(found: Indicator, ax: Axes | None = None) -> Chart:
    title = "Each criterion on the common scale"
    figure, axes = chart(title, "Age (years)", "Shortfall (0 ideal, 1 non-ideal)", 3.3, ax=ax)
    for index, criterion in enumerate(found.criteria):
        axes.plot(found.t[::20], found.scaled[index, ::20], STYLES[index % 4], label=short(criterion.label))
    return figure.with_legend()


def criteria(found: Indicator) -> list[Shown]:
    used = found.criteria
    columns: Columns = {
        "Criterion": [criterion.label for criterion in used],
        "Weight": found.w,
        "Goal": [criterion.goal for criterion in used],
        "Curve": [criterion.source for criterion in used],
        "Limit": [None if criterion.limit is None else number(criterion.limit) for criterion in used],
        "Ideal": [number(criterion.ideal or 0) for criterion in used],
        "Non-ideal": [number(criterion.non_ideal or 0) for criterion in used],
    }
    shown: list[Shown] = [
        table("Criteria", columns, decimals={"Weight": 4, "Ideal": 0, "Non-ideal": 0}),
        scale_chart(found),
    ]
    for criterion in used:
        if fit := criterion.fit:
            label = criterion.label
            shown += [
                fit_chart(short(label, 60), fit, found.t[-1], "Age (years)", short(label)),
                fit_tables(label, fit),
            ]
    return shown


@styled
def robustness(found: Indicator, computed: Indicator, seed: int) -> list[Shown]:
    figure, axes = chart(
        "The best age as one weight moves and the others keep their proportions",
        "Weight of the criterion (%)",
        "Best age (years)",
    )
    lives = found.by_weight(np.linspace(0, 1, 51))
    edges = found.t[[0, -1]]
    lives = lives.mask(lives.isin(edges))
    axes.set_title(
        "A line stops where the lowest point is at the edge of the interval", fontsize=9, fontweight="normal"
    )
    for index, criterion in enumerate(found.criteria):
        if criterion.name in lives:
            colour = COLOURS[index % len(COLOURS)]
            axes.plot(
                100 * lives.index,
                lives[criterion.name],
                STYLES[index % 4],
                color=colour,
                label=short(criterion.label),
            )
            axes.plot(100 * found.w[index], found.life, "o", color=colour)
    axes.plot([], [], "o", color=GREY, label="Present weight")
    checks = {
        "As reported": best_age(found),
        "Weighted product": best_age(found.product),
        "Ideal points taken from the curves": best_age(computed),
    }
    for (first, last), other in found.by_scale.items():
        checks[f"Scales' ends taken over ages {first:.3g} to {last:.3g}"] = best_age(other)
    if found.cost_alone:
        checks["Cost alone"] = best_age(found.cost_alone)

    def age(value: float) -> str:
        return f"{value:.1f} (edge)" if value in edges else f"{value:.1f}"

    if (draws := found.resampled(seed)) is not None:
        low, high = np.quantile(draws, [0.05, 0.95])
        checks[f"Middle 90% of {len(draws):,} resampled panels"] = f"{age(low)} to {age(high)} years"
    if (without := found.without_each_expert()) is not None:
        checks |= {f"Without expert {name}": f"{age(value)} years" for name, value in without.items()}
    note = (
        "A criterion's scale runs between its best and worst over the ages searched, "
        "so those ages weigh it too."
    )
    if found.product is None:
        note += " The product is undefined where a criterion is at its non-ideal point at most ages."
    return [
        figure.with_legend(5),
        table("How the best age moves", {"Variation": checks, "Best age": checks.values()}, note=note),
    ]
