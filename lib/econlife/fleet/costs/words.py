"""A fleet's prices, and the doubts about its records, in sentences."""

import pandas as pd

from econlife.display.text import count, joined, money, percent, plural
from econlife.errors import Caution
from econlife.fleet.costs.model import CostModel

# These thresholds decide when a caution is given. Both were set by judgement.
UNUSED_COST_SHARE = 0.05  # One is given if more than this share of the orders' cost is not used.
NO_ORDERS_SHARE = 0.2  # One is given if more than this share of the machines have no orders.


def named_machines(assets: pd.DataFrame) -> str:
    return joined(assets.asset, 5)


def about_machines(sentence: str, assets: pd.DataFrame, brief: str = "") -> str:
    """A caution whose reach is what these machines would cost to replace."""
    return Caution(sentence, float(assets.price.sum()), brief)


def record_doubts(costs: CostModel, currency: str) -> list[str]:
    """What in the records or the prices could change the plan."""
    said = []
    active = costs.assets[costs.assets.active]
    if costs.prices.source == "assumed" and costs.prices.updated:
        said.append(
            "The register has prices as paid, and too few like machines to show their rise. "
            f"They are raised by an assumed {percent(costs.prices.growth)} a year; "
            "set price_growth, or give prices in classes."
        )
    if costs.prices.were_found_paid:
        said.append(
            "The register's prices rise with the date, so they are taken as paid and brought up to date. "
            "If they are today's, set price_growth to 0."
        )
    if len(too_old := costs.assets[costs.assets.is_too_old]):
        sentence = f"Not planned, as over a century old: {named_machines(too_old)}. Check the dates."
        said.append(about_machines(sentence, too_old))
    if len(other_unit := active[active.has_other_unit]):
        sentence = (
            "Hours and distance cannot be compared, so these go by the calendar, "
            f"unlike the rest of their class: {named_machines(other_unit)}."
        )
        said.append(about_machines(sentence, other_unit))
    if costs.unmatched_classes:
        said.append(f"Listed in classes, but matching no machine: {joined(costs.unmatched_classes, 5)}.")
    if (records := costs.records) is None:
        return said
    if records.end < costs.today:
        said.append(
            f"The orders stop on {records.end.date()}, so the time from then to {costs.today.date()} "
            "is taken as unrecorded, not as free of cost."
        )
    if len(misdated := records.misdated):
        sentence = (
            f"Left out as misdated, far from all other orders: {plural('line', len(misdated))} "
            f"{joined(misdated.line, 5)}, for {money(misdated.cost.sum(), currency)}."
        )
        said.append(Caution(sentence, misdated.cost.sum()))
    if lines := records.mistyped_lines:
        sentence = (
            f"Meter readings that do not fit are left out: {plural('line', len(lines))} {joined(lines, 5)}."
        )
        said.append(Caution(sentence, reach=0))  # the readings on either side stand in
    lost = records.unregistered.spend.sum() + records.out_of_service[1]
    if lost > UNUSED_COST_SHARE * (total := lost + costs.assets.spend.sum()):
        said.append(
            f"{percent(lost / total, 0)} of the orders' cost is not used: "
            "its machines are not in the register, or it is dated outside their service or the records."
        )
    if len(gone := costs.assets[costs.assets.is_gone]):
        latest_first = gone.sort_values("last_order", ascending=False, kind="stable")
        sentence = (
            f"Taken as gone, after far longer than usual with no order: {count(len(gone), 'machine')} "
            f"({named_machines(latest_first)}). Name any that you still have in still_in_service."
        )
        said.append(about_machines(sentence, gone))
    if (active.orders == 0).mean() > NO_ORDERS_SHARE:
        said.append(
            f"{(active.orders == 0).sum():,} of the {len(active):,} machines have no orders, "
            "so the upkeep in the plan leaves them out."
        )
    return said


def prices(costs: CostModel) -> str:
    """How the prices were brought up to date."""
    found = costs.prices
    if not found.updated:
        return "Prices are taken as today's prices of new machines."
    source = {"stated": "as stated", "register": "as like machines' prices in the register rose"}
    words = (
        f"For {count(found.updated, 'machine')} the price is one once paid. It is raised by "
        f"{percent(found.growth, 1)} a year, {source.get(found.source, 'by assumption')}"
    )
    if found.from_recent:
        words += f"; {found.from_recent:,} of them take their class's price of the last three years"
    return f"{words}. price_growth, or a price in classes, changes that."
