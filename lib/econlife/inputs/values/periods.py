"""Calendar years, quarters and months, as a cell or a heading names them."""

import re
from typing import NamedTuple

import numpy as np

from econlife.inputs.formats.cells import TextColumn
from econlife.inputs.values.dates import DistinctCells, full_year, latest_year, normalised
from econlife.inputs.values.months import month_words, words_in

YEARS = range(1801, 2100)  # a number outside these is not taken for a year; set by judgement
NAMES = {1: "month", 3: "quarter", 12: "year"}


class Periods(NamedTuple):
    starts: np.ndarray  # days; NaT where a cell names no period of this length
    months: int


def _year(digits: str) -> int:
    return full_year(digits, latest_year(is_past=True))


def _as_year(text: str, months: dict[str, int]) -> tuple[int, int] | None:
    """A fiscal year is taken as the calendar year in which it ends."""
    if found := re.fullmatch(r"(?:[fc]y ?)?(\d{4})(?:\.0+)?", text) or re.fullmatch(r"[fc]y ?'?(\d\d)", text):
        return _year(found[1]), 1
    found = re.fullmatch(r"(?:fy ?)?(\d{4}|(?<=[y ])\d\d) ?[-/–] ?(\d\d|\d{4})", text)
    if found and (int(found[1]) + 1 - int(found[2])) % 100 == 0:
        return _year(found[1]) + 1, 1
    return None


def _as_quarter(text: str, months: dict[str, int]) -> tuple[int, int] | None:
    found = re.fullmatch(r"(?P<year>\d{4})[-/ ]?q(?P<quarter>[1-4])", text) or re.fullmatch(
        r"q(?P<quarter>[1-4])[-/ ]?(?P<year>\d{4}|\d\d)", text
    )
    return (_year(found["year"]), 3 * int(found["quarter"]) - 2) if found else None


def _as_month(text: str, months: dict[str, int]) -> tuple[int, int] | None:
    found = re.fullmatch(r"(?P<year>\d{4})(?:[-/. m] ?|(?=\d\d$))(?P<month>\d\d?)\.?", text) or re.fullmatch(
        r"(?P<month>\d\d?)[-/. ](?P<year>\d{4})", text
    )
    if found:
        return int(found["year"]), int(found["month"])
    words = words_in(text)
    numbers = re.findall(r"\d+", text)
    named = [months[word] for word in words if months.get(word)]
    if len(named) == 1 and len(numbers) == 1 and len(numbers[0]) in (2, 4) and set(words) <= months.keys():
        return _year(numbers[0]), named[0]
    return None


def _start(found: tuple[int, int] | None) -> str | None:
    """The first day of a year and month, if they are possible."""
    if found is None or found[0] not in YEARS or not 1 <= found[1] <= 12:
        return None
    return f"{found[0]}-{found[1]:02}-01"


def periods_in(cells: list[str]) -> Periods:
    """Read the cells as months, quarters or years, whichever reads most of them."""
    texts = [normalised(cell) for cell in cells]
    months = month_words({word for text in texts if "fy" not in text for word in words_in(text)} - {"q", "m"})
    readings = [
        Periods(np.array([_start(read(text, months)) for text in texts], "datetime64[D]"), length)
        for length, read in ((1, _as_month), (3, _as_quarter), (12, _as_year))
    ]
    return min(readings, key=lambda periods: np.isnat(periods.starts).sum())


def parse_periods(text: TextColumn) -> Periods:
    distinct = DistinctCells.of(text)
    found = periods_in(distinct.cells)
    return Periods(found.starts[distinct.position], found.months)


def parse_months(text: TextColumn) -> np.ndarray:
    """Months of the year, given by number or by name, as 1 to 12; 0 where unreadable."""
    distinct = DistinctCells.of(text)
    texts = [normalised(cell).strip(".月") for cell in distinct.cells]
    names = month_words({text for text in texts if text.isalpha()})
    numbers = np.array([int(text) if text.isdecimal() else names.get(text, 0) for text in texts], float)
    return np.where(numbers <= 12, numbers, 0).astype(int)[distinct.position]
