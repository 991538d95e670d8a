"""An economic life in words and in a figure, for any machine."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from matplotlib.axes import Axes

from econlife.core.cost_trend import REACH, fault_past_data
from econlife.core.economic_life import EconomicLife
from econlife.core.fitting import CurveFit
from econlife.display.figures import Chart, chart, styled
from econlife.display.text import BLUE, GREEN, GREY, ORANGE, count, joined, money, money_label, percent

PERIODS = {1: "year", 4: "quarter", 12: "month", 52: "week", 365: "day"}


def period_of(periods_per_year: int) -> str:
    return PERIODS.get(periods_per_year, "period")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class LifeFound:
    """The cheapest age, which is a `life` only if the user's `fits` that it rests on can support it."""

    optimum: EconomicLife
    currency: str = ""
    fits: Sequence[CurveFit] = ()

    @property
    def period(self) -> str:
        return period_of(self.optimum.periods_per_year)

    @cached_property
    def why_no_life(self) -> str:
        age = self.optimum.life
        last = min((fit.x.max() for fit in self.fits), default=float("inf"))
        if age > last:
            data_end = f"The data cannot tell the economic life: they end at {self.period} {last:g}"
            if faults := [fault for fit in self.fits if (fault := fault_past_data(fit))]:
                return f"{data_end}, and past that the fitted curve {faults[0]}."
            if age > REACH * last or not all(fit.determined for fit in self.fits):
                return (
                    f"{data_end}, with the average cost still falling, "
                    "and the fitted curve is a guess so far beyond them."
                )
        if self.optimum.at_boundary:
            return (
                "No economic life was found: the average cost is still falling at "
                f"{count(len(self.optimum.curve), self.period)}, the edge of the search."
            )
        return ""

    @property
    def life(self) -> int | None:
        return None if self.why_no_life else self.optimum.life

    @property
    def cost(self) -> float | None:
        return None if self.why_no_life else self.optimum.cost


def advice_and_reason(found: LifeFound) -> tuple[str, str]:
    if found.life is None:
        return found.why_no_life, ""
    cost = money(found.optimum.cost, found.currency)
    reason = f"Over that life it costs {cost} a {found.period} on average to own and run."
    if found.life == 1:
        reason += " That is the shortest life tried, so check the price and the resale value."
    if any(found.life > fit.x.max() for fit in found.fits):
        reason += " That age is beyond the data, so it rests on the fitted curve."
    return f"Replace the machine at {count(found.life, found.period)}.", reason


def deviating(found: LifeFound, step: int) -> str:
    life = found.optimum
    period = found.period
    first, last = life.near_optimal
    moves = [
        f"{count(step, period)} {word} adds {money(life.extra_cost(age), found.currency)} a {period}"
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


def one_more_year(waiting: float, currency: str = "") -> str:
    """Without a full stop, as a stake is worded."""
    verb = "costs" if waiting > 0 else "saves"
    return f"One more year {verb} {money(abs(waiting), currency)} against replacing now"


def view_of(life: EconomicLife) -> tuple[float, float]:
    """A range of cost that shows the trough, and cuts off the steep first periods."""
    return min(0, 1.1 * life.cost), life.cost + 1.2 * abs(life.cost) + 1e-9


@styled
def life_chart(found: LifeFound, ax: Axes | None = None) -> Chart:
    """Equivalent cost by age at replacement, split into owning and running."""
    life = found.optimum
    period = found.period
    table = life.table
    figure, axes = chart(
        "What the machine costs, by the age at which it is replaced",
        f"Age at replacement ({period}s)",
        money_label("Equivalent cost", found.currency, f"a {period}"),
        ax=ax,
    )
    axes.plot(table.life, table.cost, color=BLUE, label="Total")
    axes.plot(table.life, table.capital, "--", color=GREY, lw=1.4, label="Capital")
    axes.plot(table.life, table.running, ":", color=GREEN, label="Running")
    if found.life:
        axes.axvspan(
            *life.near_optimal, color=BLUE, alpha=0.1, lw=0, label=f"Within {percent(life.tolerance)}"
        )
        axes.plot(life.life, life.cost, "o", color=ORANGE, ms=8, label=f"Lowest: {count(life.life, period)}")
    axes.set(xlim=(0, len(table)), ylim=view_of(life))
    return figure.with_legend(5)
