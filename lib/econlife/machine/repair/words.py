"""The decision on a quote in sentences."""

from econlife.display.text import about, count, money
from econlife.machine.repair.breakdown import Breakdown, Offer
from econlife.methods.repair_limit import HALF_THE_PRICE


def _limit(offer: Offer, currency: str) -> str:
    low, high = (max(end, 0) for end in offer.job.limit_interval)
    if offer.job.limit <= 0:
        return f"no {offer.action} is worth paying for, as it fetches more as it is"
    words = f"the most worth paying for a {offer.action} is about {about(offer.job.limit, currency)}"
    if about(low, currency) == about(high, currency):
        return words
    return f"{words} (range {about(low, currency)} to {about(high, currency)})"


def act(action: str, offer: Offer, name: str = "it") -> str:
    said = f"Sell {name} as it is, and replace it" if action == "replace" else f"{action.capitalize()} {name}"
    if action != "replace" and not offer.job.years_kept:
        said += ", but only to sell it"
    low, high = offer.job.limit_interval
    if offer.quote is not None and low < offer.quote < high:
        said += ", though it is a close call"
    return said


def headline(action: str | None, offer: Offer, currency: str) -> str:
    """The advice in a sentence. `offer` is the one advised, or the best of those turned down."""
    limit = _limit(offer, currency)
    if action is None or offer.quote is None:
        return f"{limit[0].upper()}{limit[1:]}."
    return f"{act(action, offer)}. The quote is {money(offer.quote, currency)}, and {limit}."


def details(case: Breakdown, action: str | None, offer: Offer, currency: str) -> list[str]:
    """What the advice saves, how long the job must last, and whether the 50% rule agrees."""
    job = offer.job
    if offer.quote is None:
        return [f"Once mended, it would be kept about {count(round(job.years_kept, 1), 'year')}."]
    margin = about(abs(offer.margin) * case.after_tax_share, currency)
    other = f"the {offer.action}" if action == "replace" else "replacing"
    after_tax = " after tax" if case.terms.added.tax_rate else ""
    said = [f"That saves about {margin} in present cost{after_tax} against {other}."]
    years = case.years_to_pay(job, offer.quote)
    if years is not None:
        said.append(
            f"The {offer.action} must last {count(round(years, 1), 'year')} to pay for itself. "
            f"If it holds, the machine would be kept about {count(round(job.years_kept, 1), 'year')}."
        )
    elif offer.margin >= 0:
        said.append(f"The {offer.action} pays only if the machine still works when it is sold.")
    else:
        said.append(
            f"On the expected costs the {offer.action} would not pay for itself, however long it lasted."
        )
    rules_limit = HALF_THE_PRICE * case.terms.price
    rule_mends = offer.quote <= rules_limit
    verdict = "agrees" if rule_mends == (action != "replace") else "says otherwise"
    said.append(f"The 50% rule, with its limit of {money(rules_limit, currency)} at every age, {verdict}.")
    return said
