"""What was read from a work-order file, and what is doubtful in it."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from econlife.models.assessment import Assessment
from econlife.models.asset_history import History
from econlife.models.quality import GAP_MONTHS, Finding, large_orders
from econlife.models.totals import last_day, period_months, rows_in
from econlife.views.asset_charts import KINDS, cost_chart
from econlife.views.figures import Chart, chart, styled, whole_ticks, year_ticks
from econlife.views.tables import Table, table
from econlife.views.text import BLUE, Block, count, joined, money, percent, plural, say

CHECKS = {
    "repeats": "Exact repeats",
    "zero_costs": "Orders with no cost",
    "credits": "Credits",
    "large_orders": "Single huge orders",
    "gaps": f"Gaps of {GAP_MONTHS} months or more",
    "partial_months": "Partial first or last month",
    "wind_down": "Spending winds down at the end",
    "unrecorded_start": "Service before the records",
    "silent_end": "Orders stop before the export does",
}
MATERIAL = 0.1  # a change in the life of more than this share changes the answer
UNLIKE = 2.0  # pooled assets whose costs differ by more than this factor get a warning


def _synthetic(export: Any) -> bool:
    return "synthetic" in export.name.lower()


def caveat(export: Any) -> str:
    """What must be said wherever an answer from this file is shown."""
    said = []
    if _synthetic(export):
        said.append("These records are synthetic: made up as an example.")
    if len(export.skipped) and hasattr(export, "orders"):
        lines = export.skipped.line
        said.append(f"Skipped as unreadable: {plural('line', len(lines))} {joined(lines, 5)}.")
    return " ".join(said)


def titled(title: str, export: Any) -> str:
    return f"{title} (synthetic records)" if _synthetic(export) else title


def _noun(orders: pd.DataFrame) -> str:
    periods = {0: "order", 1: "monthly total", 3: "quarterly total", 12: "yearly total"}
    return periods.get(period_months(orders), "total")


def _size(finding: Finding, total: float, currency: str) -> str:
    sum_of = money(finding.amount, currency)
    if total:
        sum_of += f", {percent(abs(finding.amount / total), 1)} of the total"
    orders = count(finding.count, "order")
    months = count(finding.count, "month")
    return {
        "zero_costs": f"{orders}; any cost never booked is missing",
        "gaps": f"{months} in all, counted as costing nothing; the longest is {finding.detail:g}",
        "partial_months": f"{months}, counted as whole: {sum_of}",
        "wind_down": f"The last {months} run at {percent(finding.detail, 0)} of the rate before",
        "unrecorded_start": f"{months}, counted as unknown",
        "silent_end": f"{months}, counted as unknown. If the machine still runs, set records_end",
    }.get(finding.kind, f"{orders}: {sum_of}")


def quality(
    history: History,
    findings: list[Finding],
    base: Assessment,
    assess: Callable[[History], Assessment],
    currency: str,
) -> tuple[Table, list[str]]:
    """The table of checks, and the names of those that change the answer."""
    effects = []
    material = []
    life = base.certainty.life
    for finding in findings:
        if finding.without is None:
            effects.append("")
            continue
        other = assess(finding.without)
        changes = []
        if other.replace_now != base.replace_now:
            changes.append("replace now" if other.replace_now else "keep")
        if (other.certainty.life is None) != (life is None) or (
            life and abs((other.certainty.life or 0) / life - 1) > MATERIAL
        ):
            changes.append(
                "life undetermined"
                if other.certainty.life is None
                else f"life {other.certainty.life:.1f} years"
            )
        effects.append(f"Yes. Without them: {joined(changes)}" if changes else "No")
        if changes:
            material.append(CHECKS[finding.kind].lower())
    total = float(history.used.spend.sum())
    columns = {
        "Check": [CHECKS[finding.kind] for finding in findings],
        "Found": [_size(finding, total, currency) if finding.count else "None" for finding in findings],
        "Changes the answer?": effects,
    }
    note = (
        "Nothing is left out unless you ask. A change is a different decision, "
        f"or a life that moves by over {percent(MATERIAL)} or is lost or gained."
    )
    return table(
        "Checks on the records", columns, bold=[effect.startswith("Yes") for effect in effects], note=note
    ), material


def largest(history: History, currency: str, hide_descriptions: bool = False) -> Table | None:
    if period_months(history.orders) > 1:
        return None
    top = history.orders.nlargest(max(5, int(large_orders(history).sum())), "cost")
    when = {"Date": top.date.dt.strftime("%Y-%m-%d")} if history.is_dated else {"Meter": top.meter}
    columns = {"Line": top.line.astype(str), **when, f"Cost ({currency})": top.cost}
    if "description" in top and not hide_descriptions:
        columns["Description"] = top.description
    return table("The largest orders", columns)


def file_tables(export: Any, parts: dict[str, tuple[int, float]], currency: str) -> list[Table | None]:
    """Where every row and every unit of money went. `parts` divides the orders that were read."""
    rows = {f"{kind.capitalize()} rows, not records": (n, np.nan) for kind, n in export.set_aside.items()}
    skipped = export.skipped
    if len(skipped):
        rows["Skipped as unreadable (cost where legible)"] = (len(skipped), skipped.cost.sum())
    rows |= {name: part for name, part in parts.items() if part[0]}
    rows["In the file"] = (
        len(export.orders) + len(skipped) + sum(export.set_aside.values()),
        export.orders.cost.sum() + skipped.cost.sum(),
    )
    cost = f"Cost ({currency})"
    columns = {
        "Rows": rows,
        "Count": [n for n, _ in rows.values()],
        cost: [amount for _, amount in rows.values()],
    }
    return [
        table(
            "From the file to the analysis",
            columns,
            decimals={cost: 2},
            bold=[name == "In the file" for name in rows],
        ),
        table("Rows skipped", {"Line": skipped.line.astype(str), "Why": skipped.cause})
        if len(skipped)
        else None,
        columns_used(export),
    ]


def columns_used(export: Any) -> Table:
    columns = {
        "Read as": [role.replace("_", " ").capitalize() for role in export.mapping],
        "Column in the file": export.mapping.values(),
        "Because": export.reasons.values(),
    }
    return table(f"Columns used in {export.name}", columns)


def reconciliation(export: Any, history: History, currency: str) -> list[Table | None]:
    others = export.orders[export.orders.asset != history.asset]
    parts = {"Other assets": (len(others), others.cost.sum())}
    for why, orders in reversed(list(history.orders.groupby("left_out"))):
        parts[f"Left out: {why.lower()}" if why else f"Analysed for {history.asset}"] = (
            rows_in(orders),
            orders.cost.sum(),
        )
    return file_tables(export, parts, currency)


def pooling(history: History) -> tuple[str, str]:
    """How the pool was used, and a warning if its assets are unlike."""
    if not history.pool:
        return "", ""
    names = joined(other.asset for other in history.pool)
    how = f"The shape of the curve is pooled with {names}. Each machine keeps its own level of cost."
    sizes = {other.asset: history.size_of(other) for other in history.pool}
    unlike = [
        f"{name} costs {float(f'{size:.2g}'):,g} times as much"
        for name, size in sizes.items()
        if size is not None and not 1 / UNLIKE <= size <= UNLIKE
    ]
    if not unlike:
        return how, ""
    return how, f"The pooled assets are unlike this one: at the same ages {joined(unlike, 4)}."


def history_text(history: History, currency: str) -> str:
    used = history.used
    end = history.end.date() if history.is_dated else f"{used.meter.max():,.0f} on the meter"
    return (
        f"{history.asset} is {history.months_in_service / 12:.1f} years old. Its records hold "
        f"{count(rows_in(used), _noun(used))} for {money(used.spend.sum(), currency)}, up to {end}."
    )


def years_table(history: History, currency: str) -> Table:
    years = history.by_year
    amounts = {label: years[kind] for kind, (label, _) in KINDS.items() if years[kind].any()}
    amounts["Total"] = years.total
    year = "Year of work, by the meter" if history.meter_per_month else "Year of age"
    return table(
        "Cost by year of age",
        {year: years.year, "Months on record": years.months, **amounts},
        decimals=dict.fromkeys(amounts, 0 if years.total.max() >= 1000 else 2),
        note=f"In {currency}. In the figure, a partial year is a narrower bar at its yearly rate.",
    )


def cost_by_age(history: History, found: Assessment, currency: str, title: str) -> list[Chart | Table]:
    return [cost_chart(history, found.forecast, currency, title), years_table(history, currency)]


def summary(export: Any, currency: str) -> Block:
    orders = export.orders
    if orders.date.isna().all():
        span = f"up to {orders.meter.max():,.0f} on the meter"
    else:
        span = f"from {orders.date.min().date()} to {last_day(orders).max().date()}"
    return say(
        f"Read from {export.name}: {count(len(orders), _noun(orders))} "
        f"for {count(orders.asset.nunique(), 'asset')}, {span}, "
        f"costing {money(orders.cost.sum(), currency)} in all."
    )


def register_summary(register: Any) -> Block:
    assets = register.assets
    words = (
        f"Read from {register.name}: {count(len(assets), 'machine')} "
        f"in {count(assets['class'].nunique(), 'class')}, which entered service "
        f"from {assets.in_service.min().year} to {assets.in_service.max().year}."
    )
    if retired := int(assets.retired.notna().sum()):
        words += f" Of these, {retired:,} have a date of retirement."
    return say(words)


@styled
def spending_chart(export: Any, currency: str, ax: Any = None) -> Chart:
    orders = export.orders
    if orders.date.isna().all():
        figure, axes = chart(titled("Costs by meter reading", export), "Meter", f"Cost ({currency})", ax=ax)
        axes.plot(orders.meter, orders.cost, ".", color=BLUE)
        return figure
    figure, axes = chart(titled("Spending by calendar year", export), "Year", f"Cost ({currency})", ax=ax)
    spend = orders.groupby(orders.date.dt.year).cost.sum()
    axes.bar(spend.index, spend, color=BLUE)
    year_ticks(axes.xaxis)
    return figure


@styled
def vintage_chart(register: Any, ax: Any = None) -> Chart:
    title = titled("Machines by the year in which they entered service", register)
    figure, axes = chart(title, "Year", "Machines", ax=ax)
    machines = register.assets.in_service.dt.year.value_counts()
    axes.bar(machines.index, machines, color=BLUE)
    year_ticks(axes.xaxis)
    whole_ticks(axes.yaxis)
    return figure
