"""One part of a fleet's plan at a time: a year, a class or a machine."""

import pandas as pd

from econlife.display.tables import Table, table
from econlife.display.text import Shown, joined
from econlife.errors import unknown
from econlife.fleet.plan import tables
from econlife.fleet.plan.charts import one_class_chart
from econlife.fleet.plan.planner import BudgetPlan
from econlife.fleet.plan.words import year_name

OVERDUE = "Overdue"
MOST_LISTED = 200  # A table here shows at most this many rows. It was set by judgement.


def _years(plan: BudgetPlan) -> list[str]:
    return [year_name(plan.options.fleet, year) for year in range(plan.options.horizon)]


def names(plan: BudgetPlan) -> list[str]:
    """Everything that can be looked into: the backlog, and each year, department, class and machine."""
    assets = plan.options.assets
    groups = [
        name for column in ("department", "class") if column in assets for name in sorted(set(assets[column]))
    ]
    return list(dict.fromkeys([OVERDUE, *_years(plan), *groups, *assets.asset]))


def _machines_by_year(plan: BudgetPlan, schedule: pd.DataFrame, currency: str) -> Table:
    by_year = schedule.groupby("year").asset.agg(lambda machines: joined(machines, 8))
    columns = {
        "Year": _years(plan),
        f"Spend ({currency})": plan.by_year.spend,
        "Machines, the dearest first": by_year.reindex(plan.by_year.year).astype(object).fillna("None"),
    }
    return table("Machines by year", columns)


def look_into(plan: BudgetPlan, schedule: pd.DataFrame, subject: str, currency: str) -> list[Shown]:
    """The tables and chart for one of `names`. With no subject, the machines by year and the backlog."""
    machines = tables.machine_rows(plan)
    backlog = tables.machines_table(plan, machines[machines.overdue], currency, "Overdue now")
    if not subject:
        return [_machines_by_year(plan, schedule, currency), backlog if machines.overdue.any() else None]
    name = next((name for name in names(plan) if name.casefold() == subject.casefold()), None)
    if name is None:
        raise unknown("class, machine or year", subject, names(plan))

    blocks: list[Shown] = [backlog] if name == OVERDUE else []
    if name in _years(plan):
        bought = schedule[schedule.year == _years(plan).index(name) + 1]
        blocks.append(tables.schedule_table(plan, bought, currency, f"Purchases in {name}"))
    for column in machines.columns.intersection(["department", "class", "asset"]):  # 2027 may be an id too
        rows = machines[machines[column] == name]
        if len(rows):
            bought = schedule[schedule[column] == name]
            blocks.append(tables.machines_table(plan, rows, currency, name))
            blocks.append(
                tables.schedule_table(plan, bought, currency, "Its purchases") if len(bought) else None
            )
            if column != "department":
                blocks.append(one_class_chart(plan.options.fleet, rows["class"].iloc[0], currency))
    for block in blocks:
        if isinstance(block, Table):
            block.most = MOST_LISTED
    return blocks
