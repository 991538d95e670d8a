"""The first and last day that an export covers, which it seldom states. The last is taken as today.

    last real order = the date t at which (money spent up to t) - NEXT_TO_NOTHING x rate x t is highest

    rate  the export's mean spending a day

After that date the spending never reaches that share of the usual. What comes over a month later is taken as
planned or misdated. So is an unfinished order after all the finished ones, and one that lies years away.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from econlife.errors import Caution, Phrase
from econlife.inputs.orders.totals import last_day, period_months
from econlife.inputs.tables.table import lines_named

UNFINISHED = "open"  # as the `status` of an order

# All of these are set by judgement.
NEXT_TO_NOTHING = 0.02
UNBOOKED_DAYS = 31  # The latest orders may have no cost yet, so these days after the last real one count.

# A stray is an order dated so far from the others that its date is probably wrong.
STRAY_GAP_DAYS = 3 * 365  # the gap that parts it from them is longer than this,
STRAY_GAPS = 15  # and longer than this many usual gaps between orders
STRAY_SHARE = 0.01  # at most this share of the orders, at each end, can be strays,
STRAYS_ALLOWED = 2  # or this many if that is more
ORDERS_PER_STRAY = 5  # with fewer orders for each stray allowed, none is looked for
FLEET_GAP_DAYS = 60  # at the start of several machines' orders, which no warranty explains, this gap will do
NEARBY_ORDERS = 20  # after an early gap, these give the usual gap at that time


@dataclass(frozen=True)
class Span:
    start: pd.Timestamp
    end: pd.Timestamp


def _without_strays(days: np.ndarray, early_gap_days: int) -> tuple[int, int]:
    """The first and last day, but for the few orders dated long before or after all the others."""
    ordered = np.sort(days)
    few = max(int(STRAY_SHARE * len(days)), STRAYS_ALLOWED)
    first = ordered[0]
    last = ordered[-1]
    if len(days) >= ORDERS_PER_STRAY * few:
        usual_gap = (ordered[-few - 1] - ordered[few]) / (len(days) - 2 * few - 1)
        for place in np.flatnonzero(np.diff(ordered) > max(early_gap_days, STRAY_GAPS * usual_gap)):
            gap = ordered[place + 1] - ordered[place]
            # A fleet that began small had long gaps at first.
            if place < few and gap > STRAY_GAPS * np.diff(ordered[place + 1 :][:NEARBY_ORDERS]).mean():
                first = ordered[place + 1]
            elif place >= len(days) - few - 1 and gap > STRAY_GAP_DAYS:
                last = min(last, ordered[place])
    return first, last


def _last_day_of_work(days: np.ndarray, cost: np.ndarray) -> int:
    """By the formula at the top of this module. `days` count from the first order."""
    spent = np.cumsum(np.bincount(days, np.abs(cost)))
    if not spent[-1]:
        return days.max()
    ahead_of_nothing = spent - NEXT_TO_NOTHING * np.linspace(0, spent[-1], len(spent))
    return days[days <= ahead_of_nothing.argmax() + UNBOOKED_DAYS].max()


def span_of(orders: pd.DataFrame) -> Span:
    """Of any orders that have dates. Totals by period cover all their periods, even those that cost 0."""
    days = orders.date.to_numpy().astype("datetime64[D]").astype(int)
    is_one_machine = (orders.asset == orders.asset.iloc[0]).all()
    first, last = _without_strays(days, STRAY_GAP_DAYS if is_one_machine else FLEET_GAP_DAYS)
    is_inside = (days >= first) & (days <= last)
    start = orders.date[is_inside].min()
    if period_months(orders):
        return Span(start, last_day(orders)[is_inside].max())
    if "status" in orders and (is_finished := is_inside & (orders.status != UNFINISHED).to_numpy()).any():
        is_inside &= days <= days[is_finished].max()
    last = first + _last_day_of_work(days[is_inside] - first, orders.cost.to_numpy()[is_inside])
    return Span(start, orders.date[days <= last].max())


def left_out_by_date(outside: pd.DataFrame) -> list[Caution]:
    """The caution on the orders that lie outside the span, if there are any."""
    if outside.empty:
        return []
    cost = float(outside.cost.sum())
    doubt = (
        "Left out as planned or misdated, being unfinished or far from the other orders: "
        f"{lines_named(outside.line.unique())}, for {cost:,.0f}."
    )
    remedy = Phrase("If that is wrong, correct the dates, or set {records_end} to count the later ones.")
    return [Caution(doubt, remedy, abs(cost), kind="misdated")]
