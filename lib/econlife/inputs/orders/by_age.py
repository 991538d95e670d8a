"""One machine's orders, each placed in the calendar month of its age."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from econlife.errors import Caution, Doubt, InputError, Phrase, listing, unknown
from econlife.inputs.orders.coverage import (
    MAX_AGE_MONTHS,
    MAX_AGE_YEARS,
    Day,
    day,
    first_on_record,
    has_gone_by,
    month_of,
)
from econlife.inputs.orders.span import Span, left_out_by_date, span_of
from econlife.inputs.orders.totals import by_month

# Orders dated before service are a caution, not only a note, above this share of them. Set by judgement.
NOTABLY_EARLY = 0.02


@dataclass(frozen=True, eq=False)
class OrdersByAge:
    """One asset's orders. Each has `month` of age from 0, `spend`, and why it is `left_out`, if it is.

    A month on record with no orders costs nothing. A month that is not on record is unknown.
    """

    asset: str
    orders: pd.DataFrame = field(repr=False)
    known: np.ndarray = field(repr=False)  # whether each month of age, up to now, is on record
    in_service: pd.Timestamp
    end: pd.Timestamp
    notes: list[str]
    cautions: list[Caution]

    @property
    def age(self) -> int:
        """The machine's age now, in months."""
        return len(self.known)

    @property
    def used(self) -> pd.DataFrame:
        return self.orders[self.orders.left_out == ""]

    @cached_property
    def monthly(self) -> np.ndarray:
        """The spend in each month of age."""
        used = self.used
        return np.bincount(used.month, used.spend, self.age).astype(float)


def choose_asset(orders: pd.DataFrame, asset: str | None) -> str:
    """The asset as the file spells it. None will do where the file has only one."""
    names = sorted(orders.asset.unique())
    if asset is None and len(names) > 1:
        remedy = Phrase("Set {asset} to one of: {names}.", names=listing(names))
        raise Doubt.among(f"The file holds {len(names):,} assets.", "asset", names, remedy)
    matches = [name for name in names if asset is None or name.casefold() == str(asset).strip().casefold()]
    if not matches and len(names) == 1:
        raise InputError(
            f"Every order is for {names[0]!r}, not {asset!r}.",
            Phrase("Leave {asset} out, or name the asset column in {columns}."),
        )
    if not matches:
        raise unknown("asset", asset, names)
    return matches[0]


def today_for(own: pd.DataFrame, export: Span) -> pd.Timestamp:
    """Where the export ends, as for a fleet; or where a machine's own orders do, if it went long before."""
    own_end = span_of(own).end
    dates = by_month(own, pd.Series(pd.NaT, own.index, "datetime64[s]"), None).date
    has_gone = has_gone_by(dates[dates <= own_end], export.end)
    return own_end if has_gone or dates.min() > export.end else export.end


def by_calendar(
    orders: pd.DataFrame,
    asset: str,
    in_service: pd.Timestamp | None,
    records_start: pd.Timestamp | None,
    records_end: pd.Timestamp | None,
    export: Span,
) -> OrdersByAge:
    """Place an asset's orders by their dates. A date that is None is taken from those orders."""
    own = orders[orders.asset == asset].sort_values(["date", "line"], ignore_index=True)
    end = records_end or today_for(own, export)
    own = by_month(own, pd.Series(in_service, own.index, "datetime64[s]"), records_end)
    start = in_service or (own.date.min() if records_start else span_of(own).start)
    inside = own.date.between(max(start, records_start or start), end)
    if not inside.any():
        raise InputError(
            f"{asset!r} has no orders from {max(start, records_start or start).date()} to {end.date()}.",
            Phrase("Check {in_service}, {records_start} and {records_end}."),
        )

    notes: list[str] = []
    is_stray = ((own.date < start) & (in_service is None)) | ((own.date > end) & (records_end is None))
    cautions = left_out_by_date(own[is_stray])
    if records_end is None:
        notes.append(
            Phrase(
                "Today is taken as {end}, where the records end; {records_end} changes that.", end=end.date()
            )
        )
    too_early = own[own.date < start]
    if in_service is not None and too_early.cost.any():
        doubt = (
            f"{len(too_early):,} of {asset}'s {len(own):,} orders, for {too_early.cost.sum():,.0f}, "
            f"are dated before it entered service on {start.date()}, and are left out. "
            "That date should be when it was new."
        )
        if len(too_early) > NOTABLY_EARLY * len(own):
            cautions.append(Caution(doubt, kind="before_service"))
        else:
            notes.append(doubt)
    own["left_out"] = np.where(inside, "", "Dated outside its service or the records")
    own["spend"] = own.cost
    own["month"] = month_of(own.date) - month_of(start)
    age = month_of(end) - month_of(start) + 1
    first = month_of(records_start or export.start) - month_of(start)
    if records_start is None:
        months = own.month[inside]
        first = first_on_record(first, months.min(), months.max(), months.nunique())
    check_age(asset, age)
    return OrdersByAge(asset, own, np.arange(age) >= first, start, end, notes, cautions)


def check_age(asset: str, months: float) -> None:
    if months > MAX_AGE_MONTHS:
        raise InputError(
            f"{asset!r} would be {months / 12:,.0f} years old; the limit is {MAX_AGE_YEARS}.",
            Phrase("Look for a mistyped date or meter reading, and check {use_per_year}."),
        )


def register_within(orders: pd.DataFrame) -> pd.DataFrame | None:
    """The in-service dates that an export gives beside its costs."""
    if "in_service" not in orders:
        return None
    dated = orders.dropna(subset="in_service").drop_duplicates("asset")
    return dated[["asset", "in_service"]].assign(retired=pd.NaT).reset_index(drop=True)


def register_entry(register: pd.DataFrame | None, asset: str) -> pd.Series | None:
    if register is None:
        return None
    rows = register[register.asset.str.casefold() == asset.casefold()]
    return rows.iloc[0] if len(rows) else None


def in_service_date(register: pd.DataFrame | None, asset: str, stated: Day | None) -> pd.Timestamp | None:
    """The date that the user stated, or else the register's."""
    if stated is not None:
        return day("in_service", stated)
    entry = register_entry(register, asset)
    return None if entry is None else entry.in_service
