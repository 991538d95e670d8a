"""What was read from a work-order file, and what is doubtful in it."""

from collections.abc import Callable
from typing import Any

import numpy as np

from econlife.models.assessment import Assessment
from econlife.models.asset_history import History
from econlife.models.quality import GAP_MONTHS, Finding, large_orders
from econlife.views.asset_charts import KINDS, cost_chart
from econlife.views.figures import Chart, chart, styled, whole_ticks
from econlife.views.tables import Table, table
from econlife.views.text import BLUE, Block, count, joined, money, percent, say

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
    skipped = (
        f"Skipped as unreadable: line{'s' * (len(export.skipped) > 1)} {joined(export.skipped.line, 5)}."
        * bool(len(export.skipped))
    )
    return f"{'These records are synthetic: made up as an example.' * _synthetic(export)} {skipped}".strip()


def titled(title: str, export: Any) -> str:
    return title + " (synthetic records)" * _synthetic(export)


def _size(finding: Finding, total: float, currency: str) -> str:
    sum_of = money(finding.amount, currency) + (
        f", {percent(abs(finding.amount / total), 1)} of the total" if total else ""
    )
    orders, months = count(finding.count, "order"), count(finding.count, "month")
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
    effects, material, life = [], [], base.certainty.life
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
        material += [CHECKS[finding.kind].lower()] * bool(changes)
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


def largest(history: History, currency: str) -> Table:
    top = history.orders.nlargest(max(5, int(large_orders(history).sum())), "cost")
    columns = {
        "Line": top.line.astype(str),
        "Date": top.date.dt.strftime("%Y-%m-%d"),
        f"Cost ({currency})": top.cost,
    }
    return table(
        "The largest orders", columns | ({"Description": top.description} if "description" in top else {})
    )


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
        table(
            "Columns used",
            {
                "Read as": [role.capitalize() for role in export.mapping],
                "Column in the file": export.mapping.values(),
            },
        ),
    ]


def reconciliation(export: Any, history: History, currency: str) -> list[Table | None]:
    others = export.orders[export.orders.asset != history.asset]
    parts = {"Other assets": (len(others), others.cost.sum())}
    for why, orders in reversed(list(history.orders.groupby("left_out"))):
        parts[f"Left out: {why.lower()}" if why else f"Analysed for {history.asset}"] = (
            len(orders),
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
    return (
        f"{history.asset} is {history.months_in_service / 12:.1f} years old. Its records hold "
        f"{count(len(used), 'order')} for {money(used.spend.sum(), currency)}, up to {history.end.date()}."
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
    return say(
        f"Read from {export.name}: {count(len(orders), 'order')} "
        f"for {count(orders.asset.nunique(), 'asset')}, "
        f"from {orders.date.min().date()} to {orders.date.max().date()}, "
        f"costing {money(orders.cost.sum(), currency)} in all."
    )


@styled
def spending_chart(export: Any, currency: str, ax: Any = None) -> Chart:
    figure, axes = chart(titled("Spending by calendar year", export), "Year", f"Cost ({currency})", ax=ax)
    spend = export.orders.groupby(export.orders.date.dt.year).cost.sum()
    axes.bar(spend.index, spend, color=BLUE)
    whole_ticks(axes.xaxis)
    axes.xaxis.set_major_formatter("{x:.0f}")
    return figure
