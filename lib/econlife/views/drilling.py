"""The drilling machine study in words, tables and figures."""

from dataclasses import replace
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from econlife.models.depreciation import declining_rate
from econlife.models.drilling import FACTORS, Machine, Regression, grid
from econlife.models.fitting import CurveFit
from econlife.views import life
from econlife.views.figures import Chart, chart, styled, view_of, whole_ticks
from econlife.views.outcome import DISCOUNT_RATE, Control, Outcome
from econlife.views.tables import Table, table
from econlife.views.text import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PURPLE,
    Block,
    answer,
    count,
    joined,
    money,
    number,
    percent,
    say,
)

LABELS = {
    "price": "Price increase (%)",
    "operating": "Operating cost reduction (%)",
    "maintenance": "Maintenance reduction (%)",
}
CRITERIA = {"standard": "Standard criterion", "paper": "Paper's method"}
LEVELS = np.arange(51)


def _beside(machine: Machine) -> str:
    paper = machine.paper
    standard = machine.standard
    if paper.at_boundary:
        return "The paper's method finds no minimum inside the search."
    dearer = percent(standard.extra_cost(paper.life) / abs(standard.cost), 1)
    return (
        f"The paper's method gives {count(paper.life, 'month')}, which costs {dearer} more. "
        "We recommend the standard criterion."
    )


def verdict(machine: Machine, currency: str, fits: list[CurveFit], rider: str = "", *more: str) -> Block:
    """`rider` goes into the headline, and `more` under it."""
    standard = machine.standard
    headline = f"{life.sentence(standard, 'month', currency, fits)} {rider}".strip()
    if life.doubt(standard, "month", fits):
        return answer(headline, life.next_step(standard, "month", fits), *more)
    return answer(headline, life.deviating(standard, "month", currency, 12), *more, _beside(machine))


def maintenance_table(orders: pd.DataFrame, currency: str, is_synthetic: bool = True) -> Table:
    """Eqs. 1-3 by year of age, as far as the orders tell their kind and their parts."""
    year = orders.month // 12 + 1
    parts = {"": orders.cost}
    if {"materials", "labour"} <= set(orders):
        parts = {" parts": orders.materials, " labour": orders.labour.fillna(0) + orders.get("services", 0)}
    columns: dict[str, Any] = {"Year of age": sorted(set(year))}
    for kind, name in (("corrective", "Corrective"), ("preventive", "Preventive"), ("unknown", "Other")):
        for part, amounts in parts.items():
            if (orders.kind == kind).any() and (part or (orders.kind != "unknown").any()):
                columns[name + part] = amounts.where(orders.kind == kind, 0).groupby(year).sum()
    columns["Maintenance cost"] = orders.cost.groupby(year).sum()
    note = f"In {currency}. Labour includes bought-in services." if len(parts) > 1 else f"In {currency}."
    return table(
        "Synthetic work orders by year" if is_synthetic else "Work orders by year", columns, note=note
    )


def _draw_ownership(axes: Any, machine: Machine) -> None:
    shown = slice(machine.planned_life)
    ownership = machine.ownership(machine.scenario)[0]
    axes.plot(machine.months[shown], machine.flows["salvage"][shown], ":", color=GREEN, label="Resale value")
    axes.plot(machine.months[shown], ownership[shown], "-.", color=PURPLE, label="Total ownership cost")


@styled
def costs_chart(machine: Machine, currency: str) -> Chart:
    figure, (running, owning) = chart(
        "Running cost, resale value and total ownership cost",
        ["Age (months)"] * 2,
        f"Cost ({currency} a month)",
        3.4,
    )
    shown = slice(machine.planned_life)
    _, operating_cut, maintenance_cut = machine.scenario
    maintenance = machine.maintenance[shown] * (1 - maintenance_cut / 100)
    operating = machine.operating[shown] * (1 - operating_cut / 100)
    running.plot(machine.months[shown], maintenance, color=BLUE, label="Maintenance")
    running.plot(machine.months[shown], operating, "--", color=ORANGE, label="Operating")
    _draw_ownership(owning, machine)
    owning.set_ylabel(f"Amount ({currency})")
    return figure.with_legend()


@styled
def ownership_chart(machine: Machine, currency: str, ax: Any) -> Chart:
    figure, axes = chart(
        "Resale value and total ownership cost", "Age (months)", f"Amount ({currency})", ax=ax
    )
    _draw_ownership(axes, machine)
    return figure.with_legend()


def resale_text(machine: Machine, currency: str) -> Block:
    price = machine.own_price
    end = machine.planned_life
    rate = declining_rate(price, machine.scrap, end, machine.first_day)
    ownership = machine.ownership(machine.scenario)[0, end - 1]
    return say(
        f"The machine costs {money(price, currency)} "
        f"and keeps {percent(machine.first_day)} of that on its first day. "
        f"It then loses {percent(rate)} a month, "
        f"down to a scrap value of {money(machine.scrap, currency)} at month {end}. "
        f"By then its total ownership cost is {money(ownership, currency)}.",
        f"That includes {money(machine.changeover, currency)} for the changeover."
        if machine.changeover
        else "",
    )


def _without_extension(machine: Machine, currency: str) -> str:
    printed = machine.printed_objective
    if not printed["dip"]:
        return "Without that extension Eq. 12 has no minimum here at all: it only falls."
    lowest = money(printed["value"] or 0, currency)
    dip = f"Without that extension Eq. 12 dips to {lowest} at month {printed['dip']}"
    if not printed["undercut"]:
        return f"{dip}."
    return (
        f"{dip}, peaks at month {printed['peak']} "
        f"and is below the dip again from month {printed['undercut']}."
    )


@styled
def criteria(machine: Machine, currency: str) -> list[Block | Chart | Table]:
    """The two criteria side by side, and what Eq. 12 does when it is followed past its dip."""
    figure, (left, right) = chart(
        "The two criteria", ["Age at replacement (months)"] * 2, f"Eq. 12 ({currency})", 3.5
    )
    paper = machine.paper
    standard = machine.standard
    left.plot(machine.months, machine.paper_objective(machine.scenario)[0], color=BLUE, label="Criterion")
    left.plot(
        machine.months,
        machine.paper_objective(machine.scenario, extended=False)[0],
        "--",
        color=GREY,
        label="Eq. 12 without the fitted extension",
    )
    left.axvline(machine.planned_life, color=GREY, lw=1, ls=":", label="Planned life")
    left.set(title=CRITERIA["paper"], ylim=sorted([0, 2.2 * paper.cost or 1]))
    right.plot(machine.months, standard.curve, color=BLUE)
    right.set(
        title=CRITERIA["standard"], ylim=view_of(standard), ylabel=f"Equivalent cost ({currency} a month)"
    )
    both: list[Any] = [paper, standard]
    for axes, found in zip((left, right), both, strict=True):
        if not found.at_boundary:
            axes.plot(found.life, found.cost, "o", color=ORANGE, ms=8, label="Lowest")
    columns = {
        "Criterion": [CRITERIA["paper"], CRITERIA["standard"]],
        "Best age (months)": [None if found.at_boundary else found.life for found in both],
        f"Equivalent cost at that age ({currency} a month)": [
            None if found.at_boundary else standard.curve[found.life - 1] for found in both
        ],
    }
    return [
        figure.with_legend(),
        say(_without_extension(machine, currency)),
        table("The two criteria", columns, bold=[False, True], note="A dash: no minimum inside the search."),
    ]


@styled
def single_factors(machine: Machine) -> list[Chart | Table]:
    figure, panels = chart(
        "The best age as one factor moves", list(LABELS.values()), "Best age (months)", 3.2, share=True
    )
    for axes, factor in zip(panels, FACTORS, strict=True):
        for (criterion, label), style in zip(CRITERIA.items(), ("-", "--"), strict=True):
            axes.step(LEVELS, machine.trend(factor, LEVELS, criterion), style, where="post", label=label)
        whole_ticks(axes.yaxis)
    columns: dict[str, Any] = {"Factor": LABELS.values()}
    for criterion, label in CRITERIA.items():
        steps = [machine.steps(factor, criterion) for factor in FACTORS]
        columns[label] = [", ".join(map(str, levels)) or "none" for levels in steps]
    return [figure.with_legend(), table("Where the best age steps", columns)]


@styled
def several_factors(machine: Machine, criterion: str, held: float = 15) -> Chart:
    """The paper's three cases: one factor on the axis, one across the lines, and one held."""
    cases = [
        ("maintenance", "price", "operating"),
        ("price", "maintenance", "operating"),
        ("operating", "maintenance", "price"),
    ]
    title = f"The best age as the factors move together ({CRITERIA[criterion].lower()})"
    figure, panels = chart(title, [LABELS[case[0]] for case in cases], "Best age (months)", 3.5, share=True)
    for axes, (across, lines, fixed) in zip(panels, cases, strict=True):
        for level, style in zip((0, 25, 50), ("-", "--", ":"), strict=True):
            scenarios = grid(**{across: LEVELS, lines: level, fixed: held})
            axes.step(LEVELS, machine.lives(scenarios, criterion), style, where="post", label=f"{level}%")
        axes.set_title(f"Lines: {lines}\nHeld at {held:g}%: {fixed}", fontsize=9, fontweight="normal")
        whole_ticks(axes.yaxis)
    return figure.with_legend()


def regression_table(regressions: dict[str, Regression | None]) -> Table | Block:
    found = {CRITERIA[name]: regression for name, regression in regressions.items() if regression}
    if not found:
        return say("No regression is shown: most scenarios have no minimum inside the search.")
    terms = [
        "Intercept (months)",
        *(f"{label.removesuffix(' (%)')} (months per 1%)" for label in LABELS.values()),
        "Adjusted R²",
    ]
    columns: dict[str, Any] = {"Term": terms}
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


def controls(_: SimpleNamespace) -> list[Control]:
    names = ("price_increase", "operating_reduction", "maintenance_reduction")
    return [
        *(Control(name, label, (0, 50, 1)) for name, label in zip(names, LABELS.values(), strict=True)),
        replace(DISCOUNT_RATE, value=0.1),
        Control(
            "factor",
            "Factor on the axis",
            options={label: name for name, label in LABELS.items()},
            rebases=True,
        ),
        Control(
            "criterion", "Criterion", options={label: name for name, label in CRITERIA.items()}, rebases=True
        ),
    ]


def outcome(machine: Machine, p: SimpleNamespace, fits: list[CurveFit]) -> Outcome:
    sure = not life.doubt(machine.standard, "month", fits)
    standard_life = machine.standard.life if sure else None
    paper_life = machine.paper.life if sure and not machine.paper.at_boundary else None
    figures: dict[str, tuple[str, float | None]] = {
        "life": ("Best age, standard criterion (months)", standard_life),
        "paper_method_life": ("Best age, paper's method (months)", paper_life),
        "cost": (f"Equivalent cost ({p.currency} a month)", machine.standard.cost if sure else None),
    }
    words = life.sentence(machine.standard, "month", p.currency, fits)
    if not sure:
        labels = ("Age at replacement (months)", f"Equivalent cost ({p.currency} a month)")
        return Outcome(
            words, figures, machine.months, machine.standard.curve, labels, y_range=view_of(machine.standard)
        )
    chosen = standard_life
    if p.criterion == "paper":
        words = f"{_beside(machine)} {words}"
        chosen = paper_life
    levels = LEVELS[::2]
    trend = machine.trend(p.factor, levels, p.criterion)
    columns: dict[str, Any] = {LABELS[p.factor]: ["Best age (months)"]}
    for level, best_age in zip(levels[::5], trend[::5], strict=True):
        columns[number(level)] = [best_age]
    present_level = machine.scenario[FACTORS.index(p.factor)]
    return Outcome(
        words,
        figures,
        x=levels,
        y=trend,
        labels=(LABELS[p.factor], "Best age (months)"),
        point=(present_level, chosen) if chosen else None,
        extra=table("The trend", columns),
    )
