"""The months for which a machine is on record, and the silences that are too long to be chance."""

from datetime import date
from typing import TypeAlias, overload

import numpy as np
import pandas as pd

from econlife import checks

Day: TypeAlias = str | date | np.datetime64

Counts: TypeAlias = float | np.ndarray | pd.Series  # months or orders: one machine's, or each machine's

MAX_AGE_YEARS = 160  # The oldest hydro plants are about 140, so more is taken for a mistyped date.
MAX_AGE_MONTHS = 12 * MAX_AGE_YEARS

# A silence is a time with no orders, too long to be chance. All set by judgement.
SILENT_GAPS = 6  # it is longer than this many of the machine's usual gaps between orders,
SHORTEST_SILENCE_MONTHS = 3  # and longer than this
GONE_AFTER_MONTHS = 12  # a machine has gone if it is silent for this long at the end,
GONE_CHANCE = 0.05  # and one in service would be silent so long less often than this
USUAL_GAP_MONTHS = 6  # between orders, as believed before a machine's own are seen
LONGEST_WARRANTY_MONTHS = 60  # a new machine's silence up to this age is put down to its warranty


@overload
def month_of(days: date) -> np.int64: ...


@overload
def month_of(days: pd.Series | np.ndarray) -> np.ndarray: ...


def month_of(days: date | pd.Series | np.ndarray) -> np.int64 | np.ndarray:
    """Calendar months as whole numbers."""
    return np.asarray(days).astype("datetime64[M]").astype(int)[()]  # one date gives one number


def day(name: str, value: Day) -> pd.Timestamp:
    """A parameter's date, given as a date or as text."""
    try:
        if isinstance(value, date | np.datetime64):
            value = str(value)[:10]
        return pd.Timestamp(date.fromisoformat(value))
    except (TypeError, ValueError):
        raise checks.refusal(name, f"must be a date written as 2019-03-31, not {value!r}.") from None


def _is_long_silence(months: Counts, first_order: Counts, last_order: Counts, orders: Counts) -> np.ndarray:
    usual_gap = (last_order - first_order + 1) / np.maximum(orders, 1)
    return months > np.maximum(SILENT_GAPS * usual_gap, SHORTEST_SILENCE_MONTHS)


def is_strange_silence(
    silence: Counts, months_before: Counts, busy_months: Counts, usual_gap: Counts = USUAL_GAP_MONTHS
) -> np.ndarray:
    """Whether a machine in service would seldom go so long with no order. All are in months.

        chance = ((usual_gap + months_before) / (usual_gap + months_before + silence))^(1 + busy_months)

    That is the chance of such a silence after `busy_months` with an order among `months_before`, if orders
    come at random at a rate that is known only from those. So a standby unit may be silent for years.

    Source: the negative binomial law, as in Schmittlein, Morrison and Colombo (1987), Management Science 33.
    """
    known = usual_gap + months_before
    chance = (known / (known + np.maximum(silence, 0))) ** (1 + busy_months)
    return np.asarray(chance < GONE_CHANCE)


def has_fallen_silent(silence: Counts, months_before: Counts, busy_months: Counts) -> np.ndarray:
    """Whether it has probably gone. A shorter silence, however strange, may be its off season."""
    return np.asarray(silence >= GONE_AFTER_MONTHS) & is_strange_silence(silence, months_before, busy_months)


def has_gone_by(dates: pd.Series, end: pd.Timestamp) -> bool:
    """The same, for a machine whose orders have these dates."""
    months = month_of(dates)
    return len(months) > 0 and bool(
        has_fallen_silent(month_of(end) - months.max(), np.ptp(months) + 1, len(set(months)))
    )


def first_on_record(
    export_start: Counts, first_order: Counts, last_order: Counts, orders: Counts, warranties: bool = True
) -> np.ndarray:
    """The age in months from which a month with no orders cost nothing, rather than being unknown.

    That is the start of the export, unless the machine then had no orders for far longer than is usual for
    it, as when its depot joined the system late. With `warranties`, such a silence in a new machine is put
    down to its warranty instead. The arguments may be arrays, with a value for each machine.
    """
    start = np.clip(export_start, 0, first_order)
    under_warranty = warranties & (export_start <= 0) & (first_order <= LONGEST_WARRANTY_MONTHS)
    began_silent = _is_long_silence(first_order - start, first_order, last_order, orders)
    joined_late = began_silent & ~np.asarray(under_warranty)
    return np.where(joined_late, first_order, start)
