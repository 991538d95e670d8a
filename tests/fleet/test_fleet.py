import numpy as np
import pandas as pd
import pytest

import econlife as el
from econlife import InputError
from simulated import fleet_records, orders_of

TODAY = {"records_end": "2025-12-31"}
MONTHS = np.arange(480)
CURVE = 50 + 10.0 * MONTHS


def register_of(years, **more):
    """Machines A, B, ... that entered service in January of those years."""
    names = [chr(65 + number) for number in range(len(years))]
    dates = [f"{year}-01-01" for year in years]
    return pd.DataFrame(
        {"id": names, "class": "Van", "in service": dates, "replacement price": 40_000} | more
    )


def years_of(plan):
    return plan.schedule.groupby("asset").calendar_year.apply(list).to_dict()


def steady_orders(register, rng=None, level=1.0):
    orders = []
    for name, start in zip(register.id, register["in service"], strict=True):
        months = 12 * (2026 - int(start[:4]))
        orders.append(orders_of(level * CURVE[:months], rng, name, start[:7]))
    return pd.concat(orders, ignore_index=True)


@pytest.fixture(scope="module")
def large():
    orders, register = fleet_records(400, 40_000, classes=2)
    return el.fleet_costs(register, orders), register.price.sum() / 8


def test_a_large_plan_fits_beats_the_rules_and_counts_later_replacements(large):
    costs, budget = large
    plan = el.plan_fleet(costs, budget=budget, horizon=12)
    assert plan.schedule.again.any() and max(plan.spend_by_year) <= budget and plan.model.best.gap < 0.005
    assert plan.schedule.groupby("year").price.sum().tolist() == plan.spend_by_year
    for name, (low, high) in plan.savings_interval.items():
        assert 0 < low < plan.savings[name] < high < 0.2 * plan.present_cost
    assert plan.present_cost - plan.value_today == pytest.approx(plan.model.best.cost)
    assert plan.model.with_more().saving.is_monotonic_increasing


def test_a_large_fleet_that_cannot_be_paid_for_is_told_by_how_much(large):
    overdue = large[0].table.query("age_years >= 10").price.sum()
    with pytest.raises(InputError, match="short by 5,000 .5,000 in year 1"):
        el.plan_fleet(large[0], budget=[overdue - 5000, 1e12, 1e12], max_age=10)


@pytest.mark.parametrize("orders", ["tight_orders.csv", "flat_orders.csv"])
@pytest.mark.slow
def test_a_search_that_stops_is_no_proof_of_a_shortfall(cases, orders):
    budget = [771767, 750065, 545776, 729443, 822861, 992354]
    try:
        plan = el.plan_fleet(
            cases / "fleet/tight_register.csv", cases / "fleet" / orders, budget=budget, max_age=15
        )
    except InputError as error:
        assert (
            "in the search allowed" in str(error) and "closest" in str(error) and "short by" not in str(error)
        )
    else:
        assert np.less_equal(plan.spend_by_year, budget).all()


@pytest.mark.parametrize("start", [2008, 2013, 2016, 2020, 2023])
def test_a_fleet_and_one_machine_agree(start):
    register = register_of([start])
    orders = steady_orders(register, np.random.default_rng(start))
    alone = el.assess_asset(orders, price=40_000, in_service=f"{start}-01-01", **TODAY)
    plan = el.plan_fleet(register, orders, **TODAY)
    assert bool(len(plan.overdue)) == alone.replace_now
    assert plan.classes().table.life_years[0] == pytest.approx(alone.life_years or np.nan, nan_ok=True)
    # The first year's upkeep is a new machine's, if this one goes now.
    assert plan.table.upkeep[0] == pytest.approx(alone.plan().table.upkeep[0], rel=0.03)


def test_survivors_do_not_make_old_age_look_cheap():
    rng = np.random.default_rng(10)
    levels = np.repeat([0.6, 1, 1.4], 30)
    months = np.repeat([168, 108, 60], 30)
    orders = [
        orders_of(level * CURVE[:age], rng, f"M{n}", "2010-01")
        for n, (level, age) in enumerate(zip(levels, months, strict=True))
    ]
    register = pd.DataFrame({"id": [f"M{n}" for n in range(90)], "in service": "2010-01-01", "price": 80_000})
    register["retired"] = pd.Series(months).map({108: "2018-12-31", 60: "2014-12-31"})
    plan = el.plan_fleet(register, pd.concat(orders))
    assert plan.model.fleet.lives["All assets"].curve[160] == pytest.approx(
        1650, rel=0.1
    )  # survivors show 990
    assert plan.machines.level.mean() == pytest.approx(0.6, abs=0.07)


def test_a_misdated_order_or_a_late_depot_moves_nobody():
    register = register_of(range(2010, 2024))
    orders = steady_orders(register).query("date >= '2022-01-01'")
    strays = pd.DataFrame({"asset": "A", "date": pd.to_datetime(["2020-06-01", "2027-03-01"]), "cost": 100.0})
    late = orders[orders.asset.isin(list("ACEGIK")) | (orders.date >= "2024-01-01")]
    plans = [el.plan_fleet(register, each) for each in (orders, pd.concat([orders, strays]), late)]
    lives = [plan.classes().table.life_years[0] for plan in plans]
    assert lives == pytest.approx([lives[0]] * 3, rel=0.06)
    assert years_of(plans[1]) == years_of(plans[0]) and "misdated" in " ".join(plans[1].cautions)


def test_small_classes_borrow_the_shape():
    register = register_of([*range(2010, 2024), 2024, 2012])
    register.loc[14:, "class"] = ["Young", "Silent"]
    plan = el.plan_fleet(register, steady_orders(register[:15], np.random.default_rng(1)))
    classes = plan.classes().table.set_index("class")
    assert classes.own_weight.Young < 0.5 < classes.own_weight.Van and classes.own_weight.Silent == 0
    assert classes.evidence.Silent == "the usual life of its kind"  # a borrowed curve sets no life
    assert years_of(plan)["P"][0] == 2026 and 2029 <= years_of(plan)["O"][0] <= 2035


def test_use_counts_where_there_is_a_meter():
    register = register_of([2018] * 4)
    orders = []
    for name, use in zip("ABCD", [1, 1, 1, 0.3], strict=True):
        own = orders_of(use * (50 + 10 * use * MONTHS[:96]), None, name, "2018-01")
        orders.append(own.assign(meter=use * 5 * (own.date - pd.Timestamp("2018-01-01")).dt.days))
    plan = el.plan_fleet(register, pd.concat(orders))
    assert plan.machines.level.between(0.9, 1.1).all() and "D" not in years_of(plan) and "A" in years_of(plan)


def test_costs_by_year_or_in_the_register_give_the_same_life_as_orders():
    register = register_of(range(2010, 2026))
    orders = steady_orders(register)
    yearly = orders.pivot_table("cost", "asset", orders.date.dt.year, "sum").rename(columns=str)
    snapshot = register.assign(
        last_year_cost=yearly["2025"].values, life_to_date_cost=yearly.sum(axis=1).values
    )
    truth = el.economic_life(
        price=40_000,
        cost=CURVE,
        salvage=40_000 * 0.7 ** ((MONTHS + 1) / 12),
        discount_rate=0.08,
        periods_per_year=12,
    )
    for given in [(register, orders), (register.join(yearly, on="id"),), (snapshot,)]:
        life = el.plan_fleet(*given, resale_decline=0.3, **TODAY).classes().table.life_years[0]
        assert life == pytest.approx(truth.life / 12, rel=0.12)


def test_one_row_per_asset(cases):
    plan = el.plan_fleet(cases / "shapes/one_row_per_asset.csv")
    assert set(plan.machines.evidence) == {"the register's costs"} and years_of(plan)["T905"][0] <= 2022


def test_a_plan_by_policy_follows_it_and_claims_no_saving():
    register = register_of([2010, 2020, 2021, 2022], **{"Replacement year": [2018, 2030, 0, None]})
    register.loc[3, "class"] = "Big truck"
    register["odometer"] = [0, 0, 0, 240_000]
    classes = pd.DataFrame({"Class": ["truck"], "Life (km)": [400_000], "Replacement price": [90_000]})
    plan = el.plan_fleet(register, classes=classes, **TODAY)
    assert years_of(plan) == {"A": [2026, 2034], "B": [2030], "C": [2030], "D": [2028, 2035]}
    assert plan.savings == {} and "plan by policy" in repr(plan) and plan.overdue.asset.tolist() == ["A"]
    assert plan.level_budget == 90_000
    assert plan.schedule.reason[0] == "The register plans it for 2018."


def test_costs_move_a_policy():
    register = register_of(range(2012, 2024))
    by_policy = el.plan_fleet(register, usual_life=12, **TODAY)
    dear = el.plan_fleet(register, steady_orders(register, level=3), usual_life=12, **TODAY)
    assert len(by_policy.overdue) == 2 and len(dear.overdue) >= 7


def test_a_budget_puts_off_what_is_least_overdue_and_a_fiscal_year_is_named():
    plan = el.plan_fleet(
        register_of([2015, 2008, 2012]), usual_life=10, budget=40_000, fiscal_year_start=4, **TODAY
    )
    assert plan.schedule.asset.tolist() == ["B", "C", "A"] and "in 2026/27" in repr(plan)
    assert plan.table.mean_age[0] == pytest.approx((11 + 0 + 14) / 3) and "Put off" in plan.schedule.reason[2]


def test_prices_paid_are_brought_up_to_date():
    years = np.arange(2008, 2022)
    register = register_of(years).drop(columns="replacement price")
    paid = 40_000 / 1.04 ** (2026 - years)
    for heading in ("purchase price", "price"):
        plan = el.plan_fleet(register.assign(**{heading: paid}), usual_life=10, **TODAY)
        assert plan.schedule.price.tolist() == pytest.approx([40_000] * len(plan.schedule), rel=0.001)
        assert "4.0% a year" in repr(plan)
    stated = el.fleet_costs(register.assign(price_paid=paid), price_growth=0, **TODAY)
    assert stated.table.price.tolist() == pytest.approx(paid, abs=0.5)


def test_the_managers_choices_are_obeyed_and_costed():
    register = register_of([2010, 2012, 2022])
    costs = el.fleet_costs(register, steady_orders(register))
    free = el.plan_fleet(costs)
    plan = el.plan_fleet(costs, fix={"a": 2028, "C": 2026}, leave_out=["B"])
    assert years_of(plan)["A"][0] == 2028 and years_of(plan)["C"][0] == 2026 and "B" not in years_of(plan)
    assert (
        plan.cost_of_choices == pytest.approx(plan.present_cost - free.present_cost)
        and plan.cost_of_choices > 0
    )
    with pytest.raises(InputError, match="from 2026 to 2035"):
        el.plan_fleet(costs, fix={"A": 2050})


def test_the_costs_that_an_export_lacks_are_parts_of_the_total():
    register = register_of([2014, 2020])
    orders = steady_orders(register)

    def planned(**terms):
        plan = el.plan_fleet(register, orders, classes={"Van": {"price": 40_000} | terms})
        assert plan.present_cost - plan.value_today == pytest.approx(plan.model.best.cost)
        return plan, plan.worth().table.set_index("Part").iloc[:, 0]

    plain = planned()[0]
    fuelled, parts = planned(fuel_per_year=1200)
    assert years_of(fuelled) == years_of(plain)
    assert parts["Fuel or energy"] == pytest.approx(2 * 100 * np.sum(1.08 ** (-np.arange(1, 121) / 12)))
    parts = planned(downtime_share=0.5, installation_cost=4000, tax_rate=0.25)[1]
    assert parts.Downtime == pytest.approx(parts["Spending on upkeep"] / 2) and parts.Tax < 0
    assert parts["Spending on installation"] == pytest.approx(parts["Spending on purchases"] / 10)


def test_seattle_as_it_is(public):
    plan = el.plan_fleet(public / "seattle/register.csv")
    assert len(plan.machines) == 4004 and plan.table.calendar_year[0] == 2016 and not plan.savings
    assert 650 < len(plan.overdue) < 900 and "plan by policy" in repr(plan)
    within = el.plan_fleet(plan.costs, budget=plan.level_budget)
    assert 0.97 * plan.level_budget < max(within.spend_by_year) <= plan.level_budget


def test_the_excavators(public):
    plan = el.plan_fleet(None, public / "excavators/raw.csv", price=3_000_000)
    assert set(plan.gone.asset) == {"A", "B"} and 5e5 < plan.table.upkeep[0] < 3e6
    assert plan.schedule.age_years.min() > 5 and "a usual life is assumed" in repr(plan)
