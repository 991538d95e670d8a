"""The drilling machine study in tables."""

import pandas as pd

from econlife.display.tables import Columns, Table, table
from econlife.display.text import Block, count, joined, say
from econlife.papers.drilling.model import Regression
from econlife.papers.drilling.words import CRITERIA, LABELS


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
    note = f"In {currency}. Labour includes bought-in services." if len(parts) > 1 else f"In {currency}."
    return table(
        "Synthetic work orders by year" if is_synthetic else "Work orders by year", columns, note=note
    )


def regression_table(regressions: dict[str, Regression | None]) -> Table | Block:
    found = {CRITERIA[name]: regression for name, regression in regressions.items() if regression}
    if not found:
        return say("No regression is shown: most scenarios have no minimum inside the search.")
    terms = [
        "Intercept (months)",
        *(f"{label.removesuffix(' (%)')} (months per 1%)" for label in LABELS.values()),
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
        f"Worth paying extra ({currency})": worth.extra_price,
        "Share of the price (%)": 100 * worth.share,
    }
    return table("What less maintenance is worth", columns, decimals={"Share of the price (%)": 1})
