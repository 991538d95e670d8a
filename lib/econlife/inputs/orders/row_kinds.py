"""Columns that say what kind of amount each row holds: a credit, or miles rather than money."""

import re

import numpy as np
import pyarrow.compute as pc

from econlife.errors import listing
from econlife.inputs.tables.candidates import PARTS
from econlife.inputs.tables.columns import Column
from econlife.inputs.tables.table import TOTAL, Table
from econlife.inputs.tables.words import meanings_of
from econlife.inputs.values.numbers import matches
from econlife.inputs.vocabulary import CELLS

# All of these are set by judgement.
MOST_KINDS = 40  # different values in a column of labels
WORDS_SHARE = 0.9  # more than this share of such a column's cells have no digit


def _labels(table: Table) -> list[Column]:
    """The columns that hold a few different words, whether or not they have a role."""
    return [
        column
        for column in table.columns
        if column.share_like(r"^\D+$") > WORDS_SHARE and column.distinct <= MOST_KINDS
    ]


def set_aside_other_measures(table: Table) -> None:
    """In a table of totals, an asset may have rows of miles, of budget, or of the sum of its other rows."""
    for place in [column.place for column in _labels(table)]:
        column = table.columns[place]
        labels = pc.unique(column.filled).to_pylist()
        others = [
            label for label in labels if meanings_of(label) & {"meter", "hours", "quantity", "estimate"}
        ]
        costs = [
            label for label in labels if meanings_of(label) & {"money", "upkeep", "begun", "total", *PARTS}
        ]
        costs = [label for label in costs if label not in others]
        if parts := [label for label in costs if not re.search(TOTAL, label)]:
            others += [label for label in costs if label not in parts]
        if costs and others:
            is_other = np.isin(column.cells.to_pylist(), others)
            table.notes.append(f"Rows whose {column!r} is {listing(others)} are not counted as costs.")
            table.set_aside["other measures"] = int(is_other.sum())
            table.keep(~is_other)


def with_credits(table: Table, cost: np.ndarray) -> np.ndarray:
    """The costs, with a minus sign on the rows that a debit-or-credit column marks as credits."""
    credit_note = f"(?i)^({CELLS['credit_note']})$"
    for column in table.columns.saying("class") if np.nansum(cost) > 0 else ():
        if notes := [cell for cell in column.labels[:MOST_KINDS] if re.match(credit_note, cell)]:
            table.notes.append(f"Rows whose {column!r} is {listing(notes)} are taken off the cost.")
            cost = np.where(matches(column.cells, credit_note), -np.abs(cost), cost)
    for column in table.free.matching(r"credit|\bd/?c\b|dr/?cr|shkzg|\bs/h\b"):
        if column.share_like(f"(?i)^({CELLS['debit_or_credit']})$") == 1 and not (cost < 0).any():
            table.give("credit", [column], "it marks the credits")
            return np.where(matches(column.cells, f"(?i)^({CELLS['credit']})$"), -cost, cost)
    return cost
