"""The keep-or-replace recursion, as a spreadsheet's formulas. `core.recursion` states it."""

from dataclasses import dataclass

import numpy as np

from econlife.display.calculation import FACTOR, WHOLE, Calculation, Sheet
from econlife.display.formulas import Term, choose, entry, larger, total, words
from econlife.methods.plans import Plan

MOST_STATES = 5000  # years times ages; a larger table would be slow to open. Set by judgement.
LIMITS = (
    "The revenue, cost and salvage value at each age are the report's values. The decisions are formulas."
)
TIE = 1e-9  # of the price: a choice must be better by this much to displace keeping


@dataclass(frozen=True)
class _Machine:
    """Cells with a row for each age. `net` ends at the last age at which it may be kept."""

    net: Term
    salvage: Term
    outlays: Term  # by year
    discount: Term  # the factor for one year
    overhaul_cost: Term
    overhaul_years: int
    tie: Term


def _add_stage(sheet: Sheet, machine: _Machine, year: int, later: Term) -> tuple[Term, Term]:
    """The best value and the decision at each age, given the best values of the year after."""
    kept_ages = len(machine.net)
    keep = machine.net + machine.discount * later[1 : kept_ages + 1]
    keep = sheet.add(f"Year {year}: keep", keep)
    replace = machine.salvage + keep[0] - machine.outlays[year - 1]
    choices = {"K": dict(enumerate(keep))}
    if machine.overhaul_cost is not None:
        working_ages = np.maximum(np.arange(1, len(machine.salvage)) - machine.overhaul_years, 0)
        overhaul = keep[working_ages[working_ages < kept_ages]] - machine.overhaul_cost
        choices["O"] = dict(enumerate(sheet.add(f"Year {year}: overhaul", [None, *overhaul])[1:], 1))
    choices["R"] = dict(enumerate(sheet.add(f"Year {year}: replace", replace)))

    allowed = [
        {letter: by_age[age] for letter, by_age in choices.items() if age in by_age} for age in choices["R"]
    ]
    best = sheet.add(f"Year {year}: best", [larger(*worth.values()) for worth in allowed])
    decisions = []
    for worth, highest in zip(allowed, best, strict=True):
        decision = words("R")
        for letter in [letter for letter in "OK" if letter in worth]:
            decision = choose(highest - worth[letter] > machine.tie, decision, words(letter))
        decisions.append(decision)
    return best, sheet.add(f"Year {year}: decision", decisions)


def _add_plan(
    book: Calculation, machine: _Machine, start_age: int, decisions: list[Term]
) -> tuple[Term, Term]:
    """Follow the decisions from today. Return the plan's present value to the horizon, and its last age."""
    sheet = book.cash_flows
    sheet.note = "The best plan, from the sheet Stages. K is keep, O is overhaul and R is replace."
    age: Term = start_age
    present_values = []
    for year, (by_age, outlay) in enumerate(zip(decisions, machine.outlays, strict=True), 1):
        (number,) = sheet.add("Year", [year], WHOLE)
        (age,) = sheet.add("Age at its start", [age], WHOLE)
        (decision,) = sheet.add("Decision", [entry(by_age, age + 1)])
        is_replaced = decision.equals(words("R"))
        working_age = age
        capital: Term = 0
        if machine.overhaul_cost is not None:
            is_overhauled = decision.equals(words("O"))
            working_age = choose(is_overhauled, larger(age - machine.overhaul_years, 0), age)
            capital = choose(is_overhauled, machine.overhaul_cost, 0)
        (working_age,) = sheet.add("Age at which it works", [choose(is_replaced, 0, working_age)], WHOLE)
        capital = choose(is_replaced, outlay - entry(machine.salvage, age + 1), capital)
        (capital,) = sheet.add("Paid for it, less any sale", [capital])
        (net,) = sheet.add("Revenue less cost", [entry(machine.net, working_age + 1)])
        (factor,) = sheet.add("Discount factor", [machine.discount ** (number - 1)], FACTOR)
        present_values.extend(sheet.add("Present value", [(net - capital) * factor]))
        age = working_age + 1
    return total(present_values), age


def _ages_listed(plan: Plan) -> int:
    return max(len(plan.arguments["cost"]), plan.start_age) + 1


def fits_a_workbook(plan: Plan) -> bool:
    return plan.horizon * _ages_listed(plan) <= MOST_STATES


def calculation(plan: Plan, salvage_follows_price: bool) -> Calculation:
    given = plan.arguments
    ages = _ages_listed(plan)
    prices = np.broadcast_to(np.atleast_1d(given["price"])[: plan.horizon], plan.horizon)
    book = Calculation(plan.currency, prices[0], LIMITS)
    price = book.assume("price", "Price of a new machine", prices[0])
    rate = book.discount_rate(given["discount_rate"])
    installation = book.assume("installation_cost", "Installation", given["installation_cost"])
    later_prices = [
        price if each == prices[0] else book.assume(f"price_in_year_{year}", f"Price in year {year}", each)
        for year, each in enumerate(prices, 1)
    ]

    sheet = book.new_sheet(
        "Stages", "The best net income from each year on, by age, worked back from the horizon."
    )
    sheet.add("Age", range(ages), WHOLE)
    revenue = np.broadcast_to(0 if given["revenue"] is None else given["revenue"], len(given["cost"]))
    net = sheet.add("Revenue", revenue) - sheet.add("Cost", given["cost"])
    values = np.nan_to_num(np.pad(np.atleast_1d(given["salvage"]), (0, ages))[:ages])
    if salvage_follows_price:
        values = price * sheet.add("Salvage value, over the price", values / prices[0], FACTOR)
    machine = _Machine(
        net=sheet.add("Revenue less cost", net[: given["max_age"]]),
        salvage=sheet.add("Salvage value", values),
        outlays=np.array(later_prices) + installation,
        discount=1 / (1 + rate),
        overhaul_cost=book.assume("overhaul_cost", "Overhaul", given["overhaul_cost"])
        if plan.may_overhaul
        else None,
        overhaul_years=given.get("overhaul_years") or 0,
        tie=TIE * price,
    )
    at_horizon = sheet.add("At the horizon", machine.salvage if given["sell_at_end"] else np.zeros(ages))
    best = at_horizon
    decisions: list[Term] = []
    for year in range(plan.horizon, 0, -1):
        best, by_age = _add_stage(sheet, machine, year, best)
        decisions.insert(0, by_age)

    over_the_years, last_age = _add_plan(book, machine, plan.start_age, decisions)
    first = decisions[0][plan.start_age]
    otherwise = choose(first.equals(words("O")), words("Overhaul now"), words("Keep for now"))
    book.conclude("advice", "Advice", choose(first.equals(words("R")), words("Replace now"), otherwise))
    net_income = book.conclude(
        "income_over_the_years", "Present value of the years' cash flows", over_the_years
    )
    last_sale = entry(at_horizon, last_age + 1) * machine.discount**plan.horizon
    net_income += book.conclude("last_sale", "Plus the last sale, in present value", last_sale)
    if given["charge_first_purchase"]:
        net_income -= book.conclude("first_purchase", "Less the first purchase", machine.outlays[0])
    book.conclude("value", "Net income of the best plan", net_income)
    return book
