"""Forecasts from real records up to a date, against what was then spent; and resale against real sales."""

import os
from pathlib import Path

import numpy as np
import pandas as pd

import econlife
from benchmarks import real_records

FOLDS = 5


def monthly_totals(orders):
    return orders.set_index("date").cost.resample("MS").sum()


def compared(found, years_before, years_after):
    """One forecast. Amounts are in the machine's mean year, so that large machines do not outweigh small."""
    low, high = found.next_year_interval
    amounts = pd.Series(
        {
            "forecast": found.next_year_cost,
            "low": low,
            "high": high,
            "last_year": years_before[-1],
            "mean_of_three": years_before[-3:].mean(),
            "spent": years_after[0],
            "forecast_for_three": found.upkeep_ahead.loc[1:3].sum(),
            "spent_in_three": years_after[:3].sum() if len(years_after) >= 3 else np.nan,
        }
    )
    return amounts / np.r_[years_before, years_after].mean()


def forecasts_from_orders(machines, price, months_apart):
    """From two years on record, for as long as a year is still to come."""
    forecasts = []
    for orders in machines.values():
        monthly = monthly_totals(orders)
        for known in range(24, len(monthly) - 11, months_apart):
            today = monthly.index[known]
            yesterday = (today - pd.Timedelta(days=1)).date()
            found = econlife.assess_asset(orders[orders.date < today], price=price, records_end=yesterday)
            year_starts = range(known % 12, len(monthly) - 11, 12)
            years = np.array([monthly.iloc[start : start + 12].sum() for start in year_starts])
            forecasts.append(compared(found, years[: known // 12], years[known // 12 :]))
    return pd.DataFrame(forecasts)


def forecasts_from_years(plants):
    """Every second year, from three years on record."""
    forecasts = []
    for plant in plants.values():
        years = plant.cost.to_numpy(float)
        for known in range(3, len(plant), 2):
            found = econlife.assess_asset(
                plant[["year", "cost"]].head(known),
                price=plant.book_cost.iloc[known - 1],
                in_service=f"{plant.built.iloc[0]}-07-01",
            )
            forecasts.append(compared(found, years[:known], years[known:]))
    return pd.DataFrame(forecasts)


def error_share(forecast, spent):
    return (forecast - spent).abs().sum(skipna=False) / spent.sum()


def forecast_rows(name, table):
    ours, last_year, mean_of_three = (
        error_share(table[rule], table.spent) for rule in ("forecast", "last_year", "mean_of_three")
    )
    yield (
        f"{name}: error next year, in {len(table)} forecasts",
        f"{ours:.1%}; same as last year {last_year:.1%}; mean of three years {mean_of_three:.1%}",
        "below both rules",
        ours < min(last_year, mean_of_three),
    )
    far = table.dropna()
    ours = error_share(far.forecast_for_three, far.spent_in_three)
    rule = error_share(3 * far.mean_of_three, far.spent_in_three)
    yield (
        f"{name}: error over three years",
        f"{ours:.1%}; mean of three years {rule:.1%}",
        "below the rule",
        ours < rule,
    )
    bias = table.forecast.sum() / table.spent.sum() - 1
    yield f"{name}: bias", f"{bias:+.1%}", "within 12%", abs(bias) <= 0.12
    held = table.spent.between(table.low, table.high).mean()
    yield f"{name}: the 90% range holds", f"{held:.1%}", "84-97%", 0.84 <= held <= 0.97


def exports_of(orders):
    """The same spending as orders, as two lines an order, and as totals by month and by year."""
    lines = pd.concat([orders.assign(cost=share * orders.cost) for share in (0.7, 0.3)], ignore_index=True)
    monthly = monthly_totals(orders)
    yearly = monthly.groupby(monthly.index.year).sum()
    return [
        orders,
        lines,
        pd.DataFrame({"month": monthly.index.strftime("%b %Y"), "cost": monthly.to_numpy()}),
        pd.DataFrame({"year": yearly.index, "cost": yearly.to_numpy()}),
    ]


def forms_row(excavators):
    ratios, gaps = [], []
    for orders in excavators.values():
        year = orders.date.dt.year
        whole_years = orders[(year > year.min()) & (year < year.max())]
        dates = {"in_service": f"{year.min()}-01-01", "records_end": f"{year.max() - 1}-12-31"}
        found = [
            econlife.assess_asset(export, price=real_records.EXCAVATOR_PRICE, **dates)
            for export in exports_of(whole_years)
        ]
        costs = [each.next_year_cost for each in found]
        ratios.append(max(costs) / min(costs))
        gaps.append(np.ptp([each.probability_replace_now for each in found]))
    return (
        "The excavators in four forms of export",
        f"forecasts {max(ratios):.2f}× apart, and chances {100 * max(gaps):.0f} points",
        "1.25×, and 20 points",
        max(ratios) <= 1.25 and max(gaps) <= 0.2,
    )


def resale_rows(sales):
    """Each fifth of the sales is priced from the others."""
    share = sales.sale_price / sales.price_new
    fitted = pd.Series(np.nan, sales.index)
    mean_share = pd.Series(np.nan, sales.index)
    for fold in range(FOLDS):
        is_held_out = sales.index % FOLDS == fold
        fitted[is_held_out] = econlife.fit_resale(sales[~is_held_out]).share_at(sales.age[is_held_out])
        mean_share[is_held_out] = share[~is_held_out].mean()
    ours, rule = error_share(fitted, share), error_share(mean_share, share)
    yield (
        f"Fitted resale: error in {len(sales)} sales",
        f"{ours:.1%}; the mean share {rule:.1%}",
        "no more than the mean share's",
        ours <= rule,
    )
    bias = econlife.resale_curve().share_at(sales.age).sum() / share.sum() - 1
    yield "Default resale: bias", f"{bias:+.1%}", "within 35%", abs(bias) <= 0.35


def rows():
    if not os.environ.get("ECONLIFE_PUBLIC_DATA"):
        yield "Real records", "skipped: ECONLIFE_PUBLIC_DATA is not set", "", None
        return
    folder = Path(os.environ["ECONLIFE_PUBLIC_DATA"])
    excavators = real_records.excavators(folder)
    vehicles = real_records.vehicles(folder)
    yield from forecast_rows("Excavators", forecasts_from_orders(excavators, real_records.EXCAVATOR_PRICE, 6))
    yield from forecast_rows("City vehicles", forecasts_from_orders(vehicles, real_records.VEHICLE_PRICE, 24))
    for name, are_older in {"Older plants": True, "Plants built since 1986": False}.items():
        yield from forecast_rows(name, forecasts_from_years(real_records.plants(folder, are_older)))
    yield forms_row(excavators)
    yield from resale_rows(real_records.sales(folder))
