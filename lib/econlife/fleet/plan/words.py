"""A fleet's plan in sentences."""

from collections.abc import Callable, Sequence

import numpy as np

from econlife.display.text import NO_CURRENCY, Shown, about, answer, count, joined, money, warning
from econlife.fleet.costs.curves import OTHER_CLASSES, OWN_ORDERS, REGISTER_TOTALS
from econlife.fleet.costs.orders import REGISTER_COSTS
from econlife.fleet.costs.words import about_machines, named_machines, prices, record_doubts
from econlife.fleet.plan.habit import RETIREMENTS
from econlife.fleet.plan.lives import BY_LIFE, HABIT, KIND, LONGEST, POLICY, ClassBasis, Fleet
from econlife.fleet.plan.options import FREE, PlanOptions
from econlife.fleet.plan.planner import BudgetPlan
from econlife.fleet.plan.reserve import Reserve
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
    POLICY: "your stated lives and years",
    HABIT: "how long the fleet has kept its machines",
    KIND: "a usual life for the kind of machine",
    LONGEST: "the longest life that the costs allow",
}


def year_name(fleet: Fleet, year: float) -> str:
    """The name of the plan's year, counted from 0: "2027", or "2027/28" if it does not start in January."""
    first = fleet.start.year + int(year)
    return str(first) if fleet.start.month == 1 else f"{first}/{(first + 1) % 100:02}"


def sentence(
    plan: BudgetPlan, plans: np.ndarray, currency: str, amount: Callable[[float, str], str] = money
) -> str:
    """The headline: what to replace in the first year, and over the horizon."""
    options = plan.options
    counts = plans.sum(axis=0)
    spend = plan.spend(plans)
    first_year = year_name(options.fleet, 0)
    years = count(options.horizon, "year")
    if not counts.any():
        words = f"Replace no machine in the {years} from {first_year}."
    else:
        words = f"Replace {count(counts[0], 'machine')} in {first_year} for {amount(spend[0], currency)}"
        if not counts[0]:
            words = f"Replace no machine in {first_year}"
        if options.horizon > 1:
            words += (
                f", and make {count(counts.sum(), 'replacement')} over {years} for "
                f"{amount(spend.sum(), currency)}"
            )
        words += "."
    if (options.assets.evidence == POLICY).all() and not options.has_costs.any():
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
        whose = "it" if (options.assets.cost_of_delay[overdue] >= 0).all() else "those that are dear to keep"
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
    if plan.options.by_life.all():
        return "No saving is claimed: that would take cost records that show a better life."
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
    if options.by_costs.all():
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
    if (options.assets.policy_source == "limit").all():
        return "The plan rests on the age limit alone."
    if len(machines) == 1:
        kind = machines.index[0]
        source = "each class's own cost records" if kind == OWN_ORDERS else EVIDENCE[kind]
        return f"The plan rests on {source}."
    shares = [f"{EVIDENCE[kind]} for {count(number, 'machine')}" for kind, number in machines.items()]
    return f"The plan rests on {joined(shares)}."


def basis_text(basis: ClassBasis, currency: str) -> str:
    """What a class's life rests on."""
    if basis.evidence == POLICY:
        return "Your stated life"
    if basis.evidence == KIND:
        return f"Assumed: usual for {basis.kind.name}, by {basis.kind.source}"
    if basis.evidence == HABIT and basis.habit:
        if basis.habit.source == RETIREMENTS:
            return "The fleet's habit: the ages at which such machines have gone"
        return "The fleet's habit: the ages of such machines in service"
    if basis.stated_life:
        return (
            f"Its cost records, which save about {about(basis.yearly_saving, currency)} a year "
            f"against your {basis.stated_life:.3g} years"
        )
    return (
        "Its cost records, which show only that it is no longer"
        if basis.evidence == LONGEST
        else "Its cost records"
    )


def lives_changed(fleet: Fleet, currency: str) -> str:
    """The classes whose stated life the records displace, the largest saving first."""
    changed = {name: basis for name, basis in fleet.bases.items() if basis.yearly_saving}
    each = [
        f"{name} at {basis.life_years:.1f} years, not {basis.stated_life:.3g}, "
        f"which saves about {about(basis.yearly_saving, currency)} a year"
        for name, basis in sorted(changed.items(), key=lambda item: -item[1].yearly_saving)
    ]
    if not each:
        return ""
    more = f"; and {count(len(each) - 5, 'more class')} likewise" if len(each) > 5 else ""
    return (
        "The records clearly show a better life than you stated. "
        f"The plan replaces {'; '.join(each[:5])}{more}."
    )


def reserve_text(reserve: Reserve, currency: str) -> str:
    if not reserve.net_purchases.any():
        return ""
    opening = (
        f"of {money(reserve.opening_balance, currency)}" if reserve.opening_balance else "that starts empty"
    )
    if not reserve.payment:
        return f"A reserve {opening} pays for the whole plan."
    words = (
        f"A reserve {opening} needs {about(reserve.payment, currency)} a year, after sales, never to run dry."
    )
    if reserve.is_set_by_early_purchases:
        words += (
            " Early purchases set that figure. "
            f"A single catch-up payment of {about(reserve.catch_up, currency)}, "
            f"and {about(reserve.steady_payment, currency)} a year, would do too; "
            "a budget would spread the catch-up."
        )
    return words


def _brought_forward(options: PlanOptions) -> str:
    assets = options.assets
    sooner = assets[
        options.by_life & (assets.due < np.minimum(assets.policy_due, options.horizon)).to_numpy()
    ]
    return f"Due sooner than that, on their own costs: {named_machines(sooner)}." if len(sooner) else ""


def _assumed_lives(options: PlanOptions) -> str:
    bases = options.fleet.bases
    if not (names := [name for name, basis in bases.items() if basis.evidence == KIND]):
        return ""
    each = [f"{name} ({bases[name].life_years:g} years)" for name in names]
    return about_machines(
        f"The records are too few to show how long to keep {joined(each, 4)}, so a usual life is assumed. "
        "Give your own as usual_life, or in classes.",
        options.assets[options.assets.evidence == KIND],
        brief=f"The records are too few to show how long to keep {joined(names, 2)}, "
        "so a usual life is assumed.",
    )


def _lives_from_ages(fleet: Fleet) -> str:
    habits = {name: basis.habit for name, basis in fleet.bases.items() if basis.evidence == HABIT}
    each = {
        name: f"{name} ({habit.life_years:.0f} years)"
        for name, habit in habits.items()
        if habit and habit.source != RETIREMENTS
    }
    if not each:
        return ""
    assets = fleet.assets[fleet.assets["class"].isin(each)]
    doubt = (
        "comes from the ages in service alone. It is too short if the fleet has been growing, "
        "and too long if the register keeps machines that have gone."
    )
    brief = f"The life of {count(len(assets), 'machine')} {doubt}"
    return about_machines(f"The life of {joined(each.values(), 4)} {doubt}", assets, brief)


def _perhaps_gone(options: PlanOptions) -> str:
    assets = options.assets
    quiet = assets[(assets.months_silent > 0) & ~assets.is_silent & options.unlimited[:, 0]]
    if quiet.empty:
        return ""
    return about_machines(
        f"Due now, but with no order for months, so perhaps replaced already: {count(len(quiet), 'machine')} "
        f"({named_machines(quiet)}). Give any that have gone a date of retirement in the register.",
        quiet,
    )


def _at_odds_with_costs(options: PlanOptions) -> list[str]:
    """Where a machine that is planned by a life would get other advice on its costs alone."""
    assets = options.assets[options.by_life & (options.assets.credibility > 0).to_numpy()]
    said = []
    dear = assets[(assets.cost_of_delay > 0) & (assets.due > 0) & (assets.evidence == POLICY)].sort_values(
        "cost_of_delay", ascending=False
    )
    if len(dear):
        sentence = "Kept to the stated life, but by their own costs already dearer than a new one"
        said.append(about_machines(f"{sentence}: {named_machines(dear)}.", dear))
    if len(cheap := assets[(assets.cost_of_delay < 0) & (assets.due <= 0)]):
        due = "Due by age, though their upkeep alone would not replace them"
        why = "The records do not show how long such machines stay cheap, nor what their breakdowns cost."
        brief = f"{due}: {count(len(cheap), 'machine')}. {why}"
        said.append(about_machines(f"{due}: {named_machines(cheap)}. {why}", cheap, brief))
    return said


def doubts(options: PlanOptions, currency: str = NO_CURRENCY) -> list[str]:
    """The cautions about the classes' lives, the records and single machines."""
    said = [
        _assumed_lives(options),
        _lives_from_ages(options.fleet),
        _perhaps_gone(options),
        *record_doubts(options.fleet.costs, currency),
        *_at_odds_with_costs(options),
    ]
    assets = options.assets
    by_records = {
        name: basis
        for name, basis in options.fleet.bases.items()
        if basis.evidence not in (POLICY, HABIT, KIND)
    }
    if short := [name for name, basis in by_records.items() if basis.life_years < SHORT_LIFE]:
        sentence = (
            f"The economic life of {joined(short, 5)} is under {SHORT_LIFE} years. "
            "That rests on selling nearly new machines at their assumed resale value. "
            "So check the price and resale_decline."
        )
        said.append(about_machines(sentence, assets[assets["class"].isin(short)]))
    has_costs = assets.reindex(columns=list(REGISTER_COSTS)).gt(0).any(axis="columns")
    if len(unused := assets[has_costs & ~options.has_costs]):
        sentence = f"Too few to show ageing, so not used: the register's costs of {named_machines(unused)}."
        said.append(about_machines(sentence, unused))
    for_price = assets.level * assets.groupby("class").price.transform("median") / assets.price
    is_unlike = ~for_price.between(1 / UNLIKE_FACTOR, UNLIKE_FACTOR) & (assets.credibility > CREDIBLE_LEVEL)
    if len(unlike := assets[is_unlike]):
        sentence = "Costs far from their class's for the price, so check the class and price"
        said.append(about_machines(f"{sentence}: {named_machines(unlike)}.", unlike))
    return list(filter(None, said))


def verdict(
    plan: BudgetPlan, currency: str, cautions: Sequence[str] = (), more: Sequence[str] = ()
) -> list[Shown]:
    """The answer with its details, and under it the `cautions` and the plan's own."""
    options = plan.options
    plans = plan.best.plans
    first = options.assets[plans[:, 0]].sort_values("price", ascending=False, kind="stable").asset
    details = [
        f"In {year_name(options.fleet, 0)}, the dearest first: {joined(first, 10)}." if len(first) else "",
        backlog(options, currency),
        need(plan, currency),
        *more,
        " ".join(filter(None, [evidence(options), _brought_forward(options), savings(plan, currency)])),
        lives_changed(options.fleet, currency),
    ]
    return [answer(sentence(plan, plans, currency), *details), warning(*cautions, *doubts(options, currency))]


def _resale_rules(fleet: Fleet) -> list[str]:
    """Each rule in use, with its classes unless it is the only one."""
    classes: dict[str, list[str]] = {}
    for name, basis in fleet.bases.items():
        classes.setdefault(basis.resale.headline, []).append(name)
    if len(classes) == 1:
        return list(classes)
    return [f"{joined(names, 3)}: {headline}" for headline, names in classes.items()]


def assumptions(fleet: Fleet, max_age: int | None) -> list[str]:
    costs = fleet.costs
    said = [
        f"Ages are those of {costs.today.date()}; records_end changes that. "
        f"The plan's first year is the one that starts nearest to it, on {fleet.start.date()}. "
        "A machine with no retirement date is in service, unless its orders stopped long ago.",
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
            "Where there is a meter, age is the work done. A machine on light duty is judged at the use that "
            "its job needed before, and the upkeep shown is at the use that it gets now."
        )
    if "life_to_date_cost" in costs.assets and (fleet.assets.evidence == REGISTER_TOTALS).any():
        said.append("A life-to-date cost is taken to run from new.")
    if any(basis.evidence in BY_LIFE for basis in fleet.bases.values()):
        said.append("Under a budget, the machines furthest past their year for their life go first.")
    said += [decision_words.discounting(fleet.discount_rate), *_resale_rules(fleet)]
    if not fleet.lives:
        return said
    has_more = fleet.assets[["fuel_per_year", "downtime", "installation_cost", "tax_rate"]].any(axis=None)
    counted = (
        "The replacement is a like machine. The costs given in classes count too."
        if has_more
        else decision_words.AS_BOOKED
    )
    beside_my_asset = (
        "Each machine is set against an average new one of its class. "
        "The report on one machine goes by its own "
        "records, and asks more certainty before a purchase, so the two can differ on a close call."
    )
    return [*said, decision_words.WITH_INFLATION, counted, beside_my_asset]
