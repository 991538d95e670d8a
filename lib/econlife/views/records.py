"""What was read from a work-order file, and what is doubtful in it."""

from collections.abc import Callable
from typing import Any

import numpy as np

from econlife.models.assessment import Assessment
from econlife.models.history import History
from econlife.models.quality import GAP_MONTHS, Finding, large_orders
from econlife.views.figures import Chart, chart, whole_ticks
from econlife.views.tables import Table, table
from econlife.views.text import BLUE, GREY, ORANGE, SKY, count, joined, money, number, percent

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
        if other.decision.replace_now != base.decision.replace_now:
            changes.append("replace now" if other.decision.replace_now else "keep")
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
    sizes = {other.asset: history.size_of(other) for other in history.pool}
    unlike = [
        f"{name} costs {number(size, 2)} times as much"
        for name, size in sizes.items()
        if not 1 / UNLIKE <= size <= UNLIKE
    ]
    how = (
        f"The shape of the curve is pooled with {joined(sizes)}, "
        "each aged from its first order and scaled to this asset's level of cost."
    )
    return how * bool(
        sizes
    ), f"The pooled assets are unlike this one: at the same ages {joined(unlike)}." * bool(unlike)


def cost_by_age(history: History, found: Assessment, currency: str, title: str) -> list[Chart | Table]:
    years = history.by_year
    figure, axes = chart(title, "Age (years)", f"Cost ({currency} a year)")
    kinds = {
        "corrective": ("Corrective", ORANGE),
        "preventive": ("Preventive", SKY),
        "unknown": ("Kind not known", "#b8c0c8"),
    }
    kinds = {kind: look for kind, look in kinds.items() if years[kind].any()}
    months = np.flatnonzero(history.known)
    left, below = months[np.searchsorted(months, 12 * (years.year - 1))] / 12, np.zeros(len(years))
    for kind, (label, colour) in kinds.items():
        rate = 12 * years[kind] / years.months
        axes.bar(
            left,
            rate,
            years.months / 12,
            below,
            align="edge",
            color=colour,
            edgecolor="white",
            label=label,
        )
        below += rate
    shown = max(int(1.25 * history.age), 24)
    age, band = (np.arange(shown) + 0.5) / 12, 12 * found.certainty.band[:, :shown]
    curve = 12 * found.forecast.curve[:shown]
    top = 1.3 * max(below[years.months >= min(6, years.months.max())].max(), curve[: history.age].max()) or 1
    axes.plot(age, np.where(curve <= top, curve, np.nan), color=BLUE, label="Fitted trend")
    axes.fill_between(
        age, *np.minimum(band, top), color=BLUE, alpha=0.15, lw=0, zorder=0.9, label="90% range"
    )
    axes.axvline(history.age / 12, color=GREY, ls=":", lw=1.2, label="Now")
    axes.set(xlim=(0, shown / 12), ylim=(0, top))
    whole_ticks(axes.xaxis)
    columns = {
        "Year of age": years.year,
        "Months on record": years.months,
        **{label: years[kind] for kind, (label, _) in kinds.items()},
        "Total": years.total,
    }
    note = f"In {currency}. In the figure, a partial year is a narrower bar at its yearly rate."
    return [
        figure.with_legend(6),
        table(
            "Cost by year of age",
            columns,
            decimals=dict.fromkeys(list(columns)[2:], 0 if years.total.max() >= 1000 else 2),
            note=note,
        ),
    ]
