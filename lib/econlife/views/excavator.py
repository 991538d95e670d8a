"""The bucket wheel excavator study in words, tables and figures."""

from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from econlife.models.excavator import Excavator
from econlife.models.fitting import CurveFit
from econlife.models.life import EconomicLife
from econlife.views import life
from econlife.views.figures import Chart, chart, styled, view_of
from econlife.views.outcome import DISCOUNT_RATE, Control, Outcome, amount
from econlife.views.tables import Table, table
from econlife.views.text import ORANGE, Block, answer, count, money, percent, say


def _present(machine: Excavator, p: SimpleNamespace) -> str:
    if not p.current_age:
        return ""
    return life.in_service(machine.in_service(p.current_age), p.current_age, p.currency)


def verdict(machine: Excavator, p: SimpleNamespace, fits: list[CurveFit]) -> Block:
    headline = life.sentence(machine.life, "year", p.currency, fits)
    if life.doubt(machine.life, "year", fits):
        advice = (
            "Keep the machine, and extend the data or search_years. "
            "The figures below illustrate the trend only."
        )
        return answer(headline, advice)
    terms = (
        f"A new machine costs {money(machine.price, p.currency)}, "
        f"and money is discounted at {percent(p.discount_rate)} a year."
    )
    if p.tax_rate:
        terms += f" Costs are after tax at {percent(p.tax_rate)}."
    return answer(headline, _present(machine, p), life.deviating(machine.life, "year", p.currency, 5), terms)


@styled
def rates(rows: pd.DataFrame, currency: str) -> list[Chart | Table]:
    """Figures 3 and 4 and Table 1."""
    figure, panels = chart(
        "Total and average cost at each discount rate",
        ["Age at replacement (years)"] * 2,
        f"Total cost F ({currency})",
        3.5,
    )
    panels[1].set_ylabel(f"Average cost G ({currency} a year)")
    best = rows[rows.optimal]
    columns = {"Age (years)": rows.life.unique()}
    for index, (rate, own) in enumerate(rows.groupby("rate", sort=False)):
        style = ("-", "--", ":", "-.")[index % 4]
        for name, axes in (("G", panels[1]), ("F", panels[0])):
            axes.plot(own.life, own[name], style, label=percent(rate))
            columns[f"{name} at {percent(rate)}"] = own[name]
    for axes, name in zip(panels, "FG", strict=True):
        axes.plot(best.life, best[name], "o", color="black", mfc=ORANGE, label="Lowest")
        lowest = rows.groupby("rate")[name].min().dropna()
        if len(lowest) and lowest.min() > 0:
            axes.set_ylim(0.8 * lowest.min(), 1.5 * lowest.max())
    optimal = rows.groupby("life").optimal.any()
    return [
        figure.with_legend(6),
        table(
            "G and F by age and rate",
            columns,
            bold=optimal,
            note=f"In {currency}. Bold rows hold a rate's lowest cost.",
        ),
    ]


def liquidation_text(machine: Excavator, currency: str) -> Block:
    if not np.any(machine.liquidation):
        return say("No liquidation value is set here, so the two readings agree.")

    def optimum(found: EconomicLife) -> str:
        if found.at_boundary:
            return "no minimum"
        return f"{count(found.life, 'year')} at {money(found.cost, currency)} a year"

    sound = optimum(machine.life)
    printed = optimum(machine.life_as_printed)
    return say(f"With the sale at the end of the last year: {sound}. By Eq. 11 as printed: {printed}.")


def variant_b(machine: Excavator, p: SimpleNamespace) -> Table:
    step = 5 if machine.life.life >= 15 else 2
    ages = sorted({*range(step, machine.life.life + step + 1, step), p.current_age} - {0})
    sound = [machine.in_service(age) for age in ages]
    columns: dict[str, Any] = {
        "Age now (years)": ages,
        "Years left by Eq. 12": map(machine.variant_b, ages),
        "Years left, sound comparison": [
            None if found.at_boundary else found.periods_left for found in sound
        ],
        f"Cost of one more year ({p.currency})": [found.cost_of_waiting for found in sound],
    }
    note = "A negative cost is a saving. A dash: the answer lies past the search."
    return table(
        "Years left for a machine in service", columns, bold=[age == p.current_age for age in ages], note=note
    )


def recomputed(machine: Excavator, printed: pd.DataFrame) -> dict[str, float]:
    """The figures to set beside the paper's Table 1."""
    rows = machine.table([0.04, 0.06, 0.08])
    found: dict[str, float] = {}
    errors = [machine.costs(machine.years)["maintenance"] - printed.cost.to_numpy()]
    for rate, own in rows.groupby("rate"):
        percentage = f"{100 * rate:.0f}"
        for name in ("life", "G", "F"):
            found[f"{name}_{percentage}"] = own[own.optimal][name].item()
        for name in ("G", "F"):
            errors.append(own[name].to_numpy() - printed[f"{name}_{percentage}"].to_numpy())
    return found | {"cells": int((np.abs(errors) <= 0.005 + 1e-9).sum())}


def controls(p: SimpleNamespace) -> list[Control]:
    def yearly(name: str, label: str, times: float) -> Control:
        return amount(name, label, p.price, times, value=float(np.mean(getattr(p, name))))

    return [
        amount("price", f"Price of a new machine ({p.currency})", p.price),
        DISCOUNT_RATE,
        Control("maintenance_factor", "Maintenance (% of the trend)", (0, 300, 5), 100),
        yearly("urgent_repairs", f"Urgent repairs ({p.currency} a year)", 0.2),
        yearly("downtime", f"Cost of downtime ({p.currency} a year)", 0.2),
        yearly("liquidation_value", f"Liquidation value ({p.currency})", 0.5),
        Control("current_age", "Age of the present machine (years)", (0, p.search_years, 1)),
    ]


def outcome(machine: Excavator, p: SimpleNamespace, fits: list[CurveFit]) -> Outcome:
    found = machine.life
    sure = not life.doubt(found, "year", fits)
    decision = machine.in_service(p.current_age) if p.current_age and sure else None
    figures: dict[str, tuple[str, float | None]] = {
        "life": ("Economic life (years)", found.life if sure else None),
        "cost": (f"Average cost ({p.currency} a year)", found.cost if sure else None),
        "years_left": (
            "Years left for the present machine",
            decision.periods_left if decision and not decision.at_boundary else None,
        ),
    }
    words = life.sentence(found, "year", p.currency, fits)
    if decision:
        words += f" {life.in_service(decision, p.current_age, p.currency)}"
    return Outcome(
        words,
        figures,
        x=np.arange(1, len(found.curve) + 1),
        y=found.curve,
        labels=("Age at replacement (years)", f"Average cost ({p.currency} a year)"),
        point=(found.life, found.cost) if sure else None,
        y_range=view_of(found),
    )
