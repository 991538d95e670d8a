"""An export and a register in a sentence each."""

import pandas as pd

from econlife.display.readings import SYNTHETIC
from econlife.display.text import Block, count, money, say
from econlife.inputs.assets.register import Register
from econlife.inputs.orders.totals import last_day, period_months
from econlife.inputs.orders.work_orders import WorkOrders
from econlife.inputs.tables.reading import Reading


def row_noun(orders: pd.DataFrame) -> str:
    """What one row of the export is called: an order, or a total for some period."""
    periods = {0: "order", 1: "monthly total", 3: "quarterly total", 12: "yearly total"}
    return periods.get(period_months(orders), "total")


def caveat(reading: Reading) -> str:
    """What must be said wherever an answer from this file is shown, besides its cautions."""
    return SYNTHETIC if reading.is_synthetic else ""


def summary(export: WorkOrders, currency: str) -> Block:
    orders = export.orders
    if orders.date.isna().all():
        coverage = f"up to {orders.meter.max():,.0f} on the meter"
    else:
        coverage = f"from {orders.date.min().date()} to {last_day(orders).max().date()}"
    left_out = count(len(export.left_out), "row")
    if export.left_out.amount.notna().any():
        left_out += f", for {money(export.left_out.amount.sum(), currency)}"
    return say(
        f"Read from {export.name}: {count(len(orders), row_noun(orders))} "
        f"for {count(orders.asset.nunique(), 'asset')}, {coverage}, "
        f"costing {money(orders.cost.sum(), currency)} in all. "
        + (f"That leaves out {left_out}." if len(export.left_out) else "Every row was read.")
    )


def register_summary(register: Register) -> Block:
    assets = register.assets
    words = (
        f"Read from {register.name}: {count(len(assets), 'machine')} "
        f"in {count(assets['class'].nunique(), 'class')}, which entered service "
        f"from {assets.in_service.min().year} to {assets.in_service.max().year}."
    )
    if retired := int(assets.retired.notna().sum()):
        words += f" Of these, {retired:,} have a date of retirement."
    return say(words)
