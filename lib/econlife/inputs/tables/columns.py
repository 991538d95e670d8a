"""A column as a reader sees it before it has a role: what its heading says, and what its cells hold."""

import re
from collections.abc import Callable, Container
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from econlife.errors import InputError
from econlife.inputs.formats.cells import STORED_NUMBER, TextColumn
from econlife.inputs.tables.words import has_mark, meanings_of
from econlife.inputs.values.dates import share_of_dates
from econlife.inputs.values.numbers import Numbers, currency_in, matches, parse_numbers
from econlife.inputs.values.periods import Periods, parse_periods

BLANKS = pa.array(["", "-", "–", "—", "NA", "N/A", "n/a", "na", "NULL", "null", "None", "xxxx"])

# What a column holds is judged from a sample of its cells. All of these are set by judgement.
SAMPLE = 400  # cells, spread over the column
SMALLEST_SAMPLE = 40  # with no more filled cells among those, the first filled ones are taken instead
MOSTLY = 0.7  # the share of filled cells that must have a form, such as a year's, for the column to have it
READABLE_SHARE = 0.5  # the share that must be readable in a column of numbers or dates


def _without_blanks(cells: TextColumn) -> TextColumn:
    is_blank = pc.is_in(cells, BLANKS)
    return cells.filter(pc.invert(is_blank)) if pc.any(is_blank).as_py() else cells


@dataclass(eq=False)
class Column:
    place: int
    heading: str
    cells: TextColumn
    decimal: str | None = None  # the user's mark
    presumed_decimal: str | None = None

    def __repr__(self) -> str:
        return repr(self.heading)

    def says(self, *meanings: str) -> bool:
        """Whether a word of the heading has any of these meanings, which are the vocabulary's."""
        return not meanings_of(self.heading).isdisjoint(meanings)

    def says_only(self, *meanings: str) -> bool:
        """Whether the heading's words have no meanings but these."""
        return meanings_of(self.heading) <= set(meanings)

    def has_mark(self, *marks: str) -> bool:
        return any(has_mark(self.heading, mark) for mark in marks)

    @cached_property
    def filled(self) -> TextColumn:
        return _without_blanks(self.cells)

    @cached_property
    def sample(self) -> TextColumn:
        """Filled cells from the whole length of the column."""
        sample = _without_blanks(self.cells[:: max(len(self.cells) // SAMPLE, 1) | 1])
        return sample if len(sample) > SMALLEST_SAMPLE else self.filled[:SAMPLE]

    @cached_property
    def _different(self) -> pa.Array:
        return _without_blanks(pc.unique(self.cells))

    @property
    def labels(self) -> list[str]:
        """Its different filled cells."""
        return self._different.to_pylist()

    @property
    def distinct(self) -> int:
        """How many of those it has."""
        return len(self._different)

    def share_like(self, pattern: str) -> float:
        """The share of the sampled cells that match a regular expression."""
        if not len(self.sample):
            return 0.0
        return float(matches(self.sample, pattern).mean())

    def _numbers(self, cells: TextColumn) -> Numbers:
        try:
            return parse_numbers(cells, self.heading, self.decimal, self.presumed_decimal)
        except InputError:  # it mixes units, which is refused if the column is used
            bare = pc.replace_substring_regex(cells, rf"[^-\d.,(){STORED_NUMBER}]", "")
            return parse_numbers(bare, self.heading, self.decimal, self.presumed_decimal)

    @cached_property
    def _sampled_numbers(self) -> Numbers:
        return self._numbers(self.sample)

    @cached_property
    def values(self) -> np.ndarray:
        """For comparing columns: 0 where a cell is blank or unreadable."""
        return np.nan_to_num(self._numbers(self.cells).values)

    @cached_property
    def holds_numbers(self) -> bool:
        if self.share_like(r"\d") < READABLE_SHARE:
            return False
        return bool(np.mean(~np.isnan(self._sampled_numbers.values)) >= READABLE_SHARE)

    @property
    def holds_whole_numbers(self) -> bool:
        return self.share_like(r"^\d+$") >= MOSTLY

    @property
    def shows_currency(self) -> bool:
        """Whether it holds numbers, with a currency in its heading or its cells."""
        marks = re.findall(r"[$€£¥₹₦]|(?<![A-Za-z])[A-Z]{3}(?![A-Za-z])", self.heading)
        if not self.holds_numbers:
            return False
        # A letter before digits may be a currency, as R is, but is more often the start of a code.
        unit = self._sampled_numbers.unit
        return any(map(currency_in, marks)) or (bool(currency_in(unit)) and unit.lower() != "r")

    @cached_property
    def holds_dates(self) -> bool:
        """A plain number, such as 43539, is a date only under a heading that says so."""
        if self.share_like(r"\pN.*\pN") < MOSTLY:
            return False
        is_plain = self.share_like(rf"^{STORED_NUMBER}?-?\d+([.,]\d+)?$") >= MOSTLY
        if is_plain and (self.says("money", "meter") or not self.says("date", "start", "gone", "ended")):
            return False
        return share_of_dates(self.sample) >= READABLE_SHARE

    @cached_property
    def periods(self) -> Periods | None:
        """The sample's calendar years, quarters or months, if that is what it holds."""
        if self.share_like(r"\pN\pN") < MOSTLY:
            return None
        found = parse_periods(self.sample)
        return found if np.mean(~np.isnat(found.starts)) >= MOSTLY else None

    @property
    def holds_years(self) -> bool:
        return self.periods is not None and self.periods.months == 12


class Columns(list[Column]):
    """Some of a table's columns. Each method gives fewer of them, or the same in another order.

    table.free.saying("age").not_saying("money").with_numbers
    """

    def where(self, test: Callable[[Column], object]) -> "Columns":
        return Columns(filter(test, self))

    def saying(self, *meanings: str) -> "Columns":
        return self.where(lambda column: column.says(*meanings))

    def not_saying(self, *meanings: str) -> "Columns":
        return self.where(lambda column: not column.says(*meanings))

    def saying_only(self, *meanings: str) -> "Columns":
        return self.where(lambda column: column.says_only(*meanings))

    def matching(self, pattern: str) -> "Columns":
        """Those with this regular expression in their heading, in any case."""
        return self.where(lambda column: re.search(pattern, column.heading, re.IGNORECASE))

    def other_than(self, others: Container[Column]) -> "Columns":
        return self.where(lambda column: column not in others)

    @property
    def with_numbers(self) -> "Columns":
        return self.where(lambda column: column.holds_numbers)

    @property
    def with_dates(self) -> "Columns":
        return self.where(lambda column: column.holds_dates)

    def sorted_by(self, key: Callable[[Column], Any]) -> "Columns":
        return Columns(sorted(self, key=key))
