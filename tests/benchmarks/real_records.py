"""The public records on which the advice is judged. docs/performance.md credits them."""

import numpy as np
import pandas as pd

import econlife

# The records hold none of these figures, so they are assumed.
EXCAVATOR_PRICE = 3_000_000
VEHICLE_PRICE = 40_000
COST_OF_A_VEHICLE_ORDER = 500.0

VEHICLES = 60
LAST_YEAR_OF_OLDER_PLANTS = 1985


def excavators(folder):
    """Each machine's orders, by its name."""
    orders = econlife.read_work_orders(folder / "excavators" / "raw.csv").orders
    return {name: own[["date", "cost"]] for name, own in orders.groupby("asset")}


def vehicles(folder):
    """The first by name with at least 40 orders, over more than six years."""
    orders = pd.read_csv(folder / "cincinnati" / "orders.csv", dtype={"asset": str}, parse_dates=["date"])
    chosen = {}
    for name, own in orders.groupby("asset"):
        days_on_record = (own.date.max() - own.date.min()).days
        if len(own) >= 40 and days_on_record > 6 * 365:
            chosen[name] = own[["date"]].assign(cost=COST_OF_A_VEHICLE_ORDER)
        if len(chosen) == VEHICLES:
            break
    return chosen


def plants(folder, are_older):
    """Each power plant's upkeep by year, with the year it was built and its book cost."""
    upkeep = pd.read_csv(folder / "plants" / "upkeep.csv")
    is_older = upkeep.built <= LAST_YEAR_OF_OLDER_PLANTS
    return dict(list(upkeep[is_older == are_older].groupby("asset")))


def sales(folder):
    """Seattle's auction sales. The price when new is the median paid for like vehicles still in its fleet."""
    likeness = ["Year", "Make", "Model", "Description"]
    fleet = pd.read_csv(folder / "seattle" / "register.csv")
    paid = pd.to_numeric(fleet.InServiceCost.str.removeprefix("$"), errors="coerce")
    price_new = fleet.assign(price_new=paid)[paid > 1000].groupby(likeness).price_new.median()
    sold = pd.read_csv(folder / "seattle" / "sold.tsv", sep="\t", parse_dates=["SaleDate"])
    sold = sold.join(price_new, on=likeness, how="inner")
    middle_of_model_year = sold.Year + 0.5
    sold["age"] = np.round(sold.SaleDate.dt.year + sold.SaleDate.dt.dayofyear / 365 - middle_of_model_year, 2)
    sold = sold.rename(columns={"SalePrice": "sale_price"}).query("sale_price > 0 and age > 0")
    return sold[["age", "sale_price", "price_new"]].reset_index(drop=True)
