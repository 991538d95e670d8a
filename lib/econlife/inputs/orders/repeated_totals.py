"""An invoice or an order that has several lines, with its total repeated on each."""

from dataclasses import replace

import numpy as np
import pandas as pd

from econlife.inputs.tables import candidates
from econlife.inputs.tables.columns import Column
from econlife.inputs.tables.table import Table
from econlife.inputs.tables.words import UNKNOWN

# These are set by judgement.
ROWS_TRIED = 20_000
FEWEST_ORDERS = 3  # of several lines, to show the pattern where the heading does not name an order's total
MOST_LINES = 5  # that an order usually has
AGREEING_SHARE = 0.9  # of such orders must show it
ROUNDING = 0.011  # a line; sums agree if they differ by no more than a cent for each


def _top(column: Column) -> Column:
    return replace(column, cells=column.cells[:ROWS_TRIED])


def _first_rows(column: Column) -> pd.Series:
    return pd.Series(column.cells[:ROWS_TRIED], dtype="str")


def _order_numbers(table: Table) -> list[Column]:
    """The columns that could number the orders or invoices: by their heading, or as ids that seldom recur."""

    def is_number(column: Column) -> bool:
        if not column.says_only("order", "id", "upkeep", "attribute", UNKNOWN, *candidates.PARTS):
            return False
        seldom_recurs = _top(column).distinct >= len(_top(column).filled) / MOST_LINES
        return not column.has_mark("line") and (column.says("order") or (column.says("id") and seldom_recurs))

    return table.columns_of("order") + table.free.where(is_number)


def line_costs(table: Table, total: Column) -> Column | None:
    """A column whose amounts add up, over the lines of each order, to the total that those lines repeat."""
    others = [_top(column) for column in table.free.saying("money", "total").other_than([total]).with_numbers]
    for key in (_order_numbers(table) or table.columns_of("date")) if others else ():
        amounts = pd.DataFrame({column.place: column.values for column in [_top(total), *others]})
        orders = amounts.groupby([_first_rows(key), amounts[total.place]])
        lines = orders.size()
        is_split = (lines > 1) & (orders[total.place].first() != 0)
        for column in others:
            agrees = (orders[column.place].sum() - orders[total.place].first()).abs() <= ROUNDING * lines
            if agrees[is_split].any() and agrees.mean() >= AGREEING_SHARE:
                return table.columns[column.place]
    return None


def _lines_of(orders: pd.Series, rows: pd.DataFrame, by_date: bool) -> pd.DataFrame:
    """The rows that have an order's number and a cost, with the columns that tell one order from another."""
    lines = rows[["asset", *(["date"] if by_date else []), "cost"]].assign(order=orders)
    return lines[(lines.order != "") & (lines.cost != 0) & lines.cost.notna()]


def repeats(table: Table, rows: pd.DataFrame, always: bool = False) -> tuple[np.ndarray, bool]:
    """Flags for the lines that repeat the amount of their order's first, and whether that is plainly a total.

    It is if nearly all orders of several lines have one amount throughout. Two like parts on one invoice,
    among invoices whose lines differ, are two costs. With no numbers nothing is plain, and rows that
    are alike are flagged only if they are many, or `always`.
    """
    is_by_line = "cost" in table.roles and table.column("cost").has_mark("line")
    is_orders_own = "cost" in table.roles and table.column("cost").says("order") and not is_by_line
    found = np.zeros(len(rows), bool), False
    numbers = _order_numbers(table)
    for column in numbers:
        if _first_rows(column).is_unique and column.distinct == len(column.filled):
            continue
        lines = _lines_of(
            table.text(column.place).mask(table.blank(column.place), ""), rows, not is_orders_own
        )
        is_repeat = lines.duplicated().reindex(rows.index, fill_value=False).to_numpy()
        orders = lines.groupby([name for name in lines if name != "cost"], sort=False).cost
        has_one_amount = (orders.min() == orders.max())[orders.size() > 1]
        is_enough = len(has_one_amount) >= (1 if is_orders_own else FEWEST_ORDERS)
        if is_enough and has_one_amount.mean() >= AGREEING_SHARE and not is_by_line:
            return is_repeat, True
        if is_repeat.sum() > found[0].sum() and not is_by_line:
            found = is_repeat, False
    alike = rows[["asset", "date", "cost"]]
    if not numbers and (always or alike[:ROWS_TRIED].duplicated().mean() > 1 / MOST_LINES):
        found = (alike.duplicated() & (alike.cost.abs() > 0)).to_numpy(), False
    return found
