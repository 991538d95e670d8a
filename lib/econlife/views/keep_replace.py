"""A keep-or-replace plan in words, tables and figures."""

from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from econlife.models.break_even import BreakEven, regret_by_installation_cost, with_longer_table
from econlife.models.keep_replace import CHOICES, KeepOrReplace
from econlife.views.figures import Chart, chart, styled
from econlife.views.outcome import DISCOUNT_RATE, Control, Outcome, amount
from econlife.views.plan_diagram import decision_name
from econlife.views.tables import Table, table
from econlife.views.text import (
    ORANGE,
    Block,
    answer,
    count,
    joined,
    many,
    money,
    number,
    percent,
    plural,
    say,
    warning,
)

CLOSE_CALL = 0.01  # of the price
DOING = {"K": "keeping", "O": "overhauling", "R": "replacing"}


def _when(policy: str, letter: str) -> str:
    years = [year for year, chosen in enumerate(policy, 1) if chosen == letter]
    if len(years) > 2 and set(policy[years[0] - 1 :]) == {letter}:
        return "every year" if years[0] == 1 else f"every year from year {years[0]}"
    return f"at the start of {plural('year', len(years))} {joined(years, 8)}"


def in_words(policy: str) -> str:
    acts = [(CHOICES[letter], _when(policy, letter)) for letter in "OR" if letter in policy]
    if not acts:
        return "keep the machine throughout"
    words = "{} the machine {}".format(*acts[0])
    return words if len(acts) == 1 else "{}, and {} it {}".format(words, *acts[1])


def _sign(plan: KeepOrReplace) -> int:
    """A plan with no revenue is shown in costs."""
    return -1 if plan.arguments["revenue"] is None else 1


def _measure(plan: KeepOrReplace) -> str:
    return "Net cost" if plan.arguments["revenue"] is None else "Net income"


def _key(plan: KeepOrReplace) -> str:
    return "K keep, O overhaul, R replace" if plan.may_overhaul else "K keep, R replace"


def table_end(plan: KeepOrReplace) -> str:
    other = with_longer_table(plan)
    if other is None:
        return ""
    last = len(plan.arguments["cost"]) - 1
    return (
        f"The end of the table, at age {last}, decides this plan. "
        "If its figures went on as in its last years, "
        f"it would be better to {in_words(other.policy)}. Extend the table."
    )


def _worth(plan: KeepOrReplace) -> tuple[str, float]:
    net = "discounted net" if plan.arguments["discount_rate"] else "net"
    if plan.arguments["revenue"] is None:
        return f"{net} cost", -plan.value
    return f"{net} income", plan.value


def sentence(plan: KeepOrReplace, currency: str) -> str:
    name, value = _worth(plan)
    now = {"K": "Keep it this year", "O": "Overhaul it now", "R": "Replace now"}[plan.policy[0]]
    return (
        f"{now}. Over {count(plan.horizon, 'year')}, {in_words(plan.policy)}, "
        f"for a {name} of {money(value, currency)}."
    )


def _runner_up(decision: pd.Series) -> str:
    others = {
        letter: decision.get(name, np.nan) for letter, name in CHOICES.items() if letter != decision.action
    }
    return str(pd.Series(others).fillna(-np.inf).idxmax())


def closest_call(plan: KeepOrReplace, currency: str) -> tuple[float, str]:
    calls = plan.decisions.dropna(subset="margin")
    if calls.empty:
        return np.inf, ""
    call = calls.loc[calls.margin.round(6).idxmin()]
    if not call.margin:
        plans = many(plan.policy_count)
        return 0, f"{plans} plans tie for the best result, so choose among them on other grounds."
    winner = f"{DOING[call.action]} beats {DOING[_runner_up(call)]}"
    words = f"The closest call is {money(call.margin, currency)}: {winner} at age {call.age} by that much."
    return call.margin, words


def _price(plan: KeepOrReplace) -> float:
    return float(plan.arguments["price"].min())


def _too_cheap(plan: KeepOrReplace) -> str:
    resale = np.nan_to_num(plan.arguments["salvage"]).max()
    if resale > _price(plan):
        return "A used machine sells for more than a new one costs: check the price."
    return ""


def verdict(plan: KeepOrReplace, limits: dict[str, BreakEven], currency: str) -> list[Block | None]:
    """The answer, then a warning if it hangs on a small sum."""
    first = plan.decisions.iloc[0]
    margin, closest = closest_call(plan, currency)
    other = {"K": "Keeping it one more year", "O": "Overhauling it now", "R": "Replacing it now"}[
        _runner_up(first)
    ]
    deviating = (
        f"{other} would cost {money(first.margin, currency)} more."
        if first.margin >= 0
        else "It may not be kept at its age."
    )
    if first.margin == 0:
        deviating = f"{other} would do as well."
    best = plan.economic_age
    age = f"Bought again and again, such a machine does best when replaced at age {best.life}."
    if best.at_boundary:
        age = (
            f"Its average year is still improving at age {best.life}, the last one allowed or on record, "
            "so no most economic age is shown."
        )
    if plan.may_overhaul:
        age = f"With no overhauls: {age[0].lower()}{age[1:]}"
    close = margin < CLOSE_CALL * _price(plan)
    edge = limits["installation_cost"]
    overturn = ""
    if edge.high is not None and edge.policy_above and margin:
        overturn = (
            f"An installation cost above {money(edge.high, currency)} overturns the plan. "
            f"It is then better to {in_words(edge.policy_above)}."
        )
    share = f"That is {100 * margin / _price(plan):.2g}% of the price. " if close and margin else ""
    return [
        answer(sentence(plan, currency), f"{deviating} {age}", "" if close else closest),
        warning(closest, share + overturn) if close else None,
        warning(table_end(plan), _too_cheap(plan)),
    ]


def data_table(ages: pd.DataFrame, currency: str) -> Table:
    labels = {
        "age": "Age (years)",
        "revenue": "Revenue",
        "cost": "Operating cost",
        "salvage": "Salvage value",
    }
    return table(
        "Figures by age",
        {labels[name]: ages[name] for name in labels if name in ages},
        note=f"In {currency} a year; the salvage value is what a sale at that age brings.",
    )


def _stage_table(plan: KeepOrReplace, title: str, rows: pd.DataFrame, currency: str, **options: Any) -> Table:
    worth = {
        name.capitalize(): _sign(plan) * rows[name] for name in (*CHOICES.values(), "best") if name in rows
    }
    columns = {
        "Year": rows.stage,
        "Age": rows.age,
        **worth,
        "Decision": rows.decision.map(decision_name),
        "Margin": rows.margin,
    }
    note = f"{_measure(plan)} from that year on, in {currency}. A dash: that choice is not open."
    return table(title, columns, note=note, **options)


def _as_set(ages: list[int]) -> str:
    runs = np.split(ages, np.flatnonzero(np.diff(ages) > 1) + 1)
    parts = [f"{run[0]}, …, {run[-1]}" if len(run) > 4 else ", ".join(map(str, run)) for run in runs]
    return "{" + ", ".join(parts) + "}"


def feasible_ages(plan: KeepOrReplace) -> Table:
    sets = plan.feasible_ages[:-1]
    columns = {"Year i": range(1, len(sets) + 1), "S(i)": map(_as_set, sets), "Ages": map(len, sets)}
    return table("Feasible ages at the start of each year", columns, most=15)


def plan_tables(plan: KeepOrReplace, currency: str) -> list[Table | Block | None]:
    stages = plan.stages.sort_values(["stage", "age"], ascending=[False, True])
    starts = plan.by_start_age
    tied = table(
        "Tied plans",
        {f"Policy ({_key(plan)})": plan.policies},
        most=10,
        note=f"{many(plan.policy_count)} plans tie; {len(plan.policies):,} are listed.",
    )
    turns = plan.transitions.replace("O", " O ")  # so that it is not read as a zero
    by_start = {
        "Start age": starts.start_age,
        f"{_measure(plan)} ({currency})": _sign(plan) * starts.value,
        "Policy": starts.policy,
    }
    return [
        _stage_table(plan, "The plan, year by year", plan.decisions, currency),
        say(f"Ages and decisions in turn ({_key(plan)}, S sell): {turns}"),
        tied if plan.policy_count > 1 else None,
        table(
            "The plan for each start age",
            by_start,
            bold=starts.start_age == plan.start_age,
            note="For a machine already owned.",
        ),
        _stage_table(
            plan,
            "Stage tables, last year first",
            stages,
            currency,
            bold=stages.on_optimal_path,
            most=120,
            folded=len(stages) > 20,
        ),
    ]


def revenue_text(limit: BreakEven, share: float) -> Block:
    # Enough decimals to tell the present rate from one that would change the plan.
    gaps = [100 * abs(edge - limit.now) for edge in (limit.low, limit.high) if edge is not None]
    decimals = 1
    while decimals < 4 and any(gap < 10**-decimals for gap in gaps):
        decimals += 1

    def change(growth: float) -> str:
        return f"{'fell' if growth < 0 else 'rose'} by {percent(abs(growth), decimals)}"

    words = f"Revenue falls by {percent(-limit.now, decimals)} in a machine's first year."
    if 0 < share <= 1:
        words += (
            f" That fall supplies {percent(share, 0)} of the margin by which replacing beats keeping now."
        )
    for edge, policy, more in (
        (limit.high, limit.policy_above, "less"),
        (limit.low, limit.policy_below, "more"),
    ):
        if edge is not None and policy:
            past = "or more" if edge > 0 else f"or {more}"
            words += f" If it {change(edge)} {past} instead, it would be better to {in_words(policy)}."
    if limit.high is None and limit.low is None:
        words += " No other rate would change the plan."
    return say(words)


@styled
def sensitivity(
    plan: KeepOrReplace, limits: dict[str, BreakEven], currency: str
) -> list[Table | Chart | None]:
    labels = {
        "price": f"Price ({currency})",
        "installation_cost": f"Installation cost ({currency})",
        "cost_factor": "Operating cost, as a multiple",
        "overhaul_cost": f"Overhaul cost ({currency})",
    }
    found = limits.values()
    columns = {
        "Input": [labels[name] for name in limits],
        "Now": [number(limit.now) for limit in found],
        "Plan holds from": [number(limit.low or 0) for limit in found],
        "Up to": [
            f"over {number(limit.searched_to)}" if limit.high is None else number(limit.high)
            for limit in found
        ],
        "Best plan below": [limit.policy_below for limit in found],
        "Best plan above": [limit.policy_above for limit in found],
    }
    edge = limits["installation_cost"]
    costs = np.linspace(0, 4 * (edge.high or edge.now or 0.05 * _price(plan) or 1), 81)
    figure, axes = chart(
        "What this plan loses if installation costs something else",
        f"Installation cost ({currency})",
        f"Loss ({currency})",
        3,
    )
    loss = regret_by_installation_cost(plan, costs).round(6)
    axes.plot(costs, loss, label="Loss")
    if edge.high is not None:
        axes.axvline(
            edge.high, color=ORANGE, ls="--", label=f"The plan changes at {money(edge.high, currency)}"
        )
    return [
        table(
            "Break-even points",
            columns,
            decimals=dict.fromkeys(list(columns)[1:4], 0),
            note="One input at a time.",
        ),
        figure.with_legend() if loss.any() else None,
    ]


def cases_table(cases: Mapping[str, KeepOrReplace], currency: str) -> Table:
    plans = cases.values()
    columns = {
        "Case": cases,
        f"{_measure(next(iter(plans)))} ({currency})": [_sign(plan) * plan.value for plan in plans],
        "Policy": [plan.policy for plan in plans],
        "Plans that tie": [many(plan.policy_count) for plan in plans],
    }
    return table("Other cases", columns, decimals={"Plans that tie": 0})


def assumptions(plan: KeepOrReplace, currency: str) -> list[str]:
    given = plan.arguments
    price = money(_price(plan), currency) if given["price"].ndim == 0 else "a price that changes by year"
    sold = "sold" if given["sell_at_end"] else "not sold"
    return [
        (
            f"The machine is {count(plan.start_age, 'year')} old. A new one costs {price}, "
            f"plus {money(given['installation_cost'], currency)} to install."
        ),
        (
            f"Money is discounted at {percent(given['discount_rate'])} a year. "
            f"The last machine is {sold} at the end."
        ),
        (
            f"An overhaul costs {money(given['overhaul_cost'], currency)} and takes "
            f"{count(given['overhaul_years'], 'year')} off the age."
            if plan.may_overhaul
            else ""
        ),
        f"Replacement is compulsory at age {given['max_age']}." if given["max_age"] else "",
        *plan.notes,
    ]


def cell(plan: KeepOrReplace, name: str) -> float:
    """A cell of the stage tables by a name such as keep_5_3: column, year and age."""
    column, stage, age = name.split("_")
    return float(plan.stages.set_index(["stage", "age"]).loc[(int(stage), int(age)), column])


def controls(p: SimpleNamespace, ages: pd.DataFrame) -> list[Control]:
    price = float(np.ravel(p.price)[0])
    last = len(ages) - 1
    found = [
        amount("price", f"Price of a new machine ({p.currency})", price, value=price),
        amount("installation_cost", f"Installation cost ({p.currency})", price, 0.05),
        DISCOUNT_RATE,
        Control("horizon", "Planning horizon (years)", (1, 40, 1)),
        Control("start_age", "Age of the machine now (years)", (0, last, 1)),
        Control("max_age", "Compulsory replacement age (years; 0 for none)", (0, last + 1, 1), value=0),
        Control("cost_factor", "Operating cost (% of the table)", (0, 300, 5), 100),
    ]
    if vars(p).get("overhaul_cost") is not None:
        found.append(amount("overhaul_cost", f"Cost of an overhaul ({p.currency})", price, 1))
    for name in ("revenue", "cost", "salvage"):
        if vars(p).get(f"{name}_growth") is not None:
            found.append(Control(f"{name}_growth", f"Change in {name} (% a year)", (-50, 50, 1), 100))
    if "revenue" in ages:
        found.append(Control("revenue_factor", "Revenue (% of the table)", (0, 200, 5), 100))
    return found


def outcome(plan: KeepOrReplace, currency: str) -> Outcome:
    first = plan.policy.find("R")
    figures: dict[str, tuple[str, float | None]] = {
        "value" if _sign(plan) > 0 else "net_cost": (
            f"{_measure(plan)} ({currency})",
            _sign(plan) * plan.value,
        ),
        "first_replacement_year": ("Year of the first replacement", first + 1 if first >= 0 else None),
        "replacements": ("Replacements", plan.policy.count("R")),
    }
    words = f"{sentence(plan, currency)} {table_end(plan)} {_too_cheap(plan)}".replace("  ", " ").strip()
    return Outcome(
        words,
        figures,
        x=np.arange(1, plan.horizon + 2),
        y=plan.ages,
        labels=("Start of year", "Age of the machine (years)"),
        y_range=(0, max(*plan.ages, 4)),
        dots=True,
    )


def results(plan: KeepOrReplace, limits: dict[str, BreakEven], currency: str) -> dict[str, Any]:
    """The arguments of `Report.record`."""
    best = plan.economic_age
    margin, closest = closest_call(plan, currency)
    shown = outcome(plan, currency)
    words = shown.sentence
    if margin < CLOSE_CALL * _price(plan):
        words += f" {closest}"
    return {
        "answer": words,
        "units": {next(iter(shown.figures)): currency, "policy": ""},
        "value": plan.value,
        **shown.results,
        "policy": plan.policy,
        "policy_count": plan.policy_count,
        "transitions": plan.transitions,
        "economic_age": None if best.at_boundary else best.life,
        "smallest_margin": margin,
        "break_even": {name: [limit.low, limit.high] for name, limit in limits.items()},
    }
