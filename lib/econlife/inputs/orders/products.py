"""Costs that an export gives only as a quantity and a rate."""

import numpy as np
import pandas as pd

from econlife.inputs.formats.frames import column_text
from econlife.inputs.tables import candidates
from econlife.inputs.tables.columns import Column
from econlife.inputs.tables.table import Table


def _is_rate(column: Column) -> bool:
    is_each = column.says("rate") or (column.has_mark("unit") and column.says("money"))
    return (
        is_each and column.says("money", "labour") and not column.says("tax", "fuel") and column.holds_numbers
    )


def add_products(table: Table) -> None:
    """Where no column has the amount, add one: a unit price times its quantity, or a wage times its hours."""
    rates = [column for column in table.free if _is_rate(column)]
    amounts = [column for column in candidates.upkeep(table.columns) if column not in rates]
    amounts += [table.column(role) for role in candidates.PARTS if role in table.roles]
    for rate in rates:
        role, measure = ("labour", "hours") if rate.says("labour") else ("materials", "quantity")
        other_parts = set(candidates.PARTS) - {role}
        counts = [
            column
            for column in table.free
            if column.says(measure) and not column.says("meter", "fuel", "money") and column.holds_numbers
        ]
        if len(counts) != 1 or not all(column.says(*other_parts) for column in amounts):
            continue
        product = table.numbers(counts[0].place, required=False) * table.numbers(rate.place, required=False)
        table.give(f"{role} {measure}", counts, "it is multiplied by a rate")
        table.give(f"{role} rate", [rate], f"it is multiplied by {counts[0]!r}")
        added = table.add_column(
            f"{counts[0].heading} × {rate.heading}", column_text(pd.Series(np.round(product, 6)))
        )
        table.give(role, [added], "the file has no amount for it")
