"""The time that an export covers, which it seldom states."""

from datetime import date
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from econlife.errors import InputError

Day: TypeAlias = str | date | np.datetime64

MAX_AGE_MONTHS = 1200
STRAY_GAP_DAYS = 3 * 365
SILENT_GAPS = 6  # times a machine's usual gap between orders
STRAY_SHARE = 0.01  # of the orders, or two of them if that is more
NEARBY_ORDERS = 20
LONGEST_WARRANTY_MONTHS = 60


def month_of(days: Any) -> Any:
    """Calendar months as whole numbers."""
    return np.asarray(days).astype("datetime64[M]").astype(int)


def day(name: str, value: Day) -> pd.Timestamp:
    """A parameter's date, given as a date or as text."""
    try:
        if isinstance(value, date | np.datetime64):
            value = str(value)[:10]
        return pd.Timestamp(date.fromisoformat(value))
    except (TypeError, ValueError):
        raise InputError(
            f"{name} must be a date written as 2019-03-31, not {value!r}.", settings=[name]
        ) from None


def stray_dates(dates: pd.Series, gap_days: int = STRAY_GAP_DAYS) -> tuple[np.ndarray, np.ndarray]:
    """Flags for the few orders dated long before all the others, and for those dated long after."""
    days = dates.to_numpy().astype("datetime64[D]").astype(int)
    ordered = np.sort(days)
    few = max(int(STRAY_SHARE * len(days)), 2)
    first = ordered[0]
    last = ordered[-1]
    if len(days) >= 5 * few:
        usual_gap = (ordered[-few - 1] - ordered[few]) / (len(days) - 2 * few - 1)
        for place in np.flatnonzero(np.diff(ordered) > max(gap_days, 15 * usual_gap)):
            gap = ordered[place + 1] - ordered[place]
            # A fleet that began small had long gaps at first.
            if place < few and gap > 15 * np.diff(ordered[place + 1 :][:NEARBY_ORDERS]).mean():
                first = ordered[place + 1]
            elif place >= len(days) - few - 1:
                last = min(last, ordered[place])
    return days < first, days > last


def credible_dates(orders: pd.DataFrame) -> pd.Series:
    """The orders' dates, less the few that lie far from all the others."""
    early, late = stray_dates(orders.date)
    return orders.date[~early & ~late]


def _is_long_silence(months: Any, first_order: Any, last_order: Any, orders: Any) -> Any:
    usual_gap = (last_order - first_order + 1) / np.maximum(orders, 1)
    return months > np.maximum(SILENT_GAPS * usual_gap, 3)


def has_fallen_silent(end: Any, first_order: Any, last_order: Any, orders: Any) -> Any:
    """Whether a machine's orders stop so long before the end that it has probably gone. All in months."""
    return (end - last_order >= 12) & _is_long_silence(end - last_order, first_order, last_order, orders)


def first_on_record(
    export_start: Any, first_order: Any, last_order: Any, orders: Any, warranties: bool = True
) -> Any:
    """The age in months from which a machine's silence means that it cost nothing. Takes arrays too.

    That is the start of the export, unless the machine then stayed silent far longer than it ever does:
    its depot joined the system late. With `warranties`, a new machine's silence is put down to its own.
    """
    start = np.clip(export_start, 0, first_order)
    under_warranty = warranties & (export_start <= 0) & (first_order <= LONGEST_WARRANTY_MONTHS)
    joined_late = _is_long_silence(first_order - start, first_order, last_order, orders) & ~np.asarray(
        under_warranty
    )
    return np.where(joined_late, first_order, start)
