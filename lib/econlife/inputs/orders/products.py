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
    rates = table.free.where(_is_rate)
    amounts = candidates.upkeep(table.columns).other_than(rates)
    amounts += table.columns_of(*candidates.PARTS)
    for rate in rates:
        role, measure = ("labour", "hours") if rate.says("labour") else ("materials", "quantity")
        other_parts = set(candidates.PARTS) - {role}
        counts = table.free.saying(measure).not_saying("meter", "fuel", "money").with_numbers
        if len(counts) != 1 or amounts.not_saying(*other_parts):
            continue
        product = table.numbers(counts[0].place, required=False) * table.numbers(rate.place, required=False)
        table.give(f"{role} {measure}", counts, "it is multiplied by a rate")
        table.give(f"{role} rate", [rate], f"it is multiplied by {counts[0]!r}")
        added = table.add_column(
            f"{counts[0].heading} × {rate.heading}", column_text(pd.Series(np.round(product, 6)))
        )
        table.give(role, [added], "the file has no amount for it")
