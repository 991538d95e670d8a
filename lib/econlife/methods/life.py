"""An economic life in words and in a figure, for any machine."""

from collections.abc import Sequence

from matplotlib.axes import Axes

from econlife.core.cost_trend import REACH, fault_past_data
from econlife.core.defender import Replacement
from econlife.core.economic_life import EconomicLife
from econlife.core.fitting import CurveFit
from econlife.display.figures import Chart, chart, styled
from econlife.display.text import BLUE, GREEN, GREY, ORANGE, count, joined, money, money_label, percent


def doubt(life: EconomicLife, period: str, fits: Sequence[CurveFit]) -> str:
    """Why the optimum is no answer, or "" if it is one. `fits` are the user's curves that it rests on."""
    last = min((fit.x.max() for fit in fits), default=float("inf"))
    faults = [fault for fit in fits if (fault := fault_past_data(fit))]
    if life.life > last and faults:
        return (
            f"The data cannot tell the economic life: they end at {period} {last:g}, "
            f"and past that the fitted curve {faults[0]}."
        )
    if life.life > REACH * last or (life.life > last and not all(fit.determined for fit in fits)):
        return (
            f"The data cannot tell the economic life: they end at {period} {last:g}, with the average cost "
            "still falling, and the fitted curve is a guess so far beyond them."
        )
    if life.at_boundary:
        return (
            "No economic life was found: "
            f"the average cost is still falling at {count(len(life.curve), period)}, "
            "the edge of the search."
        )
    return ""


def advice_and_reason(
    life: EconomicLife, period: str, currency: str, fits: Sequence[CurveFit]
) -> tuple[str, str]:
    if no_answer := doubt(life, period, fits):
        return no_answer, ""
    reason = f"Over that life it costs {money(life.cost, currency)} a {period} on average to own and run."
    if life.life == 1:
        reason += " That is the shortest life tried, so check the price and the resale value."
    if any(life.life > fit.x.max() for fit in fits):
        reason += " That age is beyond the data, so it rests on the fitted curve."
    return f"Replace the machine at {count(life.life, period)}.", reason


def deviating(life: EconomicLife, period: str, currency: str, step: int) -> str:
    first, last = life.near_optimal
    moves = [
        f"{count(step, period)} {word} adds {money(life.extra_cost(age), currency)} a {period}"
        for word, age in (("earlier", life.life - step), ("later", life.life + step))
        if 1 <= age <= len(life.curve)
    ]
    ages = f"Any age from {first} to {count(last, period)}" if first < last else "No other age"
    if first < last == len(life.curve):
        ages += " or more"
    words = f"{ages} is within {percent(life.tolerance)} of that cost."
    if moves:
        words += f" Replacing {joined(moves)}."
    return words


def one_more_year(decision: Replacement, currency: str) -> str:
    waiting = decision.cost_of_waiting
    if waiting is None:
        return ""
    verb = "costs" if waiting > 0 else "saves"
    return f"One more year {verb} {money(abs(waiting), currency)} against replacing now."


def view_of(life: EconomicLife) -> tuple[float, float]:
    """A range of cost that shows the trough, and cuts off the steep first periods."""
    return min(0, 1.1 * life.cost), life.cost + 1.2 * abs(life.cost) + 1e-9


@styled
def life_chart(
    life: EconomicLife, period: str, currency: str, is_answer: bool, ax: Axes | None = None
) -> Chart:
    """Equivalent cost by age at replacement, split into owning and running."""
    table = life.table
    figure, axes = chart(
        "What the machine costs, by the age at which it is replaced",
        f"Age at replacement ({period}s)",
        money_label("Equivalent cost", currency, f"a {period}"),
        ax=ax,
    )
    axes.plot(table.life, table.cost, color=BLUE, label="Total")
    axes.plot(table.life, table.capital, "--", color=GREY, lw=1.4, label="Capital")
    axes.plot(table.life, table.running, ":", color=GREEN, label="Running")
    if is_answer:
        axes.axvspan(
            *life.near_optimal, color=BLUE, alpha=0.1, lw=0, label=f"Within {percent(life.tolerance)}"
        )
        axes.plot(life.life, life.cost, "o", color=ORANGE, ms=8, label=f"Lowest: {count(life.life, period)}")
    axes.set(xlim=(0, len(table)), ylim=view_of(life))
    return figure.with_legend(5)
