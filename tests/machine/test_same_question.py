"""The same question gets the same answer: whatever the seed, the order of the rows or the notebook."""

import numpy as np
import pandas as pd
import pytest

import econlife as el
from econlife.display.rounding import rounded
from econlife.machine.decision import words
from econlife.machine.forecast.weighing import GROUPS, Groups
from simulated import PRICE, SHAPES, assessed, orders_of

approx = pytest.approx
SEEDS = range(4)


def made_up(seed, months=100):
    rng = np.random.default_rng(seed)
    return orders_of(SHAPES[rng.choice(list(SHAPES))][:months], rng)


def fleet_of_one(orders, **settings):
    register = pd.DataFrame({"asset": ["M"], "in_service": [orders.date.min()], "price": [PRICE]})
    return el.plan_fleet(register, orders, **settings)


def alone(orders, **settings):
    return el.assess_asset(orders, price=PRICE, in_service=orders.date.min().date(), **settings)


@pytest.mark.parametrize("seed", SEEDS)
def test_each_candidate_counts_by_exactly_its_odds(seed):
    rng = np.random.default_rng(seed)
    log_odds = rng.normal(0, 4, (3, 500))
    log_odds[:, :50] = -np.inf
    groups = Groups.of(log_odds, rng.permutation(500))
    figures = rng.normal(size=log_odds.shape)
    assert groups.shares.sum(axis=1) == approx(np.ones(GROUPS))
    assert groups.mean(figures).mean() == approx(np.average(figures, weights=np.exp(log_odds)))


@pytest.mark.parametrize("seed", SEEDS)
def test_neither_the_seed_nor_the_order_of_the_rows_matters(seed):
    orders = made_up(seed)
    found = alone(orders)
    other = alone(orders.sample(frac=1, random_state=seed), seed=seed + 1)
    assert other.probability_replace_now == approx(found.probability_replace_now, abs=1e-3)
    assert other.cost_of_waiting == approx(found.cost_of_waiting)
    assert "The seed did not apply" in " ".join(other.cautions)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("later_orders", ["cheap", "unfinished"])
def test_orders_planned_ahead_do_not_move_today(seed, later_orders):
    orders = made_up(seed).assign(status="TECO")
    dates = orders.date.max() + pd.to_timedelta([200, 201, 730], "D")
    ahead = pd.DataFrame({"asset": "M", "date": dates, "cost": 0.1, "status": "TECO"})
    if later_orders == "unfinished":
        ahead = ahead.assign(cost=500, status="REL")
    both = pd.concat([orders, ahead], ignore_index=True)
    found = alone(both)
    assert found.next_year_cost == approx(alone(orders).next_year_cost)
    assert "planned or misdated" in " ".join(found.cautions)
    assert el.fleet_costs(None, both, price=PRICE).model.today == found.machine.end == orders.date.max()
    assert alone(both, records_end=dates[-1].date()).machine.end == dates[-1]


def test_orders_with_no_date_of_finishing_do_not_move_today(cases):
    export = pd.read_csv(cases / "forecast/planned_ahead_synthetic.csv")
    for records in (export, export.replace({"Total actual costs": {0: 5000}})):
        found = el.assess_asset(el.read_work_orders(records).orders, price=50_000)
        assert str(found.machine.end.date()) == "2023-04-17"
        assert found.machine.spent_in_last_years(1) == approx([9000], rel=0.01)
        assert "rate before" not in " ".join(found.cautions)


@pytest.mark.parametrize("seed", range(6))
def test_a_fleet_of_one_agrees_with_the_machine_or_says_that_it_does_not(seed):
    orders = made_up(seed, 70 + 13 * seed)
    late_repair = orders.iloc[[-1]].assign(date=orders.date.max() + pd.DateOffset(months=7), cost=900)
    orders = pd.concat([orders, late_repair], ignore_index=True)
    found = alone(orders)
    plan = fleet_of_one(orders)
    assert plan.machines.next_year_cost[0] == approx(found.next_year_cost, rel=0.02)
    differs = found.replace_now != (1 in plan.schedule.year.tolist())
    assert differs == any(each.kind in ("cheap_but_due", "dear_but_kept") for each in plan.cautions)


def test_a_fleet_says_of_a_machine_that_only_its_stated_life_replaces_it():
    plan = fleet_of_one(orders_of(np.full(100, 20.0)), usual_life=6)
    assert "on its own costs it would be kept" in plan.schedule.reason[0]
    assert "would not replace them: M." in " ".join(plan.cautions)


def test_a_machine_a_repair_and_a_fleet_end_where_the_export_does():
    export = pd.concat([made_up(0, 97), made_up(1).assign(asset="N")], ignore_index=True)
    assert alone(export, asset="M").machine.end == el.fleet_costs(None, export, price=PRICE).model.today
    assert "15 April 2008" in el.repair_or_replace(export, asset="M", price=PRICE).basis.as_of


@pytest.mark.parametrize(("kind", "years"), [(None, 10), ("bus", 14), ("pump", 16)])
def test_level_records_price_a_new_one_over_the_usual_life_of_its_kind(kind, years):
    orders = orders_of(np.full(96, 50.0), np.random.default_rng(0), per_month=10)
    found = alone(orders, kind=kind)
    assert found.successor_life_years == years
    assert f"assumed to be kept {years} years" in " ".join(found.cautions)
    assert "Usual life of such a machine" in found._rendered().first_page_html
    assert found.upkeep_ahead.tolist() == alone(orders).upkeep_ahead.tolist()
    repair = el.repair_or_replace(found.curve, price=PRICE, kind=kind)
    assert repair.parts().table["A new one"].sum() == approx(found.parts().table.successor.sum())


def test_a_life_that_the_records_support_is_the_new_machines():
    found = assessed(orders_of(SHAPES["linear"][:140]), 140, kind="turbine")
    assert found.evidence == "supported" and found.successor_life_years == found.life_years
    assert "assumed to be kept" not in " ".join(found.cautions)


def test_like_machines_are_offered_as_evidence():
    sizes = {"M": 50.0, "Twin": 60.0, "Crane": 900.0}
    export = pd.concat([orders_of(np.full(72, cost), asset=name) for name, cost in sizes.items()])
    found = el.assess_asset(export, asset="M", price=PRICE)
    assert "set pool_with to ['Twin']" in " ".join(found.cautions)


@pytest.mark.parametrize("mark", [{"type": "Damage"}, {"description": "Accident: hit a gatepost"}])
def test_orders_marked_as_accidents_are_not_ageing(mark):
    routine = orders_of(np.full(96, 50.0)).assign(type="Repair", description="Damaged hose")
    dates = pd.to_datetime(["2005-06-01", "2006-06-01", "2007-06-01"])
    bills = routine[:3].assign(date=dates, cost=[1000, 2000, 3000])
    assert assessed(pd.concat([routine, bills]), 96).replace_now
    marked = pd.concat([routine, bills.assign(**mark)], ignore_index=True)
    found = assessed(marked, 96)
    assert not found.replace_now and found.next_year_cost == approx(600 + 6000 / 8, rel=0.02)
    assert "Marked as accidents" in repr(found)
    assert fleet_of_one(marked).machines.next_year_cost[0] == approx(found.next_year_cost, rel=0.02)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_large_order_does_not_jolt_the_forecast_on_its_anniversary(seed):
    orders = orders_of(np.full(80, 50.0), np.random.default_rng(seed), per_month=10)
    orders = pd.concat([orders, orders[:1].assign(date=pd.Timestamp("2005-05-10"), cost=900)])
    before, after = (assessed(orders, months).next_year_cost for months in (76, 77))
    assert after == approx(before, rel=0.12)


@pytest.mark.slow
def test_advice_given_each_month_turns_seldom_and_within_a_life_that_could_be():
    undone = 0
    for seed in SEEDS:
        orders = orders_of(SHAPES["linear"][:110], np.random.default_rng(seed), per_month=10)
        found = [assessed(orders, months) for months in range(70, 110)]
        turns = np.flatnonzero(np.diff([each.replace_now for each in found]))
        undone += (np.diff(turns) == 1).sum()
        assert len(turns) and all(4 <= each.successor_life_years <= 25 for each in found)
    assert undone < len(SEEDS)


@pytest.mark.parametrize("seed", range(6))
def test_the_first_page_shows_the_margin_that_gives_its_advice(seed):
    found = alone(made_up(seed))
    page = found._verdict.first_page()
    differences = {row[0]: float(row[-1].replace(",", "").replace("−", "-")) for row in page.tables[0].rows}
    last = list(differences.values())[-1]
    assert (last >= 0) if found.replace_now else (last <= 0)
    assert last == approx(-rounded(found.saving_to_switch, words.rounding_step(found)))
    assert f"{abs(differences['In all']):,.0f}" in found._verdict.stake() or not differences["In all"]


def test_a_purchase_that_only_just_has_its_chance_is_a_close_call():
    curve = el.cost_curve(el.asset_history(orders_of(SHAPES["linear"][:48]), in_service="2000-01-01"))
    found = [el.assess_asset(curve, price=price) for price in np.geomspace(200, 4000, 60)]
    dearest = [each for each in found if each.replace_now][-1]
    assert dearest.probability_replace_now > 0.75 and "close call" in dearest._verdict.advice


def test_a_mended_machine_is_not_kept_longer_than_a_new_one_is_assumed_to_last():
    repair = el.repair_or_replace(orders_of(np.full(96, 50.0)), price=PRICE)
    assert repair.offers[0].job.years_kept == 10 and repair.repair_limit <= PRICE


def test_a_machine_that_would_be_kept_is_not_mended_only_to_be_sold(public):
    curve = el.cost_curve(el.asset_history(public / "excavators/raw.csv", "D"))
    for price in (1e6, 2.5e6):
        found = el.assess_asset(curve, price=price)
        repair = el.repair_or_replace(curve, price=price, quote=50_000)
        assert found.cost_of_waiting > 0 and ("only to sell" in repair._verdict.advice) == found.replace_now
    assert not found.replace_now and el.vary(found, usual_life=10).replace_now
    assert "This, if you confirm it" in found._rendered().first_page_html
