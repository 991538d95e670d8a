"""Work orders as cost by month of age.

A month inside the records with no orders costs nothing. A month outside them is unknown.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from econlife.errors import InputError, listing, unknown

MAX_AGE_MONTHS = 1200


def month_of(days: Any) -> Any:
    """Calendar months as whole numbers."""
    return np.asarray(days).astype("datetime64[M]").astype(int)


def day(name: str, text: str) -> pd.Timestamp:
    try:
        return pd.Timestamp(date.fromisoformat(text))
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a date written as 2019-03-31, not {text!r}.") from None


@dataclass(frozen=True, eq=False)
class History:
    """One asset's records. `orders` has `month` of age, from 0, and `spend`, the cost as it is analysed.

    `left_out` names why an order is not analysed, and is empty for those that are.
    """

    asset: str
    orders: pd.DataFrame = field(repr=False)
    known: np.ndarray = field(repr=False)  # for each month of age up to now
    in_service: pd.Timestamp
    end: pd.Timestamp
    notes: list[str]
    meter_per_month: float | None = None
    pool: tuple["History", ...] = ()

    @property
    def age(self) -> int:
        return len(self.known)

    @property
    def used(self) -> pd.DataFrame:
        return self.orders[self.orders.left_out == ""]

    @cached_property
    def monthly(self) -> np.ndarray:
        used = self.used
        return np.bincount(used.month, used.spend, self.age).astype(float)

    def without(self, orders: Any, why: str) -> "History":
        left_out = self.orders.left_out.mask(np.asarray(orders) & (self.orders.left_out == ""), why)
        return replace(self, orders=self.orders.assign(left_out=left_out))

    def without_months(self, months: Any, why: str) -> "History":
        """The same records with some months treated as unknown."""
        known = self.known & ~np.isin(np.arange(self.age), months)
        return replace(self.without(self.orders.month.isin(months), why), known=known)

    def size_of(self, other: "History") -> float:
        """Another asset's cost over this one's, at the ages both have on record."""
        shared = min(self.age, other.age)
        both = self.known[:shared] & other.known[:shared]
        own, theirs = self.monthly[:shared][both].sum(), other.monthly[:shared][both].sum()
        if min(own, theirs) <= 0:
            raise InputError(
                f"{other.asset!r} has no costs at ages that {self.asset!r} has. Take it out of pool_with."
            )
        return float(theirs / own)

    def observations(self) -> tuple[np.ndarray, np.ndarray]:
        """Total cost and machine-months on record at each age, pooled assets scaled to this one's level."""
        cost, exposure = np.zeros((2, max(history.age for history in (self, *self.pool))))
        for history, size in [(self, 1.0), *((other, self.size_of(other)) for other in self.pool)]:
            cost[: history.age] += history.monthly / size
            exposure[: history.age] += history.known
        return cost, exposure

    @property
    def by_year(self) -> pd.DataFrame:
        """Spend by year of age and kind of work, with the months on record."""
        used, years = self.used, -(-self.age // 12)
        table = pd.DataFrame(
            {
                "year": np.arange(1, years + 1),
                "months": np.bincount(np.arange(self.age) // 12, self.known).astype(int),
            }
        )
        for kind in ("corrective", "preventive", "unknown"):
            table[kind] = np.bincount(used.month // 12, used.spend * (used.kind == kind), years)
        table["total"] = table.corrective + table.preventive + table.unknown
        return table[table.months > 0]


def choose_asset(orders: pd.DataFrame, asset: str | None) -> str:
    names = sorted(orders.asset.unique())
    if asset is None and len(names) > 1:
        raise InputError(f"The file holds {len(names):,} assets. Set asset to one of: {listing(names)}.")
    matches = [name for name in names if asset is None or name.casefold() == asset.strip().casefold()]
    if not matches and len(names) == 1:
        raise InputError(
            f"Every order is for {names[0]!r}, not {asset!r}. Leave asset out, "
            "or name the asset column in columns."
        )
    if not matches:
        raise unknown("asset", asset, names)
    return matches[0]


def _meter_months(
    orders: pd.DataFrame, start: pd.Timestamp, per_month: float | None
) -> tuple[np.ndarray, float]:
    """Age as months of average use. Orders with no reading take one interpolated by date."""
    read = orders[orders.meter > 0].sort_values(["date", "meter"]) if "meter" in orders else orders[:0]
    if len(read) < 2 or read.meter.min() == read.meter.max() or read.date.min() == read.date.max():
        raise InputError(
            "age_by = 'meter' needs a meter column with readings on two dates or more. Name it in columns."
        )
    back = read.meter < 0.98 * read.meter.cummax()
    if back.any():
        raise InputError(
            f"The meter runs backwards at line {read.line[back].iloc[0]}. "
            "Add the old meter's total to later readings."
        )
    days, read_days = ((table.date - start).dt.days.to_numpy() for table in (orders, read))
    per_day = np.ptp(read.meter) / np.ptp(read_days)
    beyond = days - np.clip(days, read_days[0], read_days[-1])
    meter = np.maximum(np.interp(days, read_days, read.meter.cummax()) + beyond * per_day, 0)
    per_month = per_month or float(per_day * 365.25 / 12)
    return (meter // per_month).astype(int), per_month


def build_history(
    orders: pd.DataFrame,
    asset: str | None,
    *,
    in_service: str | None = None,
    records_end: str | None = None,
    price_index: pd.Series | None = None,
    age_by: str = "calendar",
    pool_with: Sequence[str] = (),
    meter_per_month: float | None = None,
) -> History:
    """One asset's history from a whole export, whose first date is where the records begin."""
    asset = choose_asset(orders, asset)
    own = orders[orders.asset == asset].sort_values(["date", "line"], ignore_index=True)
    start = own.date.min() if in_service is None else day("in_service", in_service)
    end = own.date.max() if records_end is None else day("records_end", records_end)
    notes = [f"No in-service date was given, so age counts from the first order, on {start.date()}."] * (
        in_service is None
    )
    notes += [f"Today is taken as {end.date()}, the date of the last order; records_end changes that."] * (
        records_end is None
    )
    inside = own.date.between(start, end)
    if not inside.any():
        raise InputError(
            f"{asset!r} has no orders from {start.date()} to {end.date()}. Check in_service and records_end."
        )
    own["left_out"] = np.where(inside, "", "Dated before service began or after the records end")
    own["spend"] = own.cost
    if price_index is not None:
        years = own.date.dt.year.where(inside, end.year)
        if missing := sorted({*years, end.year} - set(price_index.index)):
            raise InputError(f"The price index has no value for {listing(missing)}. Add those years.")
        own["spend"] = own.cost * price_index[end.year] / years.map(price_index)
        notes.append(f"Costs are in the prices of {end.year}.")
    if age_by == "meter":
        own["month"] = 0
        own.loc[inside, "month"], meter_per_month = _meter_months(own[inside], start, meter_per_month)
        first, age = own.month[inside].min(), own.month[inside].max() + 1
        notes[: in_service is None] = [
            f"Age is the meter reading, counted in years of {12 * meter_per_month:,.0f} units."
        ]
    else:
        own["month"] = month_of(own.date) - month_of(start)
        first, age = (
            max(month_of(orders.date.min()) - month_of(start), 0),
            month_of(end) - month_of(start) + 1,
        )
    if age > MAX_AGE_MONTHS:
        raise InputError(
            f"{asset!r} would be {age / 12:.0f} years old; the limit is 100. "
            "Look for a mistyped date or reading."
        )
    others = dict.fromkeys(choose_asset(orders, str(name)) for name in pool_with)
    pool = tuple(
        build_history(orders, name, price_index=price_index, age_by=age_by, meter_per_month=meter_per_month)
        for name in others
        if name != asset
    )
    return History(asset, own, np.arange(age) >= first, start, end, notes, meter_per_month, pool)
