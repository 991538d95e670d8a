"""Titles that stand over groups of records, as "Vehicle: V1" or "DISPOSED" do. They become a column."""

import re
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from econlife.errors import listing
from econlife.inputs import vocabulary
from econlife.inputs.formats.cells import Cells
from econlife.inputs.tables.headings import key
from econlife.inputs.tables.table import TOTAL
from econlife.inputs.tables.words import meanings_of
from econlife.inputs.values.numbers import flags

# The heading of that column.
SUBHEADING = "Subheading"
OF_MACHINES = "Subheading (machine)"

LABELLED = re.compile(r"(?P<label>[^:#]+)[:#]\W*(?P<name>\w.*)|(?P<words>\D+) (?P<code>\S*\d.*)")
PAGE = r"(?i)\b(page|seite|p[aá]gina)\b"


def says_gone(title: str) -> bool:
    return vocabulary.first_match("asset_states", title) == "gone"


def _title_in(row: list[str]) -> str:
    """The words of a row that has only a first cell, or a label and its value. Otherwise ""."""
    first, *others = [cell.strip() for cell in row] or [""]
    if any(others[1:] if first.endswith(":") else others) or not re.search(r"[^\W\d]", first):
        return ""
    title = " ".join([first, *others]).strip("#[]=*- ")
    return "" if re.search(TOTAL, title) or re.search(PAGE, title) else title


def _short_rows(cells: Cells) -> Iterator[tuple[int, list[str]]]:
    """The rows that may be titles, having nothing past their second cell."""
    yield from ((line, row) for line, (_, row) in cells.broken.items())
    places = np.arange(len(cells.lines))
    for column in cells.columns[2:] or cells.columns[1:]:
        places = places[flags(pc.equal(column, ""))[places]]
        if not len(places):
            return
    rows = zip(*(column.take(places).to_pylist() for column in cells.columns[:2]), strict=True)
    yield from zip(cells.lines[places].tolist(), map(list, rows), strict=True)


def _machine_in(title: str) -> tuple[str, str] | None:
    """The label and the name, if the title is such as "Vehicle: V1" or "Unit 12"."""
    if not (found := LABELLED.fullmatch(title)):
        return None
    label, name = (part.strip() for part in found.groups() if part)
    meanings = meanings_of(label)
    return (label.casefold(), name) if "machine" in meanings and meanings <= {"machine", "id"} else None


def _names(machines: list[tuple[str, str]]) -> list[str]:
    """The shortest names that keep them apart: V1 for "Vehicle: V1 Ford Transit", but "Van 1" and "Bus 1"."""
    machines = [(label, re.sub(r"(?i)\W+cont(inued|'?d)?\W*$", "", name)) for label, name in machines]
    codes = [name.split()[0].rstrip(",:") if re.match(r"\S*\d", name) else name for _, name in machines]
    for names in (codes, [name for _, name in machines]):
        if len(set(names)) == len(set(machines)):
            return names
    return [f"{label.capitalize()} {name}" for label, name in machines]


def _titles(cells: Cells) -> dict[int, str]:
    """Each group's title by its line, which is 0 for one above the header.

    A row with one cell may also be a damaged record. So it must stand over the headings, or say that machines
    are gone, or be one of a series that begins over the first record.
    """
    short = dict(_short_rows(cells))
    lone = {line: title for line, row in short.items() if (title := _title_in(row))}
    if not lone:
        return {}
    is_header = flags(pc.equal(cells.columns[0], cells.header[0].strip()))
    is_header &= np.array(
        [key(cell) == key(cells.header[-1]) for cell in cells.columns[-1].to_pylist()], bool
    )
    is_full = ~np.isin(cells.lines, list(short))
    full, is_header = cells.lines[is_full], is_header[is_full]

    # Of several titles over one row, that which names a machine counts, or else the last.
    above = [(0, title) for row in cells.titles if (title := _title_in(row))]
    by_row: dict[int, tuple[int, str]] = {}
    for line, title in sorted([*above, *sorted(lone.items())], key=lambda each: bool(_machine_in(each[1]))):
        if (place := int(np.searchsorted(full, line))) < len(full):
            by_row[place] = line, title
    first_line, first = by_row.get(0, (0, ""))
    has_ids_first = not cells.header[0].strip() or "machine" in meanings_of(cells.header[0])
    is_series = not has_ids_first and bool(first_line or _machine_in(first))
    return {
        line: title
        for place, (line, title) in sorted(by_row.items())
        if not line or is_series or is_header[place] or says_gone(title)
    }


def add_as_column(cells: Cells, name: str) -> None:
    """Give each record the title that it stands under, where that tells some from others."""
    titles = _titles(cells)
    texts = list(titles.values())
    machines = [machine for text in texts if (machine := _machine_in(text))]
    is_of_machines = len(machines) == len(texts)
    # A report's own title may come again on each page, with another number or time.
    forms = set(texts if machines else (re.sub(r"\b\d+[-/:.\d]+\d\b", "", text) for text in texts))
    if not any(titles) or (len(forms) < 2 and not any(map(says_gone, texts))):
        return
    is_record = ~np.isin(cells.lines, list(titles))
    cells.lines = cells.lines[is_record]
    cells.broken = {line: row for line, row in cells.broken.items() if line not in titles}
    labels = pa.array(["", *(_names(machines) if is_of_machines else texts)])
    cells.columns = [column.filter(is_record) for column in cells.columns]
    cells.columns.append(labels.take(np.searchsorted(list(titles), cells.lines)))
    cells.header = [*cells.header, OF_MACHINES if is_of_machines else SUBHEADING]
    cells.has_subheadings = True
    shown = listing(map(repr, dict.fromkeys(texts)), 3)
    cells.notes.append(f"{name}: the titles {shown} are read as a column, {cells.header[-1]!r}.")
