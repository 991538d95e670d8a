"""Files that hold several tables: choosing the sheet, and its cells."""

from collections.abc import Callable, Iterable, Mapping
from itertools import islice

from econlife.errors import Doubt, listing, unknown
from econlife.inputs.formats.cells import HEADER_SEARCH, Cells, Request, Row, cells_from_rows

WIDEST_GAP = 100  # a cell past more empty columns than this is no part of the table; set by judgement

# Gives a sheet's rows that hold anything. It may stop at a number of columns, where one is given.
Sheet = Callable[[int | None], Iterable[Row]]


# From a sheet's title: the lines that are hidden, and whether a filter hides them.
HiddenRows = Callable[[str], tuple[list[int], bool]]


def sheet_of(rows: list[Row]) -> Sheet:
    """A sheet whose rows have already been read."""
    return lambda width: rows


def without_strays(row: list[str]) -> list[str]:
    """The row up to its last filled cell, less any cells far to the right of the table."""
    end = 0
    for place, cell in enumerate(row):
        if end and place - end > WIDEST_GAP:
            break
        if cell.strip():
            end = place + 1
    return row[:end]


def read_sheets(
    sheets: Mapping[str, Sheet], request: Request, hidden_in: HiddenRows = lambda _: ([], False)
) -> Cells:
    """The cells of the sheet that the user named, or else of the one whose header fits best."""
    name = request.name
    if request.sheet is not None and request.sheet not in sheets:
        raise unknown(f"sheet of {name}", request.sheet, sheets)
    titles = list(sheets) if request.sheet is None else [request.sheet]
    headers = {}
    fits = {}
    for title in titles:
        top = [(line, without_strays(row)) for line, row in islice(sheets[title](None), HEADER_SEARCH)]
        if found := request.find_header([row for _, row in top]):
            headers[title] = top[: found.place + 1]
            fits[title] = found.fit
    if not fits:
        raise request.no_table()
    best = [title for title, fit in fits.items() if fit == max(fits.values())]
    if len(best) > 1:
        question = f"{name} has such a table on several sheets: {listing(best)}."
        raise Doubt.among(question, f"{request.prefix}sheet", best)

    *above, (header_line, header) = headers[best[0]]
    width = len(header)
    body = ((line, row[:width]) for line, row in sheets[best[0]](width) if line > header_line)
    cells = cells_from_rows(header, body)
    cells.titles = [row for _, row in above]
    cells.hidden_lines, cells.is_filtered = hidden_in(best[0])
    if len(titles) > 1:
        cells.notes.append(f"{name}: read the sheet {best[0]!r}.")
    return cells
