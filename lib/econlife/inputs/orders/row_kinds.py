"""Columns that say what kind of amount each row holds: a credit, a void order, miles rather than money."""

import re

import numpy as np
import pyarrow.compute as pc

from econlife.errors import listing
from econlife.inputs.tables.candidates import PARTS
from econlife.inputs.tables.columns import Column
from econlife.inputs.tables.table import TOTAL, Table
from econlife.inputs.tables.words import meanings_of
from econlife.inputs.values.numbers import flags

# All of these are set by judgement.
MOST_KINDS = 40  # different values in a column of labels
WORDS_SHARE = 0.9  # more than this share of such a column's cells have no digit
NOTABLE_SHARE = 0.02  # rows that may not be upkeep get a caution above this share of the cost

NOT_UPKEEP = (
    r"(?i)void|cancel|reject|purchase$|acquisition|capital|deprec|insurance|lease|loan|^fuel$|^diesel$"
)
CREDIT = r"(?i)^(h|c|cr|credit)$"


def _labels(table: Table, *meanings: str) -> list[Column]:
    """The columns that hold a few different words, whether or not they have a role."""
    named = [column for column in table.columns if not meanings or column.says(*meanings)]
    return [
        column
        for column in named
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
    for column in table.free:
        if not re.search(r"(?i)credit|\bd/?c\b|dr/?cr|shkzg|\bs/h\b", column.heading):
            continue
        if column.share_like(r"(?i)^([shdc]|dr|cr|debit|credit)$") == 1 and not (cost < 0).any():
            table.give("credit", [column], "it marks the credits")
            return np.where(flags(pc.match_substring_regex(column.cells, CREDIT)), -cost, cost)
    return cost


def caution_if_not_upkeep(table: Table, cost: np.ndarray) -> None:
    """Caution about rows whose type or status says that they are void, or a purchase, fuel or the like."""
    for column in _labels(table, "class", "status"):
        is_odd = flags(pc.match_substring_regex(column.cells, NOT_UPKEEP))
        if (amount := np.nansum(cost[is_odd])) > NOTABLE_SHARE * np.nansum(cost) > 0:
            labels = listing(pc.unique(column.cells.filter(is_odd)).to_pylist(), 4)
            table.caution(
                "not_upkeep",
                f"Rows whose {column!r} is {labels} are counted as upkeep, for {amount:,.0f}. "
                "If they are not, take them out of the file.",
            )
