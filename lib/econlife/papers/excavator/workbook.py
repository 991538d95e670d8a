"""The excavator's average yearly cost and its best age, as a spreadsheet's formulas."""

import numpy as np

from econlife.display.calculation import FACTOR, PERCENT, WHOLE, Calculation
from econlife.display.cash_flows import Rates, add_holding, add_periods
from econlife.display.formulas import at_lowest, larger
from econlife.papers.excavator.model import Excavator
from econlife.papers.life import LifeStudy, workbook_limits


def calculation(study: LifeStudy[Excavator], value_follows_price: bool) -> Calculation:
    model = study.model
    book = Calculation(study.currency, model.price, workbook_limits(study))
    price = book.assume("price", "Price of a new machine", model.price)
    discount = book.discount_rate(model.discount_rate)
    tax = book.assume_if_used("tax_rate", "Tax rate", model.tax_rate, PERCENT)
    inflation = tax and book.assume_if_used("inflation", "Inflation", model.inflation, PERCENT)
    rates = Rates(discount, periods_per_year=1, timing="start", tax=tax, inflation=inflation)

    sheet = book.cash_flows
    sheet.note = (
        "By year of age. The equivalent yearly cost is the paper's G, with costs at each year's start."
    )
    years = add_periods(sheet, rates, model.years)
    maintenance, repairs, downtime = (
        sheet.add(name.capitalize(), costs) for name, costs in model.costs(model.years).items()
    )
    running = sheet.add("Running costs", maintenance + repairs + downtime)
    values = model.values(model.years)
    if value_follows_price:
        values = price * sheet.add("Liquidation value, over the price", values / model.price, FACTOR)
    sale = sheet.add("Liquidation value", values)
    book_values = None
    if tax:
        tax_life = book.assume("tax_life", "Years of tax allowances", model.tax_life, WHOLE)
        book_values = price * larger(1 - np.r_[0, years] / tax_life, 0)
    holding = add_holding(sheet, rates, years, price, running, sale, book_values)

    book.conclude(
        "life", "Cheapest age at which to replace, in years", at_lowest(holding.yearly_cost, years), WHOLE
    )
    book.conclude("cost", "Average yearly cost at that age", holding.lowest_yearly_cost)
    return book
