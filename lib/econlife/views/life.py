"""An economic life in words and tables, for any machine."""

from typing import Any

from econlife.models.defender import Replacement
from econlife.models.fitting import CurveFit
from econlife.models.life import EconomicLife
from econlife.models.lifetime import FAR
from econlife.views.tables import Table, table
from econlife.views.text import count, joined, money, number, percent


def doubt(life: EconomicLife, period: str, fits: list[CurveFit]) -> str:
    """Why the optimum is no answer, or "" if it is one. `fits` are the user's curves that it rests on."""
    last = min((fit.x.max() for fit in fits), default=float("inf"))
    if life.at_boundary:
        return (
            f"No economic life was found: the cost is still falling at {count(len(life.curve), period)}, "
            "the edge of the search."
        )
    if life.life > FAR * last or (life.life > last and not all(fit.determined for fit in fits)):
        return (
            f"The data cannot tell the economic life: they end at {period} {last:g}, "
            "with the cost still falling, and the fitted curve is a guess so far beyond them."
        )
    return ""


def sentence(life: EconomicLife, period: str, currency: str, fits: list[CurveFit]) -> str:
    if reason := doubt(life, period, fits):
        return reason
    words = (
        f"Replace the machine at {count(life.life, period)}, "
        f"when it costs {money(life.cost, currency)} a {period} to own and run."
    )
    if any(life.life > fit.x.max() for fit in fits):
        words += " That age is beyond the data, so it rests on the fitted curve."
    return words


def deviating(life: EconomicLife, period: str, currency: str, step: int) -> str:
    first, last = life.near_optimal
    edge = " or more" if last == len(life.curve) else ""
    moves = [
        f"{count(step, period)} {word} adds {money(life.extra_cost(age), currency)} a {period}"
        for word, age in (("earlier", life.life - step), ("later", life.life + step))
        if 1 <= age <= len(life.curve)
    ]
    words = f"Any age from {first} to {last} {period}s{edge} is within {percent(life.tolerance)} of that."
    if moves:
        words += f" Replacing {joined(moves)}."
    return words


def in_service(decision: Replacement, age: int, currency: str) -> str:
    waiting = decision.cost_of_waiting or 0
    verb = "costs" if waiting > 0 else "saves"
    year = f"One more year {verb} {money(abs(waiting), currency)} against replacing now."
    if decision.replace_now:
        return f"The present machine, aged {age}, should be replaced now. {year}"
    time_left = count(decision.years_left, "more year")
    if decision.at_boundary:
        time_left = f"at least {time_left}"
    return f"Keep the present machine, aged {age}, for {time_left}. {year}"


def life_table(life: EconomicLife, period: str, currency: str, every: int = 1, **options: Any) -> Table:
    rows = life.table[(life.table.life % every == 0) | (life.table.life == life.life)]
    parts = {
        name.removeprefix("running_").capitalize(): rows[name]
        for name in rows
        if name.startswith("running_") and rows[name].any()
    }
    columns = {
        f"Age ({period}s)": rows.life,
        "Capital": rows.capital,
        **(parts or {"Running": rows.running}),
        "Total": rows.cost,
        "Extra over the best": rows.extra,
    }
    note = f"Equivalent cost in {currency} a {period}."
    return table(
        "Cost by age at replacement",
        columns,
        bold=(rows.life == life.life) & (not life.at_boundary),
        note=note,
        **options,
    )


def borrowed(assumed: dict[str, Any]) -> str:
    """A warning that some of the user's inputs are still the published case's."""
    values = joined(
        f"{name} = {number(value)}" for name, value in assumed.items() if not isinstance(value, str)
    )
    if not values:
        return ""
    return f"These were not given, and are the notebook's defaults, not your machine's: {values}. Set them."
