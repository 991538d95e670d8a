"""One part of a fleet's plan at a time: a year, a class or a machine."""

import pandas as pd

from econlife.display.result import Exhibit
from econlife.display.tables import Table, table
from econlife.display.text import Shown, joined, money_label
from econlife.errors import unknown
from econlife.fleet.plan import tables
from econlife.fleet.plan.charts import one_class_chart
from econlife.fleet.plan.planner import BudgetPlan

OVERDUE = "Overdue"
MOST_LISTED = 200  # A table here shows at most this many rows. It was set by judgement.


def names(plan: BudgetPlan) -> list[str]:
    """Everything that can be looked into: the backlog, and each year, department, class and machine."""
    assets = plan.options.assets
    groups = [
        name for column in ("department", "class") if column in assets for name in sorted(set(assets[column]))
    ]
    return list(dict.fromkeys([OVERDUE, *plan.year_names, *groups, *assets.asset]))


def _machines_by_year(plan: BudgetPlan, schedule: pd.DataFrame) -> Table:
    by_year = schedule.groupby("year").asset.agg(lambda machines: joined(machines, 8))
    columns = {
        "Year": plan.year_names,
        money_label("Spend", plan.currency): plan.by_year.spend,
        "Machines, the dearest first": by_year.reindex(plan.by_year.year).astype(object).fillna("None"),
    }
    return table("Machines by year", columns)


def look_into(plan: BudgetPlan, schedule: pd.DataFrame, subject: str) -> Exhibit:
    """The tables and chart for one of `names`. With no subject, the machines by year and the backlog."""
    machines = tables.machine_rows(plan)
    backlog = tables.machines_table(plan, machines[machines.overdue], "Overdue now")
    if not subject:
        return Exhibit.of([_machines_by_year(plan, schedule), backlog if machines.overdue.any() else None])
    name = next((name for name in names(plan) if name.casefold() == subject.casefold()), None)
    if name is None:
        raise unknown("class, machine or year", subject, names(plan))

    blocks: list[Shown] = [backlog] if name == OVERDUE else []
    if name in plan.year_names:
        bought = schedule[schedule.year == plan.year_names.index(name) + 1]
        blocks.append(tables.schedule_table(plan, bought, f"Purchases in {name}"))
    for column in machines.columns.intersection(["department", "class", "asset"]):  # 2027 may be an id too
        rows = machines[machines[column] == name]
        if len(rows):
            bought = schedule[schedule[column] == name]
            blocks.append(tables.machines_table(plan, rows, name))
            blocks.append(tables.schedule_table(plan, bought, "Its purchases") if len(bought) else None)
            if column != "department":
                blocks.append(one_class_chart(plan.fleet, rows["class"].iloc[0]))
    for block in blocks:
        if isinstance(block, Table):
            block.most = MOST_LISTED
    return Exhibit.of(blocks)
