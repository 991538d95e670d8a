"""A column of dates. Day-first or month-first is decided for the column, never cell by cell."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from econlife.errors import Doubt
from econlife.inputs.formats.cells import STORED_NUMBER, TextColumn
from econlife.inputs.values import persian
from econlife.inputs.values.months import WORD, month_words, plain, words_in

_HALF_DAY = r"(?i:[ap]\.? ?m\.?|uhr|hrs?|h|ص|م|上午|下午|午前|午後|오전|오후|π\.μ\.|μ\.μ\.)"
_ZONE = r"(Z|[A-Z]{2,5}|\w+/\w+)? ?([-+]\d\d?(:?\d\d)?)?( \(.*\))?"
_BEFORE_TIME = rf"(?:[Tt ,،:_]| - )+(?i:at |um |à |a las |às |klo |kl\.? |в )?(?:{_HALF_DAY} ?)?"
_AFTER_TIME = rf" ?{_HALF_DAY}? ?{_ZONE}$"
_SECONDS = r"([.,:]\d+)?"
# Each pattern of a time of day, and what is left of a cell that has it.
TIMES = {
    rf"{_BEFORE_TIME}\p{{Nd}}{{1,2}}:\p{{Nd}}{{1,2}}(:\p{{Nd}}{{1,2}}{_SECONDS})?{_AFTER_TIME}": "",
    rf"^(\S+[-/. ]+\S+[-/. ]+\d+\.?)(?:{_BEFORE_TIME}|-)\d\d?[.h]\d\d(\.\d\d{_SECONDS})?{_AFTER_TIME}": r"\1",
    rf"([日일]) ?(?:{_HALF_DAY} ?)?\d\d? ?[時时点시:][\d :分秒분초]*$": r"\1",
    r"(?i) \d\d? ?[ap]m$": "",
    r" \d\d:\d\d:\d\d(?: [A-Z]{3,4})?( \d{4})$": r"\1",
}
# The range of believable dates, set by judgement.
EARLIEST = date(1800, 1, 2)
LATEST = date(2100, 1, 1)
DAY_ZERO = (date(1899, 12, 29), date(1900, 3, 1))  # a spreadsheet shows 0 or a small number as a day between
SERIALS = range(10_000, 73_051)  # spreadsheet days, 1927 to 2099

UNIX_TIME = (
    r"(\d{9,10})(?:\.\d+)?|(?:/date\()?(\d{9,10})\d{3}(?:\.0)?(?:(?:[-+]\d{4})?\)/)?"  # or milliseconds
)
UNIX_AHEAD = timedelta(days=30 * 365)  # a number that is later than this from today is taken for no date

# What to add to a year of a Japanese or Taiwanese era, and what to take off a year of the Thai one.
ERAS = {"令和": 2018, "平成": 1988, "昭和": 1925, "民國": 1911, "r": 2018, "h": 1988, "s": 1925}
BUDDHIST_ERA = 543
BUDDHIST_YEARS = range(1900 + BUDDHIST_ERA, LATEST.year + BUDDHIST_ERA)

# A two-digit year beyond these is of the last century. Both are set by judgement.
YEARS_AHEAD = 5  # from today, in a column of things past
LATEST_SHORT_YEAR = 2049  # in any other column

# What shows that a column's dates may be misread. Both are set by judgement.
FAR_AHEAD = timedelta(days=365)  # a reading that puts a date this far past today is suspect
FEWEST_FOR_PATTERN = 3  # dates; fewer may be in order, or all fall early in the month, by chance

ANY_ORDER = ""

# The date that a cell means under each order that its form allows.
Readings = dict[str, date | None]


def _is_believable(day: date) -> bool:
    return EARLIEST <= day < LATEST and not DAY_ZERO[0] < day < DAY_ZERO[1]


def full_year(digits: str, latest: int) -> int:
    """A year written with two digits is the last such year up to `latest`."""
    year = int(digits)
    if len(digits) == 2:
        return latest - (latest - year) % 100
    return year - BUDDHIST_ERA if year in BUDDHIST_YEARS else year


def latest_year(is_past: bool) -> int:
    """The last year that two digits may stand for."""
    return date.today().year + YEARS_AHEAD if is_past else LATEST_SHORT_YEAR


def normalised(cell: str) -> str:
    """A cell in plain letters and digits, with East Asian marks for year, month and day as separators."""
    if cell.isascii() and not re.search("[A-Za-z]", cell):
        return cell.strip(" '")
    text = re.sub(r" ?(\([日月火水木金土월화수목금토일]\)|(星期|周|週).|.曜日|.요일)$", "", cell)
    text = plain(text.replace("년", "年").replace("월", "月").replace("일", "日")).strip(f" '{STORED_NUMBER}")
    if era := re.fullmatch(rf"({'|'.join(ERAS)}) ?(\d+|元)([年./]\d.*)", text):
        text = f"{ERAS[era[1]] + int(era[2].replace('元', '1'))}{era[3]}"
    if marked := re.fullmatch(r"(\d{4}|\d\d) ?年(?: ?(\d\d?) ?月(?: ?(\d\d?) ?日)?)?", text):
        year = str(full_year(marked[1], latest_year(True)))
        return "-".join([year, *filter(None, marked.groups()[1:])])
    return re.sub(r"ngay (\d+) thang (\d+) nam (\d{4})", r"\3-\2-\1", text)


def _readings(text: str, months: dict[str, int], latest: int) -> Readings:
    """Every date that one normalised cell could mean."""

    def day(year: str, month: str | int, day_of_month: str) -> date | None:
        if len(year) not in (2, 4):
            return None
        if int(year) in persian.YEARS and isinstance(month, str):  # a month's name here is a Western one
            return persian.from_persian(int(year), int(month), int(day_of_month))
        try:
            found = date(full_year(year, latest), int(month), int(day_of_month))
        except (ValueError, OverflowError):
            return None
        return found if _is_believable(found) else None

    compact = re.fullmatch(
        r"(\d{4})(\d\d)(\d\d)(?:\.0|[t _]?\d{6}z?)?|((?:19|20)\d\d)(\d\d)(\d\d)\d\d(?:\d\d)?", text
    )
    if compact and (found_day := day(*filter(None, compact.groups()))):
        return {ANY_ORDER: found_day}
    if found := re.fullmatch(UNIX_TIME, text):
        seconds = int(found[1] or found[2])
        found_day = date(1970, 1, 1) + timedelta(seconds=seconds)
        return {ANY_ORDER: found_day if found_day <= date.today() + UNIX_AHEAD else None}
    if found := re.fullmatch(r"(\d{5})(?:[.,]\d+)?", text):
        serial = int(found[1])
        return {ANY_ORDER: date(1899, 12, 30) + timedelta(serial) if serial in SERIALS else None}
    words = words_in(text)
    if not all(word in months for word in words):
        return {ANY_ORDER: None}
    named = [months[word] for word in words if months[word]]
    numbers = re.findall(r"\d+", text)
    if named and len(numbers) == 2 and len(named) == 1:
        first, second = numbers
        if len(first) == 4:
            return {ANY_ORDER: day(first, named[0], second)}
        year_last = day(second, named[0], first)
        if len(second) != 2 or len(first) != 2 or not text[0].isdigit():
            return {ANY_ORDER: year_last}
        return {"named": year_last, "year-first": day(first, named[0], second)}
    text = re.sub(WORD, "", text).strip(" ,.")
    if not named and (found := re.fullmatch(r"(\d{4})[-/. ] ?(\d\d?)[-/. ] ?(\d\d?)", text)):
        return {ANY_ORDER: day(*found.groups())}
    if not named and (found := re.fullmatch(r"(\d\d?)([-/. ]) ?(\d\d?)\2 ?(\d+)", text)):
        first, _, second, last = found.groups()
        readings = {"day-first": day(last, second, first), "month-first": day(last, first, second)}
        if len(last) == 2:
            readings["year-first"] = day(first, second, last)
        return readings
    return {ANY_ORDER: None}


def _years_spanned(days: Iterable[date | None]) -> int:
    return int(np.ptp([day.year for day in days if day]))


def _order_of_numbers(cells: dict[str, Readings], where: str, setting: str) -> str | None:
    """The order that reads most of the cells. Stops with a question if two that tie give different dates."""
    read = Counter(order for readings in cells.values() for order, day in readings.items() if day)
    best = [order for order, count in read.items() if count == max(read.values())]
    if len(best) == 2 and "year-first" in best:
        # 15/03/19 could be 2015 or 2019. Years vary less than days do, so the fewer years win.
        years_covered = {
            order: _years_spanned([readings.get(order) for readings in cells.values()]) for order in best
        }
        if years_covered["year-first"] == max(years_covered.values()):
            best.remove("year-first")
    for cell, readings in cells.items():
        if len({readings.get(order) for order in best}) > 1:
            raise Doubt.among(
                f"{where}: the dates could be {' or '.join(best)}, such as {cell!r}.", setting, best
            )
    return best[0] if best else None


def _refuse_if_year_may_lead(cells: dict[str, Readings], where: str, setting: str) -> None:
    """14-Mar-08 is day-first, unless the column reads better the other way."""
    usual = [day for readings in cells.values() if (day := readings["named"])]
    other = [day for readings in cells.values() if (day := readings["year-first"])]
    if len(other) < len(cells):
        return
    if len(usual) == len(cells):
        is_narrower = _years_spanned(other) < _years_spanned(usual)
        only_other_is_in_order = (
            len(other) >= FEWEST_FOR_PATTERN and other == sorted(other) and usual != sorted(usual)
        )
        only_usual_is_ahead = max(other) <= date.today() < max(usual) - FAR_AHEAD
        is_one_day = len({day.day for day in usual}) == 1
        if not (is_narrower and (only_usual_is_ahead or (only_other_is_in_order and not is_one_day))):
            return
    question = f"{where}: the dates could be day-first or year-first, such as {next(iter(cells))!r}."
    raise Doubt.among(question, setting, ["day-first", "year-first"])


def _refuse_if_half_swapped(all_cells: list[Readings], order: str, where: str, setting: str) -> None:
    """A spreadsheet in the other locale converts only the dates it can swap, and leaves the rest as text."""
    converted = [day for readings in all_cells if (day := readings.get(ANY_ORDER))]
    swappable = any(readings.get("day-first") and readings.get("month-first") for readings in all_cells)
    if len(converted) >= FEWEST_FOR_PATTERN and max(day.day for day in converted) <= 12 and not swappable:
        question = (
            f"{where}: only dates up to the 12th are stored as dates, so a spreadsheet has probably swapped "
            "their days and months. Export the file again, unless they are right."
        )
        raise Doubt.among(question, setting, [order])


@dataclass(frozen=True)
class DistinctCells:
    """A column's different cells, less any time of day, and which of them each row has."""

    cells: list[str]
    position: np.ndarray

    @classmethod
    def of(cls, text: TextColumn) -> "DistinctCells":
        distinct = pc.unique(text)
        bare = distinct
        if not pc.all(pc.string_is_ascii(bare)).as_py():
            # Older versions of Arrow's own normaliser leave Korean syllables taken apart.
            composed = pa.array([unicodedata.normalize("NFKC", cell) for cell in bare.to_pylist()])
            bare = pc.replace_substring_regex(composed, r"\p{Cf}", "")
        for pattern, left in TIMES.items():
            encoded = bare.dictionary_encode()
            bare = pc.replace_substring_regex(encoded.dictionary, pattern, left).take(encoded.indices)
        encoded = bare.dictionary_encode()
        rows = np.asarray(pc.index_in(text, distinct).cast(pa.int64()))
        return cls(encoded.dictionary.to_pylist(), np.asarray(encoded.indices)[rows])

    def readings(self, is_past: bool) -> list[Readings]:
        with suppress(
            ValueError
        ):  # most large exports have only dates such as 2024-03-15, which need no search
            days = [date.fromisoformat(cell) for cell in self.cells]
            if all(len(cell) == 10 for cell in self.cells) and all(map(_is_believable, days)):
                return [{ANY_ORDER: day} for day in days]
        texts = [normalised(cell) for cell in self.cells]
        months = month_words({word for text in texts if re.search(r"\d\d", text) for word in words_in(text)})
        latest = latest_year(is_past)
        return [_readings(text, months, latest) for text in texts]


def share_of_dates(text: TextColumn) -> float:
    """The share of the cells that are a date in some order."""
    distinct = DistinctCells.of(text)
    is_date = np.array([any(readings.values()) for readings in distinct.readings(is_past=False)], bool)
    return float(is_date[distinct.position].mean())


def parse_dates(
    text: TextColumn, where: str, order: str | None, setting: str = "date_order", is_past: bool = True
) -> tuple[np.ndarray, str]:
    """Days, with NaT where blank or unreadable, and the order used if one was needed."""
    distinct = DistinctCells.of(text)
    all_cells = distinct.readings(is_past)
    by_cell = dict(zip(distinct.cells, all_cells, strict=True))
    numbered = {cell: readings for cell, readings in by_cell.items() if "day-first" in readings}
    named = {cell: readings for cell, readings in by_cell.items() if "named" in readings}
    if order is None and named:
        _refuse_if_year_may_lead(named, where, setting)
    if order is None and numbered:
        order = _order_of_numbers(numbered, where, setting)
        _refuse_if_half_swapped(all_cells, order or "day-first", where, setting)

    def chosen(readings: Readings) -> date | None:
        return next((readings[name] for name in (ANY_ORDER, order, "named") if name in readings), None)

    days = np.array([chosen(readings) for readings in all_cells], "datetime64[D]")
    was_needed = numbered or (named and order == "year-first")
    return days[distinct.position], order if order and was_needed else ""
