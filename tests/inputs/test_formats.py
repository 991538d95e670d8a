"""One table, written in many forms and read back."""

import bz2
import csv
import gzip
import io
import lzma
import tracemalloc
import zipfile
from datetime import date, timedelta
from html import escape

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
from babel.dates import format_date
from babel.numbers import format_decimal

from econlife import InputError, read_work_orders


def as_text(rows, rng):
    text = io.StringIO()
    csv.writer(text, delimiter=rng.choice(list(",;\t|"))).writerows(rows)
    return text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))


def as_xlsx(rows, rng):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        book.add_worksheet("Read me").write(0, 0, "An export")
        sheet = book.add_worksheet()
        for line, row in enumerate(rows):
            sheet.write_row(line + 2, 1, row)
        sheet.write(2, 16_000, "stray")
    return file.getvalue()


def cells(rows, row_tag, cell):
    return "".join(
        f"<{row_tag}>{''.join(cell.format(escape(text)) for text in row)}</{row_tag}>" for row in rows
    )


def as_html(rows, rng):
    return f"<html><meta charset=utf-8><table>{cells(rows, 'tr', '<td><b>{}</b></td>')}</table>".encode()


def as_excel_2003(rows, rng):
    body = cells(rows, "Row", '<Cell><Data ss:Type="String">{}</Data></Cell>')
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    return (
        f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">'
        f'<Worksheet ss:Name="Costs"><Table>{body}</Table></Worksheet></Workbook>'
    ).encode()


def as_parquet(rows, rng):
    return pd.DataFrame(rows[1:], columns=rows[0]).assign(photo=b"\xff\xfe").to_parquet()


def zipped(raw, names=("export/orders.csv",)):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("readme.txt", "An export")
        for name in names:
            archive.writestr(name, raw)
    return file.getvalue()


FORMS = [as_text, as_text, as_xlsx, as_html, as_excel_2003, as_parquet]
WRAPPERS = [bytes, bytes, zipped, gzip.compress, bz2.compress, lzma.compress]
LOCALES = [
    "en_US",
    "en_GB",
    "de",
    "fr",
    "es",
    "pt",
    "it",
    "nl",
    "sv",
    "pl",
    "ru",
    "tr",
    "ja",
    "ko",
    "zh",
    "el",
]
HEADINGS = [
    ["Asset", "unit_no", "TruckID"],
    ["Date", "DATE_CLOSED", "JobDate"],
    ["Cost", "net amount", "WO_TOTAL"],
]


@pytest.mark.parametrize("seed", range(80))
def test_one_table_in_many_forms(seed, write):
    rng = np.random.default_rng(seed)
    assets = [f"{number:03}" for number in rng.integers(1, 5, 30)]
    days = sorted(date(2015, 1, 1) + timedelta(int(day)) for day in rng.integers(0, 3000, 30))
    costs = np.round(rng.lognormal(6, 1.5, 30), 2).tolist()
    locale = LOCALES[seed % len(LOCALES)]
    style = str(rng.choice(["medium", "long", "full"]))
    time = rng.choice(["", " 13:05", " 1:05:00 PM"])
    rows = [[str(rng.choice(names)) for names in HEADINGS] + ["Remark"]]
    for asset, day, cost in zip(assets, days, costs, strict=True):
        written = format_decimal(cost, "#,##0.00", locale)
        rows.append([asset, format_date(day, style, locale) + time, written, 'Hose, 6" <new>'])
    rows = np.array(rows)[:, rng.permutation(4)].tolist()
    raw = WRAPPERS[rng.integers(len(WRAPPERS))](FORMS[rng.integers(len(FORMS))](rows, rng))
    orders = read_work_orders(write(raw, "export.xls")).orders
    assert (list(orders.asset), list(orders.date.dt.date), list(orders.cost)) == (assets, days, costs)


@pytest.mark.parametrize(
    ("name", "total"),
    [("web_page.xls", 10), ("orders.zip", 30), ("1002_columns.csv", 15), ("binary_column.parquet", 1.5)],
)
def test_containers(cases, name, total):
    assert read_work_orders(cases / "reading" / name).orders.cost.sum() == total


def test_a_list_of_records_in_xml(write):
    record = "<order id='{}'><Date>2021-03-15</Date><Cost>10</Cost></order>"
    assert len(read_work_orders(write(f"<orders>{record.format(1)}{record.format(2)}</orders>")).orders) == 2


def test_sheet_picks_a_file_in_a_zip(write):
    path = write(zipped("date,cost\n2021-03-15,10\n", ["a.csv", "b.csv"]))
    with pytest.raises(InputError, match="Set sheet to a.csv, or sheet to b.csv"):
        read_work_orders(path)
    assert read_work_orders(path, sheet="b.csv").orders.cost.sum() == 10


@pytest.mark.parametrize(("name", "total"), [("formatted_last_column.xlsx", 15_000), ("distant_cell.ods", 5)])
def test_far_cells_take_little_memory(cases, name, total):
    tracemalloc.start()
    found = read_work_orders(cases / "reading" / name)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found.orders.cost.sum() == total and peak < 50e6


def test_a_carriage_return_is_not_part_of_an_id(cases):
    assert set(read_work_orders(cases / "reading/carriage_return_in_id.xlsx").orders.asset) == {"A1"}


def workbook_with(tmp_path, fill):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Date", "Labour cost", "Parts cost"])
        sheet.write_row(1, 0, ["2021-03-15", None, 30])
        fill(book, sheet)
    return tmp_path / "book.xlsx"


def test_formulas_never_calculated_are_refused_even_when_rows_may_be_skipped(cases, tmp_path):
    with_zero = workbook_with(tmp_path, lambda book, sheet: sheet.write_formula(1, 1, "=2*50"))
    for path in (cases / "reading/formulas_never_calculated.xlsx", with_zero):
        with pytest.raises(InputError, match="'Labour cost', line 2.*Open the workbook"):
            read_work_orders(path, skip_unreadable=True)
    with_result = workbook_with(tmp_path, lambda book, sheet: sheet.write_formula(1, 1, "=2*50", None, 100))
    assert read_work_orders(with_result).orders.cost.sum() == 130


def test_a_currency_in_a_number_format_counts(cases, tmp_path):
    with pytest.raises(InputError, match="mixes the units"):
        read_work_orders(cases / "reading/currency_in_format.xlsx")
    euros = {"num_format": "#,##0.00\\ [$€-407]"}
    found = read_work_orders(
        workbook_with(tmp_path, lambda book, sheet: sheet.write(1, 1, 1.25, book.add_format(euros)))
    )
    assert (found.currency, found.orders.cost.sum()) == ("€", 31.25)
