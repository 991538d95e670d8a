"""A plan can be varied by every keyword, and pickled."""

import pickle

import pandas as pd
import pytest

import econlife as el

YEARS = [2012, 2014, 2016, 2019, 2021, 2023]
REGISTER = pd.DataFrame(
    {
        "id": list("ABCDEF"),
        "class": "Van",
        "Kind": "Truck",
        "in service": [f"03/04/{year}" for year in YEARS],
        "price paid": [20_000, 22_000, 24_000, 27_000, 29_000, 31_000],
    }
)
ORDERS = pd.DataFrame(
    [
        {
            "asset": asset,
            "date": day.date(),
            "cost": 40 * (day.year - year + 1),
            "Other": 90,
            "Shop": day.month % 2,
        }
        for asset, year in zip("ABCDEF", YEARS, strict=True)
        for day in pd.date_range(f"{max(year + 1, 2020)}-01-01", "2025-12-01", freq="MS")
    ]
)
GIVEN = {"budget": 60_000, "usual_life": 9, "register_date_order": "day-first"}
CHANGES = [
    {"budget": None},
    {"budget": [70_000, 40_000, 40_000]},
    {"horizon": 4},
    {"classes": {"Van": {"price": 35_000}}},
    {"records_end": "2026-01-31"},
    {"discount_rate": 0.03},
    {"resale_decline": "straight_line"},
    {"usual_life": None},
    {"max_age": 15},
    {"fiscal_year_start": 7},
    {"fix": {"F": 2030}},
    {"leave_out": ["A"]},
    {"still_in_service": "all"},
    {"kind": "bus"},
    {"reserve_balance": 50_000},
    {"price_growth": 0.06},
    {"currency": "EUR"},
    {"seed": 3},
    {"columns": {"cost": "Other"}},
    {"drop_rows": {"Shop": [1]}},
    {"skip_unreadable": True},
    {"register_columns": {"class": "Kind"}},
    {"register_date_order": "month-first"},
    {"register": REGISTER[1:]},
    {"work_orders": ORDERS.assign(cost=3 * ORDERS.cost)},
]


def called(**changes):
    return el.plan_fleet(**{"register": REGISTER, "work_orders": ORDERS} | GIVEN | changes)


@pytest.fixture(scope="module")
def plans():
    """One from a direct call, and one from a notebook's chain of steps."""
    costs = el.fleet_costs(el.read_register(REGISTER, date_order="day-first"), el.read_work_orders(ORDERS))
    return called(), el.plan_fleet(costs, budget=60_000, usual_life=9)


@pytest.mark.parametrize("change", CHANGES, ids=lambda change: next(iter(change)))
def test_varying_a_keyword_equals_a_fresh_call(plans, change):
    fresh = called(**change)
    for plan in plans:
        varied = el.vary(plan, **change)
        assert (varied.present_cost, repr(varied)) == (fresh.present_cost, repr(fresh))


def test_another_budget_keeps_the_planner_and_shows_a_quick_plan_first(plans):
    for plan in plans:
        varied = el.vary(plan, budget=45_000)
        assert varied.model.planner is plan.model.planner
        assert varied._verdict.advice.startswith("By a quick rule") and not varied.model.is_solved
        assert varied._verdict.settled().reason and varied.model.is_solved


def test_a_plan_is_pickled_before_and_after_it_is_shown(plans):
    for plan in plans:
        unshown = el.vary(plan, budget=50_000, fix={"F": 2030})
        before = pickle.dumps(unshown)
        shown = repr(unshown)
        assert unshown._rendered().first_page_html
        for pickled in (before, pickle.dumps(unshown)):
            copy = pickle.loads(pickled)
            assert repr(copy) == shown and el.vary(copy, horizon=6).table.shape[0] == 6


def test_a_rate_is_assumed_only_if_it_was_not_given(plans):
    assumed = "(assumed: set discount_rate)"
    assert assumed in repr(plans[0]) and assumed not in repr(el.vary(plans[0], discount_rate=0.08))


def test_with_no_orders_the_settings_for_a_file_are_the_registers():
    plan = el.plan_fleet(REGISTER, date_order="day-first", columns={"class": "Kind"}, usual_life=9)
    assert set(plan.machines["class"]) == {"Truck"}
