"""Orders split by size, so that no single invoice can set a trend.

    cost = routine + excess + major + credit

    major    a rebuild or an accident, which is spread over the life. An order is major if it exceeds both
             MAJOR_MULTIPLE times the mean of the orders around it, and a year's worth of them
    routine  min(order, cap x usual size), for any other charge; these alone give the curve its shape
    excess   the rest of that charge; it raises the whole curve in proportion
    credit   a negative cost; one that reverses a charge is dropped, with the charge

The usual size is the median of the machine's orders nearest in age. The cap is the lowest multiple of it that
leaves at most MOST_EXCESS of the money above it.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import ndimage

# These thresholds were set by judgement.
MAJOR_MULTIPLE = 10  # A major order is more than this many times the mean of the orders around it.
AROUND_MONTHS = 24  # The orders around it are those within this many months, before or after.
JOB_MONTHS = 2  # Invoices within this many months of each other may belong to one job.
FEWEST_AROUND = 3  # With fewer orders around it than this, no order is judged major.
NEIGHBOURS = 15  # The usual size at an age is the median of this many orders.
NEIGHBOUR_PERIODS = 5  # In a table of totals, that median covers at least this many periods.
LOWEST_CAP = 3  # The cap is never below this multiple of the usual size.
MOST_EXCESS = 0.2  # Large repairs that carry more than this share of the money count in the trend.


@dataclass(frozen=True, eq=False)
class CostRecords:
    """Like machines' orders by month of age. Machine 0 is the one being assessed."""

    machine: np.ndarray  # (orders,)
    month: np.ndarray  # (orders,)
    cost: np.ndarray  # (orders,)
    exposure: np.ndarray  # (machines, months): time on record, in months
    period_months: int = 1  # above 1, each order is a month's share of the total for a longer period

    def monthly(self, amounts: np.ndarray) -> np.ndarray:
        """An amount for each order, added up by machine and month."""
        cell = self.machine * self.exposure.shape[1] + self.month
        return np.bincount(cell, amounts, self.exposure.size).reshape(self.exposure.shape)


@dataclass(frozen=True, eq=False)
class SplitOrders:
    """Each array has an amount for every order, and together they add up to its cost."""

    routine: np.ndarray
    excess: np.ndarray
    major: np.ndarray
    credit: np.ndarray


def _reversed(records: CostRecords) -> np.ndarray:
    """Which orders cancel in pairs: a credit, and a charge of the same amount on the same machine."""
    cancelled = np.zeros(len(records.cost), bool)
    rows = np.flatnonzero(np.isin(np.abs(records.cost), -records.cost[records.cost < 0]))
    if len(rows):
        suspects = pd.DataFrame({"machine": records.machine[rows], "cost": records.cost[rows]})
        occurrence = suspects.groupby(["machine", "cost"]).cumcount()
        pairs = suspects.assign(cost=suspects.cost.abs(), occurrence=occurrence)
        cancelled[rows] = pairs.duplicated(keep=False)
    return cancelled


def _is_major(records: CostRecords, cost: np.ndarray) -> np.ndarray:
    """Which single orders are rebuilds or accidents."""

    def around(monthly: np.ndarray) -> np.ndarray:
        window = np.ones(2 * AROUND_MONTHS + 1)
        sums = ndimage.convolve1d(monthly.astype(float), window, mode="constant")
        return sums[records.machine, records.month]

    other_cost = around(records.monthly(cost)) - cost
    other_orders = around(records.monthly(cost > 0)) - 1
    years = around(records.exposure) / 12
    stands_out = (cost * other_orders > MAJOR_MULTIPLE * other_cost) & (cost * years > other_cost)
    return stands_out & (other_orders >= FEWEST_AROUND)


def _in_major_months(records: CostRecords, cost: np.ndarray) -> np.ndarray:
    """The part of each order that belongs to a major job booked on many lines.

    The test is that for one order, on a month's total. The months next to it may be the same job's.
    """

    def around(monthly: np.ndarray) -> np.ndarray:
        window = np.ones(2 * AROUND_MONTHS + 1)
        window[AROUND_MONTHS - JOB_MONTHS : AROUND_MONTHS + JOB_MONTHS + 1] = 0
        return ndimage.convolve1d(monthly.astype(float), window, mode="constant")

    spent = records.monthly(cost)
    other_cost = around(spent)
    other_months = around(spent > 0)
    years = around(records.exposure) / 12
    stands_out = (spent * other_months > MAJOR_MULTIPLE * other_cost) & (spent * years > other_cost)
    is_major = stands_out & (other_months >= FEWEST_AROUND) & (years >= 1) & (records.monthly(cost > 0) > 1)
    share = np.zeros(spent.shape)
    share[is_major] = 1 - other_cost[is_major] / other_months[is_major] / spent[is_major]
    return cost * share[records.machine, records.month]


def _usual_size(records: CostRecords, cost: np.ndarray) -> np.ndarray:
    """For each charge, the median of the machine's charges nearest to it in age."""
    usual = np.ones(len(cost))
    charges = np.flatnonzero(cost > 0)
    cell = records.machine[charges] * records.exposure.shape[1] + records.month[charges]
    charges = charges[np.argsort(cell, kind="stable")]
    for rows in np.split(charges, np.flatnonzero(np.diff(records.machine[charges])) + 1):
        window = min(max(NEIGHBOURS, NEIGHBOUR_PERIODS * records.period_months), len(rows)) | 1
        usual[rows] = ndimage.median_filter(cost[rows], window, mode="mirror")
    return usual


def _cap(multiples: np.ndarray) -> float:
    """The lowest multiple of the usual size that leaves no more than MOST_EXCESS of the money above it.

    The largest order is always cut down to the second.
    """
    falling = np.sort(multiples)[::-1]
    if len(falling) < 2:
        return np.inf
    above = np.cumsum(falling) - falling * np.arange(1, len(falling) + 1)
    last_allowed = np.searchsorted(above, MOST_EXCESS * falling.sum()) - 1
    return max(float(falling[max(last_allowed, 1)]), LOWEST_CAP)


def split_orders(records: CostRecords) -> SplitOrders:
    """Divide each order into its routine, excess, major and credit parts."""
    cost = np.where(_reversed(records), 0, records.cost)
    charges = np.maximum(cost, 0)
    major = np.where(_is_major(records, charges), charges, 0)
    major = major + _in_major_months(records, charges - major)
    ordinary = charges - major
    usual = _usual_size(records, ordinary)
    routine = np.minimum(ordinary, _cap((ordinary / usual)[ordinary > 0]) * usual)
    return SplitOrders(routine, ordinary - routine, major, np.minimum(cost, 0))
