"""One machine's history in tables."""

from econlife.display.tables import Table, table
from econlife.display.text import Shown
from econlife.inputs.orders.totals import period_months, rows_in
from econlife.inputs.orders.work_orders import WorkOrders
from econlife.machine.history.charts import KINDS
from econlife.machine.history.history import History
from econlife.machine.history.quality import large_orders
from econlife.machine.records.tables import file_tables

FEWEST_LISTED = 5  # At least this many of the largest orders are listed. It was set by judgement.


def largest(history: History, currency: str, hide_descriptions: bool = False) -> Table | None:
    """The machine's largest orders. None where the rows are totals for periods of over a month."""
    if period_months(history.orders) > 1:
        return None
    top = history.orders.nlargest(max(FEWEST_LISTED, int(large_orders(history).sum())), "cost")
    when = {"Date": top.date.dt.strftime("%Y-%m-%d")} if history.is_dated else {"Meter": top.meter}
    columns = {"Line": top.line.astype(str), **when, f"Cost ({currency})": top.cost}
    if "description" in top and not hide_descriptions:
        columns["Description"] = top.description
    return table("The largest orders", columns)


def reconciliation(export: WorkOrders, history: History, currency: str) -> list[Shown]:
    """Tables that account for every row of the export: analysed, left out, or another asset's."""
    others = export.orders[export.orders.asset != history.asset]
    parts = {"Other assets": (len(others), others.cost.sum())}
    for why, orders in reversed(list(history.orders.groupby("left_out"))):
        parts[f"Left out: {why.lower()}" if why else f"Analysed for {history.asset}"] = (
            rows_in(orders),
            orders.cost.sum(),
        )
    return file_tables(export, parts, currency)


def years_table(history: History, currency: str) -> Table:
    years = history.by_year
    amounts = {label: years[kind] for kind, (label, _) in KINDS.items() if years[kind].any()}
    amounts["Total"] = years.total
    year = "Year of work, by the meter" if history.meter_per_month else "Year of age"
    return table(
        "Cost by year of age",
        {year: years.year, "Months on record": years.months, **amounts},
        decimals=dict.fromkeys(amounts, 0 if years.total.max() >= 1000 else 2),
        note=f"In {currency}. In the figure, a partial year is a narrower bar at its yearly rate.",
    )
