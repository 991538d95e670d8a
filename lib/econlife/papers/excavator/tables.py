"""The bucket wheel excavator study in tables and sentences."""

from dataclasses import replace

import numpy as np
import pandas as pd

from econlife.core.arrays import near_optimal
from econlife.core.discounting import for_ever
from econlife.core.economic_life import EconomicLife
from econlife.display.tables import Columns, Table, table
from econlife.display.text import Prose, Shown, count, in_currency, joined, money, money_label, number, say
from econlife.papers.excavator.model import Excavator

FLAT = 0.005  # of the lowest cost: it gives the ranges that the paper calls flat
PAPERS_RATES = [0.04, 0.06, 0.08]  # of its Table 1
PRINTED_ROUNDING = 0.005 + 1e-9  # that table has two decimals


def recursion(machine: Excavator) -> list[Shown]:
    """Eqs. 1-7 at the best age."""
    found = machine.life
    if not machine.discount_rate or machine.tax_rate:
        why = "leaves out tax" if machine.tax_rate else "has no finite total at a zero rate"
        return [say(f"The recursion {why}, so G alone is used here.")]
    totals = for_ever(found.curve, machine.discount_rate, 1)
    around = [n for n in (found.life - 1, found.life, found.life + 1) if n]
    stops = int(np.argmax(np.diff(totals) > 0)) + 1
    words = (
        "The stopping rule: "
        f"{joined(f'F({n}) = {number(totals[n - 1], _places(totals[n - 1]))}' for n in around)}."
    )
    if stops != found.life:
        words += (
            f" It would stop at {count(stops, 'year')}, a dip that is not the lowest, so every age is tried."
        )
    rows = machine.recursion(found.life)
    columns = {"Year t": rows.year, "Paid in it": rows.paid, "z(t)": rows.z}
    note = (
        f"{in_currency(machine.currency)}. z(1) is F({found.life}). "
        "The first year has the price, and the last the sale."
    )
    return [say(words), table("The recursion, at the best age", columns, note=note, folded=True)]


def _places(total: float) -> int:
    """Enough to tell neighbouring totals apart."""
    return 0 if abs(total) >= 10_000 else 4


def flat_range(costs: pd.Series) -> list[int]:
    """The ages within FLAT of the lowest of these costs, which are by age from 1."""
    first, last = near_optimal(costs.to_numpy(), costs.min() + FLAT * abs(costs.min()))
    return [first + 1, last + 1]


def variant_b(machine: Excavator, current_age: int) -> Table:
    """The years left at each age, by the paper's Eq. 12 and by comparison with a new machine."""
    step = 5 if machine.life.life >= 15 else 2
    ages = sorted({*range(step, machine.life.life + step + 1, step), current_age} - {0})
    like_new = replace(machine, own_costs=None, own_value=None)
    machines = [machine if age == current_age else like_new for age in ages]
    sound = [each.in_service(age) for each, age in zip(machines, ages, strict=True)]
    columns: Columns = {
        "Age now (years)": ages,
        "Years left by Eq. 12": map(Excavator.variant_b, machines, ages),
        "Years left, sound comparison": [
            None if found.at_boundary else found.periods_left for found in sound
        ],
        money_label("Cost of one more year", machine.currency): [found.cost_of_waiting for found in sound],
    }
    note = "A negative cost is a saving. A dash: the answer lies past the search."
    return table(
        "Years left for a machine in service", columns, bold=[age == current_age for age in ages], note=note
    )


def recomputed(machine: Excavator, printed: pd.DataFrame) -> dict[str, object]:
    """The figures to set beside the paper's Table 1."""
    rows = machine.table(PAPERS_RATES)
    found: dict[str, object] = {}
    errors = [machine.costs(machine.years)["maintenance"] - printed.cost.to_numpy()]
    for rate, own in rows.groupby("rate"):
        percentage = f"{100 * rate:.0f}"
        found[f"flat_{percentage}"] = flat_range(own.G)
        for name in ("life", "G", "F"):
            found[f"{name}_{percentage}"] = own[own.optimal][name].item()
        for name in ("G", "F"):
            errors.append(own[name].to_numpy() - printed[f"{name}_{percentage}"].to_numpy())
    return found | {"cells": int((np.abs(errors) <= PRINTED_ROUNDING).sum())}


def liquidation_text(machine: Excavator) -> Prose:
    if not machine.has_liquidation:
        return say("No liquidation value is set here, so the two readings agree.")

    def optimum(found: EconomicLife) -> str:
        if found.at_boundary:
            return "no minimum"
        return f"{count(found.life, 'year')} at {money(found.cost, machine.currency)} a year"

    sound = optimum(machine.life)
    printed = optimum(machine.life_as_printed)
    return say(f"With the sale at the end of the last year: {sound}. By Eq. 11 as printed: {printed}.")
