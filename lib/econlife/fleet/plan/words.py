"""What a fleet's plan rests on, and what is in doubt, in sentences."""

from collections.abc import Collection

import numpy as np

from econlife.display.text import about, count, joined
from econlife.errors import Caution, Phrase
from econlife.fleet.costs.curves import REGISTER_TOTALS
from econlife.fleet.costs.orders import REGISTER_COSTS
from econlife.fleet.costs.words import about_machines, named_machines, prices, record_doubts
from econlife.fleet.plan.habit import RETIREMENTS
from econlife.fleet.plan.lives import BY_LIFE, HABIT, KIND, LONGEST, POLICY, ClassBasis, Fleet
from econlife.fleet.plan.options import PlanOptions
from econlife.machine.decision import words as decision_words
from econlife.machine.terms_assumed import discounting

# These thresholds decide when a caution is given. All were set by judgement.
UNLIKE_FACTOR = 4  # A machine gets a caution if its cost for its price is this factor from its class's,
CREDIBLE_LEVEL = 0.5  # and its level has more than this credibility.
SHORT_LIFE = 3  # An economic life of under this many years gets a caution.
RULES = {"oldest_first": "Oldest first", "fixed_age": "A fixed age for each class"}


def basis_text(fleet: Fleet, basis: ClassBasis) -> str:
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
            f"Its cost records, which save about {about(basis.yearly_saving, fleet.costs.currency)} a year "
            f"against your {basis.stated_life:.3g} years"
        )
    return (
        "Its cost records, which show only that it is no longer"
        if basis.evidence == LONGEST
        else "Its cost records"
    )


def _doubts_of_lives(options: PlanOptions) -> list[Caution]:
    """Where a class's life is assumed, or comes from the ages in service alone."""
    fleet = options.fleet
    said = []
    assumed = {name: basis.life_years for name, basis in fleet.bases.items() if basis.evidence == KIND}
    if assumed:
        doubt = (
            f"The records are too few to show how long to keep {joined(assumed, 2)}, "
            "so a usual life is assumed."
        )
        each = joined((f"{name} ({years:g} years)" for name, years in assumed.items()), 4)
        remedy = Phrase("That is for {each}. Give your own as {usual_life}, or in {classes}.", each=each)
        assets = options.assets[options.assets.evidence == KIND]
        said.append(about_machines("lives_assumed", assets, doubt, remedy))
    by_ages = {
        name: f"{name} ({basis.life_years:.0f} years)"
        for name, basis in fleet.bases.items()
        if basis.evidence == HABIT and basis.habit and basis.habit.source != RETIREMENTS
    }
    if by_ages:
        assets = fleet.assets[fleet.assets["class"].isin(by_ages)]
        doubt = (
            f"The life of {count(len(assets), 'machine')} comes from the ages in service alone. "
            "It is too short if the fleet has been growing, "
            "and too long if the register keeps machines that have gone."
        )
        said.append(
            about_machines("lives_from_ages", assets, doubt, f"That is for {joined(by_ages.values(), 4)}.")
        )
    return said


def _at_odds_with_costs(options: PlanOptions) -> list[Caution]:
    """Where a machine would get other advice on its own costs alone."""
    assets = options.assets
    is_due = options.unlimited[:, 0]
    is_kept_to_life = (assets.evidence == POLICY) | assets.replace_alone.notna()
    said = []
    if len(dear := assets[(options.advice_on_own_costs == 1) & ~is_due & is_kept_to_life]):
        names = named_machines(dear.sort_values("cost_of_delay", ascending=False))
        doubt = f"Kept to their class's life, but by their own costs already dearer than a new one: {names}."
        said.append(about_machines("dear_but_kept", dear, doubt))
    if len(cheap := assets[(options.advice_on_own_costs == 0) & is_due]):
        doubt = (
            f"Due now, though their own upkeep alone would not replace them: {named_machines(cheap)}. "
            "The records do not show how long such machines stay cheap, nor what their breakdowns cost."
        )
        said.append(about_machines("cheap_but_due", cheap, doubt))
    return said


def doubts(options: PlanOptions) -> list[Caution]:
    """The cautions about the classes' lives, the records and single machines."""
    assets = options.assets
    said = _doubts_of_lives(options)
    if len(quiet := assets[(assets.months_silent > 0) & ~assets.is_silent & options.unlimited[:, 0]]):
        doubt = (
            "Due now, but with no order for months, so perhaps replaced already: "
            f"{count(len(quiet), 'machine')} ({named_machines(quiet)}). "
            "Give any that have gone a date of retirement in the register."
        )
        said.append(about_machines("perhaps_gone", quiet, doubt))
    said += record_doubts(options.fleet.costs) + _at_odds_with_costs(options)
    short_lived = [
        name
        for name, basis in options.fleet.bases.items()
        if basis.evidence not in (POLICY, HABIT, KIND) and basis.life_years < SHORT_LIFE
    ]
    if short_lived:
        doubt = (
            f"The economic life of {joined(short_lived, 5)} is under {SHORT_LIFE} years. "
            "That rests on selling nearly new machines at their assumed resale value."
        )
        remedy = Phrase("So check the price and {resale_decline}.")
        said.append(about_machines("short_lives", assets[assets["class"].isin(short_lived)], doubt, remedy))
    has_costs = assets.reindex(columns=list(REGISTER_COSTS)).gt(0).any(axis="columns")
    if len(unused := assets[has_costs & ~options.has_costs]):
        doubt = f"Too few to show ageing, so not used: the register's costs of {named_machines(unused)}."
        said.append(about_machines("register_costs_unused", unused, doubt))
    for_price = assets.level * assets.groupby("class").price.transform("median") / assets.price
    is_unlike = ~for_price.between(1 / UNLIKE_FACTOR, UNLIKE_FACTOR) & (assets.credibility > CREDIBLE_LEVEL)
    if len(unlike := assets[is_unlike]):
        doubt = (
            "Costs far from their class's for the price, so check the class and price: "
            f"{named_machines(unlike)}."
        )
        said.append(about_machines("unlike_their_class", unlike, doubt))
    return said


def _resale_rules(fleet: Fleet) -> list[str]:
    """Each rule in use, with its classes unless it is the only one."""
    classes: dict[str, list[str]] = {}
    for name, basis in fleet.bases.items():
        classes.setdefault(basis.resale.headline, []).append(name)
    if len(classes) == 1:
        return list(classes)
    return [f"{joined(names, 3)}: {headline}" for headline, names in classes.items()]


def assumptions(fleet: Fleet, max_age: float, given: Collection[str]) -> list[str]:
    costs = fleet.costs
    said = [
        Phrase("Ages are those of {today}; {records_end} changes that.", today=costs.today.date()),
        f"The plan's first year is the one that starts nearest to it, on {fleet.start.date()}. "
        "A machine with no retirement date is in service, unless its orders stopped long ago.",
        prices(costs),
        "All money is in today's prices. The budget caps purchases; sales do not add to it, "
        "nor does it carry over.",
    ]
    if "replacement_year" in costs.assets and fleet.start.month > 1:
        year = fleet.start.year
        said.append(f"A planned year of {year}, or of FY{year + 1}, is the budget year {fleet.year_name(0)}.")
    if max_age < np.inf:
        said.append(f"Replacement is compulsory at age {max_age:g}.")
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
    said += [discounting(fleet.discount_rate, "discount_rate" in given), *_resale_rules(fleet)]
    if not fleet.lives:
        return said
    has_more = fleet.assets[["fuel_per_year", "downtime", "installation_cost", "tax_rate"]].any(axis=None)
    counted = (
        Phrase("The replacement is a like machine. The costs given in {classes} count too.")
        if has_more
        else "The replacement is a like machine. Only the file's costs count: not fuel, downtime or tax."
    )
    beside_my_asset = (
        "Each machine is set against an average new one of its class. "
        "The report on one machine goes by its own "
        "records, and asks more certainty before a purchase, so the two can differ on a close call."
    )
    return [*said, decision_words.WITH_INFLATION, counted, beside_my_asset]
