"""A keep-or-replace plan in tables."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from econlife.core.keep_replace import CHOICES, KeepOrReplace
from econlife.display.tables import Table, table
from econlife.display.text import Shown, in_currency, many, money_label, say
from econlife.methods.plan_diagram import decision_name
from econlife.methods.plans import Plan, measure_of, sign_shown


def _key(plan: KeepOrReplace) -> str:
    return "K keep, O overhaul, R replace" if plan.may_overhaul else "K keep, R replace"


def value_label(plan: Plan) -> str:
    return money_label(measure_of(plan), plan.currency)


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
        note=f"{in_currency(currency)}, a year; the salvage value is what a sale at that age brings.",
    )


def _stage_table(plan: Plan, title: str, rows: pd.DataFrame) -> Table:
    worth = {
        name.capitalize(): sign_shown(plan) * rows[name]
        for name in (*CHOICES.values(), "best")
        if name in rows
    }
    columns = {
        "Year": rows.stage,
        "Age": rows.age,
        **worth,
        "Decision": rows.decision.map(decision_name),
        "Margin": rows.margin,
    }
    note = f"{value_label(plan)} from that year on. A dash: that choice is not open."
    return table(title, columns, note=note)


def _as_set(ages: list[int]) -> str:
    runs = np.split(ages, np.flatnonzero(np.diff(ages) > 1) + 1)
    parts = [f"{run[0]}, …, {run[-1]}" if len(run) > 4 else ", ".join(map(str, run)) for run in runs]
    return "{" + ", ".join(parts) + "}"


def feasible_ages(plan: KeepOrReplace) -> Table:
    sets = plan.feasible_ages[:-1]
    columns = {"Year i": range(1, len(sets) + 1), "S(i)": map(_as_set, sets), "Ages": map(len, sets)}
    return table("Feasible ages at the start of each year", columns, most=15)


def plan_tables(plan: Plan) -> list[Shown]:
    stages = plan.stages.sort_values(["stage", "age"], ascending=[False, True])
    stage_table = _stage_table(plan, "Stage tables, last year first", stages)
    starts = plan.by_start_age
    tied = table(
        "Tied plans",
        {f"Policy ({_key(plan)})": plan.policies},
        most=10,
        note=f"{many(plan.policy_count)} plans tie; {len(plan.policies):,} are listed.",
    )
    turns = "".join(
        " O " if sign == "O" else sign for sign in plan.transitions
    )  # so that it is not read as a zero
    by_start = {
        "Start age": starts.start_age,
        value_label(plan): sign_shown(plan) * starts.value,
        "Policy": starts.policy,
    }
    return [
        _stage_table(plan, "The plan, year by year", plan.decisions),
        say(f"Ages and decisions in turn ({_key(plan)}, S sell): {turns}"),
        tied if plan.policy_count > 1 else None,
        table(
            "The plan for each start age",
            by_start,
            bold=starts.start_age == plan.start_age,
            note="For a machine already owned.",
        ),
        replace(stage_table, bold=stages.on_optimal_path, most=120, folded=len(stages) > 20),
    ]


def cases_table(cases: Mapping[str, Plan]) -> Table:
    plans = cases.values()
    columns = {
        "Case": cases,
        value_label(next(iter(plans))): [sign_shown(plan) * plan.value for plan in plans],
        "Policy": [plan.policy for plan in plans],
        "Plans that tie": [many(plan.policy_count) for plan in plans],
    }
    return table("Other cases", columns, decimals={"Plans that tie": 0})


def cell(plan: KeepOrReplace, name: str) -> float:
    """A cell of the stage tables by a name such as keep_5_3: column, year and age."""
    column, stage, age = name.split("_")
    return float(plan.stages.set_index(["stage", "age"]).loc[(int(stage), int(age)), column])
