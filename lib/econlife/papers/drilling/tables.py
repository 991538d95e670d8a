"""The drilling machine study in tables and sentences."""

import pandas as pd

from econlife.core.depreciation import declining_rate
from econlife.display.tables import Columns, Table, table
from econlife.display.text import Prose, count, in_currency, joined, money, money_label, percent, say
from econlife.papers.drilling.model import Machine, Regression

FACTOR_NAMES = {
    "price": "Price increase",
    "operating": "Operating cost reduction",
    "maintenance": "Maintenance reduction",
}
LABELS = {factor: f"{name} (%)" for factor, name in FACTOR_NAMES.items()}
CRITERIA = {"standard": "Standard criterion", "paper": "Paper's method"}


def maintenance_table(orders: pd.DataFrame, currency: str, is_synthetic: bool = True) -> Table:
    """Eqs. 1-3 by year of age, as far as the orders tell their kind and their parts."""
    year = orders.month // 12 + 1
    parts = {"": orders.cost}
    if {"materials", "labour"} <= set(orders):
        parts = {" parts": orders.materials, " labour": orders.labour.fillna(0) + orders.get("services", 0)}
    columns: Columns = {"Year of age": sorted(set(year))}
    for kind, name in (("corrective", "Corrective"), ("preventive", "Preventive"), ("unknown", "Other")):
        for part, amounts in parts.items():
            if (orders.kind == kind).any() and (part or (orders.kind != "unknown").any()):
                columns[name + part] = amounts.where(orders.kind == kind, 0).groupby(year).sum()
    columns["Maintenance cost"] = orders.cost.groupby(year).sum()
    note = f"{in_currency(currency)}."
    if len(parts) > 1:
        note += " Labour includes bought-in services."
    return table(
        "Synthetic work orders by year" if is_synthetic else "Work orders by year", columns, note=note
    )


def regression_table(regressions: dict[str, Regression | None]) -> Table | Prose:
    found = {CRITERIA[name]: regression for name, regression in regressions.items() if regression}
    if not found:
        return say("No regression is shown: most scenarios have no minimum inside the search.")
    terms = [
        "Intercept (months)",
        *(f"{name} (months per 1%)" for name in FACTOR_NAMES.values()),
        "Adjusted R²",
    ]
    columns: Columns = {"Term": terms}
    notes = []
    for name, regression in found.items():
        columns[name] = [*regression.coefficients.values(), regression.r2_adjusted]
        scenarios = count(regression.points, "scenario")
        if regression.at_boundary:
            scenarios += f" ({regression.at_boundary:,} more have no minimum)"
        notes.append(f"{name}: {joined(regression.ranking)} in order of effect, over {scenarios}.")
    decimals = dict.fromkeys(found, 4)
    return table("Regression of the best age", columns, decimals=decimals, note=" ".join(notes))


def worth_table(worth: pd.DataFrame, currency: str) -> Table:
    columns = {
        "Less maintenance (%)": worth.cut,
        money_label("Worth paying extra", currency): worth.extra_price,
        "Share of the price (%)": 100 * worth.share,
    }
    return table("What less maintenance is worth", columns, decimals={"Share of the price (%)": 1})


def resale_text(machine: Machine) -> Prose:
    price = machine.own_price
    end = machine.planned_life
    if machine.resale is None:
        rate = declining_rate(price, machine.scrap, end, machine.first_day)
        fall = (
            f"keeps {percent(machine.first_day)} of that on its first day. "
            f"It then loses {percent(rate)} a month, "
            f"down to a scrap value of {money(machine.scrap, machine.currency)} at month {end}"
        )
    else:
        last_value = machine.flows.salvage[end - 1]
        fall = f"follows your resale curve, to {money(last_value, machine.currency)} at month {end}"
    ownership = machine.ownership(machine.scenario)[0, end - 1]
    return say(
        f"The machine costs {money(price, machine.currency)} and {fall}. "
        f"By then its total ownership cost is {money(ownership, machine.currency)}.",
        f"That includes {money(machine.changeover, machine.currency)} for the changeover."
        if machine.changeover
        else "",
    )


def without_extension(machine: Machine) -> str:
    printed = machine.printed_objective
    if not printed["dip"]:
        return "Without that extension Eq. 12 has no minimum here at all: it only falls."
    lowest = money(printed["value"] or 0, machine.currency)
    dip = f"Without that extension Eq. 12 dips to {lowest} at month {printed['dip']}"
    if not printed["undercut"]:
        return f"{dip}."
    return (
        f"{dip}, peaks at month {printed['peak']} "
        f"and is below the dip again from month {printed['undercut']}."
    )
