"""What every reader tells of how it read a file."""

from dataclasses import dataclass, field

import pandas as pd

from econlife.errors import Caution
from econlife.inputs.tables.shapes import Shape
from econlife.inputs.tables.table import Table


def is_named_synthetic(file_name: str) -> bool:
    """A file of made-up records says so in its name, and every answer from it is then labelled."""
    return "synthetic" in file_name.lower()


@dataclass(frozen=True, eq=False)
class Reading:
    name: str
    shape: str  # in words
    mapping: dict[str, str]  # the file's column for each role
    headings: dict[str, list[str]] = field(repr=False)  # the same, with the columns of a sum kept apart
    reasons: dict[str, str]  # why it has that role
    notes: list[str]
    cautions: list[Caution]  # those of the notes that belong beside the answer
    currency: str
    skipped: pd.DataFrame = field(repr=False)  # unreadable rows: line and cause
    set_aside: dict[str, int]  # rows that hold no record, by kind
    first_rows: pd.DataFrame = field(repr=False)  # as the file has them

    @property
    def is_synthetic(self) -> bool:
        return is_named_synthetic(self.name)


def reading_of(table: Table, shape: Shape, skipped: pd.DataFrame, currency: str) -> Reading:
    """How a table was read, once a reader has finished with it."""
    return Reading(
        name=table.name,
        shape=shape.name,
        mapping=table.mapping,
        headings=table.headings,
        reasons={role: table.reasons[role] for role in table.roles},
        notes=list(dict.fromkeys([*table.notes, *table.cautions])),
        cautions=table.cautions,
        currency=currency,
        skipped=skipped,
        set_aside=table.set_aside,
        first_rows=table.first_rows,
    )
