"""The decision on one machine, as a spreadsheet's formulas."""

from econlife.display.calculation import DECIMAL, PERCENT, Calculation
from econlife.display.cash_flows import add_periods, add_years
from econlife.display.formulas import at_lowest, choose, lowest, words
from econlife.machine.decision.assessment import Assessment
from econlife.machine.other_costs.workbook import add_new_machine, add_present_machine, ownership_cells

LIMITS = (
    "The forecast of upkeep, the resale curve and the margin for doubt are values from the report. "
    "A new report would also move that margin, so after a change it alone can settle a close call."
)
WITH_USUAL_LIFE = " With a usual life stated, a new price or rate would also move that forecast."


def calculation(found: Assessment, currency: str) -> Calculation:
    terms = found.lifetime.terms
    limits = LIMITS if found.lifetime.usual_life is None else LIMITS + WITH_USUAL_LIFE
    book = Calculation(currency, terms.price, limits)
    cells = ownership_cells(book, terms, found.successor, periods_per_year=12)
    if found.offer is None:
        share = book.assume(
            "share_now", "Its value today, over the price", found.value_now / terms.price, PERCENT
        )
        value_now = cells.price * share
    else:
        value_now = book.assume("value_now", "The offer for it today", found.offer)
    margin = book.assume(
        "margin_for_doubt", "Margin for doubt: waiting must cost more, to buy", found.margin_for_doubt
    )

    sheet = book.new_sheet("This one", "The machine in service, for each further time that it might be kept.")
    months = add_periods(sheet, cells.rates, len(found.value_left) - 1)
    left = sheet.add("Resale value, as a share of today's", found.value_left[1:], PERCENT)
    sale = sheet.add("Resale value", value_now * left)
    present = add_present_machine(sheet, found.kept, cells, months, value_now, sale)
    new = add_new_machine(book, found.new, cells)
    by_year = add_years(book.cash_flows, cells.rates, {"This one": present, "A new one": new})

    keeping = book.conclude("year_with_this_one", "Another year with this one", lowest(by_year["This one"]))
    replacing = book.conclude("year_with_a_new_one", "A year with a new one", new.lowest_yearly_cost)
    waiting = book.conclude(
        "cost_of_waiting", "Cost of waiting a year; below 0, a saving", keeping - replacing
    )
    book.conclude("advice", "Advice", choose(waiting > margin, words("Replace now"), words("Keep for now")))
    life = at_lowest(new.yearly_cost, new.periods) / 12
    book.conclude("years_new_is_kept", "Years of full use for which a new one is kept", life, DECIMAL)
    return book
