"""tables.xlsx: one sheet for each table, ready to filter. Text is always written as text."""

import math
import re
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

import xlsxwriter

from econlife.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

MAX_ROWS = 1_048_575  # Excel's limit, less the row of headings
LONGEST_SHEET_NAME = 31  # characters; Excel's limit

# A column is as wide as its longest text, within these limits. All are set by judgement.
NARROWEST = 16  # characters
WIDEST = 70
ROWS_MEASURED = 500


class SheetTable(Protocol):
    """What a table needs in order to become a sheet."""

    title: str
    note: str
    frame: "pd.DataFrame"
    decimals: dict[str, int]  # of each column of numbers


def write_tables(path: Path, answer: str, tables: Sequence[SheetTable]) -> None:
    """The first sheet has the answer and the notes, so that units and caveats travel with the workbook."""
    with xlsxwriter.Workbook(path, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})
        heading = book.add_format({"bold": True, "text_wrap": True, "valign": "top", "bg_color": "#E8EEF4"})
        about = book.add_worksheet("About")
        about.set_column(0, 0, 42, book.add_format({"bold": True, "valign": "top"}))
        about.set_column(1, 1, 100, book.add_format({"text_wrap": True, "valign": "top"}))
        about_rows = [("Answer", answer), *((table.title, table.note) for table in tables)]
        for row, (title, text) in enumerate(about_rows):
            about.write_string(row, 0, title)
            about.write_string(row, 1, text)
        for number, table in enumerate(tables, 1):
            if len(table.frame) > MAX_ROWS:
                raise InputError(
                    f"The table {table.title!r} has more rows than a sheet holds. Narrow the analysis."
                )
            name = re.sub(r"[\[\]:*?/\\']", "", table.title)[:LONGEST_SHEET_NAME].strip()
            taken = name.lower() in map(str.lower, book.sheetnames) or not name
            if taken:
                name = f"{name[: LONGEST_SHEET_NAME - 4]} {number}"  # leaves room for three digits
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, len(table.frame), len(table.frame.columns) - 1)
            for column, (label, series) in enumerate(table.frame.items()):
                values = series.tolist()
                decimals = table.decimals.get(label)
                style = None
                if decimals is not None:
                    pattern = "#,##0." + "0" * decimals
                    style = book.add_format({"num_format": pattern.rstrip(".")})
                texts = [value for value in values[:ROWS_MEASURED] if isinstance(value, str)]
                longest = max(map(len, texts), default=0)
                sheet.set_column(column, column, min(max(NARROWEST, longest + 2), WIDEST), style)
                sheet.write_string(0, column, str(label), heading)
                for row, value in enumerate(values, 1):
                    if isinstance(value, bool) or not isinstance(value, int | float):
                        sheet.write_string(row, column, "" if value is None else str(value))
                    elif math.isfinite(value):
                        sheet.write_number(row, column, value)
