"""Work orders as cost by month of age.

A month inside the records with no orders costs nothing. A month outside them is unknown. Where a meter is
used, age is wear: the months that the machine's use would have taken at the use the job needs.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import overload

import numpy as np
import pandas as pd

from econlife.inputs.orders.accidents import marked_as_accidents
from econlife.inputs.orders.by_age import OrdersByAge
from econlife.inputs.orders.coverage import month_of
from econlife.machine.forecast.records import CostRecords
from econlife.machine.history.wind_down import WindDown, find_wind_down

# These two were set by judgement.
LEAST_USE = 0.25  # Years ahead assume at least this share of the use that the job needs.
FEWEST_SHARED_MONTHS = 12  # Two machines' costs are compared only if both have this many ages on record.


@dataclass(frozen=True, eq=False)
class History(OrdersByAge):
    """One asset's records, with its wear and the like machines that are pooled with it."""

    wear: np.ndarray = field(repr=False)  # its age on entering service and after each calendar month
    meter_per_month: float | None = None  # the use that the job needs; None where age is by the calendar
    use_is_stated: bool = False
    age_counts_from: str = ""  # what stands in for an in-service date that was not given
    is_dated: bool = True  # else its dates are notional, worked out from the meter
    pool: tuple["History", ...] = ()
    currency: str = ""

    @classmethod
    def by_date(cls, placed: OrdersByAge) -> "History":
        """Where no meter is used, wear is the time in service."""
        return cls(**vars(placed), wear=np.arange(placed.age + 1.0))

    @property
    def months_in_service(self) -> int:
        return len(self.wear) - 1

    @property
    def coming_use(self) -> float:
        """The use to expect, as a share of the job's: the last year's, unless the job's was stated."""
        return 1.0 if self.use_is_stated else float(np.diff(self.wear[-13:]).mean())

    @property
    def planning_use(self) -> float:
        """The pace at which future work is turned into years."""
        return max(self.coming_use, LEAST_USE) if self.meter_per_month else 1.0

    @overload
    def calendar_years(self, wear_months: float) -> float: ...

    @overload
    def calendar_years(self, wear_months: np.ndarray) -> np.ndarray: ...

    def calendar_years(self, wear_months: float | np.ndarray) -> float | np.ndarray:
        """The years in service at which this machine reached an amount of wear, or will."""
        reached = np.interp(wear_months, self.wear, np.arange(len(self.wear)))
        ahead = np.maximum(wear_months - self.wear[-1], 0) / self.planning_use
        return (reached + ahead) / 12

    def spent_in_last_years(self, most: int) -> list[float]:
        """In each twelve months up to today, the oldest first, as far back as they are all on record."""
        used = self.used
        spent: list[float] = []
        for years_back in range(1, min(most, self.months_in_service // 12) + 1):
            first_month = min(int(self.wear[-12 * years_back - 1]), self.age - 1)
            if not self.known[first_month:].all():
                break
            start = self.end - pd.DateOffset(years=years_back)
            is_inside = used.date.between(start, self.end - pd.DateOffset(years=years_back - 1), "right")
            spent.insert(0, float(used.spend[is_inside].sum()))
        return spent

    @cached_property
    def wind_down(self) -> WindDown:
        """Any fall in spending at the end of the records."""
        charges = np.bincount(self.used.month, self.used.spend > 0, self.age)
        return find_wind_down(self.monthly[self.known], charges[self.known])

    @property
    def is_age_known(self) -> bool:
        """Whether anything but its first order says when it was new."""
        return not self.age_counts_from or self.meter_per_month is not None

    def without(self, orders: pd.Series | np.ndarray, why: str) -> "History":
        """The same records with the flagged orders left out, and marked with the reason."""
        left_out = self.orders.left_out.mask(np.asarray(orders) & (self.orders.left_out == ""), why)
        return replace(self, orders=self.orders.assign(left_out=left_out))

    def without_months(self, months: np.ndarray, why: str) -> "History":
        """The same records with some months treated as unknown."""
        known = self.known & ~np.isin(np.arange(self.age), months)
        return replace(self.without(self.orders.month.isin(months), why), known=known)

    def size_of(self, other: "History") -> float | None:
        """Another machine's cost over this one's, at the ages on record for both. None under a year."""
        ages = min(self.age, other.age)
        both = np.flatnonzero(self.known[:ages] & other.known[:ages])
        own = self.monthly[both].sum()
        return (
            float(other.monthly[both].sum() / own) if len(both) >= FEWEST_SHARED_MONTHS and own > 0 else None
        )

    def until(self, end: pd.Timestamp) -> "History":
        """The records as they stood at the end of an earlier month, the pool's too."""
        wear = self.wear[: month_of(end) - month_of(self.in_service) + 2]
        known = self.known[: whole_months(wear[-1])]
        orders = self.orders[self.orders.date <= end]
        return replace(
            self,
            orders=orders.assign(month=orders.month.clip(upper=len(known) - 1)),
            known=known,
            wear=wear,
            end=end,
            pool=tuple(other.until(end) for other in self.pool if (other.used.date <= end).any()),
        )

    @property
    def records(self) -> CostRecords:
        """This asset's orders and then the pool's, as the cost model takes them."""
        histories = (self, *self.pool)
        used = [history.used for history in histories]
        exposure = np.zeros((len(histories), max(history.age for history in histories)))
        for row, history in zip(exposure, histories, strict=True):
            row[: history.age] = history.known
        machine = np.repeat(np.arange(len(used)), [len(orders) for orders in used])
        month = np.concatenate([orders.month for orders in used])
        cost = np.concatenate([orders.spend for orders in used])
        is_accident = np.concatenate([marked_as_accidents(orders) for orders in used])
        # Calendar years, so that yearly totals give the same figures as the orders behind them.
        first_january = 0 if self.meter_per_month else 1 - self.in_service.month
        return CostRecords.of_orders(machine, month, cost, exposure, first_january, is_accident)

    @property
    def by_year(self) -> pd.DataFrame:
        """Spend by year of age and kind of work, with the months on record."""
        used = self.used
        months = np.bincount(np.arange(self.age) // 12, self.known).astype(int)
        table = pd.DataFrame({"year": np.arange(1, len(months) + 1), "months": months})
        for kind in ("corrective", "preventive", "unknown"):
            table[kind] = np.bincount(used.month // 12, used.spend.where(used.kind == kind, 0), len(months))
        table["total"] = table.corrective + table.preventive + table.unknown
        return table[table.months > 0]


def whole_months(wear: float) -> int:
    """Wear rounded to whole months, and at least one."""
    return max(round(wear), 1)
