"""A fleet's plan in sentences."""

from collections.abc import Collection, Sequence
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from econlife.models.fleet.accounts import by_year, first_years, schedule_of
from econlife.models.fleet.choices import FREE, Options
from econlife.models.fleet.costs import REGISTER_COSTS, FleetCosts
from econlife.models.fleet.lives import NO_EVIDENCE, POLICY, Fleet
from econlife.models.fleet.policy import SOURCES
from econlife.models.fleet_plan import FleetPlan
from econlife.views import asset
from econlife.views.text import Block, about, answer, count, joined, money, percent, plural, warning

UNLIKE = 4  # times the cost of its class
SHORT_LIFE = 3  # years
RULES = {"oldest_first": "Oldest first", "fixed_age": "A fixed age for each class"}
EVIDENCE = {
    "work orders": "their class's own cost records",
    "the register's costs": "the costs in the register",
    "other classes": "the costs of other classes",
    POLICY: "policy alone",
    NO_EVIDENCE: "nothing",
}


def year_name(fleet: Fleet, year: int) -> str:
    """Of the plan's year, from 0."""
    first = fleet.start.year + int(year)
    return str(first) if fleet.start.month == 1 else f"{first}/{(first + 1) % 100:02}"


def sentence(plan: FleetPlan, plans: np.ndarray, currency: str) -> str:
    options = plan.options
    counts = plans.sum(axis=0)
    spend = plan.spend(plans)
    first_year = year_name(options.fleet, 0)
    years = count(options.horizon, "year")
    if (options.assets.evidence == NO_EVIDENCE).all() and not counts.any():
        return "No plan can be made: the cost records are too few to show ageing. Set usual_life, or classes."
    if not counts.any():
        words = f"Replace no machine in the {years} from {first_year}."
    else:
        words = f"Replace {count(counts[0], 'machine')} in {first_year} for {money(spend[0], currency)}"
        if not counts[0]:
            words = f"Replace no machine in {first_year}"
        if options.horizon > 1:
            words += (
                f", and make {count(counts.sum(), 'replacement')} over {years} for "
                f"{money(spend.sum(), currency)}"
            )
        words += "."
    if options.by_policy.all():
        words += " This is a plan by policy: no cost records stand behind it."
    return words


def backlog(options: Options, currency: str) -> str:
    overdue = options.overdue
    if not overdue.any():
        return "No machine is overdue."
    words = (
        f"Overdue now: {count(overdue.sum(), 'machine')} of {len(overdue):,}. "
        f"Clearing that costs {about(options.machines.price @ overdue, currency)}."
    )
    if (delay := options.assets.cost_of_delay[overdue].clip(lower=0).sum()) > 0:
        whose = "it" if options.by_costs[overdue].all() else "those with cost records"
        words += f" Leaving {whose} a year costs about {about(delay, currency)}."
    return words


def need(plan: FleetPlan, currency: str) -> str:
    needed = plan.spend(plan.options.unlimited)
    if not needed.any():
        return ""
    fleet = plan.options.fleet
    last_year = year_name(fleet, plan.options.horizon - 1)
    level = (
        f"A level budget of {about(plan.level_budget, currency)} a year is the lowest that leaves no machine "
        f"waiting by {last_year}."
    )
    if not plan.has_budget:
        peak = f"{about(needed.max(), currency)} in {year_name(fleet, int(needed.argmax()))}"
        return f"With no budget set, this is the need; it peaks at {peak}. {level}"
    waiting = int(plan.by_year.left_waiting.iloc[-1])
    if not waiting:
        return f"No due machine is left waiting in {last_year}."
    words = f"On this budget, {count(waiting, 'due machine')} will still wait in {last_year}"
    if plan.budget.min() >= plan.level_budget:
        return f"{words}, as that costs less than making room."
    return f"{words}. {level}"


def savings(plan: FleetPlan, currency: str) -> str:
    """Against the better rule, so that a poor one does not flatter the plan."""
    if plan.options.by_policy.all():
        return "No saving is claimed: that would take cost records."
    if not plan.savings_interval:
        return ""
    name = min(plan.savings_interval, key=lambda name: plan.savings[name] or 0)
    saving = plan.savings[name] or 0
    low, high = plan.savings_interval[name]
    rule = f"the better rule of thumb ({RULES[name].lower()})"
    if saving < 0.001 * abs(plan.best.cost):
        return f"It does about as well as {rule}."
    lowest = f"a loss of {about(-low, currency)}" if low < 0 else about(low, currency)
    return (
        f"Against {rule}, it saves about {about(saving, currency)} in present value "
        f"(90% range {lowest} to {about(high, currency)})."
    )


def choices(plan: FleetPlan, free: FleetPlan, free_plans: np.ndarray, currency: str) -> str:
    """What the years that the manager fixed cost, beside the best plan without them."""
    options = plan.options
    decided = options.assets.fixed != FREE
    whose = f"Your choices for {joined(options.assets.asset[decided], 5)}"
    if options.by_costs[decided].all() and not options.by_policy.any():
        extra = plan.money_cost(plan.best.plans) - free.money_cost(free_plans)
        if abs(extra) < 1e-6 * abs(plan.best.cost):
            return f"{whose} cost nothing."
        return (
            f"{whose} {'cost' if extra > 0 else 'save'} about {about(abs(extra), currency)} in present value."
        )
    spend = plan.spend(plan.best.plans).sum() - free.spend(free_plans).sum()
    waited = (
        plan.by_year.left_waiting.sum() - by_year(free.options, free_plans, free.budget).left_waiting.sum()
    )
    return (
        f"{whose} {'add' if spend >= 0 else 'take off'} {about(abs(spend), currency)} of purchases, and "
        f"{'add' if waited >= 0 else 'take off'} {count(abs(waited), 'year')} of waiting by machines that "
        "are due."
    )


def evidence(options: Options) -> str:
    machines = options.assets.evidence.value_counts()
    if list(machines.index) == [NO_EVIDENCE] and np.isfinite(options.max_age):
        return "The plan rests on the age limit alone."
    if len(machines) == 1:
        return f"The plan rests on {EVIDENCE[machines.index[0]].replace('their', 'each')}."
    shares = [f"{EVIDENCE[kind]} for {count(number, 'machine')}" for kind, number in machines.items()]
    return f"The plan rests on {joined(shares)}."


def _named(assets: pd.DataFrame) -> str:
    return joined(assets.asset, 5)


def record_doubts(costs: FleetCosts) -> list[str]:
    """What in the records or the prices could change the plan."""
    said = []
    active = costs.assets[costs.assets.active]
    if costs.prices.source == "assumed" and costs.prices.updated:
        said.append(
            "The register has prices as paid, and too few like machines to show their rise. "
            "They are raised by an "
            f"assumed {percent(costs.prices.growth)} a year; set price_growth, or give prices in classes."
        )
    if costs.prices.were_found_paid:
        said.append(
            "The register's prices rise with the date, so they are taken as paid and brought up to date. "
            "If they are today's, set price_growth to 0."
        )
    if costs.unmatched_classes:
        said.append(f"Listed in classes, but matching no machine: {joined(costs.unmatched_classes, 5)}.")
    if (records := costs.records) is None:
        return said
    if lines := records.misdated_lines:
        said.append(
            "Left out as misdated, far from all other orders: "
            f"{plural('line', len(lines))} {joined(lines, 5)}."
        )
    if lines := records.mistyped_lines:
        said.append(
            f"Meter readings that do not fit are left out: {plural('line', len(lines))} {joined(lines, 5)}."
        )
    lost = records.unregistered.spend.sum() + records.out_of_service[1]
    if lost > 0.05 * (total := lost + costs.assets.spend.sum()):
        said.append(
            f"{percent(lost / total, 0)} of the orders' cost is not used: "
            "its machines are not in the register, or "
            "it is dated outside their service or the records."
        )
    if len(silent := active[active.is_silent]):
        said.append(
            f"No orders for a long time, but planned as in service: {_named(silent)}. "
            "Retire any that are gone."
        )
    if len(idle := active[active.winds_down & ~active.is_silent]):
        said.append(f"Far fewer costs lately, but planned as needed at their former use: {_named(idle)}.")
    if (active.orders == 0).mean() > 0.2:
        said.append(
            f"{(active.orders == 0).sum():,} of the {len(active):,} machines have no orders, "
            "so no costs of their own."
        )
    return said


def doubts(options: Options) -> list[str]:
    said = record_doubts(options.fleet.costs)
    assets = options.assets
    lives = options.fleet.lives
    if vague := [name for name, life in lives.items() if life.certainty.life is None]:
        said.append(
            f"The records cannot fix the economic life of {joined(vague, 5)}. "
            "Those machines are planned at least "
            "expected cost; a usual_life, or a life in classes, would firm that up."
        )
    if short := [name for name, life in lives.items() if life.life_years < SHORT_LIFE]:
        said.append(
            f"The economic life of {joined(short, 5)} is under {SHORT_LIFE} years. That rests on selling "
            "nearly new machines at their assumed resale value, so check the price and resale_decline."
        )
    has_costs = assets.reindex(columns=list(REGISTER_COSTS)).gt(0).any(axis="columns")
    if len(unused := assets[has_costs & ~options.by_costs]):
        said.append(f"Too few to show ageing, so not used: the register's costs of {_named(unused)}.")
    if len(unknown := assets[assets.evidence == NO_EVIDENCE]) and np.isinf(options.max_age):
        said.append(
            f"With neither costs nor a life to go by, {count(len(unknown), 'machine')} in "
            f"{joined(unknown['class'].unique(), 5)} will be kept. "
            "Give a life in classes."
        )
    for_price = assets.level * assets.groupby("class").price.transform("median") / assets.price
    if len(unlike := assets[~for_price.between(1 / UNLIKE, UNLIKE) & (assets.credibility > 0.5)]):
        said.append(
            f"Costs far from their class's for the price, so check the class and price: {_named(unlike)}."
        )
    return said


def verdict(
    plan: FleetPlan, currency: str, cautions: Sequence[str] = (), more: str = ""
) -> list[Block | None]:
    options = plan.options
    plans = plan.best.plans
    first = options.assets[plans[:, 0]].sort_values("price", ascending=False, kind="stable").asset
    details = [
        f"In {year_name(options.fleet, 0)}, the dearest first: {joined(first, 10)}." if len(first) else "",
        backlog(options, currency),
        need(plan, currency),
        more,
        f"{evidence(options)} {savings(plan, currency)}",
    ]
    return [answer(sentence(plan, plans, currency), *details), warning(*cautions, *doubts(options))]


def prices(costs: FleetCosts) -> str:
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


def assumptions(fleet: Fleet, p: SimpleNamespace, assumed: Collection[str]) -> list[str]:
    costs = fleet.costs
    said = [
        f"Ages are those of {costs.today.date()}; records_end changes that. The plan's first year is the one "
        f"that starts nearest to it, on {fleet.start.date()}. "
        "A machine with no retirement date is in service.",
        prices(costs),
        "All money is in today's prices. The budget caps purchases; sales do not add to it, "
        "nor does it carry over.",
    ]
    if "replacement_year" in costs.assets and fleet.start.month > 1:
        year = fleet.start.year
        said.append(
            f"A planned year of {year}, or of FY{year + 1}, is the budget year {year_name(fleet, 0)}."
        )
    if p.max_age:
        said.append(f"Replacement is compulsory at age {p.max_age}.")
    if late := int(costs.assets.joined_late.sum()):
        said.append(
            f"The records of {count(late, 'machine')} begin later than the export; "
            "before that they are unknown."
        )
    if to_come := int((costs.assets.in_service > costs.today).sum()):
        said.append(f"Not planned, as not yet in service: {count(to_come, 'machine')}.")
    if (costs.assets.use != 1).any():
        said.append(
            "Where there is a meter, age is the work done, and each job goes on needing its earlier use."
        )
    if "life_to_date_cost" in costs.assets and (fleet.assets.evidence == "the register's costs").any():
        said.append("A life-to-date cost is taken to run from new.")
    if not fleet.lives:
        return [*said, "Under a budget, the machines furthest past their year for their life go first."]
    has_more = fleet.assets[["fuel_per_year", "downtime_share", "installation_cost", "tax_rate"]].any(
        axis=None
    )
    counted = (
        "The replacement is a like machine. The costs given in classes count too."
        if has_more
        else asset.AS_BOOKED
    )
    return said + asset.assumptions(p, assumed, [counted])


def _by_policy(row: Any, fleet: Fleet) -> str:
    if row.policy_source == "year":
        return f"The register plans it for {year_name(fleet, row.policy_due)}"
    if row.policy_source == "meter":
        return f"It reaches {row.life_on_meter:,.0f} on the meter in {year_name(fleet, row.policy_due)}"
    return (
        f"It reaches {row.policy_life:.3g} years in {year_name(fleet, row.policy_due)}, "
        f"by {SOURCES[row.policy_source]}"
    )


def with_reasons(plan: FleetPlan, currency: str) -> pd.DataFrame:
    """The schedule by year, with why each machine goes then."""
    options = plan.options
    fleet = options.fleet
    rows = schedule_of(options, plan.best.plans)
    needed = ["evidence", "fixed", "level", "life_on_meter", "policy_source", "policy_due", "policy_life"]
    about_each = options.assets[needed].assign(unlimited=first_years(options.unlimited)).iloc[rows.row]
    rows = rows.join(about_each.reset_index(drop=True))

    def reason(row: Any) -> str:
        year = row.year - 1
        if row.again:
            return f"Its successor is {count(row.age_years, 'year')} old by then."
        if row.fixed != FREE:
            return "You fixed its year."
        if row.age_years >= options.max_age:
            return f"It has reached the age limit of {options.max_age:g}."
        if row.evidence == POLICY:
            words = _by_policy(row, fleet)
        elif row.evidence == NO_EVIDENCE:
            words = "It is near the age limit"
        else:
            words = (
                f"Its upkeep would be {about(row.upkeep_if_kept, currency)} that year, "
                f"against {about(row.upkeep_if_new, currency)} for a new one"
            )
            if row.level > 1.3:
                words += f"; it costs {row.level:.1f} times its class's average"
        if year > row.unlimited:
            return f"{words}. Put off from {year_name(fleet, row.unlimited)} by the budget."
        return f"{words}. Brought forward to fit the budget." if year < row.unlimited else f"{words}."

    rows["reason"] = [reason(row) for row in rows.itertuples()]
    kept = ["asset", "class", "year", "calendar_year", "price", "age_years", "again", "evidence", "reason"]
    return rows[kept].sort_values(
        ["year", "price", "asset"], ascending=[True, False, True], ignore_index=True
    )
