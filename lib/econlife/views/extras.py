"""The costs that an export lacks, and a successor that differs: in words, a table and controls."""

from types import SimpleNamespace
from typing import Any

import pandas as pd

from econlife.models.spell import Extras, Successor
from econlife.views.figures import Chart, chart, styled
from econlife.views.outcome import Control, amount
from econlife.views.tables import Table, table
from econlife.views.text import BLUE, about, count, joined, money, percent

PARTS = {
    "capital": "Value lost, and interest",
    "installation": "Installation",
    "upkeep": "Upkeep",
    "downtime": "Downtime",
    "fuel": "Fuel or energy",
    "tax": "Tax",
}


def assumptions(extras: Extras, successor: Successor, currency: str) -> list[str]:
    counted = {
        "fuel": extras.fuel_per_year and f"fuel or energy of {money(extras.fuel_per_year, currency)} a year",
        "downtime": extras.downtime and f"downtime at {percent(extras.downtime, 0)} of upkeep",
        "installation": extras.installation and f"installation of {money(extras.installation, currency)}",
        "tax": extras.tax_rate
        and f"tax at {percent(extras.tax_rate)}, with allowances over {count(extras.tax_years, 'year')}",
    }
    differences = []
    if successor.price is not None:
        differences.append(f"a price of {money(successor.price, currency)}")
    if successor.upkeep != 1:
        differences.append(f"{percent(successor.upkeep)} of the upkeep")
    if successor.fuel_per_year is not None:
        differences.append(f"fuel or energy of {money(successor.fuel_per_year, currency)} a year")
    said = [
        f"The replacement has {joined(differences)}." if differences else "The replacement is a like machine."
    ]
    if extras.improvement:
        said.append(
            f"A machine costs {percent(extras.improvement)} less in all, "
            "for each year later that it is bought."
        )
    if included := [words for words in counted.values() if words]:
        said.append(f"Counted beside upkeep: {joined(included)}.")
    if missing := [name for name, words in counted.items() if not words]:
        said.append(f"Not counted: {joined(missing)}.")
    return said


def switching(saving: float, currency: str) -> str:
    if saving > 0:
        return (
            f"Switching now would pay if the successor saved another {about(saving, currency)} a year to run."
        )
    return (
        f"Switching now would still pay if the successor cost {about(-saving, currency)} a year more to run."
    )


def parts_table(parts: pd.DataFrame, names: list[str], currency: str) -> Table:
    """`parts` has a column for each machine."""
    shown = parts[parts.any(axis="columns")].rename(index=PARTS)
    shown.loc["In all"] = parts.sum()
    columns = {"Part": shown.index} | {name: shown[column] for name, column in zip(names, shown, strict=True)}
    note = (
        f"Equivalent cost in {currency} a year, "
        "with each machine kept for the whole years that make that lowest."
    )
    return table("What each machine costs a year", columns, bold=shown.index == "In all", note=note)


@styled
def amounts_chart(amounts: dict[str, float], ax: Any) -> Chart:
    figure, axes = chart("Costs beside upkeep", "", "Cost a year", ax=ax)
    axes.bar(range(len(amounts)), amounts.values(), color=BLUE)
    axes.set_xticks(range(len(amounts)), amounts)
    return figure


def controls(p: SimpleNamespace, price: float) -> list[Control]:
    """For those that are set."""
    given = vars(p)
    found = []
    if given.get("successor_price"):
        found.append(amount("successor_price", f"Price of the successor ({p.currency})", p.successor_price))
    if given.get("successor_upkeep", 1) != 1:
        found.append(Control("successor_upkeep", "Its upkeep (% of this kind's)", (0, 200, 5), 100))
    labels = {"fuel_per_year": "Fuel or energy", "successor_fuel_per_year": "The successor's fuel or energy"}
    for name, label in labels.items():
        if given.get(name):
            found.append(amount(name, f"{label} ({p.currency} a year)", given[name]))
    if given.get("installation_cost"):
        found.append(amount("installation_cost", f"Installation cost ({p.currency})", price, 0.3))
    return found
