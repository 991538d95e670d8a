"""The forecast of upkeep: it starts from what the machine costs now, whatever the form of the export."""

import numpy as np
import pandas as pd
import pytest

import econlife as el
from benchmarks import backtest, real_records
from simulated import SHAPES, assessed, orders_of

approx = pytest.approx


@pytest.mark.parametrize(
    ("name", "price", "in_service", "low", "high"),
    [("plateau", 150_000, "2018-01-01", 19_000, 21_500), ("level", 40_000, "2022-01-01", 3800, 4400)],
)
def test_level_records_get_a_level_forecast(cases, name, price, in_service, low, high):
    found = el.assess_asset(cases / f"advice/{name}_synthetic.csv", price=price, in_service=in_service)
    assert found.upkeep_ahead.loc[1:3].between(low, high).all()
    assert found.upkeep_ahead[1] == approx(found.next_year_cost)
    assert found.next_year_interval[0] < found.next_year_cost < found.next_year_interval[1]


@pytest.mark.parametrize("seed", range(5))
def test_the_form_of_the_export_does_not_change_the_advice(seed):
    rng = np.random.default_rng(seed)
    orders = orders_of(SHAPES[rng.choice(list(SHAPES))][:108], rng, per_month=6)[["date", "cost"]]
    orders.loc[len(orders) // 2, "cost"] = 20_000  # a rebuild
    as_orders, *in_other_forms = (assessed(export, 108) for export in backtest.exports_of(orders))
    for found in in_other_forms:
        assert found.next_year_cost == approx(as_orders.next_year_cost, rel=0.01)
        assert found.probability_replace_now == approx(as_orders.probability_replace_now, abs=0.01)
        assert found.curve.model.majors[0].months == as_orders.curve.model.majors[0].months


def test_the_range_of_next_year_holds_nine_times_in_ten():
    held = []
    for seed in range(100):
        orders = orders_of(np.full(96, 100.0), np.random.default_rng(seed))
        is_past = orders.date < "2007"
        low, high = assessed(orders[is_past], 84).next_year_interval
        held.append(low <= orders.cost[~is_past].sum() <= high)
    assert 0.82 <= np.mean(held) <= 0.98


def test_a_plant_may_be_over_a_century_old():
    years = pd.DataFrame({"year": range(2015, 2025), "cost": 500_000 + 20_000 * np.sin(np.arange(10))})
    found = el.assess_asset(years, price=4e7, in_service="1905-07-01", kind="turbine")
    assert not found.replace_now and found.next_year_cost == approx(500_000, rel=0.05)


@pytest.mark.slow
def test_every_target_on_real_records_is_met(public):
    assert [row for row in backtest.rows() if not row[-1]] == []


def test_the_real_excavators_are_judged_by_all_their_orders(public):
    excavators = real_records.excavators(public)
    assert (list(excavators), sum(map(len, excavators.values()))) == (list("ABCDE"), 5485)


def by_year(*last_years):
    costs = [4200, 5600, 4800, 6100, 5200, 4500, 5900, 5300, *last_years]
    return el.assess_asset(pd.DataFrame({"year": 2010 + np.arange(len(costs)), "cost": costs}), price=1e5)


@pytest.mark.parametrize("cost", [20_000, 30_000, 60_000, 200_000])
def test_two_dear_years_running_are_a_new_level(cost):
    found = by_year(cost, 1.1 * cost)
    assert found.replace_now and found.next_year_cost == approx(1.05 * cost, rel=0.2)


def test_one_dear_year_is_a_one_off_and_is_questioned_until_the_next_shows_it():
    assert by_year(40_000).next_year_cost < 8000 and "one-off" in " ".join(by_year(40_000).cautions)
    assert "one-off" not in " ".join(by_year(40_000, 5000).cautions)


def test_a_life_at_the_edge_of_the_search_is_named():
    found = el.assess_asset(orders_of(np.full(72, 100.0)), price=1e5, yearly_cost=[1200])
    assert "the most that was tried" in " ".join(found.cautions)


def test_an_end_long_after_the_last_order_is_questioned():
    orders = orders_of(np.full(72, 100.0))
    assert "no orders after 2005-12-15" in " ".join(assessed(orders, 240).cautions)
    assert "no orders after" not in " ".join(assessed(orders, 74).cautions)


def pooled_with_two_others(own_costs):
    curves = {"M": own_costs, "A": np.full(96, 50.0), "B": np.full(96, 50.0)}
    export = pd.concat([orders_of(costs, asset=name) for name, costs in curves.items()])
    return assessed(export, len(own_costs), asset="M", pool_with=["A", "B"])


def test_a_bad_machine_is_replaced_by_an_average_one():
    found = pooled_with_two_others(np.full(96, 80.0))
    assert found.parts().table.successor.upkeep == approx(600, rel=0.1)


def test_two_cheap_months_say_little_of_a_pooled_machine():
    assert pooled_with_two_others(np.full(2, 10.0)).next_year_cost > 450  # the others cost 600 a year


def test_a_family_grows_no_faster_past_the_records_than_a_power_of_age():
    curve = el.cost_curve(el.asset_history(orders_of(np.arange(1.0, 61) ** 2)), family="exponential").table
    assert curve.cost[39] < curve.cost[5] * (39.5 / 5.5) ** 4


def test_level_records_are_believed_over_a_usual_life():
    orders = orders_of(np.full(120, 50.0), np.random.default_rng(0), per_month=20)
    assert assessed(orders, 120, usual_life=5).upkeep_ahead[5] == approx(600, rel=0.25)
