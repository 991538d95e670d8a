"""A table's cells as text, each row with its line number, whatever kind of file they came from."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import IO, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa

from econlife.errors import InputError, Phrase

HEADER_SEARCH = 60  # rows at the top of a file that are searched for the header; set by judgement
STORED_NUMBER = "\ue000"  # marks a spreadsheet's stored number, to which no locale applies
UNCALCULATED = "\ue001"  # stands for a formula that has no result

TextColumn: TypeAlias = pa.Array | pa.ChunkedArray  # of strings, one for each row
Source: TypeAlias = str | PathLike | IO | pd.DataFrame
Row: TypeAlias = tuple[int, list[str]]  # its line number, and its cells


class Header(NamedTuple):
    """A row that could be the header. Of several sheets or delimiters, the one with the best `fit` wins."""

    place: int
    fit: int


@dataclass(frozen=True)
class Request:
    """What a reader asks of a file. `prefix` goes before the names of the settings in messages."""

    name: str
    find_header: Callable[[list[list[str]]], Header | None]
    sheet: str | None = None
    encoding: str | None = None
    prefix: str = ""

    def no_table(self) -> InputError:
        return InputError(
            f"{self.name} has no row of column names in its first {HEADER_SEARCH} rows. "
            "Put one above the records, such as: asset, date, cost.",
            Phrase("Or check {}.", f"{self.prefix}encoding") if self.encoding else "",
        )


@dataclass
class Cells:
    """A table as text. `broken` holds the rows whose cells do not line up with the header."""

    header: list[str]
    columns: list[TextColumn]
    lines: np.ndarray
    delimiter: str = ""
    broken: dict[int, tuple[str, list[str]]] = field(default_factory=dict)  # line -> cause, cells
    usual_length: int | None = None  # of a row of delimited text, if hardly any reaches the last heading
    notes: list[str] = field(default_factory=list)
    titles: list[list[str]] = field(default_factory=list)  # the rows above the header
    has_subheadings: bool = False  # the last column was made of the titles over groups of rows
    hidden_lines: list[int] = field(default_factory=list)  # of a sheet
    is_filtered: bool = False  # a filter hides them, and not the user's hand or an outline
    counts_from_1904: bool = False  # the workbook's numbers of days do, and not from 1900


def cells_from_rows(header: list[str], rows: Iterable[Row], delimiter: str = "") -> Cells:
    """Rows of any length. In delimited text, extra or missing cells mean that the columns have shifted."""
    width = max(place for place, name in enumerate(header) if name.strip()) + 1
    body = [(line, row) for line, row in rows if any(cell.strip() for cell in row)]
    usual = Counter(len(row) for _, row in body).most_common(1)[0][0] if body else width
    kept = []
    lines = []
    broken = {}
    for line, row in body:
        spills = any(cell.strip() for cell in row[len(header) :]) or len(row) > max(usual, len(header))
        shifted = len(row) == len(header) > usual == width and row[-1].strip()
        if delimiter and (spills or shifted or len(row) < min(width, usual)):
            cause = f"it has {len(row)} cells and the header has {width}"
            if len(row) > width:
                cause += f"; put quotes around text that holds {delimiter!r}"
            broken[line] = (cause, row)
        else:
            kept.append([*row, *[""] * (len(header) - len(row))])
            lines.append(line)
    columns = [pa.array([row[place] for row in kept], pa.string()) for place in range(len(header))]
    # Some programs drop a row's last empty cells, but then some record fills them. A footer is no record.
    is_short = delimiter and usual < width and all(len(row) < width for _, row in body[:-1])
    return Cells(header, columns, np.array(lines, int), delimiter, broken, usual if is_short else None)


def cell_text(value: object) -> str:
    """A stored value as a cell's text."""
    if value is None:
        return ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    if float(value).is_integer():
        return str(int(value))
    return f"{STORED_NUMBER}{float(value)!r}"


def name_of(source: Source) -> str:
    """What messages call a table. A reader's DataFrame keeps the name of the file that it came from."""
    if isinstance(source, pd.DataFrame):
        return source.attrs.get("source", "the DataFrame")
    if isinstance(source, str | PathLike):
        return Path(source).name
    if hasattr(source, "read"):
        return Path(str(getattr(source, "name", "the open file"))).name
    raise InputError(
        f"A table must be a file's path, an open file or a DataFrame, not {type(source).__name__}."
    )
