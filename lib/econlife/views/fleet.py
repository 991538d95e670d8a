"""A fleet's plan in words, tables and figures."""

from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from econlife.models.fleet import Fleet
from econlife.models.fleet_plan import FleetPlan
from econlife.views import advice, asset
from econlife.views.figures import COLOURS, Chart, chart, short, styled, whole_ticks
from econlife.views.outcome import Control, Outcome, amount
from econlife.views.records import file_tables
from econlife.views.tables import Table, table
from econlife.views.text import Block, about, answer, count, joined, money, percent, warning

RULES = {"oldest_first": "Oldest first", "fixed_age": "A fixed age for each class"}


def sentence(plan: FleetPlan, plans: np.ndarray, currency: str) -> str:
    if not len(plan.choices.assets):
        return "No plan can be made: the records do not determine the economic life of any class in service."
    counts, spend = plans.sum(axis=0) + plan.choices.forced.sum(axis=0), plan.spend(plans)
    return (
        f"Replace {count(counts[0], 'machine')} in year 1 for {money(spend[0], currency)}, and make "
        f"{count(counts.sum(), 'replacement')} over {count(len(spend), 'year')} for "
        f"{money(spend.sum(), currency)}."
    )


def savings(plan: FleetPlan) -> dict[str, float | None]:
    """Against each rule; None where the rule breaks the budget."""
    machines = plan.choices.machines
    return {
        name: machines.cost_of(plan.rules[name]) - plan.best.cost
        if plan.within_budget(plan.rules[name])
        else None
        for name in RULES
    }


def verdict(plan: FleetPlan, currency: str) -> list[Block | None]:
    first, unplanned = plan.schedule.query("year == 1").asset, plan.choices.unplanned
    saved = [
        f"{about(amount, currency)} against {RULES[name].lower()}"
        for name, amount in savings(plan).items()
        if amount is not None
    ]
    details = [
        f"In year 1: {joined(first, 10)}." * bool(len(first)),
        f"On the same budget the plan saves {joined(saved)}, in present value. " * bool(saved)
        + f"Its cost is proven to be within {percent(max(plan.best.gap, 1e-4), 2)} of the lowest possible.",
    ]
    left_out = (
        f"Not planned: {count(len(unplanned), 'machine')} in {joined(unplanned['class'].unique())}, "
        "whose economic life the records cannot determine."
    )
    return [
        answer(sentence(plan, plan.best.plans, currency), *details * bool(len(plan.choices.assets))),
        warning(
            left_out,
            f"Their compulsory replacements take {money(plan.committed.sum(), currency)} of the budget."
            * bool(plan.committed.any()),
        )
        if len(unplanned)
        else None,
    ]


def assumptions(fleet: Fleet, p: SimpleNamespace, assumed: dict[str, Any]) -> list[str]:
    return [
        (
            f"The records run from {fleet.records_start.date()} to {fleet.today.date()}, "
            "and year 1 follows. An asset with no retirement date is in service."
        ),
        (
            "The budget caps purchases at the register's prices. Sales do not add to it, "
            "and it does not carry over."
        ),
        f"Replacement is compulsory at age {p.max_age}." * bool(p.max_age),
        *asset.assumptions(p, assumed),
    ]


@styled
def spend_chart(plan: FleetPlan, currency: str, title: str) -> Chart:
    figure, axes = chart(title, "Year of the plan", f"Purchases ({currency})")
    rows, years = plan.schedule, np.arange(1, len(plan.budget) + 1)
    largest = rows.groupby("class").price.sum().nlargest(len(COLOURS) - 1).index
    below = np.zeros(len(years))
    for name, own in rows.groupby(rows["class"].where(rows["class"].isin(largest), "Other classes")):
        spend = np.bincount(own.year - 1, own.price, len(years))
        axes.bar(years, spend, 0.7, below, label=short(name, 22), edgecolor="white")
        below += spend
    axes.hlines(plan.budget, years - 0.5, years + 0.5, color="black", ls="--", lw=1.5, label="Budget")
    axes.set(xlim=(0.4, len(years) + 0.6), ylim=(0, 1.1 * plan.budget.max() or 1))
    whole_ticks(axes.xaxis)
    return figure.with_legend()


def plan_tables(plan: FleetPlan, currency: str) -> list[Table]:
    rows, spend = plan.schedule, plan.spend(plan.best.plans)
    years = np.arange(1, len(spend) + 1)
    starts = [
        (plan.choices.fleet.today + pd.offsets.MonthBegin(1 + 12 * (year - 1))).strftime("%Y-%m")
        for year in years
    ]
    schedule = {
        "Year": rows.year,
        "Asset": rows.asset,
        "Class": rows["class"],
        "Age then (years)": rows.age,
        f"Price ({currency})": rows.price,
        "Replaces": np.where(rows.again, "An earlier replacement", "The present machine"),
    }
    by_year = {
        "Year": years,
        "From": starts,
        "Replacements": np.bincount(rows.year.astype(int) - 1, minlength=len(years)),
        f"Spend ({currency})": spend,
        f"Budget ({currency})": plan.budget,
    }
    return [
        table("Spend by year", by_year),
        table("Plan", schedule, decimals={"Age then (years)": 1}, most=25),
    ]


def ranking(plan: FleetPlan, currency: str) -> Table:
    assets, plans = plan.choices.assets, plan.best.plans
    rows = assets.assign(year=np.where(plans.any(axis=1), plans.argmax(axis=1) + 1, np.nan)).sort_values(
        "cost_of_delay", ascending=False, kind="stable"
    )
    columns = {
        "Asset": rows.asset,
        "Class": rows["class"],
        "Age (years)": rows.age / 12,
        "Cost level": rows.level,
        "Weight on own record (%)": 100 * rows.credibility,
        f"One more year costs ({currency})": rows.cost_of_delay,
        "Planned year": rows.year,
    }
    note = "A negative cost is a saving. The cost level is 1 for an average machine of the class and age."
    return table(
        "Cost of delay",
        columns,
        decimals={"Age (years)": 1, "Cost level": 2, "Weight on own record (%)": 0},
        most=15,
        note=note,
    )


def comparisons(plan: FleetPlan, more: pd.DataFrame, currency: str) -> list[Table]:
    saved, cost = savings(plan), f"Present cost ({currency})"
    rules = {
        "Policy": [
            "This plan",
            *(RULES[name] + " (breaks the budget)" * (saved[name] is None) for name in RULES),
        ],
        f"Purchases ({currency})": [
            plan.spend(plans).sum() for plans in (plan.best.plans, *(plan.rules[name] for name in RULES))
        ],
        cost: [
            plan.best.cost,
            *(None if extra is None else plan.best.cost + extra for extra in saved.values()),
        ],
        f"The plan saves ({currency})": [None, *saved.values()],
    }
    extra = {
        "Budget": [
            f"{percent(share)} more each year" if share < np.inf else "No limit" for share in more.share
        ],
        f"Purchases ({currency})": more.spend,
        f"Busiest year ({currency})": more.peak,
        f"Saving ({currency})": more.saving,
    }
    note = (
        "Oldest first spends each year's budget on the oldest machines. "
        "A fixed age replaces each at its class's economic "
        "life, the most overdue first, while money lasts. "
        f"The plan's optimality gap is {percent(plan.best.gap, 3)}."
    )
    return [
        table("Against rules of thumb", rules, bold=[True], note=note),
        table(
            "What more budget would buy",
            extra,
            note=(
                "The saving is in present value, after paying for the extra machines, "
                "and good to the optimality gap."
            ),
        ),
    ]


@styled
def classes(fleet: Fleet, currency: str) -> list[Table | Chart]:
    groups, found = (
        fleet.assets.groupby("class"),
        [a.certainty if a else None for a in fleet.classes.values()],
    )
    columns = {
        "Class": fleet.classes,
        "In service": groups.active.sum(),
        "Retired or to come": groups.size() - groups.active.sum(),
        "Oldest on record (years)": [a.on_record[1] if a else None for a in fleet.classes.values()],
        "Economic life (years)": [sure.life if sure else None for sure in found],
        "90% range": [advice.interval_text(sure) if sure else None for sure in found],
        "Evidence": [sure.evidence if sure else "no costs on record" for sure in found],
    }
    figure, axes = chart(
        "Maintenance cost of an average machine, over the ages on record",
        "Age (years)",
        f"Cost ({currency} a year)",
        3.3,
    )
    largest = groups.spend.sum().nlargest(len(COLOURS)).index
    for number, name in enumerate(sorted(largest)):
        if assessment := fleet.classes[name]:
            months = assessment.forecast.months
            axes.plot(
                (months + 0.5) / 12,
                12 * assessment.forecast.curve[months],
                ("-", "--", ":", "-.")[number % 4],
                label=short(name, 22),
            )
    axes.set_ylim(bottom=0)
    decimals = {"Oldest on record (years)": 1, "Economic life (years)": 1}
    return [
        table(
            "Classes",
            columns,
            decimals=decimals,
            note="The life is for an average machine at the class's median price.",
        ),
        figure.with_legend(),
    ]


def mismatches(export: Any, fleet: Fleet, currency: str) -> list[Table | None]:
    strays, assets = fleet.unregistered, fleet.assets
    silent = assets[assets.orders == 0]
    parts = {
        "Asset not in the register": (strays.orders.sum(), strays.spend.sum()),
        "Dated outside the asset's service or the records": fleet.out_of_service,
        "Analysed": (assets.orders.sum(), assets.spend.sum()),
    }
    unknown = {"Asset": strays.asset, "Orders": strays.orders, f"Cost ({currency})": strays.spend}
    note = "Taken as missing from the export, and planned as average machines of their class."
    return [
        table("Orders with no registered asset", unknown, most=10) if len(strays) else None,
        table("Assets with no orders", {"Asset": silent.asset, "Class": silent["class"]}, most=10, note=note)
        if len(silent)
        else None,
        *file_tables(export, parts, currency),
    ]


def controls(p: SimpleNamespace) -> list[Control]:
    typical = float(np.mean(p.budget))
    return [amount("budget", f"Capital budget ({p.currency} a year)", typical, value=typical)]


def outcome(plan: FleetPlan, currency: str, caveat: str, optimal: bool = False) -> Outcome:
    """The quick answer replaces the dearest delays first. The integer programme follows."""
    plans = plan.best.plans if optimal else plan.rule("delay")
    spend, machines = plan.spend(plans), plan.choices.machines
    words = (
        sentence(plan, plans, currency) if optimal else f"By a quick rule: {sentence(plan, plans, currency)}"
    )
    if not optimal and not plan.within_budget(plans):
        words = "A quick rule cannot fit the compulsory replacements into this budget."
    served = np.where(plans.any(axis=1), plans.argmax(axis=1), machines.horizon)
    figures: dict[str, tuple[str, float | None]] = {
        "present_cost": (f"Present cost ({currency})", machines.cost_of(plans)),
        "total_spend": (f"Purchases ({currency})", float(spend.sum())),
        "mean_years_kept": (
            "Mean further service of the present machines (years)",
            float(served.mean()) if len(served) else None,
        ),
    }
    return Outcome(
        f"{words} {caveat}".strip(),
        figures,
        np.arange(1, len(spend) + 1),
        spend,
        ("Year of the plan", f"Purchases ({currency})"),
        y_range=(0, max(spend.max(), plan.budget.max())),
        dots=True,
        refine=None if optimal else lambda: outcome(plan, currency, caveat, True),
    )


def results(plan: FleetPlan, currency: str, caveat: str) -> dict[str, Any]:
    """The arguments of `Report.record`."""
    found, fleet = outcome(plan, currency, caveat, optimal=True), plan.choices.fleet
    return {
        "answer": found.sentence,
        "units": {"replacements": "", "present_cost": currency},
        **found.results,
        "replacements": len(plan.schedule),
        "spend_by_year": plan.spend(plan.best.plans),
        "budget_by_year": plan.budget,
        "gap": plan.best.gap,
        "savings": savings(plan),
        "life_years_by_class": {name: a.certainty.life if a else None for name, a in fleet.classes.items()},
    }
