"""The cost of holding a machine, as a spreadsheet's formulas. `core.discounting` states the equations."""

from dataclasses import dataclass

import numpy as np

from econlife.display.calculation import FACTOR, WHOLE, Sheet
from econlife.display.formulas import Term, choose, lowest, total


@dataclass(frozen=True)
class Rates:
    """Named cells. One that is None does not count."""

    discount: Term
    periods_per_year: int
    timing: str = "end"  # of a period's running cost
    tax: Term = None
    inflation: Term = None  # it erodes the book value
    improvement: Term = None

    def after_tax(self, sale: Term, book_value: Term) -> Term:
        return sale if self.tax is None else sale - self.tax * (sale - book_value)

    def years(self, periods: Term) -> Term:
        return periods if self.periods_per_year == 1 else periods / self.periods_per_year


@dataclass(frozen=True)
class Holding:
    """Columns with a row for each period. The last three are of keeping the machine that long."""

    periods: Term
    running: Term
    sale: Term
    factor: Term
    running_to_date: Term  # in present value
    present_cost: Term
    annuity: Term
    yearly_cost: Term

    @property
    def lowest_yearly_cost(self) -> Term:
        return lowest(self.yearly_cost)


def add_periods(sheet: Sheet, rates: Rates, count: int) -> Term:
    return sheet.add("Year" if rates.periods_per_year == 1 else "Month", range(1, count + 1), WHOLE)


def _annuity(sheet: Sheet, rates: Rates, periods: Term, at_end: Term, when_due: Term) -> Term:
    if rates.improvement is None:
        return sheet.add_running_total("Sum of the factors", when_due, FACTOR)
    left_of_cost = (1 - rates.improvement) ** rates.years(periods)
    lost_each_period = choose(rates.discount > 0, 1 - at_end[0], 1 - left_of_cost[0])
    annuity = (1 - at_end * left_of_cost) * when_due[0] / lost_each_period
    return sheet.add("Sum of the factors, as machines improve", annuity, FACTOR)


def add_holding(
    sheet: Sheet, rates: Rates, periods: Term, outlay: Term, running: Term, sale: Term, book: Term = None
) -> Holding:
    """Add the columns that discount these flows. With tax, `book` is the book value from today on."""
    years = rates.years(periods)
    at_end = when_due = sheet.add("Discount factor", (1 + rates.discount) ** -years, FACTOR)
    if rates.timing == "start":
        earlier = (1 + rates.discount) ** -rates.years(periods - 1)
        when_due = sheet.add("Discount factor at its start", earlier, FACTOR)

    spent = running * when_due
    received = sale
    if rates.tax is not None:
        allowances = book[:-1] - book[1:]
        book_value = book[1:]
        if rates.inflation is not None:
            allowances = allowances / (1 + rates.inflation) ** years
            book_value = book_value / (1 + rates.inflation) ** years
        relief = sheet.add("Tax relief on allowances", rates.tax * allowances)
        spent = spent * (1 - rates.tax) - relief * at_end
        received = sheet.add("Resale value after tax", rates.after_tax(sale, book_value))

    to_date = sheet.add_running_total("Present value of running costs to date", spent)
    present_cost = sheet.add("Present cost, if sold then", outlay + to_date - received * at_end)
    annuity = _annuity(sheet, rates, periods, at_end, when_due)
    each_period = present_cost / annuity
    each_year = each_period if rates.periods_per_year == 1 else rates.periods_per_year * each_period
    yearly_cost = sheet.add("Equivalent yearly cost", each_year)
    return Holding(periods, running, sale, at_end, to_date, present_cost, annuity, yearly_cost)


def add_years(sheet: Sheet, rates: Rates, holdings: dict[str, Holding]) -> dict[str, Term]:
    """Sum each machine's periods up by year. Return its equivalent yearly cost for each whole year kept."""
    per_year = rates.periods_per_year
    year_ends = slice(per_year - 1, None, per_year)
    longest = max(holdings.values(), key=lambda holding: len(holding.periods))
    years = sheet.add("Year", range(1, len(longest.periods) // per_year + 1), WHOLE)
    sheet.add("Discount factor at its end", (1 + rates.discount) ** -years, FACTOR)
    yearly_costs = {}
    for name, holding in holdings.items():
        to_date = holding.running_to_date[year_ends]
        running = holding.running[: per_year * len(to_date)].reshape(-1, per_year)
        sheet.add(f"{name}: running costs", map(total, running))
        sheet.add(f"{name}: their present value", np.r_[to_date[:1], np.diff(to_date)])
        sheet.add(f"{name}: resale value", holding.sale[year_ends])
        sheet.add(f"{name}: present cost, if sold then", holding.present_cost[year_ends])
        yearly_costs[name] = sheet.add(f"{name}: equivalent yearly cost", holding.yearly_cost[year_ends])
    return yearly_costs
