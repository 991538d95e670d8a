"""Text whose cells are parted by commas, semicolons, tabs or bars."""

import csv
import io
import re
from collections.abc import Iterable
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from econlife.errors import InputError, no_effect
from econlife.inputs.formats.cells import HEADER_SEARCH, Cells, Request, Row, cells_from_rows
from econlife.inputs.formats.sections import read_section, sections_of
from econlife.inputs.values.numbers import matches

# How much of the top of a file is searched, so that a large one stays quick. Both are set by judgement.
TOP_BYTES = 2_000_000  # for the header
QUOTE_SEARCH_BYTES = 100_000  # under the header, for a space before a quotation mark
MOST_REPEATS = 1000  # the highest count of repeats that Arrow's regular expressions accept


def _rows(raw: bytes, delimiter: str) -> Iterable[Row]:
    """Each row with the line on which it starts. A quoted cell may run over several lines."""
    reader = csv.reader(
        io.TextIOWrapper(io.BytesIO(raw), "utf-8", "replace", ""), delimiter=delimiter, skipinitialspace=True
    )
    line = 1
    for row in reader:
        yield line, row
        line = reader.line_num + 1


def _read_with_arrow(raw: bytes, header: list[str], first_line: int, delimiter: str) -> Cells | None:
    """The fast path, for a file whose rows all have the header's length."""
    start = 0
    for _ in range(first_line - 1):
        start = raw.index(b"\n", start) + 1
    names = [str(place) for place in range(len(header))]
    # Arrow does not skip a space before a quotation mark, and can lose its place among NUL bytes.
    if f'{delimiter} "'.encode() in raw[: start + QUOTE_SEARCH_BYTES] or b"\0" in raw:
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
    if raw.find(b'"', start) >= 0 and raw.count(b"\n", start) + (not raw.endswith(b"\n")) != len(table):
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
    marks_in_row = np.clip(len(cells.header) - 1, 1, MOST_REPEATS)
    pattern = rf"\n(?:[^\n{mark}]*{mark}){{{marks_in_row}}}"  # a whole row inside a cell
    joined = rf"{mark}[^\n]*\n[^\n]*\d{{1,4}}[-/.]\d\d?[-/.]\d{{2,4}}[^\n]*{mark}"  # or the next row's date
    if not len(long):
        return
    for column in cells.columns:
        found = matches(column.take(long), f"{pattern}|{joined}")
        if found.any():
            raise InputError(
                f"{name}, line {cells.lines[long[found.argmax()]]}: "
                "a quotation mark opens a cell that runs on over the next rows. Close or remove it."
            )


def _split(raw: bytes, request: Request) -> Cells:
    """Find the delimiter that gives the best header, and read the rows under that header."""
    tops = {mark: list(islice(_rows(raw[:TOP_BYTES], mark), HEADER_SEARCH + 1)) for mark in ",;\t|"}
    headers = {}
    for mark, top in tops.items():
        if found := request.find_header([row for _, row in top[:HEADER_SEARCH]]):
            headers[mark] = found
    if not headers:
        raise request.no_table()
    delimiter = max(headers, key=lambda mark: (headers[mark].fit, len(tops[mark][headers[mark].place][1])))
    top = tops[delimiter]
    place = headers[delimiter].place
    header = top[place][1]
    cells = None
    if place + 1 < len(top) and header[-1].strip():
        cells = _read_with_arrow(raw, header, top[place + 1][0], delimiter)
    cells = cells or cells_from_rows(header, islice(_rows(raw, delimiter), place + 1, None), delimiter)
    escaped = re.escape(delimiter).encode()
    title_or_gap = rb"\n[^\n%b]*%b*\r?\n" % (escaped, escaped)
    if (cells.broken or len(raw) <= TOP_BYTES) and re.search(title_or_gap, raw):
        sections = sections_of(_rows(raw, delimiter))
        starts = [rows[0][0] for rows in sections.values()]
        if top[place][0] in starts[:-1] or (len(starts) > 1 and request.sheet is not None):
            return read_section(sections, request, delimiter)
    cells.titles = [row for _, row in top[:place]]
    if request.sheet is not None:
        why = f"{request.name} has none"
        cells.notes.append(no_effect(f"{request.prefix}sheet", "The choice of sheet", why))
    return cells


def read_delimited(raw: bytes, request: Request) -> Cells:
    """The cells of delimited text, which must already be in UTF-8."""
    name = request.name
    if b"\r" in raw:
        raw = re.sub(rb"\r(?!\n)", b"\n", raw)
    try:
        cells = _split(raw, request)
    except csv.Error as error:
        raise InputError(
            f"{name} cannot be read as a table ({error}). Look for an unclosed quotation mark."
        ) from None
    if b'"' in raw:
        _refuse_swallowed_rows(cells, name, raw.count(b"\n") + (not raw.endswith(b"\n")))
    for line, (_, row) in cells.broken.items():
        if any("\n" in cell and cells.delimiter in cell for cell in row):
            raise InputError(f"{name}, line {line}: a quotation mark is never closed. Close or remove it.")
    return cells
