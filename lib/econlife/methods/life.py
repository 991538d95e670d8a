"""An economic life in words and tables, for any machine."""

from econlife.core.cost_trend import REACH, fault_past_data
from econlife.core.economic_life import EconomicLife
from econlife.core.fitting import CurveFit
from econlife.display.text import count, joined, money, percent


def doubt(life: EconomicLife, period: str, fits: list[CurveFit]) -> str:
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


def sentence(life: EconomicLife, period: str, currency: str, fits: list[CurveFit]) -> str:
    if reason := doubt(life, period, fits):
        return reason
    words = (
        f"Replace the machine at {count(life.life, period)}. "
        f"Over that life it costs {money(life.cost, currency)} a {period} on average to own and run."
    )
    if life.life == 1:
        words += " That is the shortest life tried, so check the price and the resale value."
    if any(life.life > fit.x.max() for fit in fits):
        words += " That age is beyond the data, so it rests on the fitted curve."
    return words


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
