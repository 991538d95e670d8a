"""Which of a file's first rows names its columns."""

import re
from collections.abc import Callable, Sequence
from statistics import median

from econlife.inputs.formats.cells import STORED_NUMBER, Header
from econlife.inputs.tables.words import meanings_of

BY_NAMES = 100  # the fit of a row that names the roles outright; any other's is less
# A header fills at least this share of the cells that the rows under it do; a title fills fewer.
# Set by judgement.
FULL_WIDTH = 0.6


def _filled(row: list[str]) -> list[str]:
    return [cell.strip() for cell in row if cell.strip()]


def _is_value(cell: str) -> bool:
    """Whether a cell is a number or a date. A year or a month is not, since it may head a column."""
    is_period = re.fullmatch(r"(19|20)\d\d([-/]\d\d){0,2}( 00:00:00)?|\d\d/\d{4}", cell)
    return not is_period and bool(re.fullmatch(rf"[\W\d{STORED_NUMBER}]*\d[\W\d]*", cell))


def find_header(
    rows: list[list[str]], names_roles: Callable[[list[str]], bool], wanted: Sequence[Sequence[str]]
) -> Header | None:
    """The first row that names the roles outright, or else the first row of words as wide as the table.

    That row's fit is the number of groups in `wanted` from which its words have a meaning.
    """
    for place, row in enumerate(rows):
        if names_roles(row):
            return Header(place, BY_NAMES)
    widths = [len(_filled(row)) for row in rows]
    for place, row in enumerate(rows):
        cells = _filled(row)
        below = [width for width in widths[place + 1 :] if width]
        if len(cells) < 2 or (below and len(cells) < FULL_WIDTH * median(below)):
            continue
        meanings = {meaning for cell in cells for meaning in meanings_of(cell)}
        is_label = cells[0].endswith(":") or (len(cells) == 2 and below and median(below) > 2)
        starts_with_heading = bool(meanings_of(cells[0]) & {"order", "age", "date", "machine"})
        has_values = any(map(_is_value, cells)) and not starts_with_heading
        if not is_label and not has_values:
            return Header(place, sum(not meanings.isdisjoint(group) for group in wanted))
    return None
