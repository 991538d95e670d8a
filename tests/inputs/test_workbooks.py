"""An .xlsx file is read as openpyxl reads it, however its XML is written."""

import io
import re
import zipfile
from datetime import datetime, time, timedelta

import openpyxl
import pytest
import xlsxwriter

from econlife.inputs.formats.cells import Header, Request, cell_text
from econlife.inputs.formats.excel import read_xlsx

ROWS = [
    ["text", "number", "moment", "other"],
    ['<c> & "so" on', 1e-7, datetime(2021, 3, 15), True],
    ["é 車 &amp;", -12, datetime(1999, 12, 31, 13, 5, 7), "#N/A"],
    [None, 12_345_678_901_234, time(6, 30), False],
    [" two\nlines", None, timedelta(hours=30), None],
]
REQUEST = Request("book.xlsx", lambda rows: Header(0, 1))
SPELLINGS = {
    "as written": [],
    "prefixed": [(r"<(/?)(?=\w)", r"<\1x:"), ("xmlns=", "xmlns:x=")],
    "address last": [(r'<c( r="\w+")([^>/]*)', r"<c\2\1")],
    "single quotes": [(r' ([rst])="(\w+)"', r" \1='\2'")],
    "indented": [(r"(<(c|v|row|is|si)[ >])", r"\n  \1")],
    "no row numbers": [(r'<row r="\d+"', "<row"), (r'<c r="A\d+"', "<c")],
    "commented": [("<sheetData>", '<sheetData><!-- <row r="9"><c r="A9"><v>1</v></c></row> -->')],
    "CDATA": [(">text<", "><![CDATA[text]]><")],
    "in runs": [("<t>text</t>", "<r><t>te</t></r><r><t>xt</t></r><rPh><t>said</t></rPh>")],
}


def by_openpyxl():
    book = openpyxl.Workbook()
    for row in ROWS:
        book.active.append(row)
    book.save(file := io.BytesIO())
    return file


def by_xlsxwriter():
    options = {"date_1904": True, "default_date_format": "dd/mm/yy hh:mm"}
    with xlsxwriter.Workbook(file := io.BytesIO(), options) as book:
        sheet = book.add_worksheet()
        for line, row in enumerate(ROWS):
            sheet.write_row(line, 0, row)
    return file


def respelt(file, changes):
    with zipfile.ZipFile(file) as parts, zipfile.ZipFile(result := io.BytesIO(), "w") as copy:
        for name in parts.namelist():
            xml = parts.read(name).decode()
            for old, new in changes if re.search("sheet1|sharedStrings", name) else []:
                xml = re.sub(old, new, xml)
            copy.writestr(name, xml)
    return result.getvalue()


@pytest.mark.parametrize("written", [by_openpyxl, by_xlsxwriter])
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_cells_are_those_that_openpyxl_reads(written, spelling):
    file = written()
    expected = [[cell_text(value) for value in row] for row in openpyxl.load_workbook(file).active.values]
    cells = read_xlsx(respelt(file, SPELLINGS[spelling]), REQUEST)
    rows = zip(*(column.to_pylist() for column in cells.columns), strict=True)
    assert [cells.header, *map(list, rows)] == expected and list(cells.lines) == [2, 3, 4, 5]


def test_a_sheet_that_is_cut_short_is_not_read_in_part():
    with pytest.raises(ValueError, match="cut short"):
        read_xlsx(respelt(by_openpyxl(), [('(?s)<row r="4".*', "")]), REQUEST)
