"""The advice on one machine, in sentences."""

from econlife.models.assessment import LOOK_AHEAD_MONTHS, Assessment
from econlife.models.asset_history import History
from econlife.models.forecast import Forecast
from econlife.models.lifetime import Certainty
from econlife.models.spell import Successor
from econlife.views.extras import switching
from econlife.views.text import about, count, joined, money, percent, plural

LIKELY = 0.75  # below this chance either way, the call is close
STEEP_FALL = 0.35  # of the earlier rate of spending
RUN_LESS = 0.8  # of the job's use
BORROW = "State a usual_life, or pool it with older like machines (pool_with or register)."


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
    history = found.history
    sure = found.certainty
    if not found.lifetime.has_evidence and found.replace_now:
        return f"Replace {history.asset} now: its successor is cheaper even if upkeep never rises."
    if not found.lifetime.has_evidence:
        return (
            f"Keep {history.asset} for now, but only for want of evidence: its records are too few to show "
            "how it ages."
        )
    if found.fitted.is_own:
        life = "no economic life" if sure.life is None else f"an economic life of {sure.life:.1f} years"
        return f"{_action(found)} That is on your own cost curve, which gives {life}."
    if found.lifetime.life.life == 1:
        return f"{_action(found)} No life was found: the cheapest is one month, the edge of the search."
    if sure.life is None and sure.interval[0] < 1 and sure.interval[1] is None:
        return f"{_action(found)} The records cannot fix its economic life."
    if sure.life is None:
        return (
            f"{_action(found)} The records cannot fix its economic life, "
            f"beyond saying that it is {interval_text(sure)}."
        )
    life = f"Its economic life is about {sure.life:.1f} years (90% range {interval_text(sure)})."
    if not history.is_dated and found.life_on_meter:
        life += f" That is {_reading(found.life_on_meter)} on the meter."
    return f"{_action(found)} {life}"


def _gain_or_loss(amount: float, currency: str) -> str:
    return f"a {'cost' if amount > 0 else 'saving'} of {about(abs(amount), currency)}"


def odds(found: Assessment, currency: str) -> str:
    if not found.lifetime.has_evidence:
        return ""
    verb = "cost" if found.replace_now else "save"
    waiting = f"Waiting one more year is expected to {verb} {about(abs(found.waiting), currency)}"
    if found.fitted.is_own:
        return f"{waiting}."
    low, high = found.waiting_interval
    if low < 0 < high:
        span = f"from {_gain_or_loss(low, currency)} to {_gain_or_loss(high, currency)}"
    else:
        span = " to ".join(about(amount, currency) for amount in sorted([abs(low), abs(high)]))
    chance = f"The chance that replacing now is right is {chance_text(found.probability_replace_now)}."
    if found.stakes_decide:
        chance = "It is a toss-up, decided by the stakes: the other choice has more to lose."
    return f"{waiting} (90% range {span}). {chance}"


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
    """Where the next machine differs."""
    if found.successor == Successor():
        return ""
    life = found.challenger.certainty.life
    words = f"The successor differs, and its own economic life is about {life:.1f} years. " if life else ""
    return words + switching(found.saving_to_switch, currency)


def on_the_meter(found: Assessment) -> str:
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
    if history.coming_use < RUN_LESS:
        sentences.append(
            f"In the last year it ran at {percent(history.coming_use, 0)} of that use, "
            "and its own years and upkeep ahead assume that this goes on."
        )
    return " ".join(sentences)


def _reading(amount: float) -> str:
    return f"{float(f'{amount:.3g}'):,.10g}"


def evidence(found: Assessment) -> str:
    lifetime = found.lifetime
    history = found.history
    if found.fitted.is_own:
        return "The curve is taken as certain, and has not been checked against the records."
    youngest, oldest = lifetime.on_record
    span = f"The records cover ages {youngest:.1f} to {oldest:.1f}"
    if history.pool:
        span = f"With the like machines, the records cover ages {youngest:.1f} to {oldest:.1f}"
    if history.meter_per_month:
        span += " at that use"
    if not found.fitted.has_evidence:
        charges = count(int((history.used.spend > 0).sum()), "order")
        thin = f"The records hold {charges} with a cost, over {count(int(history.known.sum()), 'month')}."
        if lifetime.usual_life is None:
            return f"Evidence: none. {thin} {BORROW}"
        return f"Evidence: none but the usual life that you stated. {thin}"

    grade = lifetime.certainty.evidence
    if grade == "supported":
        words = f"{span}, which takes in that life."
    elif grade == "extrapolated":
        words = f"{span}, so the answer leans on the fitted curve outside them."
    elif lifetime.life.life == 1:
        words = f"{span}. Upkeep dwarfs the cost of a new machine, so check price and resale_decline."
    else:
        words = f"{span}, and curves that fit them about equally well give very different lives."
        if lifetime.usual_life is None:
            words += f" {BORROW}"
    if lifetime.usual_life is not None:
        words += f" It also rests on the usual life you stated, {count(lifetime.usual_life, 'year')}."
    return f"Evidence: {grade}. {words}"


def doubts_about(history: History) -> list[str]:
    """What in the records could change the answer, as far as that is known without a fit."""
    doubts = list(history.cautions)
    fall = history.wind_down
    spending = f"Spending in the last {fall.months} months ran at {percent(fall.share, 0)} of the rate before"
    if history.idle_months:
        doubts.append(
            f"{spending}, with far fewer costs booked. That is taken as a machine run less, or an incomplete "
            "export, so those months do not shape the curve. The advice assumes it is needed as before."
        )
    elif fall.months and fall.share < STEEP_FALL and history.meter_per_month is None:
        doubts.append(
            f"{spending}. That may be luck. If it is being run less, or the export is incomplete, "
            "set leave_out_wind_down."
        )
    return doubts


def curve_text(history: History, fitted: Forecast, currency: str) -> str:
    if not fitted.has_evidence:
        return f"The records of {history.asset} are too few for a curve, so their mean stands in for one."
    this_year = history.age // 12
    first_year = int(fitted.months[0]) // 12
    yearly = fitted.curve.reshape(-1, 12).sum(axis=1)
    years = dict.fromkeys([first_year, this_year, this_year + 3])
    costs = joined(f"{about(yearly[year], currency)} in year {year + 1}" for year in years)
    return f"On the middle curve, a machine like {history.asset} costs {costs} of its life."


def treatment(history: History, fitted: Forecast, currency: str) -> list[str]:
    """What the cost model made of this machine's orders."""
    said = []
    used = history.used
    major = used[fitted.is_major[: len(used)]]
    if len(major):
        said.append(
            f"Taken as rebuilds or accidents: {count(len(major), 'order')} for "
            f"{money(major.spend.sum(), currency)} ({plural('line', len(major))} {joined(major.line, 6)}). "
            "That money is sunk. It counts in the long-run cost, not as the current rate."
        )
    if abs(fitted.like_machines - 1) > 0.05:
        said.append(
            "A replacement is taken to cost what the like machines do: "
            f"{percent(fitted.like_machines, 0)} of "
            "this one's upkeep at the same age."
        )
    if fitted.warranty_months:
        said.append(
            f"The rise in cost at age {fitted.warranty_months / 12:g} is taken as the end of a warranty, "
            "not as ageing; warranty_years changes that."
        )
    return said
