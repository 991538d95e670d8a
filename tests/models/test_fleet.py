from itertools import product

import numpy as np
import pandas as pd
import pytest

from econlife import InputError
from econlife.models import budget as solver
from econlife.models.budget import Machines, optimise
from econlife.models.fleet import build_fleet
from econlife.models.fleet_plan import fleet_choices, yearly_budget
from simulated import fleet_records

TERMS = {"discount_rate": 0.08, "resale_decline": 0.3}


def cost_by_hand(machines, row, plan):
    years, total, column = len(plan), 0, len(plan) + 1
    for year, replaced in enumerate(plan):
        if replaced:
            total += (machines.price[row] - machines.salvage[row, column]) / 1.1**year
            column = 0
        total += machines.cost[row, column] / 1.1**year if machines.allowed[row, column] else np.inf
        column += 1
    return total - machines.end_value[row, column] / 1.1**years


def test_small_fleets_against_brute_force():
    rng, plans, outcomes = np.random.default_rng(9), np.array(list(product([0, 1], repeat=3))), set()
    for _ in range(60):
        allowed = np.hstack(
            [np.arange(4) < rng.integers(2, 6, (3, 1)), np.arange(4) < rng.integers(0, 8, (3, 1))]
        )
        values = rng.uniform(0, 3, (2, 3, 8))
        machines = Machines(
            rng.integers(3, 9, 3).astype(float),
            np.cumsum(rng.uniform(0, 6, (3, 8)), axis=1),
            *values,
            allowed,
            0.1,
        )
        budget = rng.integers(0, 16, 3).astype(float)
        options = [
            (
                sum(cost_by_hand(machines, row, plan) for row, plan in enumerate(choice)),
                np.maximum(machines.price @ choice - budget, 0).sum(),
            )
            for choice in map(np.array, product(plans, repeat=3))
        ]
        over, best = min((over, cost) for cost, over in options if cost < np.inf)
        outcomes.add(over > 0)
        if over:
            with pytest.raises(InputError, match=f"short by {over:.0f} "):
                optimise(machines, budget)
        else:
            found = optimise(machines, budget)
            assert found.cost == pytest.approx(best) and found.gap < 1e-6
            assert (machines.price @ found.plans <= budget).all()
    assert outcomes == {True, False}


def fleet_of(assets, **options):
    orders, register = fleet_records(assets, 100 * assets, classes=2)
    return build_fleet(
        orders, register.rename(columns={"id": "asset"}).assign(retired=pd.NaT), **TERMS | options
    )


def test_pricing_the_budget_brackets_the_whole_programme(monkeypatch):
    choices = fleet_choices(fleet_of(40), 5)
    budget = yearly_budget(choices.assets.price.sum() / 8, 5)
    whole = optimise(choices.machines, budget)
    monkeypatch.setattr(solver, "ARCS", 300)
    priced = optimise(choices.machines, budget)
    assert priced.bound <= whole.cost and whole.bound <= priced.cost <= 1.01 * whole.cost


def test_a_large_plan_fits_beats_the_rules_and_counts_later_replacements():
    choices = fleet_choices(fleet_of(400), 12)
    plan = choices.plan(yearly_budget(choices.assets.price.sum() / 8, 12))
    schedule = plan.schedule
    assert schedule.again.any() and (schedule.groupby("year").price.sum() <= plan.budget[0]).all()
    assert plan.best.gap < 0.005
    for plans in plan.rules.values():
        assert plan.within_budget(plans) and choices.machines.cost_of(plans) > plan.best.cost
    assert plan.with_more().saving.is_monotonic_increasing


def test_a_large_fleet_that_cannot_be_paid_for_is_told_by_how_much():
    choices = fleet_choices(fleet_of(200), 3, max_age=10)
    overdue = choices.assets.price[choices.assets.age >= 120].sum()
    with pytest.raises(InputError, match="short by 5,000 .5,000 in year 1"):
        _ = choices.plan(np.array([overdue - 5000, 1e12, 1e12])).best


def test_with_no_limit_each_machine_goes_when_its_delay_starts_to_cost():
    choices = fleet_choices(fleet_of(60), 10)
    plans, assets = choices.plan(np.full(10, 1e12)).best.plans, choices.assets
    assert list(np.where(plans.any(axis=1), plans.argmax(axis=1), 10)) == list(
        assets.years_left.clip(upper=10)
    )
    assert (assets.cost_of_delay[assets.years_left == 0] >= 0).all()


def test_survivors_do_not_make_old_age_look_cheap():
    rng, rows, register = np.random.default_rng(10), [], []
    for number, level in enumerate(np.repeat([0.5, 1, 1.5], 30)):
        months = {0.5: 168, 1: 108, 1.5: 60}[level]
        dates = pd.date_range("2010-01-01", periods=months, freq="MS")
        rows.append(
            pd.DataFrame(
                {
                    "asset": str(number),
                    "date": dates,
                    "cost": level * (50 + 10 * np.arange(months)) * rng.gamma(4, 0.25, months),
                }
            )
        )
        register.append((str(number), "Truck", dates[0], 80_000, dates[-1] if months < 168 else pd.NaT))
    register += [
        ("new", "Truck", pd.Timestamp("2023-11-01"), 80_000, pd.NaT),
        ("silent", "Crane", dates[0], 1, pd.NaT),
    ]
    rows.append(
        pd.DataFrame({"asset": ["NEW", "stray"], "date": pd.Timestamp("2023-11-05"), "cost": [550.0, 9]})
    )
    fleet = build_fleet(
        pd.concat(rows),
        pd.DataFrame(register, columns=["asset", "class", "in_service", "price", "retired"]),
        **TERMS,
    )
    assert fleet.classes["Truck"].forecast.curve[160] == pytest.approx(
        1650, rel=0.05
    )  # the survivors alone show half
    levels = fleet.assets.set_index("asset").level
    assert levels["0"] == pytest.approx(0.5, abs=0.08) and 1 < levels["new"] < 2  # its own record says 5
    assert list(fleet.unregistered.asset) == ["stray"] and fleet.classes["Crane"] is None
    assert list(fleet_choices(fleet, 5).unplanned.asset) == ["silent"]
