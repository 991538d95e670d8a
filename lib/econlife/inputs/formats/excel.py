"""Excel's workbooks. openpyxl keeps error cells and number formats; calamine reads the older formats."""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import cache, cached_property, partial
from typing import TYPE_CHECKING

from econlife.inputs.formats.cells import STORED_NUMBER, UNCALCULATED, Cells, Request, Row, cell_text
from econlife.inputs.formats.sheets import Sheet, read_sheets
from econlife.inputs.formats.workbook_repair import STRICT, repaired
from econlife.inputs.values.numbers import currency_in

if TYPE_CHECKING:  # openpyxl is slow to load, so it is imported only when a workbook is opened
    from openpyxl import Workbook
    from openpyxl.cell.read_only import ReadOnlyCell


@cache
def _currency_shown(number_format: str) -> str:
    """The currency in a format such as `[$€-407] 0.00` or `0 "kr"`."""
    positive = number_format.split(";")[0]
    if named := re.search(r"\[\$([^\]-]+)", positive):
        return currency_in(named[1])
    return currency_in(re.sub(r'\[.*?\]|[_*].|["\\#0?,.()@-]', "", positive))


def _text(cell: "ReadOnlyCell") -> str:
    """A cell's value as text, with the leading zeros or the currency that its number format shows."""
    value = cell.value
    if isinstance(value, str):
        return re.sub(r"_x(00[01][0-9A-Fa-f])_", lambda code: chr(int(code[1], 16)), value)
    text = cell_text(value)
    if isinstance(value, bool) or not isinstance(value, int | float):
        return text
    try:
        number_format = cell.number_format or ""
    except IndexError:  # the cell names a style that the workbook lacks
        return text
    if set(number_format) == {"0"} and not text.startswith(STORED_NUMBER):
        return text.zfill(len(number_format))
    return f"{text} {_currency_shown(number_format)}".rstrip()


class _Book:
    """An .xlsx file, opened for its values and, if it has any, for its formulas."""

    def __init__(self, raw: bytes) -> None:
        with zipfile.ZipFile(io.BytesIO(raw)) as parts:
            self.raw = repaired(raw) if STRICT in parts.read("xl/workbook.xml") else raw
        try:
            self.values = self._open(data_only=True)
        except Exception:  # openpyxl has no error type of its own for broken styles
            self.raw = repaired(raw)
            self.values = self._open(data_only=True)
        with zipfile.ZipFile(io.BytesIO(raw)) as parts:
            sheets = [name for name in parts.namelist() if name.startswith("xl/worksheets/")]
            self.has_formulas = any(re.search(rb"<(\w+:)?f[ >]", parts.read(name)) for name in sheets)
            # A program that writes formulas without their results asks Excel to work them out on opening.
            self.awaits_calculation = bool(re.search(rb'fullCalcOnLoad="[1t]', parts.read("xl/workbook.xml")))

    def _open(self, data_only: bool) -> "Workbook":
        from openpyxl import load_workbook

        book = load_workbook(io.BytesIO(self.raw), read_only=True, data_only=data_only)
        for sheet in book.worksheets:
            sheet.reset_dimensions()
        return book

    @cached_property
    def formulas(self) -> "Workbook":
        return self._open(data_only=False)

    def _uncalculated(self, title: str, width: int) -> set[tuple[int, int]]:
        """The row and column of each formula with no result. XlsxWriter gives them all the result 0."""
        results = {}
        rows = zip(
            *(book[title].iter_rows(max_col=width) for book in (self.values, self.formulas)), strict=True
        )
        for values, formulas in rows:
            for result, formula in zip(values, formulas, strict=True):
                if formula.data_type == "f":
                    results[formula.row, formula.column] = result
        if self.awaits_calculation and not any(result.value for result in results.values()):
            return set(results)
        return {
            where for where, result in results.items() if result.value is None and result.data_type == "n"
        }

    def rows(self, title: str, width: int | None) -> Iterator[Row]:
        uncalculated = self._uncalculated(title, width) if width and self.has_formulas else set()
        missing: dict[int, list[int]] = {}
        for line, column in uncalculated:
            missing.setdefault(line, []).append(column)
        previous = None
        for line, cells in enumerate(self.values[title].iter_rows(max_col=width), 1):
            if cells is previous:  # openpyxl gives one and the same row for every row of a gap
                continue
            previous = cells
            row = ["" if cell.value is None else _text(cell) for cell in cells]
            for column in missing.get(line, ()):
                row[column - 1] = UNCALCULATED
            if any(row):
                yield line, row

    def hidden_rows(self, title: str) -> tuple[list[int], bool]:
        """openpyxl does not tell of these when it reads a sheet as a stream."""
        path = self.values[title]._worksheet_path
        with zipfile.ZipFile(io.BytesIO(self.raw)) as parts:
            sheet = parts.read(path)
            tables = [parts.read(name) for name in parts.namelist() if name.startswith("xl/tables/")]
        hidden = re.findall(rb'<(?:\w+:)?row [^>]*hidden="[1t][^>]*>', sheet)
        lines = [int(found[1]) for tag in hidden if (found := re.search(rb' r="(\d+)"', tag))]
        has_filter = any(re.search(rb'filterColumn|filterMode="[1t]', part) for part in (sheet, *tables))
        return lines, has_filter


def read_xlsx(raw: bytes, request: Request) -> Cells:
    book = _Book(raw)
    sheets = {sheet.title: partial(book.rows, sheet.title) for sheet in book.values.worksheets}
    cells = read_sheets(sheets, request, book.hidden_rows)
    cells.counts_from_1904 = book.values.epoch.year == 1904
    return cells


def binary_sheets(raw: bytes) -> dict[str, Sheet]:
    """The sheets of an .xls or .xlsb file."""
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(raw))

    def rows(title: str, width: int | None) -> Iterator[Row]:
        sheet = book.get_sheet_by_name(title)
        if sheet.start is None:
            return
        for line, values in enumerate(sheet.iter_rows(), 1):
            if values.count("") < len(values):
                yield line, [cell_text(value) for value in values[:width]]

    return {title: partial(rows, title) for title in book.sheet_names}
