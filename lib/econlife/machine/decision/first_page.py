"""The decision on one machine, on one page."""

from dataclasses import replace

import numpy as np

from econlife.display.figures import Chart, chart, short, styled
from econlife.display.first_page import (
    CHART_HEIGHT,
    DEFAULT,
    GIVEN,
    LONGEST_NAME,
    NO_TURN,
    READ,
    Assumption,
    Figures,
    FirstPage,
    in_money,
)
from econlife.display.rounding import roughly, rounded, rounded_parts, step_for
from econlife.display.text import BLUE, ORANGE, SKY, about, count, joined, money, number
from econlife.display.turning import turning_words
from econlife.errors import Caution
from econlife.machine.decision import words
from econlife.machine.decision.assessment import Assessment
from econlife.machine.decision.life_estimate import RESALE_DOUBT
from econlife.machine.other_costs.words import PARTS
from econlife.machine.terms_assumed import AdviceWith, other_costs_assumed, price_assumed, rate_assumed
from econlife.methods.resale import Resale

YEARS_BACK = 8  # in the chart, at most
YEARS_AHEAD = 3
COULD_TURN = "But settle the first doubt below before you act, as it could reverse this."
MAIN_PARTS = ["capital", "upkeep"]  # the others share one line


def _yearly_costs(found: Assessment, currency: str) -> tuple[Figures, float]:
    """The table, and its cost of waiting as rounded."""
    parts = found.yearly_parts()
    others = parts.drop(MAIN_PARTS)
    parts = parts.loc[MAIN_PARTS].rename(index=PARTS)
    if others.any(axis=None):
        names = [PARTS[name].partition(",")[0] for name in others.index[others.any(axis="columns")]]
        parts.loc[", ".join(names).capitalize()] = others.sum()
    low, high = found.waiting_interval
    step = step_for(parts.sum().min(), (high - low) / 2)
    new = rounded_parts(parts.successor.tolist(), step)
    present = rounded_parts(parts.present.tolist(), step, sum(new) + rounded(found.waiting, step))
    lines = [*zip(parts.index, present, new, strict=True), ("In all", sum(present), sum(new))]
    rows = [(label, number(kept), number(bought), number(kept - bought)) for label, kept, bought in lines]
    this_one = "This one, next year"
    if found.years_compared > 1:
        this_one = f"This one, over {found.years_compared} more years"
    years_new = count(max(round(found.challenger.life.life / 12), 1), "year")
    headings = ["", this_one, f"A new one, over {years_new}", "Difference"]
    table = Figures(in_money("What a year costs", currency), headings, rows, totals=[len(rows) - 1])
    return table, sum(present) - sum(new)


def _advice(found: Assessment) -> str:
    name = short(found.history.asset, LONGEST_NAME)
    if found.lifetime.is_thin and not found.replace_now:
        return f"Keep {name} for now, but only for want of evidence."
    return words.action(found, name)


def _reason(found: Assessment, waiting: float, currency: str) -> str:
    a_year = "Another year with it" if found.years_compared == 1 else "Its average year from now on"
    said = [f"{a_year} should cost about the same as a year with a new one."]
    if waiting:
        said = [
            f"{a_year} should cost about {money(abs(waiting), currency)} "
            f"{'more' if waiting > 0 else 'less'} than a year with a new one."
        ]
    if found.lifetime.is_thin:
        return f"{said[0]} That is a guess, as its records are too few to show how it ages."
    if not found.fitted.is_own:
        chance = words.chance_text(found.probability_replace_now)
        too_unsure = ", which is too unsure to buy on" if found.waiting > 0 and not found.replace_now else ""
        said.append(f"The chance that replacing now is right is {chance}{too_unsure}.")
    if (life := found.certainty.life) is not None:
        said.append(
            f"Such a machine is cheapest if replaced at about {count(max(round(life), 1), 'year')} old."
        )
    else:
        said.append("The records cannot show the best age at which to replace such a machine.")
    return " ".join(said)


def in_brief(found: Assessment, currency: str) -> tuple[str, str]:
    """The advice and its reason alone, which are quick enough to follow a slider."""
    return _advice(found), _reason(found, roughly(found.waiting), currency)


@styled
def _upkeep_chart(found: Assessment, currency: str) -> Chart:
    history = found.history
    spent = history.spent_in_last_years(YEARS_BACK)
    years = np.arange(1 - len(spent), YEARS_AHEAD + 1)
    x_label = f"Twelve months to the end of {history.end:%B}" if history.is_dated else "Years from now"
    figure, axes = chart("Its upkeep, past and ahead", x_label, in_money("Upkeep", currency), CHART_HEIGHT)
    if spent:
        axes.bar(years[: len(spent)], spent, 0.7, color=BLUE, label="Spent")
    axes.bar(years[len(spent) :], found.upkeep_ahead(YEARS_AHEAD), 0.7, color=SKY, label="Expected, if kept")
    low, high = found.next_year_interval
    if low < high:
        axes.vlines(1, low, high, color="black", lw=1.5, label="Likely range")
    turn = found.turning_points.upkeep
    if turn is not None and turn < 2 * axes.get_ylim()[1]:
        axes.hlines(turn, 0.5, 1.5, color=ORANGE, lw=2.5, label="Replace above this")
    this_year = history.end.year if history.is_dated else 0
    axes.set_xticks(years, [str(this_year + year) for year in years])
    axes.grid(axis="x", visible=False)
    return figure.with_legend_beside()


def _assumptions(
    found: Assessment, resale: Resale, advice_with: AdviceWith, currency: str
) -> list[Assumption]:
    terms = found.lifetime.terms
    turn = found.turning_points

    def turns(figure: float | None, value: float) -> str:
        return turning_words(figure, value, lambda amount: money(roughly(amount), currency))

    worth = money(roughly(found.value_now), currency)
    worth_source = DEFAULT if resale.is_assumed else READ if resale.sales else GIVEN
    if found.offer is not None:
        worth, worth_source = money(found.offer, currency), GIVEN
    upkeep = money(roughly(found.next_year_cost), currency)
    upkeep_source = GIVEN if found.fitted.is_own else READ
    listed = [
        price_assumed(terms, found.successor, advice_with, found.replace_now, currency, found.offer or 0),
        Assumption(
            "What this one would fetch today", worth, worth_source, turns(turn.offer, found.value_now)
        ),
        Assumption("Its upkeep next year", upkeep, upkeep_source, turns(turn.upkeep, found.next_year_cost)),
        rate_assumed(terms.discount_rate, advice_with, found.replace_now),
        other_costs_assumed(terms, found.successor, found.saving_to_switch, currency),
    ]
    orders = found.history.orders
    if len(left_out := orders[orders.left_out != ""]):
        how_much = f"{count(len(left_out), 'order')}, for {about(left_out.cost.sum(), currency)}"
        reasons = joined(left_out.left_out.str.lower().unique(), 2)
        listed.append(Assumption(f"Left out: {reasons}", how_much, READ, "Not tried"))
    if found.lifetime.usual_life is not None:
        life = count(found.lifetime.usual_life, "year")
        listed.append(Assumption("Usual life of such a machine", life, GIVEN, "Not tried"))
    if found.lifetime.is_thin:
        unknown = "The records are too few to say"
        return [
            replace(each, turning_point=unknown) if each.turning_point == NO_TURN else each for each in listed
        ]
    return listed


def _standing_doubts(found: Assessment, resale: Resale, currency: str) -> list[str]:
    """Those that every such answer has, measured by how far they move the cost of waiting."""
    said: list[str] = []
    low, high = (roughly(end) for end in found.waiting_interval)
    reach = max(high - found.waiting, found.waiting - low)
    if found.lifetime.is_thin:
        months = count(int(found.history.known.sum()), "month")
        said.append(Caution(f"The records cover only {months}. Look again in a year.", np.inf))
    elif low < high:
        ends = f"{words.gain_or_loss(low, currency)} to {words.gain_or_loss(high, currency)}"
        said.append(
            Caution(f"Upkeep is hard to foresee. Waiting a year could bring anything from {ends}.", reach)
        )
    if resale.is_assumed:
        terms = found.lifetime.terms
        with_less = found.on_terms(replace(terms, resale=terms.resale.less(RESALE_DOUBT)))
        change = with_less.waiting - found.waiting
        sentence = (
            "The resale values are our assumption, not a dealer's. If sales brought a fifth less, keeping it "
            f"would look {money(roughly(abs(change)), currency)} a year "
            f"{'worse' if change > 0 else 'better'}."
        )
        said.append(Caution(sentence, abs(change)))
    if not found.history.is_age_known:
        said.append(f"Its age is counted from {found.history.age_counts_from}, so it may be older.")
    return said


def first_page(
    found: Assessment, resale: Resale, cautions: list[str], advice_with: AdviceWith, currency: str
) -> FirstPage:
    history = found.history
    table, waiting = _yearly_costs(found, currency)
    as_of = f"as of {history.end.day} {history.end:%B %Y}" if history.is_dated else "at its last reading"
    stake = rounded(abs(waiting), step_for(waiting, 0))
    could_turn = any(isinstance(caution, Caution) and caution.reach == np.inf for caution in cautions)
    return FirstPage(
        subject=short(history.asset, LONGEST_NAME),
        as_of=f"{history.months_in_service / 12:.1f} years old, {as_of}",
        advice=_advice(found),
        reason=f"{_reason(found, waiting, currency)} {COULD_TURN if could_turn else ''}".strip(),
        stake=f"Waiting a year {'costs' if found.waiting > 0 else 'saves'} about {money(stake, currency)}",
        needs_decision=found.replace_now or (words.is_close(found) and not found.lifetime.is_thin),
        currency=currency,
        figures=[table],
        chart=_upkeep_chart(found, currency),
        assumptions=_assumptions(found, resale, advice_with, currency),
        cautions=[*cautions, *_standing_doubts(found, resale, currency)],
        decisive=abs(found.waiting - found.margin_for_doubt),
    )
