"""A column of dates. Day-first or month-first is decided for the column, never cell by cell."""

import re
import unicodedata
from collections import Counter
from datetime import date, timedelta
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from econlife.errors import InputError

# Month names in English, then the short forms that differ in German, French, Spanish, Portuguese and Swedish.
MONTHS = {
    name: number
    for number, names in enumerate(
        [
            "jan january januar janv janvier ene enero", "feb february februar fevr fev fevrier febrero",
            "mar march marz mrz mars marzo", "apr april avr avril abr abril", "may mai maj mayo",
            "jun june juni juin junio", "jul july juli juil juillet julio", "aug august aout ago agosto",
            "sep sept september septembre set septiembre", "oct october okt oktober octobre out octubre",
            "nov november novembre noviembre", "dec december dez dezember decembre dic diciembre",
        ],
        1,
    )
    for name in names.split()
}  # fmt: skip
TIME = r"(?i)[T ,]+\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([AP]M)? ?(Z|UTC|GMT)?([-+]\d\d(:?\d\d)?)?$"
EARLIEST, LATEST = date(1900, 3, 1), date(2100, 1, 1)
SERIALS = range(10_000, 73_051)  # spreadsheet days, 1927 to 2099


def _day(year: str, month: Any, day: Any) -> date | None:
    if len(year) not in (2, 4):
        return None
    full = int(year) + (0 if len(year) == 4 else 2000 if int(year) < 50 else 1900)
    try:
        found = date(full, int(month), int(day))
    except (ValueError, OverflowError):
        return None
    return found if EARLIEST <= found < LATEST else None


def _readings(text: str) -> dict[str, date | None]:
    """The date a cell means under each order that its form allows; "" where the order does not matter."""
    text = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    if found := re.fullmatch(r"(\d{4})(\d\d)(\d\d)(?:\.0|t?\d{6})?", text) or re.fullmatch(
        r"(\d{4})[-/. ](\d\d?)[-/. ](\d\d?)", text
    ):
        return {"": _day(*found.groups())}
    if found := re.fullmatch(r"(\d{5})(?:[.,]\d+)?", text):
        return {"": date(1899, 12, 30) + timedelta(int(found[1])) if int(found[1]) in SERIALS else None}
    if found := re.fullmatch(r"(\d\d?)([-/. ]) ?(\d\d?)\2 ?(\d+)", text):
        first, _, second, year = found.groups()
        readings = {"day-first": _day(year, second, first), "month-first": _day(year, first, second)}
        return readings | ({"year-first": _day(first, second, year)} if len(year) == 2 else {})
    months = [MONTHS[word] for word in re.findall("[a-z]+", text) if word in MONTHS]
    numbers = re.findall(r"\d+", text)
    if len(months) == 1 and len(numbers) == 2:
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        return {"": _day(year, months[0], day)}
    return {"": None}


def parse_dates(text: Any, where: str, order: str | None) -> tuple[np.ndarray, str]:
    """Days, with NaT where blank or unreadable, and the order used if one was needed."""
    distinct = pc.unique(text)
    bare = pc.replace_substring_regex(distinct, TIME, "").dictionary_encode()
    cells = bare.dictionary.to_pylist()
    readings = [_readings(cell) for cell in cells]
    ordered = [(cell, reading) for cell, reading in zip(cells, readings, strict=True) if "" not in reading]
    if order is None and ordered:
        read = Counter(name for _, reading in ordered for name, day in reading.items() if day)
        best = [name for name, count in read.items() if count == max(read.values())]
        if len(best) == 2 and "year-first" in best:
            # 15/03/19 could be 2015 or 2019. Years span less than days do, so the narrower reading wins.
            spans = {name: np.ptp([r[name].year for _, r in ordered if r.get(name)]) for name in best}  # type: ignore[union-attr]
            best = [name for name in best if spans[name] < max(spans.values()) or name != "year-first"]
        differing = [cell for cell, reading in ordered if len({reading.get(name) for name in best}) > 1]
        if differing:
            raise InputError(
                f"{where}: the dates could be {' or '.join(best)}, such as {differing[0]!r}. "
                f"Set date_order to {' or '.join(best)}."
            )
        order = best[0] if best else None
        # A spreadsheet in the other locale converts only the dates it can swap, and leaves the rest as text.
        converted = [day for reading in readings if (day := reading.get(""))]
        swappable = any(reading["day-first"] and reading["month-first"] for _, reading in ordered)
        if len(converted) >= 3 and max(day.day for day in converted) <= 12 and not swappable:
            raise InputError(
                f"{where}: only dates up to the 12th are stored as dates, "
                "so a spreadsheet has probably swapped "
                "their days and months. Export the file again, "
                f"or set date_order to {order} if they are right."
            )
    days = np.array([reading.get("", reading.get(order or "")) for reading in readings], "datetime64[D]")
    position = np.asarray(bare.indices)[np.asarray(pc.index_in(text, distinct).cast(pa.int64()))]
    return days[position], order if ordered and order else ""
