"""Forecasts of next year's cost for five real excavators, against what they went on to spend."""

import os
from pathlib import Path

import pandas as pd

import econlife

WORK = "Error in next year's cost, real excavators"
TARGET = "below same as last year"
# The records give no price or resale value, so these are assumed.
ASSUMED = {"price": 3_000_000, "discount_rate": 0.08, "resale_decline": 0.3}


def forecast_table(path):
    """A row for each forecast: twice a year, once a machine has two years on record and one still to come."""
    forecasts = []
    for asset, orders in econlife.read_work_orders(path).orders.groupby("asset"):
        monthly = orders.set_index("date").cost.resample("MS").sum()
        for known in range(24, len(monthly) - 11, 6):
            today = monthly.index[known]
            yesterday = (today - pd.Timedelta(days=1)).date()
            found = econlife.assess_asset(orders[orders.date < today], records_end=str(yesterday), **ASSUMED)
            forecasts.append(
                {
                    "asset": asset,
                    "date": today,
                    "forecast": found.next_year_cost,
                    "last_year": monthly.iloc[known - 12 : known].sum(),
                    "spent": monthly.iloc[known : known + 12].sum(),
                }
            )
    return pd.DataFrame(forecasts)


def error_share(forecast, spent):
    return (forecast - spent).abs().sum(skipna=False) / spent.sum()


def rows():
    folder = os.environ.get("ECONLIFE_PUBLIC_DATA")
    if not folder:
        yield WORK, "skipped: ECONLIFE_PUBLIC_DATA is not set", TARGET, None
        return
    table = forecast_table(Path(folder) / "excavators" / "raw.csv")
    ours = error_share(table.forecast, table.spent)
    naive = error_share(table.last_year, table.spent)
    measured = f"{ours:.1%} of the cost in {len(table)} forecasts; same as last year {naive:.1%}"
    yield WORK, measured, TARGET, ours < naive
