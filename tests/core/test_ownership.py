"""Discounting, tax and the terms of ownership, against sums written out by hand."""

import numpy as np
import pandas as pd
import pytest

from econlife import defender_challenger, economic_life, repair_limit, resale_values
from econlife.core.discounting import Discounting, capital_recovery, for_ever
from econlife.core.holding_period import HoldingPeriod
from econlife.core.ownership import AddedCosts, Ownership, Successor
from econlife.core.resale import ResaleCurve, resale_from_table

approx = pytest.approx
ADDED = AddedCosts(fuel_per_year=120, downtime=0.5, installation_cost=200, tax_rate=0.3, tax_years=4)
TERMS = Ownership(1000, 0.1, ResaleCurve(0.2), ADDED)


def test_the_factors_of_an_interest_table():
    """At 10% over five years, tables print P/F 0.6209, P/A 3.7908 and A/P 0.2638."""
    table = Discounting(0.1, 5)
    assert (table.at_end[-1], table.annuity[-1]) == approx((0.6209, 3.7908), abs=5e-5)
    assert capital_recovery(1, 0.1, np.array(5)) == approx(0.2638, abs=5e-5)
    assert Discounting(0.1, 5, timing="start").annuity[-1] == approx(1.1 * 3.7908, abs=1e-4)
    assert Discounting(0.1, 5, timing="middle").annuity[-1] == approx(1.1**0.5 * 3.7908, abs=1e-4)
    assert for_ever(1, 0.1, 5) == approx(sum(1.1 ** (-5 * n) for n in range(200)))


@pytest.mark.parametrize("age", [None, 18])
def test_a_holding_period_is_its_cash_flows_after_tax(age):
    upkeep = 10.0 + np.arange(24)
    start = age or 0

    def value(month):
        return 1000 * 0.8 ** (month / 12)

    def book(month):
        return 1200 * max(1 - month / 48, 0)

    def proceeds(month):
        return value(month) - 0.3 * (value(month) - book(month))

    paid = 1200 if age is None else proceeds(start)
    for month in range(1, 25):
        running = 1.5 * upkeep[month - 1] + 10
        allowance = book(start + month - 1) - book(start + month)
        paid += (0.7 * running - 0.3 * allowance) / 1.1 ** (month / 12)
    paid -= proceeds(start + 24) / 1.1**2
    monthly = paid / sum(1.1 ** (-month / 12) for month in range(1, 25))

    held = HoldingPeriod(TERMS, upkeep, age=age)
    assert held.equivalent_costs[0, -1] == approx(monthly)
    parts = held.yearly_parts(24)
    assert sum(parts.values()) == approx(12 * monthly)
    assert (parts["fuel"], parts["downtime"]) == approx((120, parts["upkeep"] / 2))


def test_a_successor_changes_only_what_it_states():
    terms = Successor(price=1500, fuel_per_year=0).terms(TERMS)
    assert (terms.outlay, terms.added.fuel_per_year, terms.added.tax_rate) == (1700, 0, 0.3)


def test_the_table_of_an_economic_life_adds_up():
    found = economic_life(price=900, cost=[100, 300, 500, 700], salvage=300)
    assert list(found.table.capital) == approx([600, 300, 200, 150])
    assert list(found.table.running) == approx([100, 200, 300, 400])
    assert list(found.table.extra) == approx([200, 0, 0, 50])
    assert (found.capital_cost, found.running_cost) == approx((300, 200))


def test_months_are_turned_into_years():
    terms = {"price": 900, "cost": np.arange(1.0, 121), "discount_rate": 0.1, "periods_per_year": 12}
    new = economic_life(**terms)
    assert new.present_cost == approx(new.cost * sum(1.1 ** (-month / 12) for month in range(1, 5000)))
    kept = defender_challenger(market_value=0, cost=[0] * 18 + [1000] * 6, challenger=new)
    assert kept.years_left == 1.5
    rebuilt = repair_limit(**terms, salvage=0, age=36, years_gained=1)
    assert rebuilt.limit == approx(repair_limit(**terms, salvage=0, age=24).limit)
    assert list(rebuilt.table.age) == list(range(12, 121, 12))


def test_a_fall_on_the_first_day_and_a_yearly_rate_by_month():
    line = resale_values("straight_line", price=1000, first_day=0.8, life=4, periods=4)
    assert list(line) == approx([600, 400, 200, 0])
    monthly = resale_values("declining_balance", price=1000, rate=0.2, periods=24, periods_per_year=12)
    assert monthly[[11, 23]] == approx([800, 640])


def test_a_table_of_values_goes_on_falling_as_in_its_last_years():
    curve = resale_from_table(pd.Series([90, 80, 40, 20, 10], [1, 2, 3, 4, 5]), price=100)
    assert curve.share_at([0.5, 5, 7]) == approx([0.95, 0.1, 0.025])
