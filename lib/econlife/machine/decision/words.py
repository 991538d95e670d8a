"""The advice on one machine, in sentences."""

from collections.abc import Sequence
from dataclasses import replace

from econlife.core.ownership import Successor
from econlife.defaults import DISCOUNT_RATE
from econlife.display.text import Shown, about, answer, count, joined, money, percent, warning
from econlife.errors import Caution
from econlife.machine.decision.assessment import LOOK_AHEAD_MONTHS, Assessment
from econlife.machine.decision.life_estimate import RESALE_DOUBT, Certainty
from econlife.machine.forecast.fitting import FEWEST_YEARS
from econlife.machine.history import words as history_words
from econlife.machine.history.history import History
from econlife.machine.other_costs.words import switching
from econlife.methods.resale import Resale

# These thresholds choose the wording. Both were set by judgement.
LIKELY = 0.75  # The call is close if neither action has this chance of being right.
LOW_USE = 0.8  # Last year's use is mentioned if it was below this share of what the job needs.
THIN_RECORDS_ADVICE = "State a usual_life, or pool it with older like machines (pool_with or register)."
WITH_INFLATION = "Costs are as booked. Inflation in them looks like ageing and shortens the life."
AS_BOOKED = "The replacement is a like machine. Only the file's costs count: not fuel, downtime or tax."


def chance_text(probability: float) -> str:
    if probability > 0.99:
        return "over 99%"
    if probability < 0.01:
        return "under 1%"
    return percent(probability, 0)


def interval_text(certainty: Certainty) -> str:
    low, high = certainty.interval
    return f"{low:.1f} years or more" if high is None else f"{low:.1f} to {high:.1f} years"


def is_close(found: Assessment) -> bool:
    """Neither action is likely enough, or the expected cost and the chance point different ways."""
    is_against_expectation = found.waiting > 0 and not found.replace_now
    return 1 - LIKELY < found.probability_replace_now < LIKELY or is_against_expectation


def _what_would_settle_it(found: Assessment, currency: str) -> str:
    turn = found.turning_points
    offered, upkeep = ("less", "below") if found.replace_now else ("more", "above")
    conditions = []
    if turn.offer is not None:
        conditions.append(f"you are offered {offered} than {about(turn.offer, currency)} for it")
    if turn.upkeep is not None:
        conditions.append(f"you expect yearly upkeep to stay {upkeep} {about(turn.upkeep, currency)}")
    if not conditions:
        return ""
    return f"{'Keep' if found.replace_now else 'Replace'} it if {', or if '.join(conditions)}."


def action(found: Assessment, name: str) -> str:
    if is_close(found) and found.replace_now:
        return f"Replace {name} now, though it is a close call."
    if is_close(found):
        return f"Keep {name} for now and look again in a year: it is a close call."
    if found.replace_now:
        return f"Replace {name} now."
    if found.certainty.life is None or 12 * found.years_left >= LOOK_AHEAD_MONTHS:
        return f"Keep {name} for now, and look again in a year."
    return f"Keep {name} for about {count(found.years_left, 'more year')}."


def headline(found: Assessment, currency: str) -> str:
    """The advice, what would settle a close call, and the economic life."""
    history = found.history
    certainty = found.certainty
    if found.lifetime.is_thin and found.replace_now:
        return f"Replace {history.asset} now: a new one is cheaper even if upkeep never rises."
    if found.lifetime.is_thin:
        return (
            f"Keep {history.asset} for now, but only for want of evidence: "
            "its records are too few to show how it ages. Look again in a year."
        )
    advice = action(found, history.asset)
    if is_close(found):
        advice = f"{advice} {_what_would_settle_it(found, currency)}".strip()
    if found.fitted.is_own:
        life = (
            "no economic life"
            if certainty.life is None
            else f"an economic life of {certainty.life:.1f} years"
        )
        return f"{advice} That is on your own cost curve, which gives {life}."
    if found.lifetime.life.life == 1:
        return f"{advice} No life was found: the cheapest is one month, the edge of the search."
    if found.lifetime.life_if_resale_is_lower is not None:
        return f"{advice} No economic life is given, as it hangs on what a young machine would sell for."
    if certainty.life is None and certainty.interval[0] < 1 and certainty.interval[1] is None:
        return f"{advice} The records cannot fix its economic life."
    if certainty.life is None:
        return (
            f"{advice} The records cannot fix its economic life, "
            f"beyond saying that it is {interval_text(certainty)}."
        )
    life = f"Its economic life is about {certainty.life:.1f} years (90% range {interval_text(certainty)})."
    if not history.is_dated and found.life_on_meter:
        life += f" That is {_reading(found.life_on_meter)} on the meter."
    return f"{advice} {life}"


def gain_or_loss(amount: float, currency: str) -> str:
    return f"a {'cost' if amount > 0 else 'saving'} of {about(abs(amount), currency)}"


def odds(found: Assessment, currency: str) -> str:
    """The cost of waiting a year with its range, and the chance that replacing now is right."""
    if found.lifetime.is_thin:
        return ""
    verb = "cost" if found.waiting > 0 else "save"
    waiting = f"Waiting one more year is expected to {verb} {about(abs(found.waiting), currency)}"
    if found.fitted.is_own:
        return f"{waiting}."
    low, high = found.waiting_interval
    if low < 0 < high:
        range_text = f"from {gain_or_loss(low, currency)} to {gain_or_loss(high, currency)}"
    else:
        range_text = " to ".join(about(amount, currency) for amount in sorted([abs(low), abs(high)]))
    chance = f"chance that replacing now is right is {chance_text(found.probability_replace_now)}"
    if found.waiting > 0 and not found.replace_now:
        return (
            f"{waiting} (90% range {range_text}). That is too unsure to buy on: the {chance}, "
            f"and on records of this length a purchase needs {percent(found.chance_needed)}."
        )
    return f"{waiting} (90% range {range_text}). The {chance}."


def _next_year(found: Assessment, currency: str) -> str:
    history = found.history
    words = f"Upkeep in the next 12 months should be about {about(found.next_year_cost, currency)}"
    low, high = found.next_year_interval
    if low < high:
        words += f" (90% range {about(low, currency)} to {about(high, currency)})"
    if last_year := history.spent_in_last_years(1):
        words += f", against {about(last_year[0], currency)} in the last"
    return f"{words}."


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
        elif found.waiting <= 0:
            sentences.append("It is past its economic life, but a new one would be no cheaper just yet.")
    return " ".join(sentences)


def worth_today(found: Assessment, resale: Resale, currency: str) -> str:
    """What the machine is taken to fetch, and on whose word."""
    if found.offer is not None:
        later = " A new machine's resale value is our assumption." if resale.is_assumed else ""
        return f"It is taken to fetch {money(found.offer, currency)} today, as offered.{later}"
    worth = f"It is taken to fetch {about(found.value_now, currency)} today"
    if resale.is_assumed:
        return (
            f"{worth}. That resale value is our assumption: "
            "give value_now or resale_decline if you know better."
        )
    return f"{worth}, by the resale rule that you gave."


def dear_last_year(found: Assessment, currency: str) -> str:
    """The caution, where no later year has yet shown that a large cost was a one-off."""
    majors = found.fitted.majors
    if found.replace_now or not majors or majors[-1].months.stop < found.history.age:
        return ""
    doubt = (
        f"{about(majors[-1].amount, currency)} of the last year's upkeep is taken as a one-off rebuild or "
        "accident. Check that it was."
    )
    return Caution(f"{doubt} {_what_would_settle_it(found, currency)}".strip(), majors[-1].amount, doubt)


def successor_at_the_edge(found: Assessment) -> str:
    """The caution, where a new machine is priced over the longest life that was tried."""
    life = found.challenger.life
    if not life.at_boundary or life.life == 1 or found.lifetime.is_thin:
        return ""
    return (
        f"A new machine is priced as if kept {life.life / 12:.0f} years, the most that was tried, since the "
        "records show too little ageing to end its life. If such machines go sooner, state a usual_life."
    )


def hangs_on_resale(found: Assessment) -> str:
    """The caution, where sales that brought a fifth less would give a far longer life or other advice."""
    terms = found.lifetime.terms
    is_sold_at_no_loss = terms.resale.share_at(0) == 1
    longer_life = found.lifetime.life_if_resale_is_lower
    if longer_life is None and not (is_sold_at_no_loss and found.replace_now):
        return ""
    with_less = found.on_terms(replace(terms, resale=terms.resale.less(RESALE_DOUBT)))
    effects = []
    if longer_life is not None:
        effects.append(f"the life would be {longer_life:.1f} years, not {found.lifetime.life.life / 12:.1f}")
    if with_less.replace_now != found.replace_now:
        effects.append(f"the advice would be to {'replace' if with_less.replace_now else 'keep'} it")
    if not effects:
        return ""
    sentence = (
        f"The answer hangs on the resale value. If sales brought {percent(RESALE_DOUBT)} less, "
        f"{joined(effects)}."
    )
    if is_sold_at_no_loss:
        sentence = (
            "One yearly rate lets a new machine be sold at no loss, and the answer hangs on that. If it lost "
            f"{percent(RESALE_DOUBT)} on its first day, {joined(effects)}. "
            "Leave resale_decline out, or give a resale_curve."
        )
    return Caution(sentence, abs(with_less.waiting - found.waiting))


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
    if found.fitted.is_thin:
        months = count(int(history.known.sum()), "month")
        thin = f"The records cover {months}, and it takes {FEWEST_YEARS} years with a cost to show ageing."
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
    elif lifetime.life_if_resale_is_lower is not None:
        words = f"{coverage}, but the life rests on the resale value more than on them."
    else:
        words = f"{coverage}, and curves that fit them about equally well give very different lives."
        if lifetime.usual_life is None:
            words += f" {THIN_RECORDS_ADVICE}"
    if lifetime.usual_life is not None:
        words += f" It also rests on the usual life you stated, {count(lifetime.usual_life, 'year')}."
    return f"Evidence: {grade}. {words}"


def verdict(
    found: Assessment, history: History, currency: str, cautions: Sequence[str] = (), worth: str = ""
) -> list[Shown]:
    """The answer, and under it the `cautions` and the history's own."""
    details = [
        odds(found, currency),
        condition(found, currency),
        worth,
        successor(found, currency),
        on_the_meter(found),
        evidence(found),
    ]
    return [
        answer(headline(found, currency), *details),
        warning(*cautions, *history_words.doubts_about(history)),
    ]


def discounting(discount_rate: float) -> str:
    assumed = " (assumed: set discount_rate)" if discount_rate == DISCOUNT_RATE else ""
    return f"Money is discounted at {percent(discount_rate)} a year, net of inflation{assumed}."


def assumptions(discount_rate: float, resale: Resale, in_constant_money: bool = False) -> list[str]:
    """What an analysis of one machine's work orders takes as given."""
    said = [discounting(discount_rate), resale.headline]
    return said if in_constant_money else [*said, WITH_INFLATION]
