"""Excel's workbooks.

An .xlsx sheet is scanned here, since openpyxl is slow, and calamine tells nothing of error cells, number
formats, formulas or filters. calamine reads the older formats.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import cache, cached_property, partial

from econlife.inputs.formats.cells import UNCALCULATED, Cells, Request, Row, cell_text
from econlife.inputs.formats.sheets import Sheet, read_sheets
from econlife.inputs.formats.workbook_parts import Workbook, attributes, plain_text, unescaped

# A cell's column, if its address comes first as is usual, and all the rest of it.
CELL = re.compile(r'(?s)<c(?=[\s/>])(?: r="([A-Z]+)\d+")?([^>]*/>|.*?</c>)')
VALUE = re.compile(r"<v(?:\s[^>]*)?>([^<]*)</v>")
FORMULA = re.compile(r"<f[\s/>]")
RESULT = re.compile(r"(?:</f>|<f\b[^>]*/>)\s*<v>(?!0?</v>)")  # of a formula, other than 0


@cache
def _place(letters: str) -> int:
    """A column's number, from 0."""
    return sum(26**power * (ord(letter) - 64) for power, letter in enumerate(reversed(letters))) - 1


class _Sheet:
    def __init__(self, book: Workbook, path: str) -> None:
        self.book = book
        self.path = path
        self.kind_of = cache(attributes)
        self.text_of = cache(self._text)  # most cells are like an earlier one

    @cached_property
    def xml(self) -> str:
        xml = self.book.text(self.path)
        if not re.search(r"</sheetData>|<sheetData\s*/>|</worksheet>", xml):
            raise ValueError("a sheet is cut short")
        return xml

    @cached_property
    def lacks_results(self) -> bool:
        """XlsxWriter gives every formula the result 0, and asks Excel to work them out on opening."""
        return self.book.awaits_calculation and not RESULT.search(self.xml)

    def _text(self, cell: str) -> str:
        tag, _, content = cell.partition(">")
        said = self.kind_of(tag)
        kind = said.get("t", "n")
        value = found[1] if (found := VALUE.search(content)) else ""
        if FORMULA.search(content) and (self.lacks_results or (kind == "n" and not value)):
            return UNCALCULATED
        if kind == "inlineStr":
            return plain_text(content)
        if not value:
            return ""
        if kind == "s":
            return self.book.strings[int(value)]
        if kind == "n":
            return self.book.number_text(value, said.get("s", "0"))
        if kind == "b":
            return str(value.strip() in ("1", "true"))
        if kind == "d":
            return value.replace("T", " ").removesuffix("Z")
        return unescaped(value)

    @cached_property
    def tagged_rows(self) -> list[tuple[int, str, str]]:
        """Each row's line, its tag and its cells. A row or cell with no address follows the one before."""
        rows = []
        line = 0
        for row in re.split(r"<row(?=[\s/>])", self.xml.partition("</sheetData>")[0])[1:]:
            tag, _, cells = row.partition(">")
            line = int(found[1]) if (found := re.search(r"""\sr\s*=\s*["'](\d+)""", tag)) else line + 1
            rows.append((line, tag, cells))
        return rows

    def rows(self, width: int | None) -> Iterator[Row]:
        for line, _, cells in self.tagged_rows:
            row = [""] * (width or 0)
            place = -1
            for letters, cell in CELL.findall(cells):
                if not letters:
                    letters = attributes(cell.partition(">")[0]).get("r", "").rstrip("0123456789")
                place = _place(letters) if letters else place + 1
                if width is None and (text := self.text_of(cell)) not in ("", UNCALCULATED):
                    row += [""] * (place + 1 - len(row))
                    row[place] = text
                elif width and place < width:
                    row[place] = self.text_of(cell)
            if any(row):
                yield line, row

    def hidden_rows(self) -> tuple[list[int], bool]:
        lines = [line for line, tag, _ in self.tagged_rows if re.search(r"""hidden=["'][1t]""", tag)]
        tables = [self.book.text(name) for name in self.book.names if name.startswith("xl/tables/")]
        has_filter = any(
            "filterColumn" in part or re.search("filterMode=[\"'][1t]", part) for part in (self.xml, *tables)
        )
        return lines, has_filter


def read_xlsx(raw: bytes, request: Request) -> Cells:
    with zipfile.ZipFile(io.BytesIO(raw)) as parts:
        book = Workbook(parts)
        sheets = {title: _Sheet(book, path) for title, path in book.sheets.items()}
        rows = {title: sheet.rows for title, sheet in sheets.items()}
        cells = read_sheets(rows, request, lambda title: sheets[title].hidden_rows())
    cells.counts_from_1904 = book.counts_from_1904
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
