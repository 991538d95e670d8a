"""Work orders as cost by month of age.

A month inside the records with no orders costs nothing. A month outside them is unknown. Where a meter is
used, age is wear: the months that the machine's use would have taken at the use the job needs.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import overload

import numpy as np
import pandas as pd

from econlife.inputs.orders.by_age import OrdersByAge
from econlife.inputs.orders.coverage import month_of
from econlife.inputs.orders.totals import period_months
from econlife.machine.forecast.large_orders import CostRecords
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
        if self.idle_months:
            return self.wind_down.share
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

    @property
    def spent_in_last_year(self) -> float | None:
        """None unless those twelve months are all on record."""
        if self.months_in_service < 12 or not self.known[min(int(self.wear[-13]), self.age - 1) :].all():
            return None
        used = self.used
        return float(used.spend[used.date > self.end - pd.DateOffset(years=1)].sum())

    @cached_property
    def wind_down(self) -> WindDown:
        """Any fall in spending at the end of the records. Totals for longer than a month show none."""
        if period_months(self.orders) > 1:
            return WindDown()
        charges = np.bincount(self.used.month, self.used.spend > 0, self.age)
        return find_wind_down(self.monthly[self.known], charges[self.known])

    @property
    def idle_months(self) -> int:
        """The last months, if they clearly do not show what the machine costs when it is worked."""
        return self.wind_down.months if self.wind_down.is_clear and self.meter_per_month is None else 0

    @property
    def working_age(self) -> int:
        """Months of age, less the share of the idle months in which it did not wear."""
        return self.age - round(self.idle_months * (1 - self.wind_down.share))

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
            on_record = np.flatnonzero(history.known)
            row[on_record[: len(on_record) - history.idle_months]] = 1
        machine = np.repeat(np.arange(len(used)), [len(orders) for orders in used])
        month = np.concatenate([orders.month for orders in used])
        cost = np.concatenate([orders.spend for orders in used])
        period = max(period_months(self.orders), 1)
        return CostRecords(machine, month, cost * exposure[machine, month], exposure, period)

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
