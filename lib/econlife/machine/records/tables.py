"""Where every row of an export went."""

import numpy as np

from econlife.display.readings import columns_used
from econlife.display.tables import table
from econlife.display.text import Shown
from econlife.inputs.orders.work_orders import WorkOrders


def file_tables(export: WorkOrders, parts: dict[str, tuple[int, float]], currency: str) -> list[Shown]:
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
        columns_used(export.name, export.mapping, export.reasons),
    ]
