"""All that the decision on a quote has to say."""

from collections.abc import Collection
from functools import partial

import numpy as np

from econlife.core.ownership import Successor
from econlife.defaults import SCENARIO_FACTOR
from econlife.display.figures import short
from econlife.display.first_page import LONGEST_NAME
from econlife.display.rounding import roughly
from econlife.display.text import Shown, about, count, money, money_label, notes
from econlife.display.verdict import Curve, Figure, Verdict
from econlife.errors import Phrase, spaced
from econlife.inputs.orders.asset_ids import ONE_ASSET
from econlife.machine.other_costs import presentation as other_costs_shown
from econlife.machine.repair.basis import Basis
from econlife.machine.repair.choices import Choices
from econlife.machine.repair.first_page import first_page, sum_of
from econlife.machine.repair.tables import options_table
from econlife.machine.repair.workbook import calculation
from econlife.machine.terms_assumed import AdviceWith, discounting
from econlife.methods.repair_limit import HALF_THE_PRICE

POINTS_DRAWN = 12  # on a panel's curve


def _years(years: float) -> str:
    return count(round(years, 1), "year")


def _is_kept_on_doubt(decision: Choices) -> bool:
    """Whether the advice on the working machine would be to keep it, if only for want of a clear case."""
    if_working = decision.basis.if_working
    return if_working is not None and not if_working.replace_now


def _advice(decision: Choices, name: str, limit: float) -> str:
    best = decision._best
    if best.quote is None:
        return (
            f"Pay no more than about {money(limit, decision.basis.currency)} for a {best.action} of {name}."
        )
    said = f"{best.action.capitalize()} {name}"
    if decision.action == "replace":
        said = f"Sell {name} as it is, and replace it"
    elif not best.job.years_kept and not _is_kept_on_doubt(decision):
        said += ", but only to sell it"
    low, high = best.job.limit_interval
    return f"{said}, though it is a close call." if low < best.quote < high else f"{said}."


def _reason(decision: Choices, limit: float) -> str:
    case = decision.model
    currency = decision.basis.currency
    best = decision._best
    job = best.job
    said = f"The most worth paying for a {best.action} is about {money(limit, currency)}."
    if best.quote is not None:
        said = (
            f"The quote is {money(best.quote, currency)}, "
            f"and the most worth paying is about {money(limit, currency)}."
        )
    new = money(roughly(case.per_year * case.new_life.cost), currency)
    if not job.years_kept and _is_kept_on_doubt(decision):
        return (
            f"{said} Once mended, a year with it costs about as much as a new one's {new}, or a little more."
        )
    if not job.years_kept:
        return f"{said} Even mended, a year with it costs more than a new one's {new}."
    mended = roughly(sum(job.held.yearly_parts(round(job.years_kept * case.per_year)).values()))
    said += (
        f" Once mended, a year with it costs about {money(mended, currency)} for {_years(job.years_kept)}, "
        f"against {new} with a new one."
    )
    return said if decision.action == "replace" else spaced(said, _must_last(decision))


def _must_last(decision: Choices) -> str:
    if (years := decision.years_to_pay) is None:
        return ""
    return f"The {decision._best.action} must last {_years(years)} to pay for itself, if it then fails."


def _range(decision: Choices) -> str:
    if decision.repair_limit <= 0:
        return f"No {decision._best.action} is worth paying for, as it fetches more as it is."
    low, high = (about(max(end, 0), decision.basis.currency) for end in decision.repair_limit_interval)
    return "" if low == high else f"The most worth paying has a range of {low} to {high}."


def _details(decision: Choices) -> list[str]:
    """What the advice saves, whether the job could pay, and whether the 50% rule agrees."""
    case = decision.model
    currency = decision.basis.currency
    best = decision._best
    said = [_range(decision)]
    if best.quote is None:
        return said
    replaces = decision.action == "replace"
    margin = about(abs(best.margin) * case.after_tax_share, currency)
    other = f"the {best.action}" if replaces else "replacing"
    after_tax = " after tax" if case.terms.added.tax_rate else ""
    said.append(f"The advice saves about {margin} in present cost{after_tax} against {other}.")
    if decision.years_to_pay is None and replaces:
        said.append(
            f"On the expected costs the {best.action} would not pay for itself, however long it lasted."
        )
    elif decision.years_to_pay is None:
        said.append(f"The {best.action} pays only if the machine still works when it is sold.")
    elif replaces or not best.job.years_kept:  # otherwise the reason says so
        said.append(_must_last(decision))
    rules_limit = HALF_THE_PRICE * case.terms.price
    agrees = "agrees" if (best.quote > rules_limit) == replaces else "says otherwise"
    said.append(f"The 50% rule, with its limit of {money(rules_limit, currency)} at every age, {agrees}.")
    if case.successor == Successor():
        return said
    if (saving := decision.saving_to_switch) is not None:
        return [*said, other_costs_shown.switching(saving, currency)]
    return [
        *said,
        "The job adds more to its resale value than it costs, so it pays whatever the successor saves.",
    ]


def _rests_on(basis: Basis) -> str:
    if not basis.is_resale_assumed:
        return basis.guesses
    assumed = spaced(basis.guesses, "Its resale value is our assumption")
    return Phrase("{assumed}: give {resale_decline} if you know better.", assumed=assumed)


def _what_is_assumed(decision: Choices, given: Collection[str]) -> Shown:
    case = decision.model
    currency = decision.basis.currency
    rebuild = (
        f"A rebuild makes it {count(decision.years_gained, 'year')} younger, in upkeep and resale value."
    )
    said = [
        f"A new machine costs {money(case.terms.price, currency)}. This one is {_years(decision._age_years)} "
        f"old, and would fetch {money(case.value_as_is, currency)} as it is.",
        discounting(case.terms.discount_rate, "discount_rate" in given),
        "A repair returns it to the usual state for its age.",
        rebuild if decision.years_gained else "",
        *decision.basis.notes,
        *other_costs_shown.assumptions(case.terms.added, case.successor, currency),
    ]
    return notes("What is assumed", said)


def _curve(decision: Choices) -> Curve:
    ages = np.unique(np.linspace(1, decision._oldest_years, POINTS_DRAWN).round().astype(int))
    central = decision.model.on_expected_curve
    limits = [central.job(decision._gained, age * central.per_year).limit for age in ages]
    quote = decision._best.quote
    limit = "Most worth paying for a rebuild" if decision._gained else "Most worth paying"
    return Curve(
        ages,
        np.array(limits),
        ("Age (years); the dot is the quote", money_label(limit, decision.basis.currency)),
        point=None if quote is None else (decision._age_years, quote),
        y_range=(0, max(*limits, quote or 0, 1)),
    )


def _stake(decision: Choices, limit: float) -> str:
    best = decision._best
    currency = decision.basis.currency
    if best.quote is None:
        return "Not measured: there is no quote"
    before_tax = " before tax" if decision.model.terms.added.tax_rate else ""
    return f"The right choice saves about {money(abs(limit - best.quote), currency)}{before_tax}"


def verdict_on(decision: Choices, given: Collection[str], advice_with: AdviceWith) -> Verdict:
    basis = decision.basis
    name = short(basis.machine, LONGEST_NAME)
    limit = max(sum_of(decision, decision._best)[-1], 0)  # as the first page rounds it
    return Verdict(
        subject=name if name and name != ONE_ASSET else "The machine",
        as_of=", ".join(filter(None, [f"{decision._age_years:.1f} years old", basis.as_of])),
        source=basis.source_name,
        advice=_advice(decision, name or "the machine", limit),
        reason=_reason(decision, limit),
        rests_on=_rests_on(basis),
        action=decision.action,
        needs_decision=decision.action is not None,
        currency=basis.currency,
        figures=[
            Figure("repair_limit", "Most worth paying", decision.repair_limit, basis.currency),
            Figure("action", "Advice", decision.action),
            Figure("years_to_pay", "Time that it must last", decision.years_to_pay, "years"),
        ],
        curve=_curve(decision),
        given=given,
        scenario={"price": SCENARIO_FACTOR * basis.terms.price},
        stake=partial(_stake, decision, limit),
        cautions=lambda: decision.cautions,
        details=partial(_details, decision),
        exhibits=lambda: [options_table(decision), _what_is_assumed(decision, given)],
        more_results=lambda: {
            "repair_limit_interval": decision.repair_limit_interval,
            "limits": {offer.action: offer.job.limit for offer in decision.offers},
            "saving_to_switch": decision.saving_to_switch,
            "age_years": decision._age_years,
            "costs_from": basis.source,
        },
        first_page=partial(first_page, decision, advice_with),
        calculation=partial(calculation, decision, basis.source != "table" and "usual_life" in given),
    )
