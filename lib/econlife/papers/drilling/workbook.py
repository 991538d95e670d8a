"""The drilling machine's cost of ownership and its best age, as a spreadsheet's formulas."""

from econlife.display.calculation import FACTOR, PERCENT, WHOLE, Calculation
from econlife.display.cash_flows import Rates, add_holding, add_periods, add_years
from econlife.display.formulas import at_lowest, larger
from econlife.papers.drilling.model import Machine
from econlife.papers.life import LifeStudy, workbook_limits


def calculation(study: LifeStudy[Machine]) -> Calculation:
    machine = study.model
    book = Calculation(study.currency, machine.price, workbook_limits(study))
    price = book.assume("price", "Price of a new machine", machine.price)
    rates = Rates(book.discount_rate(machine.discount_rate), periods_per_year=12)
    if rise := book.assume_if_used(
        "price_increase", "Rise in the price, in percent", machine.scenario[0], WHOLE
    ):
        price = price * (1 + rise / 100)
    changeover = book.assume_if_used("changeover", "Installation and lost production", machine.changeover)
    outlay = price if changeover is None else price + changeover
    planned_life = book.assume("planned_life", "Planned life, in months", machine.planned_life, WHOLE)

    sheet = book.new_sheet("By month", "The machine, for each length of time that it might be kept.")
    months = add_periods(sheet, rates, len(machine.months))
    running = sheet.add("Maintenance and operating cost", machine.flows.cost)
    if machine.resale is None:
        first_day = price * book.assume(
            "first_day_value", "Value after the first day", machine.first_day, PERCENT
        )
        scrap = book.assume("scrap_value", "Scrap value at the planned life", machine.scrap)
        sale = larger(first_day * (scrap / first_day) ** (months / planned_life), scrap)
    else:
        shares = machine.resale.share_at(machine.months / 12)
        sale = price * sheet.add("Resale value, as a share of the price", shares, FACTOR)
    sale = sheet.add("Resale value", sale)
    holding = add_holding(sheet, rates, months, outlay, running, sale)
    to_date = sheet.add_running_total("Running costs to date", running)
    ownership = sheet.add("Total ownership cost (Eq. 10)", outlay + to_date - sale)
    sheet.add("The paper's Eq. 12, as printed", ownership * holding.factor * planned_life / months)
    add_years(book.cash_flows, rates, {"The machine": holding})

    book.conclude(
        "life", "Cheapest age at which to replace, in months", at_lowest(holding.yearly_cost, months), WHOLE
    )
    book.conclude("cost", "Equivalent monthly cost at that age", holding.lowest_yearly_cost / 12)
    return book
