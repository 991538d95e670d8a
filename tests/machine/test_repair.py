import pickle
from itertools import product

import numpy as np
import pandas as pd
import pytest

import econlife as el
from econlife import InputError
from simulated import assessed, orders_of

approx = pytest.approx
COSTS = [5000, 8000, 11000, 14000, 17000]
VALUES = [16000, 13000, 11000, 10000, 9500]
TABLE = pd.DataFrame({"year": range(1, 6), "cost": COSTS, "salvage": VALUES})
TERMS = {"price": 25_000, "value_as_is": 4000, "discount_rate": 0.08}
GUESSES = {"price": 400_000, "age": 6, "last_year_cost": 60_000, "usual_life": 10, "value_as_is": 10_000}


@pytest.mark.parametrize(
    ("age", "gained", "limit"), [(1, 0, 13841.30), (2, 0, 9109.91), (3, 0, 7000), (3, 2, 13841.30)]
)
def test_the_reference_limits(age, gained, limit):
    plain = el.repair_limit(cost=COSTS, salvage=VALUES, age=age, years_gained=gained, **TERMS)
    decision = el.repair_or_replace(TABLE, age=age, years_gained=gained, quote=9000, **TERMS)
    assert [plain.limit, decision.repair_limit] == approx([limit, limit], abs=0.005)
    assert decision.action == ("replace" if limit < 9000 else "rebuild" if gained else "repair")


def test_the_limit_is_the_difference_of_two_long_plans():
    rng = np.random.default_rng(0)
    for _ in range(15):
        cost = np.cumsum(rng.uniform(0, 9, 8))
        values = 100 * np.cumprod(rng.uniform(0.5, 0.9, 8))
        age = int(rng.integers(1, 8))
        plan = {"price": 100, "cost": cost, "horizon": 300, "discount_rate": 0.1, "salvage": [0, *values]}
        working = el.keep_or_replace(**plan, start_age=age).value
        new = el.keep_or_replace(**plan, charge_first_purchase=True).value
        found = el.repair_limit(
            price=100, cost=cost, salvage=values, age=age, discount_rate=0.1, timing="start"
        )
        assert found.limit == approx(working - new)


def test_tax_is_counted_alike_by_the_solver_and_the_notebook():
    plain = el.repair_limit(cost=COSTS, salvage=VALUES, age=1, tax=el.Tax(0.3, [5000] * 5), **TERMS)
    assert el.repair_or_replace(TABLE, age=1, tax_rate=0.3, **TERMS).repair_limit == approx(plain.limit)


def test_the_choices_side_by_side_and_the_years_to_pay():
    found = el.repair_or_replace(TABLE, age=2, quote=3000, rebuild_quote=7000, years_gained=1, **TERMS)
    replacing = 14158.70 / 0.08 - 4000
    present_costs = found._tables[0].frame["Present cost"].tolist()
    assert present_costs == approx(
        [replacing + 3000 - 9109.91, replacing + 7000 - 13841.30, replacing], abs=0.1
    )
    assert found.action == "rebuild"
    # A year saves 14,158.70 - 8,000, and it then fetches 3,250 broken.
    # That is 8,712 today, against 4,000 and the quote.
    assert [
        el.repair_or_replace(TABLE, age=1, quote=quote, **TERMS).years_to_pay for quote in (4700, 4720)
    ] == [1, 2]


def test_two_guesses_are_honoured_and_labelled():
    found = el.repair_or_replace(quote=60_000, **GUESSES)
    assert found.model.new_life.life == approx(120, abs=1) and "two guesses" in repr(found)
    assert found.model.upkeep.routine[0, 60:72].sum() == approx(60_000)
    low, high = found.repair_limit_interval
    assert low < found.repair_limit < high and found.table.limit.is_monotonic_decreasing
    with pytest.raises(InputError, match="usual_life"):
        el.repair_or_replace(price=1000, age=3, quote=100, last_year_cost=50)


def test_work_orders_give_the_limit_of_their_true_curve():
    months = np.arange(1, 481)
    curve = 20 + 1.3 * months
    found = el.repair_or_replace(orders_of(curve[:72]), price=6000, age=6, resale_decline=0.3)
    resale = 6000 * 0.7 ** (months / 12)
    truth = el.repair_limit(
        price=6000, cost=curve, salvage=resale, age=72, discount_rate=0.08, periods_per_year=12
    )
    assert found.repair_limit == approx(truth.limit, rel=0.1) and found.action is None


@pytest.mark.parametrize(
    ("fall", "life", "cost"), [(0, 7, 400.0728), (0.02, 6, 336.9518), (0.05, 5, 275.4631)]
)
def test_improvement(fall, life, cost):
    ages = np.arange(1, 31)
    found = el.economic_life(
        price=100, cost=10 * 1.15 ** (ages - 1), salvage=100 * 0.8**ages, discount_rate=0.08, improvement=fall
    )
    assert (found.life, found.present_cost, found.cost / 0.08) == (
        life,
        approx(cost, abs=5e-5),
        approx(cost, abs=5e-5),
    )


def test_switching_pays_at_the_saving_given():
    orders = orders_of(20 + 1.3 * np.arange(48))
    electric = {"fuel_per_year": 2000, "successor_price": 9000, "tax_rate": 0.2}
    saving = assessed(orders, successor_fuel_per_year=2000, **electric).saving_to_switch
    either_side = [
        assessed(orders, successor_fuel_per_year=2000 - share * saving, **electric) for share in (0.99, 1.01)
    ]
    assert [found.replace_now for found in either_side] == [False, True]

    quoted = GUESSES | {"quote": 60_000, "fuel_per_year": 90_000, "successor_price": 600_000, "tax_rate": 0.2}
    quoted["resale_decline"] = 0.3
    saving = el.repair_or_replace(**quoted).saving_to_switch
    actions = [
        el.repair_or_replace(**quoted, successor_fuel_per_year=90_000 - share * saving).action
        for share in (0.99, 1.01)
    ]
    assert actions == ["repair", "replace"]


def test_each_other_cost_is_a_part_of_the_total():
    orders = orders_of(20 + 1.3 * np.arange(120))
    found = assessed(orders, fuel_per_year=1200, downtime_share=0.5, installation_cost=600, tax_rate=0.25)
    parts = found.parts().table.successor
    assert parts.fuel == approx(1200) and parts.downtime == approx(parts.upkeep / 2) and parts.tax < 0
    assert parts.sum() == approx(found.table.equivalent_cost.min(), rel=0.01)
    by_hours = assessed(orders, downtime_hours=10, downtime_rate=50)
    assert by_hours.lifetime.terms.added.downtime == approx(500 / by_hours.next_year_cost)
    assert by_hours.life_years < assessed(orders).life_years == assessed(orders, fuel_per_year=900).life_years


def overhaul_problem(rng):
    ages = int(rng.integers(3, 7))
    return {
        "price": int(rng.integers(8, 20)),
        "cost": np.cumsum(rng.integers(0, 5, ages)),
        "salvage": np.sort(rng.integers(0, 8, ages + 1))[::-1],
        "horizon": int(rng.integers(1, 6)),
        "start_age": int(rng.integers(0, ages)),
        "discount_rate": float(rng.choice([0, 0.1])),
        "overhaul_cost": int(rng.integers(0, 6)),
        "overhaul_years": int(rng.integers(1, 4)),
    }


def value_by_hand(given, policy):
    age, total, factor = given["start_age"], 0, 1 / (1 + given["discount_rate"])
    for year, letter in enumerate(policy):
        paid = {"K": 0, "O": given["overhaul_cost"], "R": given["price"] - given["salvage"][age]}[letter]
        if letter == "O" and age == 0:
            return -np.inf
        age = {"K": age, "O": max(age - given["overhaul_years"], 0), "R": 0}[letter]
        if age >= len(given["cost"]):
            return -np.inf
        total -= (paid + given["cost"][age]) * factor**year
        age += 1
    return total + given["salvage"][age] * factor ** len(policy)


def test_overhauls_against_brute_force():
    rng = np.random.default_rng(1)
    overhauls = 0
    for _ in range(120):
        given = overhaul_problem(rng)
        values = {
            "".join(policy): value_by_hand(given, policy)
            for policy in product("KOR", repeat=given["horizon"])
        }
        best = [policy for policy, value in values.items() if value >= max(values.values()) - 1e-9]
        plan = el.keep_or_replace(**given)
        assert (plan.value, plan.policies, plan.policy_count) == (approx(values[best[0]]), best, len(best))
        assert el.keep_or_replace_batch(**given).value[0] == approx(plan.value)
        batch = el.keep_or_replace_batch(**given | {"price": [given["price"]] * 2}, decisions=True)
        assert batch.table.policy[1] in best
        overhauls += "O" in plan.policy
    assert overhauls > 30


def test_overhauls_against_quantecon():
    markov = pytest.importorskip("quantecon.markov", reason="it comes with the bench extra")
    rng = np.random.default_rng(2)
    for _ in range(10):
        given = overhaul_problem(rng) | {"horizon": 30, "discount_rate": 0.1}
        cost, salvage = given["cost"], given["salvage"].astype(float)
        reward = np.full((len(salvage), 3), -np.inf)
        moves = np.zeros((len(salvage), 3, len(salvage)))
        for age in range(len(salvage)):
            working = [age, max(age - given["overhaul_years"], 0), 0]
            paid = [0, given["overhaul_cost"], given["price"] - salvage[age]]
            for choice in range(3):
                moves[age, choice, min(working[choice] + 1, len(cost))] = 1
                if working[choice] < len(cost):
                    reward[age, choice] = -paid[choice] - cost[working[choice]]
        values, _ = markov.backward_induction(markov.DiscreteDP(reward, moves, 1 / 1.1), 30, salvage)
        assert el.keep_or_replace(**given).value == approx(values[0, given["start_age"]])


def test_an_overhaul_shows_in_the_policy_the_tables_and_the_diagram():
    ages = pd.DataFrame({"age": range(6), "cost": [1, 2, 4, 8, 16, 32], "salvage": 5})
    plan = el.plan_replacement(ages, price=60, horizon=8, overhaul_cost=6, overhaul_years=3)
    assert "O" in plan.policy and "overhaul the machine" in repr(plan) and "Overhaul" in repr(plan.stages())
    assert "Overhaul" in plan.plot().get_legend_handles_labels()[1]


def guessed(**terms):
    usual = {
        "price": 200_000,
        "usual_life": 10,
        "quote": 60_000,
        "value_as_is": 1000,
        "last_year_cost": 10_000,
    }
    return el.repair_or_replace(**usual | terms)


def test_a_guessed_limit_moves_smoothly_and_a_dear_machine_is_worth_less():
    by_age = [guessed(age=age).repair_limit for age in np.arange(8, 12, 0.25)]
    assert np.abs(np.diff(by_age)).max() < 6000
    by_cost = [
        guessed(age=7, last_year_cost=cost, resale_decline=0.3).repair_limit
        for cost in (0, 5000, 15_000, 30_000, 300_000)
    ]
    assert by_cost == sorted(by_cost, reverse=True) and by_cost[-1] < by_cost[-2]


def test_an_old_machines_scrap_value_is_not_scaled_up_to_a_young_ones():
    table = guessed(age=14, value_as_is=9000, last_year_cost=25_000).table
    assert table.value_as_is.max() <= 70_000 and table.limit[0] > 60_000 and (table.limit >= 0).all()


def test_the_limit_recorded_is_that_of_the_job_advised():
    found = guessed(age=7, quote=20_000, years_gained=10, rebuild_quote=60_000, last_year_cost=25_000)
    assert found.action == "rebuild" and found.repair_limit > 150_000 and "only to sell" not in repr(found)


def test_a_named_resale_rule_runs_over_the_usual_life():
    terms = {"asset": "Loader 1", "price": 400_000, "resale_decline": "straight_line", "usual_life": 20}
    found = el.repair_or_replace(el.example("work_orders"), quote=50_000, **terms)
    value_now = el.assess_asset(el.example("work_orders"), **terms).value_now
    assert found.model.working_value(found.model.age) == approx(value_now) == approx(142_500)
    assert found.action == "repair"


def assert_varies_as_fresh_calls(results, given, changes):
    for name, value in changes.items():
        fresh = el.repair_or_replace(**given | {name: value})
        for result in results:
            varied = el.vary(result, **{name: value})
            assert (varied.repair_limit, repr(varied)) == (fresh.repair_limit, repr(fresh)), name


def test_every_keyword_varies_on_work_orders():
    orders = orders_of(20 + 1.3 * np.arange(72))
    terms = {"price": 6000, "quote": 900, "years_gained": 1}
    curve = el.cost_curve(el.asset_history(el.read_work_orders(orders)))
    chained = el.repair_or_replace(curve, other=el.other_costs(), **terms)
    changes = {
        "costs": orders.assign(cost=2 * orders.cost),
        "price": 7000,
        "age": 6.5,
        "quote": None,
        "value_as_is": 200,
        "years_gained": 2,
        "rebuild_quote": 1500,
        "usual_life": 9,
        "discount_rate": 0.08,
        "resale_decline": 0.3,
        "kind": "bus",
        "other": el.other_costs(tax_rate=0.2),
        "fuel_per_year": 500,
        "family": "linear",
        "drop_rows": {"line": [5]},
    }
    direct = el.repair_or_replace(orders, **terms)
    assert_varies_as_fresh_calls([direct, chained], terms | {"costs": orders}, changes)


def test_every_keyword_varies_on_a_table_and_on_guesses():
    terms = TERMS | {"age": 2, "quote": 9000}
    results = [
        el.repair_or_replace(costs, **terms) for costs in (TABLE, el.fit_trends(el.read_yearly_costs(TABLE)))
    ]
    changes = {"age": 3, "family": "linear", "loss": "robust", "decimal": "point", "currency": "EUR"}
    assert_varies_as_fresh_calls(results, terms | {"costs": TABLE}, changes)
    assert_varies_as_fresh_calls(results, terms, {"costs": TABLE.assign(cost=2 * TABLE.cost)})
    changes = {"last_year_cost": 30_000, "usual_life": 12, "successor_price": 500_000}
    assert_varies_as_fresh_calls([el.repair_or_replace(**GUESSES)], GUESSES, changes)


def test_a_decision_is_pickled_before_and_after_it_is_shown():
    for found in (
        el.repair_or_replace(quote=60_000, **GUESSES),
        el.repair_or_replace(TABLE, age=2, quote=9000, **TERMS),
        el.repair_or_replace(orders_of(20 + 1.3 * np.arange(72)), price=6000, quote=900),
    ):
        before = pickle.dumps(found)
        shown = repr(found)
        for pickled in (before, pickle.dumps(found)):
            copy = pickle.loads(pickled)
            assert repr(copy) == shown and el.vary(copy, quote=1).action == "repair"
