"""An economic life in words and tables, for any machine."""

from typing import Any

from econlife.models.cost_trend import REACH, fault_past_data
from econlife.models.defender import Replacement
from econlife.models.fitting import CurveFit
from econlife.models.life import EconomicLife
from econlife.views.tables import Table, table
from econlife.views.text import count, joined, money, percent

NO_LIFE = "That needs an economic life, and none was found."
DISAGREEMENT = 0.03  # of the equivalent cost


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


def next_step(life: EconomicLife, period: str, fits: list[CurveFit]) -> str:
    """Where there is no answer."""
    if any(map(fault_past_data, fits)):
        return f"Try another family, or add later {period}s to the data."
    if fits and len(life.curve) > REACH * fits[0].x.max():
        return f"Nothing on record says to replace it yet. Add later {period}s as they come."
    return f"Nothing so far says to replace it. Raise search_{period}s to look further."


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


def on_raw_records(raw: EconomicLife, life: int | None, period: str) -> tuple[str, str]:
    """What the table gives with no curve through it: a remark, or a caution if it disagrees."""
    start = "The records themselves, with no curve,"
    if raw.at_boundary:
        words = f"{start} are cheapest at their last {period}, {raw.life}."
    else:
        words = f"{start} give {count(raw.life, period)}."
    if life is None:
        return (words, "") if raw.at_boundary else ("", words)
    dearer = raw.extra_cost(min(life, len(raw.curve))) / abs(raw.cost or 1)
    if dearer > DISAGREEMENT:
        return "", f"{words} On them, the age above costs {percent(dearer, 1)} more, so look at the fit."
    return words, ""


def in_service(decision: Replacement, age: int, currency: str, period: str = "year") -> str:
    aged = count(age, period)
    waiting = decision.cost_of_waiting or 0
    verb = "costs" if waiting > 0 else "saves"
    year = f"One more year {verb} {money(abs(waiting), currency)} against replacing now."
    if decision.replace_now:
        return f"The present machine, aged {aged}, should be replaced now. {year}"
    time_left = count(decision.periods_left, f"more {period}")
    if decision.at_boundary:
        time_left = f"at least {time_left}"
    return f"Keep the present machine, aged {aged}, for {time_left}. {year}"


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
    """That some of the user's inputs are still the published case's."""
    values = joined(
        f"{name} = {value:,.10g}" for name, value in assumed.items() if not isinstance(value, str)
    )
    if not values:
        return ""
    return f"That rests on figures borrowed from the paper, not your machine's: {values}. Set them."
