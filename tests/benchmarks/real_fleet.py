"""A city's fleet, planned from its orders up to a year's end, beside what the city then did."""

import os
from pathlib import Path

import pandas as pd

import econlife
from benchmarks.real_records import COST_OF_A_VEHICLE_ORDER, VEHICLE_PRICE


def all_orders(folder):
    orders = pd.read_csv(folder / "cincinnati" / "orders.csv", dtype={"asset": str}, parse_dates=["date"])
    return orders.assign(cost=COST_OF_A_VEHICLE_ORDER)


def records_up_to(folder, year):
    """A register that nobody pruned, in which each machine is new at its first order, and the orders."""
    orders = all_orders(folder).query("date.dt.year <= @year")
    register = orders.groupby("asset").date.min().rename("in_service").reset_index()
    return register.assign(price=VEHICLE_PRICE), orders


def comparisons(folder, year):
    """By name: the plan's figure, the real one, and the limits of their ratio."""
    plan = econlife.plan_fleet(*records_up_to(folder, year), records_end=f"{year}-12-31")
    orders = all_orders(folder)
    years = orders.date.dt.year.groupby(orders.asset)
    first, last = years.min(), years.max()
    return {
        "machines in use": (len(plan.machines), ((first <= year) & (last >= year)).sum(), (0.8, 1.2)),
        "upkeep next year": (
            plan.table.upkeep[0],
            orders.cost[orders.date.dt.year == year + 1].sum(),
            (0.85, 1.15),
        ),
        "bought in four years": (
            plan.table.replacements[:4].sum(),
            first.between(year + 1, year + 4).sum(),
            (0.5, 2),
        ),
    }


def rows():
    if not os.environ.get("ECONLIFE_PUBLIC_DATA"):
        yield "A city's fleet", "skipped: ECONLIFE_PUBLIC_DATA is not set", "", None
        return
    folder = Path(os.environ["ECONLIFE_PUBLIC_DATA"])
    found = [comparisons(folder, year) for year in range(2011, 2019)]
    for name, (_, _, (low, high)) in found[0].items():
        ratios = [each[name][0] / each[name][1] for each in found]
        yield (
            f"A city's fleet, planned at the end of 2011 to 2018: {name}",
            f"{min(ratios):.2f} to {max(ratios):.2f} of the real figure",
            f"{low} to {high}",
            bool(low <= min(ratios) and max(ratios) <= high),
        )
