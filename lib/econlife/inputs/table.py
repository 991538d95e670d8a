"""The one way in for every table: find the header, match the columns, and account for every row."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from econlife import checks
from econlife.errors import InputError, listing, unknown
from econlife.inputs.cells import STORED_NUMBER, Cells, read_cells
from econlife.inputs.dates import parse_dates
from econlife.inputs.numbers import CODES, flags, parse_numbers

TOTAL = r"(?i)^\W*((grand|sub|overall) ?-?)?(totals?|sum|summe|gesamt|result)( \w+)?\W*$|^\w+ total$"
BLANKS = pa.array(["", "-", "–", "—", "NA", "N/A", "n/a", "na", "NULL", "null", "None", "xxxx"])


@dataclass(frozen=True)
class Options:
    """What a user can say about a file, when the file does not say it itself."""

    columns: Mapping[str, Any] | None = None
    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    skip_unreadable: bool = False

    NAMES = ("columns", "date_order", "decimal", "encoding", "sheet", "skip_unreadable")

    def __post_init__(self) -> None:
        if self.date_order is not None:
            checks.choice("date_order", self.date_order, ("day-first", "month-first", "year-first"))
        if self.decimal is not None:
            checks.choice("decimal", self.decimal, ("point", "comma"))

    @classmethod
    def among(cls, parameters: Any) -> "Options":
        """The options among a notebook's parameters."""
        return cls(**{name: value for name, value in vars(parameters).items() if name in cls.NAMES})


def key(name: str) -> str:
    """A column's name without case, accents, punctuation, or a unit in brackets or at its end."""
    name = re.sub(
        rf"\w?\(t\)|\(.*?\)|\[.*?\]|[ _](?:{CODES})\s*$", "", unicodedata.normalize("NFKD", name), flags=re.I
    )
    return "".join(letter for letter in name.casefold() if letter.isalnum())


@dataclass
class Table:
    """Columns are read by role. Rows that cannot be read collect in `problems` until `finish`."""

    name: str
    cells: Cells
    roles: dict[str, list[int]]
    options: Options
    notes: list[str]
    problems: dict[int, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    totals: list[tuple[int, list[str]]] = field(default_factory=list)  # totals rows: line, cells
    set_aside: dict[str, int] = field(default_factory=dict)

    @property
    def lines(self) -> np.ndarray:
        return self.cells.lines

    @property
    def mapping(self) -> dict[str, str]:
        return {
            role: " + ".join(self.heading(place) for place in places) for role, places in self.roles.items()
        }

    def heading(self, place: int) -> str:
        return " ".join(self.cells.header[place].split())

    def _place(self, column: str | int) -> int:
        return column if isinstance(column, int) else self.roles[column][0]

    def raw(self, column: str | int) -> Any:
        return self.cells.columns[self._place(column)]

    def where(self, column: str | int) -> str:
        return f"{self.name}, column {self.heading(self._place(column))!r}"

    def blank(self, column: str | int) -> np.ndarray:
        return flags(pc.is_in(self.raw(column), BLANKS))

    def flag(self, rows: np.ndarray, column: str | int, expected: str) -> None:
        """Mark rows as unreadable because of one column."""
        found, heading = np.flatnonzero(rows), self.heading(self._place(column))
        for line, cell in zip(self.lines[found], self.raw(column).take(found).to_pylist(), strict=True):
            shown = repr(cell.lstrip(STORED_NUMBER)[:40]) if cell else "nothing"
            self.problems.setdefault(int(line), f"column {heading!r} holds {shown}, not {expected}")

    def text(self, column: str | int) -> pd.Series:
        text = self.raw(column)
        if not pc.all(pc.string_is_ascii(text)).as_py():
            encoded = pc.unique(text)
            tidy = [
                unicodedata.normalize("NFC", cell).replace("\xa0", " ").lstrip(STORED_NUMBER)
                for cell in encoded.to_pylist()
            ]
            text = pa.array(tidy, pa.string()).take(pc.index_in(text, encoded))
        return pd.Series(text, dtype="str")

    def numbers(self, column: str | int, required: bool = True) -> np.ndarray:
        """NaN where a cell is blank, which is a problem only if the column is `required`."""
        chosen = {"point": ".", "comma": ","}.get(self.options.decimal or "")
        # A comma-separated file comes from a locale whose decimal mark is the point.
        presume = "." if self.cells.delimiter == "," else None
        text, where = self.raw(column), self.where(column)
        found = parse_numbers(text, where, chosen, presume)
        if found.doubtful is not None:
            cell = text[found.doubtful].as_py()
            others = {place for role in self.units for place in self.roles.get(role, [])} or range(
                len(self.cells.header)
            )
            mark = (
                self._decimal_shown(others) or self._decimal_shown(range(len(self.cells.header))) or presume
            )
            if mark is None:
                raise InputError(
                    f"{where}, line {self.lines[found.doubtful]}: the mark in {cell!r} could be a decimal mark or a "
                    "thousands separator. Set decimal to point or comma."
                )
            found = parse_numbers(text, where, mark, None)
            self.notes.append(
                f"{where}: values such as {cell} were read with {mark!r} as the decimal mark; decimal changes that."
            )
        self.units[str(column)] = found.unit
        unread = np.isnan(found.values)
        if unread.any():
            self.flag(unread if required else unread & ~self.blank(column), column, "a number")
        return found.values

    def _decimal_shown(self, places: Any) -> str | None:
        """The decimal mark, if the file's other matched columns agree on one."""
        matched = {place for found in self.roles.values() for place in found} or set(places)
        shown = set()
        for place in matched & set(places):
            sample = self.cells.columns[place][:5000]
            if flags(pc.match_substring_regex(sample, r"^[-\d.,' ]*$")).all():
                shown.add(parse_numbers(sample, self.name, None, None).decimal)
        return (shown - {None}).pop() if len(shown - {None}) == 1 else None

    def dates(self, column: str, required: bool = True) -> np.ndarray:
        days, order = parse_dates(self.raw(column), self.where(column), self.options.date_order)
        if order:
            self.notes.append(f"{self.where(column)}: dates were read as {order}.")
        unread = np.isnat(days)
        if unread.any():
            self.flag(
                unread if required else unread & ~self.blank(column),
                column,
                f"a {order} date".replace("  ", " "),
            )
        return days

    def finish(self, can_skip: bool = False) -> np.ndarray:
        """Which rows were read. Refuses the file if any was not, unless the user chose to skip them."""
        problems = sorted(self.problems.items())
        if problems and not (can_skip and self.options.skip_unreadable):
            (line, cause), others = problems[0], [line for line, _ in problems[1:]]
            raise InputError(
                f"{self.name}, line {line}: {cause}."
                + (f" Also unreadable: line{'s' * (len(others) > 1)} {listing(others, 8)}." if others else "")
                + (
                    " Mend the file, or set skip_unreadable to leave such rows out."
                    if can_skip
                    else " Mend the file."
                )
            )
        good = ~np.isin(self.lines, list(self.problems))
        if not good.any():
            raise InputError(f"{self.name} has a header but no readable rows under it. Export it again.")
        return good

    def _set_aside(self, anchor: int) -> None:
        """Take out rows that hold no record: empty rows, units, repeated headers and totals.

        `anchor` is a column that every record fills, such as the date or the age. A row with a digit
        there is always a record, whatever its other cells say.
        """
        cells = self.cells
        first = cells.columns[anchor]
        distinct = pc.unique(first)
        suspect = distinct.filter(
            pc.or_(
                pc.invert(pc.match_substring_regex(distinct, r"\pN")),
                pc.match_substring_regex(distinct, TOTAL),
            )
        )
        odd = np.flatnonzero(flags(pc.is_in(first, suspect)))
        rows = zip(*(column.take(odd).to_pylist() for column in cells.columns), strict=True)
        candidates = {int(cells.lines[at]): list(row) for at, row in zip(odd, rows, strict=True)}
        candidates |= {line: [cell.strip() for cell in row] for line, (_, row) in cells.broken.items()}
        dropped = []
        for line, row in sorted(candidates.items()):
            filled = [cell for cell in row if cell]
            undated = anchor >= len(row) or not re.search(r"\d", row[anchor]) or re.search(TOTAL, row[anchor])
            if not filled or re.fullmatch(r"[-=`\x1a ]+", "".join(filled)):
                kind = "empty"
            elif [key(cell) for cell in row] == [key(name) for name in cells.header]:
                kind = "repeated header"
            elif undated and any(
                re.search(TOTAL, cell) and (len(cell.split()) == 1 or cell == filled[0]) for cell in filled
            ):
                kind = "totals"
                self.totals.append((line, row))
            elif (
                self.roles
                and line == cells.lines[:1].sum()
                and all(re.fullmatch(r"[(\[]\D*[)\]]|\D{1,10}", cell) for cell in filled)
            ):
                kind = "units"
            else:
                continue
            dropped.append(line)
            self.set_aside[kind] = self.set_aside.get(kind, 0) + 1
            if kind != "empty" and self.set_aside[kind] <= 5:
                self.notes.append(f"{self.name}, line {line}: a {kind} row, not counted as a record.")
        gone = set(dropped)
        self.problems |= {line: cause for line, (cause, _) in cells.broken.items() if line not in gone}
        if dropped:
            keep = ~np.isin(cells.lines, dropped)
            cells.columns, cells.lines = [column.filter(keep) for column in cells.columns], cells.lines[keep]


def _match(
    header: list[str], aliases: Mapping[str, Sequence[str]], chosen: Mapping[str, list[str]]
) -> dict[str, list[int]]:
    """Each role's columns: those the user named, or else those with its most preferred name."""
    keys, exact = [key(name) for name in header], [" ".join(name.split()).casefold() for name in header]
    roles: dict[str, list[int]] = {}
    for role, names in chosen.items():
        places = [exact.index(name.casefold()) for name in names if name.casefold() in exact]
        if places and len(places) == len(names):
            roles[role] = places
    taken = {place for places in roles.values() for place in places}
    for role, known in aliases.items():
        for alias in known if role not in chosen else ():
            if places := [place for place, found in enumerate(keys) if found == alias and place not in taken]:
                roles[role] = places
                break
    return roles


def read_table(
    path: str | Path,
    aliases: Mapping[str, Sequence[str]],
    required: Sequence[Sequence[str]],
    options: Options | None = None,
) -> Table:
    """Open a table whose columns have known roles, or with no `aliases`, whatever its columns are.

    `aliases` gives each role's names as `key` writes them, most preferred first. The header is the first
    row with one role from each group in `required`. The first required role anchors the rows.
    """
    path, options = Path(path), options or Options()
    given = checks.keys("columns", options.columns or {}, aliases)
    chosen = {
        role: [" ".join(str(n).split()) for n in (names if isinstance(names, list) else [names]) if n]
        for role, names in given.items()
    }

    def lacking(row: list[str]) -> list[Sequence[str]]:
        found = _match(row, aliases, chosen)
        return [group for group in required if not found.keys() & set(group)]

    def find(rows: list[list[str]]) -> int | None:
        if aliases:
            return next((at for at, row in enumerate(rows) if not lacking(row)), None)
        # The last row of words above the first row that holds numbers as wide as the table.
        filled = [sum(bool(cell.strip()) for cell in row) for row in rows]
        wide = [at for at, count in enumerate(filled) if count >= max(2, max(filled) - 1)]
        numeric = [
            at
            for at in wide
            if sum(bool(re.fullmatch(r"\W*\d[\d\W]*", cell)) for cell in rows[at]) > filled[at] / 2 - 0.5
        ]
        return max((at for at in wide if numeric and at < numeric[0]), default=None)

    cells = read_cells(path, find, options.sheet, options.encoding)
    header = (
        cells.header
        if isinstance(cells, Cells)
        else min(cells, key=lambda row: (len(lacking(row)), -len(row)), default=[])
    )
    roles = _match(header, aliases, chosen)
    for role, names in chosen.items():
        for name in names if role not in roles else ():
            if name.casefold() not in [" ".join(heading.split()).casefold() for heading in header]:
                raise unknown(f"column of {path.name}", name, header)
    if not isinstance(cells, Cells):
        missing = lacking(header)[0][0] if aliases else "header"
        raise InputError(
            f"{path.name} has no {missing} {'column' if aliases else 'row'}; found: {listing([repr(h[:30]) for h in header], 20)}. "
            + (
                f'Rename one, or set columns to {{"{missing}": "its name"}}.'
                if aliases
                else "Name the columns in a row above the numbers."
            )
        )
    for role, places in roles.items():
        if len(places) > 1 and role not in chosen:
            raise InputError(
                f"{path.name} has {len(places)} columns that could be the {role}: "
                f"{listing(repr(header[place]) for place in places)}. Rename or remove one, or name it in columns."
            )
    cells.columns = [pc.utf8_trim(column, " \t\r\n\0\xa0\u3000\u200b\ufeff") for column in cells.columns]
    table = Table(path.name, cells, roles, options, cells.notes)
    table._set_aside(roles[next(role for role in required[0] if role in roles)][0] if aliases else 0)
    return table
