"""Fleets in which the right plan is plain: identical machines, or a handful with a policy."""

import numpy as np
import pandas as pd
import pytest

import econlife as el

END = pd.Timestamp("2025-12-31")


def identical_trucks(seed, oldest=13):
    """Upkeep of 1,000 + 900 x age a year, in about twelve orders. Losing 30% a year, they last 14."""
    rng = np.random.default_rng(seed)
    machines = []
    orders = []
    for number in range(30):
        age = 0.5 + oldest * number / 30
        start = (END - pd.Timedelta(days=age * 365.25)).normalize()
        machines.append((f"T{number}", "Truck", start, 60_000))
        for then in rng.uniform(0, age, rng.poisson(12 * age)):
            cost = round((1000 + 900 * then) / 12 * rng.gamma(4, 0.25), 2)
            orders.append((f"T{number}", (start + pd.Timedelta(days=then * 365.25)).normalize(), cost))
    register = pd.DataFrame(machines, columns=["asset", "class", "in_service", "price"])
    return register, pd.DataFrame(orders, columns=["asset", "date", "cost"])


def vans(**columns):
    return pd.DataFrame({"asset": ["A", "B"], "in service": "2020-01-01", "price": 30_000} | columns)


@pytest.mark.parametrize("seed", [0, 2])
def test_noise_replaces_no_young_machine_and_promises_no_sure_saving(seed):
    plan = el.plan_fleet(*identical_trucks(seed, oldest=18), resale_decline=0.3)
    assert plan.machines.level.between(0.8, 1.25).all() and plan.schedule.age_years.min() > 10
    assert plan.savings_interval["fixed_age"][0] < 0.005 * plan.present_cost


def test_a_depot_that_joins_a_young_fleet_late_moves_no_machine_far():
    register, orders = identical_trucks(0)
    is_lost = orders.asset.isin(register.asset[::2]) & (orders.date < "2023-06")
    whole, cut = (el.plan_fleet(register, kept).machines for kept in (orders, orders[~is_lost]))
    moved = whole.set_index("asset").planned_year - cut.set_index("asset").planned_year
    assert moved.abs().max() <= 2 and moved.abs().mean() < 0.5 and cut.level.between(0.8, 1.2).all()


def test_a_short_planned_life_is_not_repeated():
    register = vans(**{"in service": "2024-11-01", "replacement_year": [2025, 2032]})
    plan = el.plan_fleet(register, records_end="2024-12-31")
    assert plan.schedule.query("asset == 'A'").calendar_year.tolist() == [2025, 2033]


@pytest.mark.parametrize(
    ("planned", "starts_in"), [("2027", 2027), ("FY2027", 2026), ("2026/27", 2026), ("2027-03-15", 2026)]
)
def test_a_planned_year_falls_in_its_budget_year(planned, starts_in):
    plan = el.plan_fleet(vans(replacement_year=planned), fiscal_year_start=7, records_end="2026-06-30")
    assert plan.schedule.calendar_year[0] == starts_in


def test_the_level_budget_is_enough_and_less_is_not():
    terms = {"usual_life": 8, "records_end": END}
    register = vans(price=[30_000, 90_000])
    level = el.plan_fleet(register, **terms).level_budget
    assert level == 90_000
    assert el.plan_fleet(register, budget=level, **terms).table.left_waiting.iloc[-1] == 0
    assert el.plan_fleet(register, budget=0.99 * level, **terms).table.left_waiting.iloc[-1] > 0


def test_a_token_price_is_named_and_not_lent():
    register = pd.DataFrame(
        {
            "asset": list("ABCDE"),
            "class": ["Sweeper small", "Sweeper small", "Sweeper large", "Sweeper large", "Sweeper large"],
            "in service": "2015-01-01",
            "price": [100, 0, 200_000, 200_000, 200_000],
        }
    )
    read = el.read_register(register)
    assert (read.assets.price == 200_000).all() and "taken as blank: A" in read.cautions[0]


def test_a_class_with_no_orders_is_planned_on_the_registers_costs():
    register, orders = identical_trucks(0)
    dear = pd.DataFrame({"asset": ["V1", "V2", "V3"], "class": "Van", "price": 30_000})
    dear = dear.assign(in_service=pd.Timestamp("2019-06-01"), last_year_cost=40_000)
    plan = el.plan_fleet(pd.concat([register, dear]), orders, usual_life=12)
    found = plan.machines[plan.machines["class"] == "Van"]
    assert found.next_year_cost.between(30_000, 55_000).all()
    assert any("already dearer than a new one: V1, V2 and V3" in caution for caution in plan.cautions)


def test_an_age_limit_alone_is_named():
    assert "rests on the age limit alone" in repr(el.plan_fleet(vans(), max_age=8))
