"""A table's cells as text, each row with its line number: delimited text, Excel, Parquet or a DataFrame."""

import codecs
import csv
import io
import re
import zipfile
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import IO, Any, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from econlife.errors import InputError, listing, unknown

MAX_BYTES = 2_000_000_000
MAX_WORKBOOK_BYTES = 1_000_000_000  # unpacked
MAX_ROWS = 50_000_000
HEADER_SEARCH = 60  # rows
STORED_NUMBER = "\ue000"  # marks a spreadsheet's stored number, to which no locale applies

Source: TypeAlias = str | PathLike | IO | pd.DataFrame
# Chooses the header among the first rows; None when no row will do.
FindHeader = Callable[[list[list[str]]], int | None]


@dataclass
class Cells:
    header: list[str]
    columns: list[Any]  # Arrow string arrays
    lines: np.ndarray
    delimiter: str = ""
    broken: dict[int, tuple[str, list[str]]] = field(default_factory=dict)  # line -> cause, cells
    notes: list[str] = field(default_factory=list)


def _decode(raw: bytes, name: str, encoding: str | None, notes: list[str]) -> bytes:
    """The file as UTF-8."""
    marks = {
        codecs.BOM_UTF32_LE: "utf-32",
        codecs.BOM_UTF32_BE: "utf-32",
        b"\xff\xfe": "utf-16",
        b"\xfe\xff": "utf-16",
    }
    encoding = next((found for mark, found in marks.items() if raw.startswith(mark)), encoding)
    if encoding is None and raw[:400].count(0) > len(raw[:400]) / 4:
        encoding = "utf-16-le" if raw[1:400:2].count(0) > raw[:400:2].count(0) else "utf-16-be"
    try:
        if encoding is None and raw.isascii():
            return raw
        return raw.decode(encoding or "utf-8").removeprefix("\ufeff").encode()
    except LookupError:
        raise InputError(f"Unknown encoding {encoding!r}. Use a name such as cp1252 or utf-8.") from None
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        mixed = re.search("[^\0-\x7f\ufffd]", text := raw.decode(errors="replace"))
        if encoding or (mixed and text.count("\ufffd") < len(re.findall("[^\0-\x7f\ufffd]", text))):
            raise InputError(
                f"{name}, line {line}: a character is not valid {encoding or 'UTF-8'}. "
                "Retype it, save the file as UTF-8, or set encoding."
            ) from None
    # Western text has its accents one or two at a time among plain letters; other scripts come in runs.
    guesses = ["cp1252"]
    if re.search(rb"[\x80-\xff]{3}|(?:[\x81-\x9f][\x40-\x7e]){3}", raw):
        from charset_normalizer import from_bytes

        sample = b"\n".join(m.group() for m in islice(re.finditer(rb"[\x80-\xff][^\n,;\t]*", raw), 2000))
        pages = ["cp1252", "cp1250", "cp1251", "cp1253", "gb18030", "cp932", "cp949", "big5"]
        guesses = [match.encoding for match in from_bytes(sample, cp_isolation=pages)] + guesses
    for guess in [*guesses, "cp850"]:
        try:
            text = raw.decode(guess)
        except UnicodeDecodeError:
            continue
        notes.append(f"{name} is not UTF-8 and was read as {guess}. If its letters look wrong, set encoding.")
        break
    return text.encode()


def _from_rows(header: list[str], rows: Iterable[tuple[int, list[str]]], delimiter: str = "") -> Cells:
    """Rows of any length. Extra cells mean that the columns have shifted, and so may missing ones."""
    width = max(place for place, name in enumerate(header) if name.strip()) + 1
    body = [(line, row) for line, row in rows if any(cell.strip() for cell in row)]
    usual = Counter(len(row) for _, row in body).most_common(1)[0][0] if body else width
    kept, lines, broken = [], [], {}
    for line, row in body:
        spills = any(cell.strip() for cell in row[len(header) :]) or len(row) > max(usual, len(header))
        shifted = len(row) == len(header) > usual == width and row[-1].strip()
        if delimiter and (spills or shifted or len(row) < min(width, usual)):
            cause = f"it has {len(row)} cells and the header has {width}"
            broken[line] = (
                cause + (f"; put quotes around text that holds {delimiter!r}" * (len(row) > width)),
                row,
            )
        else:
            kept.append([*row, *[""] * (len(header) - len(row))])
            lines.append(line)
    columns = [pa.array([row[place] for row in kept], pa.string()) for place in range(len(header))]
    return Cells(header, columns, np.array(lines, int), delimiter, broken)


def _rows(raw: bytes, delimiter: str) -> Iterable[tuple[int, list[str]]]:
    reader = csv.reader(
        io.TextIOWrapper(io.BytesIO(raw), "utf-8", "replace", ""), delimiter=delimiter, skipinitialspace=True
    )
    line = 1
    for row in reader:
        yield line, row
        line = reader.line_num + 1


def _regular(raw: bytes, header: list[str], first_line: int, delimiter: str) -> Cells | None:
    """The fast path, for a file whose rows all have the header's length."""
    start = 0
    for _ in range(first_line - 1):
        start = raw.index(b"\n", start) + 1
    names = [str(place) for place in range(len(header))]
    # Arrow does not skip a space before a quotation mark, and can lose its place among NUL bytes.
    if f'{delimiter} "'.encode() in raw[: start + 100_000] or b"\0" in raw:
        return None
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(pa.py_buffer(raw)[start:]),
            pyarrow.csv.ReadOptions(column_names=names, block_size=1 << 22),
            pyarrow.csv.ParseOptions(delimiter=delimiter, newlines_in_values=True, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    lines = np.arange(first_line, first_line + len(table))
    if raw.count(b"\n", start) + (not raw.endswith(b"\n")) != len(table):
        inside = sum(pc.count_substring(column, "\n").to_numpy() for column in table.columns)
        lines += np.cumsum(inside) - inside
    return Cells(header, table.columns, lines, delimiter)


def _refuse_swallowed_rows(cells: Cells, name: str, last_line: int) -> None:
    """A stray opening quote makes the following rows part of one cell, and their money would vanish."""
    if any("\n" in heading and cells.delimiter in heading for heading in cells.header):
        raise InputError(
            f"{name}: a quotation mark in the header runs on over the next rows. Close or remove it."
        )
    long = np.flatnonzero(np.diff(cells.lines, append=last_line + 1) > 1)
    mark = re.escape(cells.delimiter)
    pattern = rf"\n(?:[^\n{mark}]*{mark}){{{max(len(cells.header) - 1, 1)}}}"  # a whole row inside a cell
    joined = rf"{mark}[^\n]*\n[^\n]*\d{{1,4}}[-/.]\d\d?[-/.]\d{{2,4}}[^\n]*{mark}"  # or the next row's date
    for column in cells.columns if len(long) else []:
        found = pc.match_substring_regex(column.take(long), f"{pattern}|{joined}").to_numpy(
            zero_copy_only=False
        )
        if found.any():
            raise InputError(
                f"{name}, line {cells.lines[long[found.argmax()]]}: "
                "a quotation mark opens a cell that runs on "
                "over the next rows. Close or remove it."
            )


def _delimited(raw: bytes, name: str, find: FindHeader, encoding: str | None) -> Cells | list[list[str]]:
    notes: list[str] = []
    raw = _decode(raw, name, encoding, notes)
    if b"\r" in raw:
        raw = re.sub(rb"\r(?!\n)", b"\n", raw)
    seen: list[list[str]] = []
    try:
        tops = {mark: list(islice(_rows(raw[:500_000], mark), HEADER_SEARCH + 1)) for mark in ",;\t|"}
        found = {
            mark: at
            for mark, top in tops.items()
            if (at := find([row for _, row in top[:HEADER_SEARCH]])) is not None
        }
        if not found:
            return [row for top in tops.values() for _, row in top] or seen
        delimiter = max(found, key=lambda mark: len(tops[mark][found[mark]][1]))
        at, top = found[delimiter], tops[delimiter]
        header = top[at][1]
        cells = _regular(raw, header, top[at + 1][0], delimiter) if at + 1 < len(top) else None
        if cells is None or not header[-1].strip():
            cells = _from_rows(header, islice(_rows(raw, delimiter), at + 1, None), delimiter)
    except csv.Error as error:
        raise InputError(
            f"{name} cannot be read as a table ({error}). Look for an unclosed quotation mark."
        ) from None
    _refuse_swallowed_rows(cells, name, raw.count(b"\n") + 1)
    for line, (_, row) in cells.broken.items():
        if any(cell.count("\n") and delimiter in cell for cell in row):
            raise InputError(f"{name}, line {line}: a quotation mark is never closed. Close or remove it.")
    cells.notes += notes
    return cells


def _text(value: Any, number_format: str = "") -> str:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value)
    if float(value).is_integer():
        return str(int(value)).zfill(len(number_format) if set(number_format) == {"0"} else 0)
    return f"{STORED_NUMBER}{value!r}"


def _sheets(raw: bytes, name: str) -> dict[str, list[list[str]]]:
    """openpyxl keeps error cells and zero-padded ids, which calamine drops; calamine reads older formats."""
    if zipfile.is_zipfile(io.BytesIO(raw)):
        parts = zipfile.ZipFile(io.BytesIO(raw)).infolist()
        if sum(part.file_size for part in parts) > MAX_WORKBOOK_BYTES:
            raise InputError(f"{name} unpacks to more than {MAX_WORKBOOK_BYTES:,} bytes. Save it as CSV.")
        if any(part.filename == "xl/workbook.xml" for part in parts):
            from openpyxl import load_workbook

            sheets = {}
            for sheet in load_workbook(io.BytesIO(raw), read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()
                sheets[sheet.title] = [
                    [_text(c.value, c.number_format or "") for c in row] for row in sheet.rows
                ]
            return sheets
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
    return {
        title: [
            [_text(value) for value in row]
            for row in book.get_sheet_by_name(title).to_python(skip_empty_area=False)
        ]
        for title in book.sheet_names
    }


def _workbook(raw: bytes, name: str, find: FindHeader, sheet: str | None) -> Cells | list[list[str]]:
    try:
        sheets = _sheets(raw, name)
    except InputError:
        raise
    except Exception as error:  # each format's reader has its own errors for a damaged file
        raise InputError(
            f"{name} is not a readable workbook ({error}). Save it again as .xlsx or CSV."
        ) from None
    if sheet is not None and sheet not in sheets:
        raise unknown(f"sheet of {name}", sheet, sheets)
    sheets = sheets if sheet is None else {sheet: sheets[sheet]}
    found = {title: at for title, rows in sheets.items() if (at := find(rows[:HEADER_SEARCH])) is not None}
    if len(found) > 1:
        raise InputError(
            f"{name} has such a table on several sheets: {listing(found)}. Set sheet to one of them."
        )
    for title, at in found.items():
        cells = _from_rows(sheets[title][at], enumerate(sheets[title][at + 1 :], at + 2))
        if b"xl/workbook.xml" not in raw:
            cells.notes.append(
                f"{name}: in this format an error cell reads as blank. "
                "Save it as .xlsx to have those refused."
            )
        cells.notes += [f"{name}: read the sheet {title!r}."] * (len(sheets) > 1)
        return cells
    return [row for rows in sheets.values() for row in rows[:HEADER_SEARCH]]


def _parquet(raw: bytes, name: str, find: FindHeader) -> Cells | list[list[str]]:
    from pyarrow import parquet

    try:
        file = parquet.ParquetFile(pa.BufferReader(raw))
        if file.metadata.num_rows > MAX_ROWS:
            raise InputError(f"{name} has more than {MAX_ROWS:,} rows. Split it by class of asset.")
        table = file.read()
        columns = []
        for column in table.columns:
            text = pa.repeat("", len(table)) if pa.types.is_nested(column.type) else column.cast(pa.string())
            if pa.types.is_floating(column.type) or pa.types.is_decimal(column.type):
                text = pc.binary_join_element_wise(STORED_NUMBER, text, "")
            columns.append(text.fill_null(""))
    except pa.ArrowException as error:
        raise InputError(f"{name} is not a readable Parquet file ({error}). Export it again.") from None
    if find([table.column_names]) is None:
        return [table.column_names]
    return Cells(table.column_names, columns, np.arange(1, len(table) + 1))


def _column_text(column: pd.Series) -> Any:
    """A DataFrame's column as a file would hold it."""
    if isinstance(column.dtype, pd.PeriodDtype):
        column = column.dt.start_time
    if pd.api.types.is_datetime64_any_dtype(column):
        days = column.dt.tz_localize(None).to_numpy().astype("datetime64[D]")
        return pa.array(days, from_pandas=True).cast(pa.string()).fill_null("")
    if pd.api.types.is_float_dtype(column):
        values = column.to_numpy(float, na_value=np.nan)
        whole = (values == np.round(values)) & (np.abs(values) < 1e15)
        integers = pa.array(np.where(whole, values, 0).astype(np.int64)).cast(pa.string())
        fractions = pa.array(values, from_pandas=True).cast(pa.string())
        return pc.if_else(
            whole, integers, pc.binary_join_element_wise(STORED_NUMBER, fractions, "")
        ).fill_null("")
    if pd.api.types.infer_dtype(column) in ("string", "integer"):
        return pa.array(column, from_pandas=True).cast(pa.string()).fill_null("")
    values = column.astype(object).where(column.notna(), None)
    return pa.array(
        [_text(float(value) if isinstance(value, Decimal) else value) for value in values], pa.string()
    )


def _frame(frame: pd.DataFrame, find: FindHeader) -> Cells | list[list[str]]:
    """Rows are numbered by a `line` column or the index, where those hold distinct whole numbers."""
    lines = frame["line"] if list(frame.columns).count("line") == 1 else frame.index
    if not (pd.api.types.is_integer_dtype(lines) and lines.is_unique and not lines.hasnans):
        lines = pd.RangeIndex(len(frame))
    elif lines.name == "line":
        frame = frame.drop(columns="line", errors="ignore")
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    header = [str(name) for name in frame.columns]
    if find([header]) is None:
        return [header]
    columns = [_column_text(column) for _, column in frame.items()]
    return Cells(header, columns, np.asarray(lines, int))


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


def _contents(source: Any) -> bytes:
    if hasattr(source, "read"):
        if source.seekable():
            source.seek(0)
        raw = source.read(MAX_BYTES + 1)
        if len(raw) > MAX_BYTES:
            raise InputError(
                f"{name_of(source)} is over the limit of {MAX_BYTES:,} bytes. Split it by class of asset."
            )
        return codecs.BOM_UTF8 + raw.removeprefix("\ufeff").encode() if isinstance(raw, str) else raw
    path = Path(source).expanduser()
    try:
        if path.stat().st_size > MAX_BYTES:
            raise InputError(
                f"{path.name} is over the limit of {MAX_BYTES:,} bytes. Split it by class of asset."
            )
        if not path.is_file():
            raise InputError(f"{path} is not a file. Name a CSV, Excel or Parquet file.")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}. Check the path.") from None


def read_cells(
    source: Source, find: FindHeader, sheet: str | None = None, encoding: str | None = None
) -> Cells | Sequence[list[str]]:
    """The table under the header that `find` picks, or else the rows it was shown.

    The content decides the format.
    """
    if isinstance(source, pd.DataFrame):
        return _frame(source, find)
    name = name_of(source)
    raw = _contents(source)
    if not raw[:10_000].strip():
        raise InputError(f"{name} is empty. Export it again.")
    if raw.startswith(b"PAR1"):
        return _parquet(raw, name, find)
    if raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _workbook(raw, name, find, sheet)
    return _delimited(raw, name, find, encoding)
