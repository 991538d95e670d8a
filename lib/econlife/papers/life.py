"""What the drilling and excavator studies both say of an economic life."""

from econlife.core.cost_trend import REACH, fault_past_data
from econlife.core.defender import Replacement
from econlife.core.economic_life import EconomicLife
from econlife.core.fitting import CurveFit
from econlife.display.tables import Table, table
from econlife.display.text import count, money, percent

NO_LIFE = "That needs an economic life, and none was found."
# The raw records disagree with the fit if its life costs this share more on them. Set by judgement.
DISAGREEMENT = 0.03


def whole_or_none(periods: float | None) -> int | None:
    return None if periods is None else int(periods)


def next_step(life: EconomicLife, period: str, fits: list[CurveFit]) -> str:
    """Where there is no answer."""
    if any(map(fault_past_data, fits)):
        return f"Try another family, or add later {period}s to the data."
    if fits and len(life.curve) > REACH * fits[0].x.max():
        return f"Nothing on record says to replace it yet. Add later {period}s as they come."
    return f"Nothing so far says to replace it. Raise search_{period}s to look further."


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


def life_table(life: EconomicLife, period: str, currency: str, every: int = 1, folded: bool = False) -> Table:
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
        folded=folded,
    )


def workbook_limits(has_life: bool) -> str:
    """What a workbook says of the formulas that find a life."""
    said = "The running costs are values, from the curves that the report fitted."
    return said if has_life else f"{said} The report gives no life, so the cheapest age here is not advice."
