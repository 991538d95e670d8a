"""A fleet's plan in tables."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from econlife.display.tables import Table, table
from econlife.display.text import Shown, about, count, money, money_label, number, percent, say
from econlife.errors import Phrase
from econlife.fleet.costs.charts import class_charts
from econlife.fleet.plan.lives import Fleet
from econlife.fleet.plan.past import Figures, PastAndPlan
from econlife.fleet.plan.planner import BudgetPlan
from econlife.fleet.plan.reserve import Reserve
from econlife.fleet.plan.totals import first_years
from econlife.fleet.plan.words import RULES, basis_text
from econlife.inputs.orders.work_orders import WorkOrders
from econlife.machine.decision import words as decision_words
from econlife.machine.records.presentation import file_tables

PARTS = {
    "value_today": "What the machines are worth today",
    "purchases": "Spending on purchases",
    "installation": "Spending on installation",
    "upkeep": "Spending on upkeep",
    "downtime": "Downtime",
    "fuel": "Fuel or energy",
    "light_duty": "Further upkeep at the use that each job needs",
    "tax": "Tax",
    "proceeds": "Less the proceeds of sales",
    "end_value": "Less what the machines are worth at the end",
}


def _rounded(amounts: Iterable[float]) -> list[float]:
    """Estimates, to three figures."""
    return [float(f"{amount:.3g}") for amount in amounts]


def past_table(plan: BudgetPlan, found: PastAndPlan) -> Table:
    """The plan beside the fleet's own past."""
    years = f"the last {count(max(found.past_years, 1), 'year')}"
    rows: dict[str, tuple[str, Callable[[float], str]]] = {
        "purchases": ("Machines bought a year", lambda value: number(value, 1)),
        "spend": ("Spent on them a year", lambda value: about(value, plan.currency)),
        "upkeep": ("Upkeep, last year and next", lambda value: about(value, plan.currency)),
        "mean_age": ("Average age, today and at the end", lambda value: f"{value:.1f} years"),
    }
    rows = {name: row for name, row in rows.items() if pd.notna(getattr(found.planned, name))}

    def column(figures: Figures) -> list[str]:
        values = {name: getattr(figures, name) for name in rows}
        return [rows[name][1](value) if pd.notna(value) else "Not known" for name, value in values.items()]

    columns = {
        "": [label for label, _ in rows.values()],
        "Past": column(found.past),
        "Plan": column(found.planned),
    }
    note = (
        f"Purchases are those of {years}, at today's prices, "
        f"against the plan's {count(found.horizon, 'year')}."
    )
    return table("The plan beside the fleet's past", columns, decimals={"Past": 0, "Plan": 0}, note=note)


def reserve_table(plan: BudgetPlan, reserve: Reserve) -> Table:
    years = plan.by_year
    columns = {
        "Year": plan.year_names,
        money_label("Paid in", plan.currency): reserve.paid_in,
        money_label("Sales", plan.currency): years.proceeds,
        money_label("Purchases", plan.currency): years.spend,
        money_label("Balance at the year's end", plan.currency): reserve.balances,
    }
    note = (
        f"It opens at {money(reserve.opening_balance, plan.currency)}, "
        "and earns only enough to keep its value."
    )
    if reserve.catch_up:
        note += " The first year's payment includes the catch-up."
    return table("Replacement reserve", columns, decimals=dict.fromkeys(list(columns)[1:], 0), note=note)


def department_tables(plan: BudgetPlan, rows: pd.DataFrame) -> list[Shown]:
    """From the rows of `by_department`."""
    years = plan.year_names
    columns = {
        "Department": rows.department,
        "Machines": rows.machines,
        f"Replaced in {years[0]}": rows.replacements_next_year,
        "Replaced in all": rows.replacements,
        money_label("Purchases in all", plan.currency): rows.spend.round(),
        money_label("Reserve payment a year", plan.currency): rows.reserve_payment.round(),
    }
    if rows.reserve_catch_up.any():
        columns[money_label("Once, to catch up", plan.currency)] = rows.reserve_catch_up.round()
    if rows.upkeep_next_year.notna().any():
        columns[money_label(f"Upkeep in {years[0]}", plan.currency)] = rows.upkeep_next_year.round()
    note = (
        "Each department has a reserve of its own here, "
        "with a share of the opening balance by what its machines "
        "cost to replace. Together they need more than one reserve would, since their busy years differ."
    )
    spend = dict(zip(years, np.round(rows.spend_by_year.tolist()).T, strict=True))
    return [
        table("By department", columns, most=20, note=note),
        table(
            money_label("Purchases by department", plan.currency),
            {"Department": rows.department, **spend},
            folded=True,
        ),
    ]


def gone_table(gone: pd.DataFrame) -> Table | None:
    if gone.empty:
        return None
    columns = {
        "Asset": gone.asset,
        "Class": gone["class"],
        "In service from": gone.in_service.dt.strftime("%Y-%m-%d"),
        "Last order": gone.last_order.dt.strftime("%Y-%m-%d").fillna("None"),
        "Orders": gone.orders.round(),
    }
    note = Phrase(
        'They are not planned. To put some back, name them in {still_in_service}, or set it to "all".'
    )
    return table("Machines taken as gone", columns, most=10, note=note)


def years_table(plan: BudgetPlan) -> Table:
    years = plan.by_year
    columns = {
        "Year": plan.year_names,
        "Replacements": years.replacements,
        money_label("Spend", plan.currency): years.spend,
    }
    note = "Mean age is at the start of the year, after its purchases."
    if plan.has_budget:
        columns[money_label("Budget", plan.currency)] = years.budget
        columns[money_label("Need", plan.currency)] = years.need
        columns["Left waiting"] = years.left_waiting
        note = f"The need is what would be spent with no limit. {note}"
    columns["Mean age"] = years.mean_age
    if years.upkeep.notna().any():
        columns[money_label("Upkeep", plan.currency)] = _rounded(years.upkeep)
        if not (plan.options.has_costs.all() and plan.options.assets.duty.all()):
            note += " Upkeep leaves out the machines with no cost records."
    return table("Spend by year", columns, decimals={"Mean age": 1}, note=note)


def schedule_table(plan: BudgetPlan, rows: pd.DataFrame, title: str = "Plan") -> Table:
    columns = {
        "Year": rows.year,
        "Budget year": [plan.year_names[year - 1] for year in rows.year],
        "Asset": rows.asset,
        "Class": rows["class"],
        "Age then": rows.age_years,
        money_label("Price", plan.currency): rows.price,
        "Why": rows.reason,
    }
    if "department" in rows:
        columns["Department"] = rows.department
    return table(title, columns, decimals={"Age then": 1}, most=15)


def machine_rows(plan: BudgetPlan) -> pd.DataFrame:
    """Every machine in service, the most pressing first."""
    options = plan.options
    assets = options.assets
    first = first_years(plan.best.plans)
    unlimited = first_years(options.unlimited)
    due = np.where(options.by_life, assets.due, np.where(unlimited < options.horizon, unlimited, np.nan))
    known = ["asset", "class", "department", "price", "evidence", "cost_of_delay", "next_year_cost"]
    rows = assets[[name for name in known if name in assets]].assign(
        age_years=assets.age / 12,
        level=assets.level.where(options.has_costs),
        credibility=assets.credibility.where(options.has_costs),
        overdue=options.overdue,
        due_year=options.fleet.start.year + due,
        planned_year=np.where(first < options.horizon, options.fleet.start.year + first, np.nan),
    )
    return rows.sort_values(
        ["overdue", "cost_of_delay", "due_year", "price"],
        ascending=[False, False, True, False],
        ignore_index=True,
    )


def machines_table(
    plan: BudgetPlan, rows: pd.DataFrame, title: str = "Every machine, the most pressing first"
) -> Table:
    """Some of the rows of `machine_rows`, as a table to show."""
    fleet = plan.fleet

    def named(years: pd.Series) -> list[str]:
        names = {year: fleet.year_name(year - fleet.start.year) for year in years.dropna().unique()}
        return [names.get(year, "Later") for year in years]

    columns = {"Asset": rows.asset, "Class": rows["class"], "Age": rows.age_years}
    note = ""
    if rows.level.notna().any():
        columns["Cost level"] = rows.level
        columns[money_label("Keeping it costs", plan.currency)] = rows.cost_of_delay.round(
            2 if rows.price.max() < 1000 else 0
        )
        note = (
            "That cost is beside replacing it now, if it is kept a year or as long as is best; "
            "below 0, a saving. The cost level is 1 for an average machine of the class and age."
        )
    else:
        columns[money_label("Price", plan.currency)] = rows.price
    columns |= {"Due": named(rows.due_year), "Planned": named(rows.planned_year)}
    columns["Rests on"] = rows.evidence.str.capitalize()
    decimals = {"Age": 1, "Cost level": 2}
    return table(title, columns, decimals=decimals, most=15, note=note)


def _rules_table(plan: BudgetPlan) -> Table:
    names = [
        RULES[name] if name in plan.savings_interval else f"{RULES[name]} (breaks the budget)"
        for name in plan.rules
    ]
    savings = [[plan.savings[name], *plan.savings_interval.get(name, (None, None))] for name in plan.rules]
    saved, low, high = ([np.nan, *_rounded(column)] for column in np.array(savings, float).T)
    columns = {
        "Policy": ["This plan", *names],
        money_label("Purchases", plan.currency): [
            plan.spend(plans).sum() for plans in (plan.best.plans, *plan.rules.values())
        ],
        money_label("The plan saves", plan.currency): saved,
        "90% range, from": low,
        "to": high,
    }
    note = (
        "Oldest first replaces from whichever age suits this fleet best. "
        "A fixed age is each class's economic life, the most overdue first. "
        "The range allows for doubt in the cost curves and in each machine's level."
    )
    return table("Against rules of thumb", columns, bold=[True], note=note)


def parts_table(plan: BudgetPlan) -> Table:
    """The plan's present cost, part by part."""
    shown = {label: plan.parts[name] for name, label in PARTS.items() if plan.parts[name]}
    shown["In all"] = sum(plan.parts.values())
    note = (
        "A machine is worth its resale value and, if it is planned by its costs, "
        "what keeping it would still save. "
        f"On these figures, the solver's plan is proven within {percent(max(plan.best.gap, 1e-4), 2)} "
        "of the best. That says nothing of how good the figures are."
    )
    columns = {"Part": shown, money_label("Present cost", plan.currency): shown.values()}
    return table("What the plan costs", columns, bold=[label == "In all" for label in shown], note=note)


def comparisons(plan: BudgetPlan, more: pd.DataFrame | None) -> list[Shown]:
    """The plan's cost, its saving over rules of thumb, and what `more`, from `with_more`, would buy."""
    blocks: list[Shown] = [parts_table(plan)]
    if plan.rules:
        blocks.append(_rules_table(plan))
    elif plan.options.has_costs.any():
        blocks.append(say("The plan follows lives that the costs did not set, so no saving is claimed."))
    else:
        blocks.append(say("With no cost records, upkeep is not counted and no saving is claimed."))
    if more is not None:
        columns = {
            "Budget": [
                f"{percent(share)} more each year" if share < np.inf else "No limit" for share in more.share
            ],
            money_label("Purchases", plan.currency): more.spend,
            money_label("Busiest year", plan.currency): more.peak,
            "Machine-years of waiting": more.years_waited,
        }
        note = (
            f"On this budget, the waiting comes to {count(plan.by_year.left_waiting.sum(), 'machine-year')}."
        )
        if more.saving.notna().all():
            columns[money_label("Saving", plan.currency)] = _rounded(more.saving)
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
        evidence=("evidence", "first"),
    )
    bases = [fleet.bases[name] for name in rows.index]
    rows["policy_life"] = np.array([basis.stated_life for basis in bases], float)
    rows["planned_life"] = [basis.life_years for basis in bases]
    rows["rests_on"] = [basis_text(fleet, basis) for basis in bases]
    rows["yearly_saving"] = [basis.yearly_saving for basis in bases]
    certainties = {name: life.certainty for name, life in fleet.lives.items()}
    rows["life_years"] = pd.Series({name: found.life for name, found in certainties.items()}, dtype=float)
    rows["life_range"] = pd.Series(
        {name: decision_words.interval_text(found.interval) for name, found in certainties.items()},
        dtype=object,
    )
    rows["grade"] = pd.Series({name: found.evidence for name, found in certainties.items()}, dtype=object)
    rows["own_weight"] = pd.Series(
        {name: fleet.costs.curves[name].own_weight for name in certainties}, dtype=float
    )
    return rows.sort_values("worth", ascending=False, kind="stable").reset_index()


def classes(fleet: Fleet, title: str = "Upkeep of an average machine") -> list[Shown]:
    """The table of classes with their lives, and the charts of their curves."""
    rows = class_rows(fleet)
    columns = {
        "Class": rows["class"],
        "In service": rows.machines,
        money_label("Price", fleet.costs.currency): rows.price.round(),
        "Life in the plan": rows.planned_life,
        "It rests on": rows.rests_on,
    }
    if rows.policy_life.notna().any():
        columns["Life by policy"] = rows.policy_life
    note = "Prices and lives are each class's median."
    if fleet.lives:
        columns["Economic life"] = rows.life_years
        columns["90% range"] = rows.life_range
        columns["Evidence"] = rows.grade.fillna("none").str.capitalize()
        columns["Own shape (%)"] = 100 * rows.own_weight
        note = (
            "The economic life is what the costs alone give, "
            "for an average machine at the class's median price. "
            "The rest of a curve's shape is borrowed from the other classes. "
            "In the figure, dots are the records, the band is the 90% range, "
            "and the dotted line is the life in the plan."
        )
    decimals = {"Life in the plan": 1, "Life by policy": 1, "Economic life": 1, "Own shape (%)": 0}
    decimals = {label: places for label, places in decimals.items() if label in columns}
    return [
        table("Classes", columns, decimals=decimals, most=20, note=note),
        class_charts(fleet.costs, title, fleet.life_by_class),
    ]


def mismatches(export: WorkOrders, fleet: Fleet) -> list[Shown]:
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
            money_label("Cost", fleet.costs.currency): unregistered.spend,
        }
        tables.append(table("Orders with no registered asset", columns, most=10))
    if len(silent):
        note = "Taken as missing from the export, and planned as average machines of their class."
        tables.append(
            table(
                "Assets with no orders", {"Asset": silent.asset, "Class": silent["class"]}, most=10, note=note
            )
        )
    return tables + file_tables(replace(export, currency=fleet.costs.currency), parts)
