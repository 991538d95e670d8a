"""The decision on a quote, on one page."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from econlife.display.figures import Chart, chart, short, styled, whole_ticks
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
from econlife.display.rounding import roughly, rounded, step_for
from econlife.display.text import BLUE, GREEN, ORANGE, about, count, money, number
from econlife.display.turning import turning_value, turning_words
from econlife.errors import Caution
from econlife.machine.decision.life_estimate import RESALE_DOUBT
from econlife.machine.repair import words
from econlife.machine.repair.basis import Basis
from econlife.machine.repair.breakdown import Breakdown, Offer
from econlife.machine.repair.choices import Choices
from econlife.machine.terms_assumed import AdviceWith, other_costs_assumed, price_assumed, rate_assumed


def _sum_of(case: Breakdown, offer: Offer, step: float) -> list[float]:
    """Its worth once mended, what keeping it saves, its worth as it is, and the limit that those come to."""
    job = offer.job
    mended = rounded(float(job.held.values[0]), step)
    as_is = case.value_as_is
    saved = max(rounded(job.limit, step) + as_is - mended, 0) if job.years_kept else 0
    return [mended, saved, as_is, mended + saved - as_is]


def _figures(case: Breakdown, offers: list[Offer], step: float, currency: str) -> Figures:
    labels = [
        "What it would fetch once mended",
        "Plus what keeping it saves against a new one",
        "Less what it would fetch as it is",
        "The most worth paying",
    ]
    columns = [[number(amount) for amount in _sum_of(case, offer, step)] for offer in offers]
    if any(offer.quote is not None for offer in offers):
        before_tax = ", before tax" if case.terms.added.tax_rate else ""
        labels += ["Less the quote", f"Gain over replacing{before_tax}"]
        for column, offer in zip(columns, offers, strict=True):
            limit = _sum_of(case, offer, step)[-1]
            column += (
                ["–", "–"] if offer.quote is None else [number(offer.quote), number(limit - offer.quote)]
            )
    headings = ["", *(offer.action.capitalize() for offer in offers)] if len(offers) > 1 else []
    rows = list(zip(labels, *columns, strict=True))
    return Figures(in_money("What the job is worth", currency), headings, rows, totals=[3, 5])


def _reason(case: Breakdown, action: str | None, offer: Offer, limit: float, currency: str) -> str:
    job = offer.job
    said = [f"The most worth paying for a {offer.action} is about {money(limit, currency)}."]
    if offer.quote is not None:
        said = [
            f"The quote is {money(offer.quote, currency)}, "
            f"and the most worth paying is about {money(limit, currency)}."
        ]
    new = roughly(case.per_year * case.new_life.cost)
    if not job.years_kept:
        return f"{said[0]} Even mended, a year with it costs more than a new one's {money(new, currency)}."
    periods = round(job.years_kept * case.per_year)
    mended = roughly(sum(job.held.yearly_parts(periods).values()))
    said.append(
        f"Once mended, a year with it costs about {money(mended, currency)} for "
        f"{count(round(job.years_kept, 1), 'year')}, "
        f"against {money(new, currency)} with a new one."
    )
    years = None if offer.quote is None or action == "replace" else case.years_to_pay(job, offer.quote)
    if years is not None:
        said.append(
            f"The {offer.action} must last {count(round(years, 1), 'year')} to pay for itself, "
            "if it then fails."
        )
    return " ".join(said)


@styled
def _limit_chart(rows: pd.DataFrame, age_years: float, offers: list[Offer], currency: str) -> Chart:
    figure, axes = chart(
        "The most worth paying, by age", "Age (years)", in_money("Amount", currency), CHART_HEIGHT
    )
    axes.plot(rows.age_years, rows.limit, color=BLUE, label="For a repair")
    axes.fill_between(rows.age_years, rows.low, rows.high, color=BLUE, alpha=0.15, lw=0, label="Likely range")
    if "rebuild_limit" in rows:
        axes.plot(rows.age_years, rows.rebuild_limit, "-.", color=GREEN, label="For a rebuild")
    for offer, marker in zip(offers, "os", strict=False):
        if offer.quote is not None:
            axes.plot(age_years, offer.quote, marker, color=ORANGE, ms=9, label=f"The {offer.action} quote")
    axes.set_ylim(bottom=0)
    whole_ticks(axes.xaxis)
    return figure.with_legend_beside()


def _with_resale(case: Breakdown, factor: float) -> Breakdown:
    return replace(case, terms=replace(case.terms, resale=case.terms.resale.less(1 - factor)))


def _with_upkeep(case: Breakdown, factor: float) -> Breakdown:
    """This machine's upkeep alone is multiplied."""
    return replace(case, upkeep=replace(case.upkeep, own_level=factor * np.asarray(case.upkeep.own_level)))


def _assumptions(
    basis: Basis, case: Breakdown, best: Offer, gained: float, advice_with: AdviceWith, action: str | None
) -> list[Assumption]:
    currency = basis.currency
    terms = case.terms
    central = case.on_expected_curve

    def in_words(amount: float) -> str:
        return about(amount, currency)

    def turns_at(changed: Callable[[Breakdown, float], Breakdown], amount: float, most: float) -> str:
        """The multiple of an amount at which the best job's limit crosses its quote."""
        if best.quote is None:
            return NO_TURN
        quote = best.quote
        turn = turning_value(
            lambda factor: changed(central, factor).job(gained).limit >= quote,
            best.margin >= 0,
            1,
            (0.05, most),
        )
        return turning_words(turn and turn * amount, amount, in_words)

    as_is = case.value_as_is
    as_is_turn = turning_value(
        lambda figure: advice_with("value_as_is", figure), action, as_is, (0, terms.price)
    )
    working = float(case.working_value(case.age))
    upkeep = float(best.job.held.upkeep[: case.per_year].sum())
    saving = None if best.quote is None else case.saving_to_switch(best.quote, gained)
    listed = [
        price_assumed(terms, case.successor, advice_with, action, currency, as_is),
        Assumption(
            "What it would fetch as it is",
            money(as_is, currency),
            GIVEN if as_is else DEFAULT,
            turning_words(as_is_turn, as_is, in_words),
            "value_as_is",
        ),
        Assumption(
            "What it would fetch at its age, working",
            money(roughly(working), currency),
            DEFAULT if basis.is_resale_assumed else GIVEN,
            turns_at(_with_resale, working, 1 / max(float(terms.resale.share_at(0)), 0.5)),
        ),
        Assumption(
            f"Its upkeep in the year after the {best.action}",
            money(roughly(upkeep), currency),
            "From two guesses" if basis.source == "guesses" else READ,
            turns_at(_with_upkeep, upkeep, 4),
        ),
        rate_assumed(terms.discount_rate, advice_with, action),
        other_costs_assumed(terms, case.successor, saving, currency),
    ]
    return listed if action else [replace(each, turning_point="") for each in listed]


def _standing_doubts(basis: Basis, case: Breakdown, best: Offer, gained: float) -> list[str]:
    """Those that every such answer has, measured by how far they move the limit."""
    currency = basis.currency
    limit = best.job.limit
    low, high = (max(roughly(end), 0) for end in best.job.limit_interval)
    said: list[str] = []
    if low < high:
        sentence = (
            f"{basis.headline_caveat.replace('That rests', 'It rests') or 'Upkeep is hard to foresee.'} "
            f"The most worth paying could be anything from {money(low, currency)} to {money(high, currency)}."
        )
        said.append(Caution(sentence, max(high - limit, limit - low)))
    if basis.is_resale_assumed:
        with_less = _with_resale(case.on_expected_curve, 1 - RESALE_DOUBT).job(gained).limit
        sentence = (
            "The resale values are our assumption, not a dealer's. If sales brought a fifth less, "
            f"the most worth paying would be about {money(roughly(with_less), currency)}."
        )
        said.append(Caution(sentence, abs(with_less - limit)))
    return said


def _step(decision: Choices) -> float:
    """To which the amounts are rounded. It never changes which of the choices comes out best."""
    best = decision._best
    low, high = best.job.limit_interval
    step = step_for(max(best.job.limit, best.quote or 0), (high - low) / 2)
    gains = sorted([0, *(offer.margin for offer in decision.offers if offer.quote is not None)])
    closest = min(np.diff(gains), default=np.inf)
    while 2 * step > closest > 1e-6 * step:
        step /= 10
    return step


def _limit(decision: Choices) -> float:
    return max(_sum_of(decision.model, decision._best, _step(decision))[-1], 0)


def in_brief(decision: Choices) -> tuple[str, str]:
    """The advice and its reason alone, which are quick enough to follow a slider."""
    currency = decision.basis.currency
    best = decision._best
    limit = _limit(decision)
    name = short(decision.basis.machine, LONGEST_NAME) or "the machine"
    advice = f"Pay no more than about {money(limit, currency)} for a {best.action} of {name}."
    if decision.action is not None:
        advice = f"{words.act(decision.action, best, name)}."
    return advice, _reason(decision.model, decision.action, best, limit, currency)


def first_page(
    decision: Choices, limits: pd.DataFrame, cautions: list[str], advice_with: AdviceWith
) -> FirstPage:
    basis = decision.basis
    case = decision.model
    currency = basis.currency
    best = decision._best
    action = decision.action
    gained = decision.years_gained if best.action == "rebuild" else 0
    advice, reason = in_brief(decision)
    limit = _limit(decision)
    stake = f"A {best.action} is worth up to {money(limit, currency)}"
    if best.quote is not None:
        before_tax = " before tax" if case.terms.added.tax_rate else ""
        stake = f"The right choice saves about {money(abs(limit - best.quote), currency)}{before_tax}"
    return FirstPage(
        subject=short(basis.machine, LONGEST_NAME) or "One machine",
        as_of=", ".join(filter(None, [f"{decision._age_years:.1f} years old", basis.as_of])),
        advice=advice,
        reason=reason,
        stake=stake,
        needs_decision=action is not None,
        currency=currency,
        figures=[_figures(case, decision.offers, _step(decision), currency)],
        chart=_limit_chart(limits, decision._age_years, decision.offers, currency),
        assumptions=_assumptions(basis, case, best, gained, advice_with, action),
        cautions=[*cautions, *_standing_doubts(basis, case, best, gained)],
        decisive=abs(best.margin) if action else 0,
        turning_heading="The advice turns at" if action else "",
    )
