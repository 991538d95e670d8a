"""Where every row of an export went."""

from econlife.display.readings import columns_used
from econlife.display.tables import Table, table
from econlife.display.text import Shown, count, joined
from econlife.inputs.orders.work_orders import WorkOrders


def reconciliation(
    export: WorkOrders, currency: str, parts: dict[str, tuple[int, float]] | None = None
) -> Table:
    """The file's total, less each kind of row that is left out. `parts` divides the orders that were read."""
    rows = {label: (number, amount) for label, number, amount in export.reconciliation.itertuples()}
    rows |= {name: part for name, part in (parts or {}).items() if part[0]}
    cost = f"Cost ({currency})"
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


def file_tables(export: WorkOrders, parts: dict[str, tuple[int, float]], currency: str) -> list[Shown]:
    """Where every row and every unit of money went, and which columns were used."""
    skipped = export.skipped
    left_out = export.left_out
    lines = {"Line": left_out.line.astype(str), f"Cost ({currency})": left_out.amount, "Why": left_out.reason}
    return [
        reconciliation(export, currency, parts),
        table("Rows left out", lines, most=10) if len(left_out) > len(skipped) else None,
        table("Rows skipped", {"Line": skipped.line.astype(str), "Why": skipped.cause})
        if len(skipped)
        else None,
        columns_used(export.name, export.mapping, export.reasons),
    ]
