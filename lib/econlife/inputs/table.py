"""The one way in for every table: find the header, match the columns, and account for every row."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from econlife import checks
from econlife.errors import InputError, listing, unknown
from econlife.inputs.cells import STORED_NUMBER, Cells, Source, name_of, read_cells
from econlife.inputs.dates import parse_dates
from econlife.inputs.headings import key, match
from econlife.inputs.numbers import CODES, flags, parse_numbers

TOTAL = (
    r"(?i)^\W*((grand|sub|overall) ?-?)?(totals?|sum|summe|gesamt|result)( (costs?|amount|all|for .*))?\W*$"
    r"|^\S+ total$"
)
UNITS = rf"(?i)[(\[]\D*[)\]]|{CODES}|[$€£¥%-]|cu|kg|km|h|hours|years?|yrs?|months?|[dmy]+([-/.][dmy]+)+"
NOT_AMOUNTS = ("asset", "order", "class", "type", "description")  # 1.10 there is a name, not a decimal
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


@dataclass
class Table:
    """Columns are read by role. Rows that cannot be read collect in `problems` until `finish`."""

    name: str
    cells: Cells
    roles: dict[str, list[int]]
    options: Options
    notes: list[str]
    problems: dict[int, str] = field(default_factory=dict)
    cautions: list[str] = field(default_factory=list)  # notes that may mean money is missing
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

    def ids(self, column: str) -> pd.Series:
        ids = self.text(column)
        self.flag((ids == "").to_numpy(), column, "an asset's name")
        return ids

    def numbers(self, column: str | int, required: bool = True) -> np.ndarray:
        """NaN where a cell is blank, which is a problem only if the column is `required`."""
        chosen = {"point": ".", "comma": ","}.get(self.options.decimal or "")
        # A comma-separated file comes from a locale whose decimal mark is the point.
        presume = "." if self.cells.delimiter == "," else None
        text, where = self.raw(column), self.where(column)
        found = parse_numbers(text, where, chosen, presume)
        if found.doubtful is not None:
            cell = text[found.doubtful].as_py()
            mark = self._decimal_shown() or presume
            if mark is None:
                raise InputError(
                    f"{where}, line {self.lines[found.doubtful]}: "
                    f"the mark in {cell!r} could be a decimal mark or a "
                    "thousands separator. Set decimal to point or comma."
                )
            found = parse_numbers(text, where, mark, None)
            self.notes.append(
                f"{where}: values such as {cell} were read with {mark!r} as the decimal mark; "
                "decimal changes that."
            )
        self.units[str(column)] = found.unit
        unread = np.isnan(found.values)
        if unread.any():
            self.flag(unread if required else unread & ~self.blank(column), column, "a number")
        return found.values

    def _decimal_shown(self) -> str | None:
        """The decimal mark, if the file's other columns of amounts agree on one."""
        shown = set()
        for place in (places[0] for role, places in self.roles.items() if role not in NOT_AMOUNTS):
            sample = self.cells.columns[place][:5000]
            if flags(pc.match_substring_regex(sample, r"^[-\d.,' ]*$")).all():
                shown.add(parse_numbers(sample, self.name, None, None).decimal)
        return (shown - {None}).pop() if len(shown - {None}) == 1 else None

    @property
    def unused(self) -> list[str]:
        """The headings of the columns that have no role."""
        used = {place for places in self.roles.values() for place in places}
        return [
            name
            for place in range(len(self.cells.header))
            if place not in used and (name := self.heading(place))
        ]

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

    def _kind_of(self, line: int, row: list[str], anchor: int) -> str | None:
        """What a row is, if it is not a record."""
        filled = [cell for cell in row if cell]
        if re.fullmatch(r"[-=`\x1a ]*", "".join(filled)):
            return "empty"
        if [key(cell) for cell in row] == [key(name) for name in self.cells.header]:
            return "repeated header"
        label = row[anchor] if anchor < len(row) else ""
        if re.search(TOTAL, label) or (
            not re.search(r"\d", label) and any(re.search(TOTAL, c) for c in filled)
        ):
            return "totals"
        first = line == self.lines[:1].sum()
        return "units" if first and all(re.fullmatch(UNITS, cell) for cell in filled) else None

    def set_aside_others(self, anchor: int) -> None:
        """Take out rows that hold no record: empty rows, units, repeated headers and totals.

        `anchor` is a column that every record fills, such as the date or the age. A row with a date or a
        number there is always a record, whatever its other cells say.
        """
        cells = self.cells
        distinct = pc.unique(cells.columns[anchor])
        suspect = distinct.filter(pc.match_substring_regex(distinct, rf"{TOTAL}|^\PN*$"))
        odd = np.flatnonzero(flags(pc.is_in(cells.columns[anchor], suspect)))
        rows = (
            zip(*(column.take(odd).to_pylist() for column in cells.columns), strict=True) if len(odd) else ()
        )
        candidates = {int(cells.lines[at]): list(row) for at, row in zip(odd, rows, strict=True)}
        candidates |= {line: [cell.strip() for cell in row] for line, (_, row) in cells.broken.items()}
        gone = set()
        for line, row in sorted(candidates.items()):
            if kind := self._kind_of(line, row, anchor):
                gone.add(line)
                self.set_aside[kind] = self.set_aside.get(kind, 0) + 1
                self.totals += [(line, row)] * (kind == "totals")
                if kind != "empty" and self.set_aside[kind] <= 5:
                    self.notes.append(f"{self.name}, line {line}: a {kind} row, not counted as a record.")
        self.problems |= {line: cause for line, (cause, _) in cells.broken.items() if line not in gone}
        if gone:
            keep = ~np.isin(cells.lines, list(gone))
            cells.columns, cells.lines = [column.filter(keep) for column in cells.columns], cells.lines[keep]


def _chosen(options: Options, aliases: Mapping[str, Sequence[str]]) -> dict[str, list[str]]:
    """The columns that the user named for each role. Only a cost can be the sum of several."""
    chosen = {}
    for role, names in checks.keys("columns", options.columns or {}, aliases).items():
        chosen[role] = [
            " ".join(str(n).split()) for n in (names if isinstance(names, list) else [names]) if n
        ]
        if len(chosen[role]) > 1 and role != "cost":
            raise InputError(f"columns names {len(chosen[role])} columns for {role}. Name one.")
    return chosen


def read_table(
    source: Source,
    aliases: Mapping[str, Sequence[str]],
    required: Sequence[Sequence[str]],
    options: Options | None = None,
    anchor: int | None = None,
    remedy: str = 'set columns to {"ROLE": "its name"}',
) -> Table:
    """Open a table whose columns have known roles.

    `aliases` gives each role's names as `key` writes them, most preferred first. The header is the first
    row with one role from each group in `required`. The first required role anchors the rows, unless
    `anchor` gives another column.
    """
    table_name = name_of(source)
    options = options or Options()
    chosen = _chosen(options, aliases)

    def lacking(row: list[str]) -> list[Sequence[str]]:
        found = match(row, aliases, chosen)
        return [group for group in required if not found.keys() & set(group)]

    def find(rows: list[list[str]]) -> int | None:
        return next((at for at, row in enumerate(rows) if not lacking(row)), None)

    cells = read_cells(source, find, options.sheet, options.encoding)
    if isinstance(cells, Cells):
        header = cells.header
    else:
        header = min(cells, key=lambda row: (len(lacking(row)), -len(row)), default=[])
    roles = match(header, aliases, chosen)
    for role, names in chosen.items():
        for name in names if role not in roles else ():
            if name.casefold() not in [" ".join(heading.split()).casefold() for heading in header]:
                raise unknown(f"column of {table_name}", name, header)
    if not isinstance(cells, Cells):
        missing = (lacking(header) or required)[0][0]
        raise InputError(
            f"{table_name} has no {missing} column; found: {listing([repr(h[:30]) for h in header], 20)}. "
            f"Rename one, or {remedy.replace('ROLE', missing)}."
        )
    for role, places in roles.items():
        if len(places) > 1 and role not in chosen:
            raise InputError(
                f"{table_name} has {len(places)} columns that could be the {role}: "
                f"{listing(repr(header[place]) for place in places)}. Rename one, "
                f"or {remedy.replace('ROLE', role)}."
            )
    cells.columns = [pc.utf8_trim(column, " \t\r\n\0\xa0\u3000\u200b\ufeff") for column in cells.columns]
    table = Table(table_name, cells, roles, options, cells.notes)
    table.set_aside_others(roles[required[0][0]][0] if anchor is None else anchor)
    return table
