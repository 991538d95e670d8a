"""Dates in the Persian (Solar Hijri) calendar.

Source: the 33-year rule for its leap years, which agrees with the official calendar from 1799 to 2256; see
Borkowski (1996), The Persian calendar for 3000 years, Earth, Moon and Planets 74.
"""

from datetime import date, timedelta

# From 1961 to 2041. Later years would be mistaken for those of the Islamic calendar, now past 1440.
YEARS = range(1340, 1421)
KNOWN_YEAR, ITS_FIRST_DAY = 1400, date(2021, 3, 21)


def _first_day(year: int) -> date:
    def days_before(year: int) -> int:
        return 365 * year + (8 * year + 21) // 33

    return ITS_FIRST_DAY + timedelta(days_before(year) - days_before(KNOWN_YEAR))


def from_persian(year: int, month: int, day: int) -> date | None:
    """None if there is no such day. Six months have 31 days, five have 30, and the last has 29 or 30."""
    if not (1 <= month <= 12 and 1 <= day <= (31 if month <= 6 else 30)):
        return None
    found = _first_day(year) + timedelta(30 * (month - 1) + min(month - 1, 6) + day - 1)
    return found if found < _first_day(year + 1) else None
