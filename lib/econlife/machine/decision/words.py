"""The advice on one machine, in sentences."""

from collections.abc import Collection, Sequence

from econlife.core.ownership import Successor
from econlife.display.text import Shown, about, answer, count, percent, warning
from econlife.machine.decision.assessment import LOOK_AHEAD_MONTHS, Assessment
from econlife.machine.decision.life_estimate import Certainty
from econlife.machine.history import words as history_words
from econlife.machine.history.history import History
from econlife.machine.other_costs.words import switching

# These thresholds choose the wording. Both were set by judgement.
LIKELY = 0.75  # The call is close if neither action has this chance of being right.
LOW_USE = 0.8  # Last year's use is mentioned if it was below this share of what the job needs.
THIN_RECORDS_ADVICE = "State a usual_life, or pool it with older like machines (pool_with or register)."
AS_BOOKED = "The replacement is a like machine. Only the file's costs count: not fuel, downtime or tax."


def chance_text(probability: float) -> str:
    if probability > 0.99:
        return "over 99%"
    if probability < 0.01:
        return "under 1%"
    if 0.495 <= probability < 0.5:
        return "49%"  # rounding must not carry it over to the other side
    return percent(probability, 0)


def interval_text(certainty: Certainty) -> str:
    low, high = certainty.interval
    return f"{low:.1f} years or more" if high is None else f"{low:.1f} to {high:.1f} years"


def _action(found: Assessment) -> str:
    name = found.history.asset
    is_close = 1 - LIKELY < found.probability_replace_now < LIKELY
    if found.replace_now:
        return f"Replace {name} now, though it is a close call." if is_close else f"Replace {name} now."
    if is_close:
        return f"Keep {name} for now, though it is a close call; look again in a year."
    if found.certainty.life is None or 12 * found.years_left >= LOOK_AHEAD_MONTHS:
        return f"Keep {name} for now, and look again in a year."
    return f"Keep {name} for about {count(found.years_left, 'more year')}."


def headline(found: Assessment) -> str:
    """The advice and the economic life, in a sentence or two."""
    history = found.history
    certainty = found.certainty
    if not found.lifetime.has_evidence and found.replace_now:
        return f"Replace {history.asset} now: its successor is cheaper even if upkeep never rises."
    if not found.lifetime.has_evidence:
        return (
            f"Keep {history.asset} for now, but only for want of evidence: "
            "its records are too few to show how it ages."
        )
    if found.fitted.is_own:
        life = (
            "no economic life"
            if certainty.life is None
            else f"an economic life of {certainty.life:.1f} years"
        )
        return f"{_action(found)} That is on your own cost curve, which gives {life}."
    if found.lifetime.life.life == 1:
        return f"{_action(found)} No life was found: the cheapest is one month, the edge of the search."
    if certainty.life is None and certainty.interval[0] < 1 and certainty.interval[1] is None:
        return f"{_action(found)} The records cannot fix its economic life."
    if certainty.life is None:
        return (
            f"{_action(found)} The records cannot fix its economic life, "
            f"beyond saying that it is {interval_text(certainty)}."
        )
    life = f"Its economic life is about {certainty.life:.1f} years (90% range {interval_text(certainty)})."
    if not history.is_dated and found.life_on_meter:
        life += f" That is {_reading(found.life_on_meter)} on the meter."
    return f"{_action(found)} {life}"


def _gain_or_loss(amount: float, currency: str) -> str:
    return f"a {'cost' if amount > 0 else 'saving'} of {about(abs(amount), currency)}"


def odds(found: Assessment, currency: str) -> str:
    """The cost of waiting a year with its range, and the chance that replacing now is right."""
    if not found.lifetime.has_evidence:
        return ""
    verb = "cost" if found.replace_now else "save"
    waiting = f"Waiting one more year is expected to {verb} {about(abs(found.waiting), currency)}"
    if found.fitted.is_own:
        return f"{waiting}."
    low, high = found.waiting_interval
    if low < 0 < high:
        range_text = f"from {_gain_or_loss(low, currency)} to {_gain_or_loss(high, currency)}"
    else:
        range_text = " to ".join(about(amount, currency) for amount in sorted([abs(low), abs(high)]))
    chance = f"The chance that replacing now is right is {chance_text(found.probability_replace_now)}."
    if found.stakes_decide:
        chance = "It is a toss-up, decided by the stakes: the other choice has more to lose."
    return f"{waiting} (90% range {range_text}). {chance}"


def _next_year(found: Assessment, currency: str) -> str:
    history = found.history
    words = f"Upkeep in the next 12 months should be about {about(found.next_year_cost, currency)}"
    if history.idle_months:
        return f"{words} if spending stays low, or {about(found.upkeep_at(1), currency)} at its former use."
    if history.spent_in_last_year is None:
        return f"{words}."
    return f"{words}, against {about(history.spent_in_last_year, currency)} in the last."


def condition(found: Assessment, currency: str) -> str:
    """Its age, and what it will cost."""
    history = found.history
    life = found.certainty.life
    counting = f", counting from {history.age_counts_from}" if history.age_counts_from else ""
    sentences = [f"It is {history.months_in_service / 12:.1f} years old{counting}."]
    if found.fitted.has_evidence:
        sentences.append(_next_year(found, currency))
    if life is not None and not found.replace_now and 12 * life < history.months_in_service:
        if history.age - found.forecast.last_major_month < found.forecast.months_between_majors:
            sentences.append("It is past its economic life, but its last major repair has bought it time.")
        else:
            sentences.append("It is past its economic life, but a new one would be no cheaper just yet.")
    return " ".join(sentences)


def successor(found: Assessment, currency: str) -> str:
    """The successor's life, and the saving at which switching pays. Empty if it is a like machine."""
    if found.successor == Successor():
        return ""
    life = found.challenger.certainty.life
    words = f"The successor differs, and its own economic life is about {life:.1f} years. " if life else ""
    return words + switching(found.saving_to_switch, currency)


def on_the_meter(found: Assessment) -> str:
    """The use that is assumed, and the life in the meter's unit. Empty with no meter."""
    history = found.history
    if history.meter_per_month is None:
        return ""
    per_year = 12 * history.meter_per_month
    source = "what it did when young" if history.is_dated else "an assumption"
    source = "as stated" if history.use_is_stated else f"{source}; use_per_year changes that"
    sentences = [f"Costs are compared at {_reading(per_year)} on the meter a year ({source})."]
    if found.life_on_meter is not None:
        sentences.append(
            f"On the meter, the economic life is about {_reading(found.life_on_meter)}, "
            f"and it has done {_reading(history.wear[-1] * history.meter_per_month)}."
        )
    if history.coming_use < LOW_USE:
        sentences.append(
            f"In the last year it ran at {percent(history.coming_use, 0)} of that use, "
            "and its own years and upkeep ahead assume that this goes on."
        )
    return " ".join(sentences)


def _reading(amount: float) -> str:
    """A meter reading to three figures."""
    return f"{float(f'{amount:.3g}'):,.10g}"


def evidence(found: Assessment) -> str:
    """The grade of evidence, and the reason for it."""
    lifetime = found.lifetime
    history = found.history
    if found.fitted.is_own:
        return "The curve is taken as certain, and has not been checked against the records."
    youngest, oldest = lifetime.on_record
    coverage = f"The records cover ages {youngest:.1f} to {oldest:.1f}"
    if history.pool:
        coverage = f"With the like machines, the records cover ages {youngest:.1f} to {oldest:.1f}"
    if history.meter_per_month:
        coverage += " at that use"
    if not found.fitted.has_evidence:
        charges = count(int((history.used.spend > 0).sum()), "order")
        thin = f"The records hold {charges} with a cost, over {count(int(history.known.sum()), 'month')}."
        if lifetime.usual_life is None:
            return f"Evidence: none. {thin} {THIN_RECORDS_ADVICE}"
        return f"Evidence: none but the usual life that you stated. {thin}"

    grade = lifetime.certainty.evidence
    if grade == "supported":
        words = f"{coverage}, which takes in that life."
    elif grade == "extrapolated":
        words = f"{coverage}, so the answer leans on the fitted curve outside them."
    elif lifetime.life.life == 1:
        words = f"{coverage}. Upkeep dwarfs the cost of a new machine, so check price and resale_decline."
    else:
        words = f"{coverage}, and curves that fit them about equally well give very different lives."
        if lifetime.usual_life is None:
            words += f" {THIN_RECORDS_ADVICE}"
    if lifetime.usual_life is not None:
        words += f" It also rests on the usual life you stated, {count(lifetime.usual_life, 'year')}."
    return f"Evidence: {grade}. {words}"


def verdict(found: Assessment, history: History, currency: str, cautions: Sequence[str] = ()) -> list[Shown]:
    """The answer, and under it the `cautions` and the history's own."""
    details = [
        odds(found, currency),
        condition(found, currency),
        successor(found, currency),
        on_the_meter(found),
        evidence(found),
    ]
    return [answer(headline(found), *details), warning(*cautions, *history_words.doubts_about(history))]


def assumptions(
    discount_rate: float, resale_decline: float, assumed: Collection[str], in_constant_money: bool = False
) -> list[str]:
    """What an analysis of work orders takes as given, for one asset or for a fleet."""
    decline = percent(round(resale_decline, 3))
    stated = {
        "discount_rate": f"Money is discounted at {percent(discount_rate)} a year, net of inflation",
        "resale_decline": f"A machine loses {decline} of its resale value each year",
    }
    said = [
        f"{text} (assumed: set {name})." if name in assumed else f"{text}." for name, text in stated.items()
    ]
    if not in_constant_money:
        said.append("Costs are as booked. Inflation in them looks like ageing and shortens the life.")
    return said
