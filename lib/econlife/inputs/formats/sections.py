"""Delimited text that holds several tables, one under another. Each is like a workbook's sheet."""

import re
from collections.abc import Iterable

from econlife.errors import Caution, Doubt, listing, unknown
from econlife.inputs.formats.cells import Cells, Request, Row, cells_from_rows


def _filled(row: list[str]) -> list[str]:
    return [cell.strip() for cell in row if cell.strip()]


def _heads_a_table(row: list[str], next_row: list[str]) -> bool:
    """Whether it is all words, and stands over every cell of a record. A group's title is narrower."""
    headings = _filled(row)
    if len(headings) < 2 or not all(re.search(r"[^\W\d]{2}", cell) for cell in headings):
        return False
    has_values = any(re.search(r"\d[-/., ]\d|\d{5}", cell) for cell in headings)
    return not has_values and len(_filled(next_row)) > 1 and not _filled(next_row[len(headings) :])


def sections_of(rows: Iterable[Row]) -> dict[str, list[Row]]:
    """Each table's rows from its header on, by its title. A new header follows a title or an empty line."""
    listed = list(rows)
    sections: dict[str, list[Row]] = {}
    section: list[Row] = []
    above: list[Row] = []  # the titles and empty lines since the last record
    for (line, row), (_, next_row) in zip(listed, [*listed[1:], (0, [])], strict=True):
        if len(_filled(row)) < 2:
            above.append((line, row))
            continue
        is_new = not section or (above and _filled(row) != _filled(section[0][1]))
        if is_new and _heads_a_table(row, next_row):
            titles = [cell.strip("#[]=*: ") for _, cells in above for cell in _filled(cells)]
            title = titles[-1] if titles and titles[-1] not in ("", *sections) else f"line {line}"
            section = sections[title] = []
        elif section:
            section += above
        if sections:
            section.append((line, row))
        above = []
    section += above
    return sections


def read_section(sections: dict[str, list[Row]], request: Request, delimiter: str) -> Cells:
    """The section that the user named, or else the one whose header fits best."""
    if request.sheet is not None and request.sheet not in sections:
        raise unknown(f"section of {request.name}", request.sheet, sections)
    headers = {title: request.find_header([rows[0][1]]) for title, rows in sections.items()}
    fits = {title: header.fit if header else 0 for title, header in headers.items()}
    best = (
        [request.sheet] if request.sheet else [title for title in fits if fits[title] == max(fits.values())]
    )
    if len(best) > 1:
        question = f"{request.name} has such a table in several sections: {listing(best)}."
        raise Doubt.among(question, f"{request.prefix}sheet", best)
    (_, header), *body = sections[best[0]]
    cells = cells_from_rows(header, body, delimiter)
    others = listing(repr(title) for title in sections if title != best[0])
    said = f"{request.name}: read the section {best[0]!r}, and not {others}."
    width = len(_filled(header))
    alike = [
        rows[1:]
        for title, rows in sections.items()
        if title != best[0]
        and (
            set(_filled(rows[0][1])) == set(_filled(header))
            or (not request.sheet and len(_filled(rows[0][1])) == width)
        )
    ]
    if alike:
        lost = sum(len(_filled(row)) > 1 for rows in alike for _, row in rows)
        doubt = f"{said} That leaves out {lost:,} of the rows under like headings."
        remedy = "If they are more of its records, give them the same headings in the same order."
        said = Caution(doubt, remedy, kind="like_sections")
    cells.notes.append(said)
    return cells
