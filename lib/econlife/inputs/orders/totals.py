"""Records that are not dated orders: totals by year or month, and costs by meter reading."""

import numpy as np
import pandas as pd

from econlife.inputs.orders.coverage import month_of

NOTIONAL_START = pd.Timestamp("2000-01-01")  # of machines whose records have no dates

# For records by meter that do not say how fast it runs. All of these are set by judgement.
USUAL_HOURS = 2_000.0  # a year
USUAL_DISTANCE = 20_000.0  # miles or kilometres a year
MOST_HOURS = 60_000  # a meter that reads higher is taken to count distance
LONGEST_NOTIONAL_DAYS = 200 * 365  # a wild reading is capped here, so that it still gives a valid date


def period_months(orders: pd.DataFrame) -> int:
    """The months that each total covers, or 0 for dated work orders."""
    return int(orders.period_months.max()) if "period_months" in orders and len(orders) else 0


def last_day(orders: pd.DataFrame) -> pd.Series:
    """The last day that each row covers."""
    if not period_months(orders):
        return orders.date
    after = (month_of(orders.date) + np.maximum(orders.period_months.to_numpy(), 1)).astype("datetime64[M]")
    return pd.Series(after.astype("datetime64[s]") - np.timedelta64(1, "D"), orders.index)


def by_month(orders: pd.DataFrame, start: pd.Series, end: pd.Timestamp | None) -> pd.DataFrame:
    """Each total as equal rows for the months in which the machine was in service and on record.

    `start` is the in-service date for each row, or NaT. `share` says what part of its total a row is.
    """
    if not period_months(orders):
        return orders
    first = month_of(orders.date)
    last = month_of(last_day(orders))
    begins = np.where(start.isna(), first, month_of(start.fillna(orders.date)))
    first = np.where(begins <= last, np.maximum(first, begins), first)
    if end is not None:
        last = np.where(month_of(end) >= first, np.minimum(last, month_of(end)), last)
    months = last - first + 1
    rows = np.repeat(np.arange(len(orders)), months)
    offset = np.arange(len(rows)) - np.repeat(np.cumsum(months) - months, months)
    month = first[rows] + offset
    days = month.astype("datetime64[M]").astype("datetime64[s]")
    spread = orders.iloc[rows].reset_index(drop=True)
    spread["date"] = np.where(month == begins[rows], np.fmax(days, start.to_numpy()[rows]), days)
    spread["share"] = 1 / months[rows]
    spread["cost"] *= spread.share
    if "meter" in spread:  # it was read at the end of the period
        spread["meter"] = spread.meter.where(month == last[rows])
    return spread


def rows_in(orders: pd.DataFrame) -> int:
    """How many rows the file had for these orders, before `by_month` spread its totals."""
    return round(orders.share.sum()) if "share" in orders else len(orders)


def usual_use(readings: pd.Series) -> float:
    """A year's use to assume where the records do not tell it."""
    return USUAL_HOURS if readings.max() <= MOST_HOURS else USUAL_DISTANCE


def on_notional_dates(orders: pd.DataFrame, use_per_year: float) -> pd.DataFrame:
    """Each cost on the day on which a machine in steady use would have shown its reading."""
    days = np.clip(orders.meter / use_per_year * 365.25, 0, LONGEST_NOTIONAL_DAYS).astype(int)
    return orders.assign(date=(NOTIONAL_START + pd.to_timedelta(days, "D")).astype("datetime64[s]"))
