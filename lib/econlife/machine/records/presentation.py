"""An export and a register as they were read: in a sentence, in tables and in a figure."""

import pandas as pd
from matplotlib.axes import Axes

from econlife.display.figures import Chart, chart, styled, whole_ticks, year_ticks
from econlife.display.readings import SYNTHETIC, columns_used, titled
from econlife.display.tables import Table, table
from econlife.display.text import BLUE, Prose, Shown, count, joined, money, money_label, notes, say, warning
from econlife.errors import Caution
from econlife.inputs.assets.register import Register
from econlife.inputs.orders.totals import last_day, period_months
from econlife.inputs.orders.work_orders import WorkOrders
from econlife.inputs.tables.reading import Reading


def row_noun(orders: pd.DataFrame) -> str:
    """What one row of the export is called: an order, or a total for some period."""
    periods = {0: "order", 1: "monthly total", 3: "quarterly total", 12: "yearly total"}
    return periods.get(period_months(orders), "total")


def cautions_of(reading: Reading) -> list[Caution]:
    """What must be said wherever an answer from this file is shown."""
    return [SYNTHETIC, *reading.cautions] if reading.is_synthetic else list(reading.cautions)


def as_read(reading: Reading, title: str) -> list[Shown]:
    other_notes = [note for note in reading.notes if note not in reading.cautions]
    return [warning(*cautions_of(reading)), notes(title, other_notes)]


def summary(export: WorkOrders) -> Prose:
    orders = export.orders
    if orders.date.isna().all():
        coverage = f"up to {orders.meter.max():,.0f} on the meter"
    else:
        coverage = f"from {orders.date.min().date()} to {last_day(orders).max().date()}"
    left_out = count(len(export.left_out), "row")
    if export.left_out.amount.notna().any():
        left_out += f", for {money(export.left_out.amount.sum(), export.currency)}"
    return say(
        f"Read from {export.name}: {count(len(orders), row_noun(orders))} "
        f"for {count(orders.asset.nunique(), 'asset')}, {coverage}, "
        f"costing {money(orders.cost.sum(), export.currency)} in all. "
        + (f"That leaves out {left_out}." if len(export.left_out) else "Every row was read.")
    )


def register_summary(register: Register) -> Prose:
    assets = register.assets
    words = (
        f"Read from {register.name}: {count(len(assets), 'machine')} "
        f"in {count(assets['class'].nunique(), 'class')}, which entered service "
        f"from {assets.in_service.min().year} to {assets.in_service.max().year}."
    )
    if retired := int(assets.retired.notna().sum()):
        words += f" Of these, {retired:,} have a date of retirement."
    return say(words)


def reconciliation(export: WorkOrders, parts: dict[str, tuple[int, float]] | None = None) -> Table:
    """The file's total, less each kind of row that is left out. `parts` divides the orders that were read."""
    rows = {label: (number, amount) for label, number, amount in export.reconciliation.itertuples()}
    rows |= {name: part for name, part in (parts or {}).items() if part[0]}
    cost = money_label("Cost", export.currency)
    columns = {
        "Rows": rows,
        "Count": [number for number, _ in rows.values()],
        cost: [amount for _, amount in rows.values()],
    }
    notes = ["The rows under the total used say what became of it." if parts else ""]
    if export.set_aside:
        kinds = joined(count(number, f"{kind} row") for kind, number in export.set_aside.items())
        notes.append(f"The file also has {kinds}, with no record of a cost.")
    if export.left_out.amount.isna().any():
        notes.append("An amount that cannot be read is in none of these figures.")
    title = "From the file to the analysis" if parts else "From the file to the total used"
    bold = [label in ("In the file", "Used") for label in rows]
    return table(title, columns, decimals={cost: 2}, bold=bold, note=" ".join(notes))


def file_tables(export: WorkOrders, parts: dict[str, tuple[int, float]]) -> list[Shown]:
    """Where every row and every unit of money went, and which columns were used."""
    skipped = export.skipped
    left_out = export.left_out
    lines = {
        "Line": left_out.line.astype(str),
        money_label("Cost", export.currency): left_out.amount,
        "Why": left_out.reason,
    }
    return [
        reconciliation(export, parts),
        table("Rows left out", lines, most=10) if len(left_out) > len(skipped) else None,
        table("Rows skipped", {"Line": skipped.line.astype(str), "Why": skipped.cause})
        if len(skipped)
        else None,
        columns_used(export.name, export.mapping, export.reasons),
    ]


@styled
def spending_chart(export: WorkOrders, ax: Axes | None = None) -> Chart:
    orders = export.orders
    if orders.date.isna().all():
        figure, axes = chart(
            titled("Costs by meter reading", export.is_synthetic),
            "Meter",
            money_label("Cost", export.currency),
            ax=ax,
        )
        axes.plot(orders.meter, orders.cost, ".", color=BLUE)
        return figure
    figure, axes = chart(
        titled("Spending by calendar year", export.is_synthetic),
        "Year",
        money_label("Cost", export.currency),
        ax=ax,
    )
    spend = orders.groupby(orders.date.dt.year).cost.sum()
    axes.bar(spend.index, spend, color=BLUE)
    year_ticks(axes.xaxis)
    return figure


@styled
def vintage_chart(register: Register, ax: Axes | None = None) -> Chart:
    title = titled("Machines by the year in which they entered service", register.is_synthetic)
    figure, axes = chart(title, "Year", "Machines", ax=ax)
    machines = register.assets.in_service.dt.year.value_counts()
    axes.bar(machines.index, machines, color=BLUE)
    year_ticks(axes.xaxis)
    whole_ticks(axes.yaxis)
    return figure
