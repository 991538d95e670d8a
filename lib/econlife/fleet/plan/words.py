"""A fleet's plan in sentences."""

from collections.abc import Sequence

import numpy as np

from econlife.display.resale import Resale
from econlife.display.text import Shown, about, answer, count, joined, money, warning
from econlife.fleet.costs.curves import OTHER_CLASSES, OWN_ORDERS, REGISTER_TOTALS
from econlife.fleet.costs.model import REGISTER_COSTS
from econlife.fleet.costs.words import named_machines, prices, record_doubts
from econlife.fleet.plan.lives import NO_EVIDENCE, POLICY, Fleet
from econlife.fleet.plan.options import FREE, PlanOptions
from econlife.fleet.plan.planner import BudgetPlan
from econlife.fleet.plan.totals import by_year
from econlife.machine.decision import words as decision_words

# These thresholds choose the wording and the cautions. All were set by judgement.
UNLIKE_FACTOR = 4  # A machine gets a caution if its cost for its price is this factor from its class's,
CREDIBLE_LEVEL = 0.5  # and its level has more than this credibility.
SHORT_LIFE = 3  # An economic life of under this many years gets a caution.
NEGLIGIBLE_SAVING = 0.001  # A saving below this share of the plan's cost is not claimed.
NEGLIGIBLE_COST = 1e-6  # Choices that change the plan's cost by less than this share cost nothing.
RULES = {"oldest_first": "Oldest first", "fixed_age": "A fixed age for each class"}
EVIDENCE = {
    OWN_ORDERS: "their class's own cost records",
    REGISTER_TOTALS: "the costs in the register",
    OTHER_CLASSES: "the costs of other classes",
    POLICY: "policy alone",
    NO_EVIDENCE: "nothing",
}


def year_name(fleet: Fleet, year: float) -> str:
    """The name of the plan's year, counted from 0: "2027", or "2027/28" if it does not start in January."""
    first = fleet.start.year + int(year)
    return str(first) if fleet.start.month == 1 else f"{first}/{(first + 1) % 100:02}"


def sentence(plan: BudgetPlan, plans: np.ndarray, currency: str) -> str:
    """The headline: what to replace in the first year, and over the horizon."""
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


def backlog(options: PlanOptions, currency: str) -> str:
    """How many machines are overdue, and what clearing or leaving them costs."""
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


def need(plan: BudgetPlan, currency: str) -> str:
    """Whether the budget keeps up with the machines that fall due, and the level budget that would."""
    needed = plan.spend(plan.options.unlimited)
    if not needed.any():
        return ""
    fleet = plan.options.fleet
    last_year = year_name(fleet, plan.options.horizon - 1)
    level = (
        f"A level budget of {about(plan.level_budget, currency)} a year "
        f"is the lowest that leaves no machine waiting by {last_year}."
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


def savings(plan: BudgetPlan, currency: str) -> str:
    """The saving against the better rule of thumb, so that a poor one does not flatter the plan."""
    if plan.options.by_policy.all():
        return "No saving is claimed: that would take cost records."
    if not plan.savings_interval:
        return ""
    name = min(plan.savings_interval, key=lambda name: plan.savings[name] or 0)
    saving = plan.savings[name] or 0
    low, high = plan.savings_interval[name]
    rule = f"the better rule of thumb ({RULES[name].lower()})"
    if saving < NEGLIGIBLE_SAVING * abs(plan.best.cost):
        return f"It does about as well as {rule}."
    lowest = f"a loss of {about(-low, currency)}" if low < 0 else about(low, currency)
    return (
        f"Against {rule}, it saves about {about(saving, currency)} in present value "
        f"(90% range {lowest} to {about(high, currency)})."
    )


def choices(
    plan: BudgetPlan, without_choices: BudgetPlan, plans_without_choices: np.ndarray, currency: str
) -> str:
    """What the years that the manager fixed cost, beside the best plan without them."""
    options = plan.options
    decided = options.assets.fixed != FREE
    whose = f"Your choices for {joined(options.assets.asset[decided], 5)}"
    if options.by_costs[decided].all() and not options.by_policy.any():
        extra = plan.money_cost(plan.best.plans) - without_choices.money_cost(plans_without_choices)
        if abs(extra) < NEGLIGIBLE_COST * abs(plan.best.cost):
            return f"{whose} cost nothing."
        return (
            f"{whose} {'cost' if extra > 0 else 'save'} about {about(abs(extra), currency)} in present value."
        )
    spend = plan.spend(plan.best.plans).sum() - without_choices.spend(plans_without_choices).sum()
    waited = (
        plan.by_year.left_waiting.sum()
        - by_year(without_choices.options, plans_without_choices, without_choices.budget).left_waiting.sum()
    )
    return (
        f"{whose} {'add' if spend >= 0 else 'take off'} {about(abs(spend), currency)} of purchases, and "
        f"{'add' if waited >= 0 else 'take off'} {count(abs(waited), 'year')} "
        "of waiting by machines that are due."
    )


def evidence(options: PlanOptions) -> str:
    """What the plan rests on, and for how many machines."""
    machines = options.assets.evidence.value_counts()
    if list(machines.index) == [NO_EVIDENCE] and np.isfinite(options.max_age):
        return "The plan rests on the age limit alone."
    if len(machines) == 1:
        kind = machines.index[0]
        source = "each class's own cost records" if kind == OWN_ORDERS else EVIDENCE[kind]
        return f"The plan rests on {source}."
    shares = [f"{EVIDENCE[kind]} for {count(number, 'machine')}" for kind, number in machines.items()]
    return f"The plan rests on {joined(shares)}."


def doubts(options: PlanOptions) -> list[str]:
    """The cautions about the records, the classes' lives and single machines."""
    said = record_doubts(options.fleet.costs)
    assets = options.assets
    lives = options.fleet.lives
    if vague := [name for name, life in lives.items() if life.certainty.life is None]:
        said.append(
            f"The records cannot fix the economic life of {joined(vague, 5)}. "
            "Those machines are planned at least expected cost; "
            "a usual_life, or a life in classes, would firm that up."
        )
    if short := [name for name, life in lives.items() if life.life_years < SHORT_LIFE]:
        said.append(
            f"The economic life of {joined(short, 5)} is under {SHORT_LIFE} years. "
            "That rests on selling nearly new machines at their assumed resale value, "
            "so check the price and resale_decline."
        )
    has_costs = assets.reindex(columns=list(REGISTER_COSTS)).gt(0).any(axis="columns")
    if len(unused := assets[has_costs & ~options.by_costs]):
        said.append(f"Too few to show ageing, so not used: the register's costs of {named_machines(unused)}.")
    if len(unknown := assets[assets.evidence == NO_EVIDENCE]) and np.isinf(options.max_age):
        said.append(
            f"With neither costs nor a life to go by, {count(len(unknown), 'machine')} in "
            f"{joined(unknown['class'].unique(), 5)} will be kept. "
            "Give a life in classes."
        )
    for_price = assets.level * assets.groupby("class").price.transform("median") / assets.price
    if len(
        unlike := assets[
            ~for_price.between(1 / UNLIKE_FACTOR, UNLIKE_FACTOR) & (assets.credibility > CREDIBLE_LEVEL)
        ]
    ):
        said.append(
            "Costs far from their class's for the price, so check the class and price: "
            f"{named_machines(unlike)}."
        )
    return said


def verdict(plan: BudgetPlan, currency: str, cautions: Sequence[str] = (), more: str = "") -> list[Shown]:
    """The answer with its details, and under it the `cautions` and the plan's own."""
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


def assumptions(fleet: Fleet, max_age: int | None, resale: Resale) -> list[str]:
    costs = fleet.costs
    said = [
        f"Ages are those of {costs.today.date()}; records_end changes that. "
        f"The plan's first year is the one that starts nearest to it, on {fleet.start.date()}. "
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
    if max_age:
        said.append(f"Replacement is compulsory at age {max_age}.")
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
    if "life_to_date_cost" in costs.assets and (fleet.assets.evidence == REGISTER_TOTALS).any():
        said.append("A life-to-date cost is taken to run from new.")
    if not fleet.lives:
        return [*said, "Under a budget, the machines furthest past their year for their life go first."]
    has_more = fleet.assets[["fuel_per_year", "downtime", "installation_cost", "tax_rate"]].any(axis=None)
    counted = (
        "The replacement is a like machine. The costs given in classes count too."
        if has_more
        else decision_words.AS_BOOKED
    )
    return [*said, *decision_words.assumptions(fleet.discount_rate, resale), counted]
