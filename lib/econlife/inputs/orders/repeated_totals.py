"""An invoice or an order that has several lines, with its total repeated on each."""

import numpy as np
import pandas as pd

from econlife.inputs.tables import candidates
from econlife.inputs.tables.columns import Column
from econlife.inputs.tables.table import Table
from econlife.inputs.tables.words import UNKNOWN

# These are set by judgement.
ROWS_TRIED = 20_000
FEWEST_ORDERS = 3  # of several lines, to show the pattern where the heading does not name an order's total
AGREEING_SHARE = 0.9  # of such orders must show it
ROUNDING = 0.011  # a line; sums agree if they differ by no more than a cent for each


def _order_numbers(table: Table) -> list[Column]:
    """The columns that could number the orders or invoices. A line's own number cannot."""
    allowed = ("order", "id", "upkeep", "attribute", UNKNOWN)
    named = [column for column in table.columns if column.says("order") and column.says_only(*allowed)]
    given = [table.column("order")] if "order" in table.roles else []
    return given + [column for column in named if column not in given and not column.has_mark("line")]


def _first_rows(column: Column) -> pd.Series:
    return pd.Series(column.cells[:ROWS_TRIED], dtype="str")


def line_costs(table: Table, total: Column) -> Column | None:
    """A column whose amounts add up, over the lines of each order, to the total that those lines repeat."""
    others = [column for column in candidates.upkeep(table.free) if column.holds_numbers]
    dates = [table.column("date")] if "date" in table.roles else []
    for key in (_order_numbers(table) or dates) if others else ():
        amounts = pd.DataFrame({column.place: column.values[:ROWS_TRIED] for column in [total, *others]})
        orders = amounts.groupby([_first_rows(key), amounts[total.place]])
        lines = orders.size()
        is_split = (lines > 1) & (orders[total.place].first() != 0)
        for column in others if is_split.any() else ():
            agrees = (orders[column.place].sum() - orders[total.place].first()).abs() <= ROUNDING * lines
            if agrees[is_split].any() and agrees.mean() >= AGREEING_SHARE:
                return column
    return None


def _lines_of(orders: pd.Series, rows: pd.DataFrame, by_date: bool) -> pd.DataFrame:
    """The rows that have an order's number and a cost, with the columns that tell one order from another."""
    lines = rows[["asset", *(["date"] if by_date else []), "cost"]].assign(order=orders)
    return lines[(lines.order != "") & (lines.cost != 0) & lines.cost.notna()]


def repeats(table: Table, rows: pd.DataFrame) -> tuple[np.ndarray, bool]:
    """Flags for the lines that repeat the amount of their order's first, and whether that is plainly a total.

    It is if nearly all orders of several lines have one amount throughout. Two like parts on one invoice,
    among invoices whose lines differ, are two costs.
    """
    cost = table.column("cost") if "cost" in table.roles else None
    is_orders_own = cost is not None and cost.says("order") and not cost.has_mark("line")
    found = np.zeros(len(rows), bool), False
    for column in _order_numbers(table):
        if _first_rows(column).is_unique and column.distinct == len(column.filled):
            continue
        lines = _lines_of(
            table.text(column.place).mask(table.blank(column.place), ""), rows, not is_orders_own
        )
        is_repeat = lines.duplicated().reindex(rows.index, fill_value=False).to_numpy()
        orders = lines.groupby([name for name in lines if name != "cost"], sort=False).cost
        has_one_amount = (orders.min() == orders.max())[orders.size() > 1]
        is_enough = len(has_one_amount) >= (1 if is_orders_own else FEWEST_ORDERS)
        is_by_line = cost is not None and cost.has_mark("line")
        if is_enough and has_one_amount.mean() >= AGREEING_SHARE and not is_by_line:
            return is_repeat, True
        if is_repeat.sum() > found[0].sum() and not is_by_line:
            found = is_repeat, False
    return found
