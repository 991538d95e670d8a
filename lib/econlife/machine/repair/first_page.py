"""The decision on a quote, on one page."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from econlife.display.figures import Chart, chart, styled, whole_ticks
from econlife.display.first_page import CHART_HEIGHT
from econlife.display.rounding import roughly, rounded, step_for
from econlife.display.text import BLUE, GREEN, ORANGE, about, money, money_label, number
from econlife.display.turning import turning_value, turning_words
from econlife.display.verdict import DEFAULT, GIVEN, NO_TURN, READ, Assumption, FirstPage, SmallTable
from econlife.errors import Caution
from econlife.machine.decision.life_estimate import RESALE_DOUBT
from econlife.machine.repair.breakdown import Breakdown, Offer
from econlife.machine.repair.choices import Choices
from econlife.machine.terms_assumed import AdviceWith, other_costs_assumed, price_assumed, rate_assumed


def sum_of(decision: Choices, offer: Offer) -> list[float]:
    """Its worth once mended, what keeping it saves, its worth as it is, and the limit that those come to."""
    job = offer.job
    step = _step(decision)
    mended = rounded(float(job.held.values[0]), step)
    as_is = decision.model.value_as_is
    saved = max(rounded(job.limit, step) + as_is - mended, 0) if job.years_kept else 0
    return [mended, saved, as_is, mended + saved - as_is]


def _figures(decision: Choices) -> SmallTable:
    offers = decision.offers
    labels = [
        "What it would fetch once mended",
        "Plus what keeping it saves against a new one",
        "Less what it would fetch as it is",
        "The most worth paying",
    ]
    columns = [[number(amount) for amount in sum_of(decision, offer)] for offer in offers]
    if any(offer.quote is not None for offer in offers):
        before_tax = ", before tax" if decision.model.terms.added.tax_rate else ""
        labels += ["Less the quote", f"Gain over replacing{before_tax}"]
        for column, offer in zip(columns, offers, strict=True):
            limit = sum_of(decision, offer)[-1]
            column += (
                ["–", "–"] if offer.quote is None else [number(offer.quote), number(limit - offer.quote)]
            )
    headings = ["", *(offer.action.capitalize() for offer in offers)] if len(offers) > 1 else []
    rows = list(zip(labels, *columns, strict=True))
    return SmallTable(
        money_label("What the job is worth", decision.basis.currency), headings, rows, totals=[3, 5]
    )


@styled
def _limit_chart(decision: Choices) -> Chart:
    rows = decision.table
    figure, axes = chart(
        "The most worth paying, by age",
        "Age (years)",
        money_label("Amount", decision.basis.currency),
        CHART_HEIGHT,
    )
    axes.plot(rows.age_years, rows.limit, color=BLUE, label="For a repair")
    axes.fill_between(rows.age_years, rows.low, rows.high, color=BLUE, alpha=0.15, lw=0, label="Likely range")
    if "rebuild_limit" in rows:
        axes.plot(rows.age_years, rows.rebuild_limit, "-.", color=GREEN, label="For a rebuild")
    for offer, marker in zip(decision.offers, "os", strict=False):
        if offer.quote is not None:
            axes.plot(
                decision._age_years,
                offer.quote,
                marker,
                color=ORANGE,
                ms=9,
                label=f"The {offer.action} quote",
            )
    axes.set_ylim(bottom=0)
    whole_ticks(axes.xaxis)
    return figure.with_legend_beside()


def _with_resale(case: Breakdown, factor: float) -> Breakdown:
    return replace(case, terms=replace(case.terms, resale=case.terms.resale.less(1 - factor)))


def _with_upkeep(case: Breakdown, factor: float) -> Breakdown:
    """This machine's upkeep alone is multiplied."""
    return replace(case, upkeep=replace(case.upkeep, own_level=factor * np.asarray(case.upkeep.own_level)))


def _assumptions(decision: Choices, advice_with: AdviceWith) -> list[Assumption]:
    basis = decision.basis
    case = decision.model
    best = decision._best
    action = decision.action
    terms = case.terms
    central = case.on_expected_curve

    def in_words(amount: float) -> str:
        return about(amount, basis.currency)

    def turns_at(changed: Callable[[Breakdown, float], Breakdown], amount: float, most: float) -> str:
        """The multiple of an amount at which the best job's limit crosses its quote."""
        if best.quote is None:
            return NO_TURN
        quote = best.quote
        turn = turning_value(
            lambda factor: changed(central, factor).job(decision._gained).limit >= quote,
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
    saving = decision.saving_to_switch
    listed = [
        price_assumed(terms, case.successor, advice_with, action, basis.currency, as_is),
        Assumption(
            "What it would fetch as it is",
            money(as_is, basis.currency),
            DEFAULT,
            turning_words(as_is_turn, as_is, in_words),
            "value_as_is",
        ),
        Assumption(
            "What it would fetch at its age, working",
            money(roughly(working), basis.currency),
            DEFAULT if basis.is_resale_assumed else GIVEN,
            turns_at(_with_resale, working, 1 / max(float(terms.resale.share_at(0)), 0.5)),
        ),
        Assumption(
            f"Its upkeep in the year after the {best.action}",
            money(roughly(upkeep), basis.currency),
            "From two guesses" if basis.source == "guesses" else READ,
            turns_at(_with_upkeep, upkeep, 4),
        ),
        rate_assumed(terms.discount_rate, advice_with, action),
        other_costs_assumed(terms, case.successor, saving and roughly(saving), basis.currency),
    ]
    return listed if action else [replace(each, turning_point="") for each in listed]


def _standing_doubts(decision: Choices) -> list[Caution]:
    """Those that every such answer has, measured by how far they move the limit."""
    basis = decision.basis
    limit = decision.repair_limit
    low, high = (max(roughly(end), 0) for end in decision.repair_limit_interval)
    said = []
    if low < high:
        doubt = (
            f"{basis.guesses or 'Upkeep is hard to foresee.'} The most worth paying could be anything "
            f"from {money(low, basis.currency)} to {money(high, basis.currency)}."
        )
        said.append(Caution(doubt, money_at_stake=max(high - limit, limit - low), kind="range_of_limit"))
    if basis.is_resale_assumed:
        with_less = (
            _with_resale(decision.model.on_expected_curve, 1 - RESALE_DOUBT).job(decision._gained).limit
        )
        doubt = (
            "The resale values are our assumption, not a dealer's. If sales brought a fifth less, "
            f"the most worth paying would be about {money(roughly(with_less), basis.currency)}."
        )
        said.append(Caution(doubt, money_at_stake=abs(with_less - limit), kind="resale_assumed"))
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


def first_page(decision: Choices, advice_with: AdviceWith) -> FirstPage:
    return FirstPage(
        tables=[_figures(decision)],
        chart=_limit_chart(decision),
        assumptions=_assumptions(decision, advice_with),
        standing_doubts=_standing_doubts(decision),
        decisive=abs(decision._best.margin) if decision.action else 0,
        turning_heading="The advice turns at" if decision.action else "",
    )
