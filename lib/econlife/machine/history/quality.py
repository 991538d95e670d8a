"""What is doubtful in one asset's records, each with the records as they would be without it."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from econlife.errors import no_effect
from econlife.inputs.orders.coverage import month_of
from econlife.machine.history.history import History

# These thresholds were set by judgement.
LARGE_SHARE = 0.05  # A large order exceeds this share of the asset's total.
LARGE_MULTIPLE = 10  # It also exceeds this multiple of the asset's median order.
GAP_MONTHS = 6  # This many months in a row with no order are a gap.


@dataclass(frozen=True, eq=False)
class Finding:
    """What one check found. `without` is the history with that left out, where leaving it out can matter."""

    kind: str
    count: int  # orders, or months for the findings that concern time
    amount: float
    without: History | None
    detail: float = 0  # wind-down: share of the earlier rate; gaps: the longest; large: the largest


def repeats(history: History) -> pd.Series:
    """Orders that match an earlier one in every column read."""
    return history.orders.duplicated(list(history.orders.columns.difference(["line", "left_out"])))


def large_orders(history: History) -> pd.Series:
    """Flags for the orders that are large beside both the asset's total and its median order."""
    spend = history.orders.spend
    return (spend > LARGE_SHARE * spend.sum()) & (spend > LARGE_MULTIPLE * spend[spend > 0].median())


def _wind_down_months(history: History) -> np.ndarray:
    months = np.flatnonzero(history.known)
    return months[len(months) - history.wind_down.months :]


def _gaps(history: History) -> list[np.ndarray]:
    """Each long run of recorded months that have no order."""
    orders_per_month = np.bincount(history.orders.month.clip(0, history.age - 1), minlength=history.age)
    quiet = np.flatnonzero(history.known & (orders_per_month == 0))
    runs = np.split(quiet, np.flatnonzero(np.diff(quiet) > 1) + 1)
    return [run for run in runs if len(run) >= GAP_MONTHS]


def _partial_months(history: History) -> np.ndarray:
    """The first and last calendar months, where the records cover only part of them."""
    partial = set()
    if history.meter_per_month is None:
        if history.in_service.day > 1:
            partial.add(0)
        if not history.end.is_month_end:
            partial.add(history.age - 1)
    return np.array([month for month in sorted(partial) if history.known[month]], int)


def cleaned(history: History, no_repeats: bool, no_large_orders: bool, no_wind_down: bool) -> History:
    """The records less whatever the user chose to leave out."""
    none_found = []
    for setting, is_set, what, flags_of in [
        ("leave_out_repeats", no_repeats, "Exact repeats", repeats),
        ("leave_out_large_orders", no_large_orders, "Large one-off orders", large_orders),
    ]:
        if is_set and (flagged := flags_of(history)).any():
            history = history.without(flagged, what)
        elif is_set:
            none_found.append(no_effect(setting, f"Leaving out {what.lower()}", "there are none"))
    if no_wind_down and history.wind_down.months:
        history = history.without_months(_wind_down_months(history), "Wind-down")
    elif no_wind_down:
        none_found.append(
            no_effect("leave_out_wind_down", "Leaving out a wind-down", "the records show none")
        )
    return replace(history, cautions=[*history.cautions, *none_found])


def findings(history: History, export_end: pd.Timestamp) -> list[Finding]:
    """Every check, in a fixed order, with a count of 0 where nothing was found."""
    spend = history.orders.spend
    active = history.orders.left_out == ""

    def of_orders(kind: str, chosen: pd.Series, matters: bool = True) -> Finding:
        chosen = chosen & active
        without = history.without(chosen, kind) if matters and chosen.any() else None
        amounts = spend[chosen]
        return Finding(kind, len(amounts), float(amounts.sum()), without, detail=float(amounts.max()))

    def of_months(kind: str, months: np.ndarray, detail: float = 0) -> Finding:
        without = history.without_months(months, kind) if 0 < len(months) < history.known.sum() else None
        return Finding(kind, len(months), float(history.monthly[months].sum()), without, detail)

    gaps = _gaps(history)
    gap_months = np.concatenate([np.empty(0, int), *gaps])
    longest_gap = max(map(len, gaps), default=0)
    silent_months = max(int(month_of(export_end) - month_of(history.end)), 0) if history.is_dated else 0
    return [
        of_orders("repeats", repeats(history)),
        of_orders("zero_costs", spend == 0, matters=False),
        of_orders("credits", spend < 0),
        of_orders("large_orders", large_orders(history)),
        of_months("gaps", gap_months, longest_gap),
        of_months("partial_months", _partial_months(history)),
        of_months("wind_down", _wind_down_months(history), history.wind_down.share),
        Finding("unrecorded_start", int(history.known.argmax()), 0, None),
        Finding("silent_end", silent_months, 0, None),
    ]
