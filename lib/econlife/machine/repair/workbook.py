"""The decision on a quote, as a spreadsheet's formulas."""

import numpy as np

from econlife.display.calculation import PERCENT, Calculation
from econlife.display.cash_flows import Holding, add_periods, add_years
from econlife.display.formulas import Term, choose, constant, entry, highest, larger, smaller, words
from econlife.machine.other_costs.workbook import (
    SHARE,
    OwnershipCells,
    add_new_machine,
    add_present_machine,
    ask_for_a_rerun,
    months_priced,
    ownership_cells,
)
from econlife.machine.repair.breakdown import BROKEN_SHARE, Breakdown, Offer
from econlife.machine.repair.choices import Choices

LIMITS = "The forecast of upkeep and the resale curve are values from the report."
WITH_USUAL_LIFE = (
    " That forecast rests on a usual life, so a new report would move it with the price and the rate."
)


def _add_job(
    book: Calculation, case: Breakdown, offer: Offer, cells: OwnershipCells, as_is: Term, new_cost: Term
) -> tuple[Holding, Term]:
    """The machine after the job, and the most that the job is worth."""
    held = offer.job.held
    sheet = book.new_sheet(
        f"After a {offer.action}", "The mended machine, for each time that it might be kept."
    )
    ages = held.ages_in_years
    unchanged = case.terms.resale.share_at(ages)
    mended = case.terms.resale.share_at(offer.job.resale_age / case.per_year + ages - ages[0])
    periods = add_periods(sheet, cells.rates, len(ages) - 1)

    # It fetches no less for working than it would broken.
    falls = unchanged / unchanged[0] if unchanged[0] > 0 else np.ones(len(ages))
    broken = smaller(as_is * falls[1:], larger(as_is, cells.price * (BROKEN_SHARE * unchanged[1:])))
    broken = sheet.add("Its value if broken", broken)
    sale = sheet.add("Resale value", larger(cells.price * sheet.add(SHARE, mended[1:], PERCENT), broken))
    share = book.assume(
        f"share_after_{offer.action}", f"Its value after a {offer.action}, over the price", mended[0], PERCENT
    )
    value = larger(cells.price * share, as_is)
    holding = add_present_machine(sheet, held, cells, periods, value, sale)

    saved = new_cost / case.per_year * holding.annuity - holding.present_cost
    saved = larger(highest(sheet.add("Saved against new machines", saved)), 0)
    if cells.rates.tax is not None:
        saved = saved / (1 - cells.rates.tax)
    return holding, value + saved - as_is


def calculation(decision: Choices, has_usual_life: bool) -> Calculation:
    case = decision.model
    book = Calculation(
        decision.basis.currency, case.terms.price, LIMITS + WITH_USUAL_LIFE if has_usual_life else LIMITS
    )
    cells = ownership_cells(book, case.terms, case.successor, case.per_year)
    as_is = book.assume("value_as_is", "What it would fetch as it is", case.value_as_is)
    new = add_new_machine(book, case.new_machine, cells)
    new_cost = new.lowest_yearly_cost
    lifetime = case.new_lifetime
    leans_on_usual_life = lifetime is not None and lifetime.weight_of_records < 1
    if lifetime and leans_on_usual_life:
        new_cost = entry(
            new.yearly_cost, months_priced(book, new, lifetime.usual_years, lifetime.weight_of_records)
        )
    new_cost = book.conclude("year_with_a_new_one", "A year with a new one", new_cost)

    holdings = {}
    advice = words("Replace")
    best_gain: Term = None
    for offer in decision.offers:
        action = offer.action
        holdings[f"After a {action}"], worth = _add_job(book, case, offer, cells, as_is, new_cost)
        limit = book.conclude(f"limit_of_{action}", f"Most worth paying for a {action}", larger(worth, 0))
        if offer.quote is None:
            continue
        quote = book.assume(f"quote_for_{action}", f"Quote for the {action}", offer.quote)
        gain = book.conclude(f"gain_by_{action}", f"The same, less the quote for the {action}", limit - quote)
        advice = choose(constant(best_gain or 0) > gain, advice, words(action.capitalize()))
        best_gain = larger(best_gain or 0, gain)
    if best_gain is not None:
        book.conclude("advice", "Advice", advice)
    if has_usual_life or leans_on_usual_life:
        ask_for_a_rerun(book, cells)
    add_years(book.cash_flows, cells.rates, holdings | {"A new one": new})
    return book
