"""A fleet's plan in tables."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from econlife.display.tables import Table, table
from econlife.display.text import Shown, count, percent, say
from econlife.fleet.costs.charts import class_charts
from econlife.fleet.plan.lives import Fleet
from econlife.fleet.plan.planner import BudgetPlan
from econlife.fleet.plan.totals import first_years, present_cost_by_part
from econlife.fleet.plan.words import RULES, year_name
from econlife.inputs.orders.work_orders import WorkOrders
from econlife.machine.decision import words as decision_words
from econlife.machine.records.tables import file_tables

PARTS = {
    "purchases": "Purchases",
    "installation": "Installation",
    "upkeep": "Upkeep",
    "downtime": "Downtime",
    "fuel": "Fuel or energy",
    "tax": "Tax",
    "resale": "Less sales, and the resale value at the end",
    "life_left": "Less what the machines would still save after that",
}


def _year_names(fleet: Fleet, years: pd.Series) -> list[str]:
    names = {year: year_name(fleet, year) for year in set(years)}
    return [names[year] for year in years]


def _rounded(amounts: Iterable[float]) -> list[float]:
    """Estimates, to three figures."""
    return [float(f"{amount:.3g}") for amount in amounts]


def years_table(plan: BudgetPlan, currency: str) -> Table:
    years = plan.by_year
    columns = {
        "Year": _year_names(plan.options.fleet, years.year - 1),
        "Replacements": years.replacements,
        f"Spend ({currency})": years.spend,
    }
    note = "Mean age is at the start of the year, after its purchases."
    if plan.has_budget:
        columns[f"Budget ({currency})"] = years.budget
        columns[f"Need ({currency})"] = years.need
        columns["Left waiting"] = years.left_waiting
        note = f"The need is what would be spent with no limit. {note}"
    columns["Mean age"] = years.mean_age
    if years.upkeep.notna().any():
        columns[f"Upkeep ({currency})"] = _rounded(years.upkeep)
        if not plan.options.by_costs.all():
            note += " Upkeep leaves out the machines with no cost records."
    return table("Spend by year", columns, decimals={"Mean age": 1}, note=note)


def schedule_table(plan: BudgetPlan, rows: pd.DataFrame, currency: str, title: str = "Plan") -> Table:
    columns = {
        "Year": rows.year,
        "Budget year": _year_names(plan.options.fleet, rows.year - 1),
        "Asset": rows.asset,
        "Class": rows["class"],
        "Age then": rows.age_years,
        f"Price ({currency})": rows.price,
        "Why": rows.reason,
    }
    return table(title, columns, decimals={"Age then": 1}, most=25)


def machine_rows(plan: BudgetPlan) -> pd.DataFrame:
    """Every machine in service, the most pressing first."""
    options = plan.options
    assets = options.assets
    first = first_years(plan.best.plans)
    unlimited = first_years(options.unlimited)
    due = np.where(
        options.by_policy, assets.policy_due, np.where(unlimited < options.horizon, unlimited, np.nan)
    )
    rows = assets[["asset", "class", "price", "evidence", "cost_of_delay"]].assign(
        age_years=assets.age / 12,
        level=assets.level.where(options.by_costs),
        credibility=assets.credibility.where(options.by_costs),
        overdue=options.overdue,
        due_year=options.fleet.start.year + due,
        planned_year=np.where(first < options.horizon, options.fleet.start.year + first, np.nan),
    )
    return rows.sort_values(
        ["overdue", "cost_of_delay", "due_year", "price"],
        ascending=[False, False, True, False],
        ignore_index=True,
    )


def ranking(plan: BudgetPlan, currency: str) -> Table:
    return machines_table(plan, machine_rows(plan), currency, "Every machine, the most pressing first")


def machines_table(plan: BudgetPlan, rows: pd.DataFrame, currency: str, title: str) -> Table:
    """Some of the rows of `machine_rows`, as a table to show."""
    fleet = plan.options.fleet

    def named(years: pd.Series) -> list[str]:
        names = {year: year_name(fleet, year - fleet.start.year) for year in years.dropna().unique()}
        return [names.get(year, "Later") for year in years]

    columns = {"Asset": rows.asset, "Class": rows["class"], "Age": rows.age_years}
    note = ""
    if rows.level.notna().any():
        columns["Cost level"] = rows.level
        columns[f"Keeping it costs ({currency})"] = rows.cost_of_delay.round(
            2 if rows.price.max() < 1000 else 0
        )
        note = (
            "That cost is beside replacing it now, if it is kept a year or as long as is best; "
            "below 0, a saving. The cost level is 1 for an average machine of the class and age."
        )
    else:
        columns[f"Price ({currency})"] = rows.price
    columns |= {"Due": named(rows.due_year), "Planned": named(rows.planned_year)}
    columns["Rests on"] = rows.evidence.str.capitalize()
    decimals = {"Age": 1, "Cost level": 2}
    return table(title, columns, decimals=decimals, most=15, note=note)


def _rules_table(plan: BudgetPlan, currency: str) -> Table:
    names = [
        RULES[name] if name in plan.savings_interval else f"{RULES[name]} (breaks the budget)"
        for name in plan.rules
    ]
    savings = [[plan.savings[name], *plan.savings_interval.get(name, (None, None))] for name in plan.rules]
    saved, low, high = ([np.nan, *_rounded(column)] for column in np.array(savings, float).T)
    columns = {
        "Policy": ["This plan", *names],
        f"Purchases ({currency})": [
            plan.spend(plans).sum() for plans in (plan.best.plans, *plan.rules.values())
        ],
        f"The plan saves ({currency})": saved,
        "90% range, from": low,
        "to": high,
    }
    note = (
        "Oldest first replaces from whichever age suits this fleet best. "
        "A fixed age is each class's economic life, the most overdue first. "
        "The range allows for doubt in the cost curves and in each machine's level."
    )
    return table("Against rules of thumb", columns, bold=[True], note=note)


def parts_table(plan: BudgetPlan, currency: str) -> Table:
    """The plan's present cost, part by part."""
    parts = {
        PARTS[name]: amount for name, amount in present_cost_by_part(plan.options, plan.best.plans).items()
    }
    shown = {label: parts[label] for label in PARTS.values() if parts[label]}
    shown["In all"] = sum(parts.values())
    note = (
        f"On these figures, the solver's plan is proven within {percent(max(plan.best.gap, 1e-4), 2)} "
        "of the best. That says nothing of how good the figures are."
    )
    columns = {"Part": shown, f"Present cost ({currency})": shown.values()}
    return table("What the plan costs", columns, bold=[label == "In all" for label in shown], note=note)


def comparisons(plan: BudgetPlan, more: pd.DataFrame | None, currency: str) -> list[Shown]:
    """The plan's cost, its saving over rules of thumb, and what `more`, from `with_more`, would buy."""
    blocks: list[Shown] = [parts_table(plan, currency)]
    if plan.rules:
        blocks.append(_rules_table(plan, currency))
    else:
        blocks.append(say("With no cost records, upkeep is not counted and no saving is claimed."))
    if more is not None:
        columns = {
            "Budget": [
                f"{percent(share)} more each year" if share < np.inf else "No limit" for share in more.share
            ],
            f"Purchases ({currency})": more.spend,
            f"Busiest year ({currency})": more.peak,
            "Machine-years of waiting": more.years_waited,
        }
        note = (
            f"On this budget, the waiting comes to {count(plan.by_year.left_waiting.sum(), 'machine-year')}."
        )
        if more.saving.notna().all():
            columns[f"Saving ({currency})"] = _rounded(more.saving)
            note += " The saving is in present value, after paying for the extra machines."
        blocks.append(table("What more budget would buy", columns, note=note))
    return blocks


def class_rows(fleet: Fleet) -> pd.DataFrame:
    """The classes in service, the dearest to replace first."""
    active = fleet.assets[fleet.assets.active]
    rows = active.groupby("class").agg(
        machines=("asset", "size"),
        price=("price", "median"),
        worth=("price", "sum"),
        policy_life=("policy_life", "median"),
        evidence=("evidence", "first"),
    )
    certainties = {name: life.certainty for name, life in fleet.lives.items()}
    rows["life_years"] = pd.Series({name: found.life for name, found in certainties.items()}, dtype=float)
    rows["life_range"] = pd.Series(
        {name: decision_words.interval_text(found) for name, found in certainties.items()}, dtype=object
    )
    rows["grade"] = pd.Series({name: found.evidence for name, found in certainties.items()}, dtype=object)
    rows["own_weight"] = pd.Series(
        {name: fleet.costs.curves[name].own_weight for name in certainties}, dtype=float
    )
    return rows.sort_values("worth", ascending=False, kind="stable").reset_index()


def classes(fleet: Fleet, currency: str, title: str = "Upkeep of an average machine") -> list[Shown]:
    """The table of classes with their lives, and the charts of their curves."""
    rows = class_rows(fleet)
    columns = {"Class": rows["class"], "In service": rows.machines, f"Price ({currency})": rows.price.round()}
    if rows.policy_life.notna().any():
        columns["Life by policy"] = rows.policy_life
    note = "Prices and lives are each class's median."
    if fleet.lives:
        columns["Economic life"] = rows.life_years
        columns["90% range"] = rows.life_range
        columns["Evidence"] = (rows.evidence + (": " + rows.grade).fillna("")).str.capitalize()
        columns["Own shape (%)"] = 100 * rows.own_weight
        note = (
            "The life is for an average machine at the class's median price. "
            "The rest of a curve's shape is borrowed from the other classes. "
            "In the figure, dots are the records, the band is the 90% range, "
            "and the dotted line is the economic life."
        )
    decimals = {"Life by policy": 1, "Economic life": 1, "Own shape (%)": 0}
    lives = {name: life.certainty.life for name, life in fleet.lives.items()}
    return [
        table("Classes", columns, decimals=decimals, most=20, note=note),
        class_charts(fleet.costs, currency, title, lives),
    ]


def mismatches(export: WorkOrders, fleet: Fleet, currency: str) -> list[Shown]:
    """The orders with no asset, the assets with no orders, and where every row of the export went."""
    records = fleet.costs.records
    assert records is not None
    assets = fleet.assets
    unregistered = records.unregistered
    silent = assets[(assets.orders == 0) & assets.active]
    parts = {
        "Asset not in the register": (unregistered.orders.sum(), unregistered.spend.sum()),
        "Dated outside the asset's service or the records": records.out_of_service,
        "Analysed": (round(assets.orders.sum()), assets.spend.sum()),
    }
    tables: list[Shown] = []
    if len(unregistered):
        columns = {
            "Asset": unregistered.asset,
            "Orders": unregistered.orders,
            f"Cost ({currency})": unregistered.spend,
        }
        tables.append(table("Orders with no registered asset", columns, most=10))
    if len(silent):
        note = "Taken as missing from the export, and planned as average machines of their class."
        tables.append(
            table(
                "Assets with no orders", {"Asset": silent.asset, "Class": silent["class"]}, most=10, note=note
            )
        )
    return tables + file_tables(export, parts, currency)
