"""The bucket wheel excavator study in words, tables and figures."""

from dataclasses import replace
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from econlife.models.arrays import near_optimal
from econlife.models.excavator import Excavator
from econlife.models.fitting import CurveFit
from econlife.models.life import EconomicLife
from econlife.views import life
from econlife.views.figures import Chart, chart, styled, view_of
from econlife.views.outcome import DISCOUNT_RATE, Control, Outcome, amount
from econlife.views.tables import Table, table
from econlife.views.text import ORANGE, Block, answer, count, joined, money, number, percent, say

FLAT = 0.005  # of the lowest cost: it gives the ranges that the paper calls flat


def _present(machine: Excavator, p: SimpleNamespace) -> str:
    if not p.current_age:
        return ""
    return life.in_service(machine.in_service(p.current_age), p.current_age, p.currency)


def _must_go(machine: Excavator, p: SimpleNamespace, fits: list[CurveFit]) -> str:
    """With no economic life, a new machine still costs no more than if kept to the end of the data."""
    if not p.current_age:
        return ""
    years = int(min([machine.years, *(fit.x.max() for fit in fits)]))
    decision = replace(machine, years=years).in_service(p.current_age)
    if not decision.replace_now:
        return ""
    return (
        f"The present machine, aged {count(p.current_age, 'year')}, should be replaced now: "
        "one more year costs "
        f"{money(decision.cost_of_waiting or 0, p.currency)} more than a new one kept only "
        f"{count(years, 'year')}."
    )


def verdict(
    machine: Excavator, p: SimpleNamespace, fits: list[CurveFit], rider: str = "", *more: str
) -> Block:
    """`rider` goes into the headline, and `more` under it."""
    headline = life.sentence(machine.life, "year", p.currency, fits)
    if life.doubt(machine.life, "year", fits):
        if must_go := _must_go(machine, p, fits):
            return answer(f"{must_go} {headline} {rider}".strip(), *more)
        return answer(f"{headline} {rider}".strip(), life.next_step(machine.life, "year", fits), *more)
    discounted = f"discounted at {percent(p.discount_rate)} a year" if p.discount_rate else "not discounted"
    terms = f"A new machine costs {money(machine.price, p.currency)}, and money is {discounted}."
    if p.tax_rate:
        terms += f" Costs are after tax at {percent(p.tax_rate)}."
    headline = " ".join(filter(None, [headline, _present(machine, p), rider]))
    return answer(headline, life.deviating(machine.life, "year", p.currency, 5), *more, terms)


def recursion(machine: Excavator, currency: str) -> list[Block | Table]:
    """Eqs. 1-7 at the best age."""
    found = machine.life
    if not machine.discount_rate or machine.tax_rate:
        why = "leaves out tax" if machine.tax_rate else "has no finite total at a zero rate"
        return [say(f"The recursion {why}, so G alone is used here.")]
    totals = found.curve * (1 + machine.discount_rate) / machine.discount_rate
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
    note = f"In {currency}. z(1) is F({found.life}). The first year has the price, and the last the sale."
    return [say(words), table("The recursion, at the best age", columns, note=note, folded=True)]


def _places(total: float) -> int:
    """Enough to tell neighbouring totals apart."""
    return 0 if abs(total) >= 10_000 else 4


def flat_range(costs: pd.Series) -> list[int]:
    """The ages within FLAT of the lowest of these costs, which are by age from 1."""
    first, last = near_optimal(costs.to_numpy(), costs.min() + FLAT * abs(costs.min()))
    return [first + 1, last + 1]


@styled
def rates(rows: pd.DataFrame, currency: str) -> list[Chart | Table | Block]:
    """Figures 3 and 4 and Table 1."""
    figure, panels = chart(
        "Total and average cost at each discount rate",
        ["Age at replacement (years)"] * 2,
        f"Total cost F ({currency})",
        3.5,
    )
    panels[1].set_ylabel(f"Average cost G ({currency} a year)")
    best = rows[rows.optimal]
    columns = {"Age (years)": rows.life.unique(), "h(n)": rows.groupby("life").h.first()}
    for index, (rate, own) in enumerate(rows.groupby("rate", sort=False)):
        style = ("-", "--", ":", "-.")[index % 4]
        for name, axes in (("G", panels[1]), ("F", panels[0])):
            axes.plot(own.life, own[name], style, label=percent(rate))
            if own[name].notna().any():
                columns[f"{name} at {percent(rate)}"] = own[name]
    for axes, name in zip(panels, "FG", strict=True):
        axes.plot(best.life, best[name], "o", color="black", mfc=ORANGE, label="Lowest")
        lowest = rows.groupby("rate")[name].min().dropna()
        if len(lowest) and lowest.min() > 0:
            axes.set_ylim(0.8 * lowest.min(), 1.5 * lowest.max())
    optimal = rows.groupby("life").optimal.any()
    ranges = {rate: flat_range(rows.G[rows.rate == rate]) for rate in best.rate}
    flat = {
        "Rate": map(percent, ranges),
        "Best age (years)": best.life,
        f"Flat, to within {percent(FLAT)}": [f"{first} to {last}" for first, last in ranges.values()],
    }
    return [
        figure.with_legend(6),
        table("The best age at each rate", flat)
        if ranges
        else say("At none of these rates is there a minimum."),
        table(
            "G and F by age and rate",
            columns,
            bold=optimal,
            note=f"In {currency}. Bold rows hold a rate's lowest cost.",
        ),
    ]


def liquidation_text(machine: Excavator, currency: str) -> Block:
    if not machine.has_liquidation:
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
    like_new = replace(machine, own_costs=None, own_value=None)
    machines = [machine if age == p.current_age else like_new for age in ages]
    sound = [each.in_service(age) for each, age in zip(machines, ages, strict=True)]
    columns: dict[str, Any] = {
        "Age now (years)": ages,
        "Years left by Eq. 12": map(Excavator.variant_b, machines, ages),
        "Years left, sound comparison": [
            None if found.at_boundary else found.periods_left for found in sound
        ],
        f"Cost of one more year ({p.currency})": [found.cost_of_waiting for found in sound],
    }
    note = "A negative cost is a saving. A dash: the answer lies past the search."
    return table(
        "Years left for a machine in service", columns, bold=[age == p.current_age for age in ages], note=note
    )


def recomputed(machine: Excavator, printed: pd.DataFrame) -> dict[str, Any]:
    """The figures to set beside the paper's Table 1."""
    rows = machine.table([0.04, 0.06, 0.08])
    found: dict[str, Any] = {}
    errors = [machine.costs(machine.years)["maintenance"] - printed.cost.to_numpy()]
    for rate, own in rows.groupby("rate"):
        percentage = f"{100 * rate:.0f}"
        found[f"flat_{percentage}"] = flat_range(own.G)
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
        Control(
            "current_age", "Age of the present machine (years)", (0, max(p.search_years, p.current_age), 1)
        ),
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
    elif must_go := _must_go(machine, p, fits):
        words = f"{must_go} {words}"
        figures["years_left"] = (figures["years_left"][0], 0)
    return Outcome(
        words,
        figures,
        x=np.arange(1, len(found.curve) + 1),
        y=found.curve,
        labels=("Age at replacement (years)", f"Average cost ({p.currency} a year)"),
        point=(found.life, found.cost) if sure else None,
        y_range=view_of(found),
    )
