"""What the index says is at stake, and which curves a panel may set side by side."""

import pandas as pd
import pytest

import econlife as el

GUESSES = {"price": 400_000, "age": 4, "last_year_cost": 50_000, "usual_life": 10}


@pytest.fixture(scope="module")
def drilling():
    orders, operating = el.example("drilling_orders"), el.example("drilling_operating")
    costs = el.read_monthly_costs(orders, operating_file=operating)
    return el.monthly_life(el.ownership_cost(el.fit_trends(costs)))


def stake(result):
    return result._rendered().in_index["stake"]


def labels(result):
    return result._verdict.curve.labels


def test_the_stake_is_the_money_that_hangs_on_the_decision_or_is_said_not_to_be_measured(drilling):
    assert stake(drilling) == "Not measured: no machine in service is given"
    assert stake(el.vary(drilling, current_age=120)).startswith("One more year costs")
    assert stake(el.multicriteria_age("turbine")).startswith("Not measured")
    assert stake(el.repair_or_replace(**GUESSES)) == "Not measured: there is no quote"
    assert stake(el.repair_or_replace(**GUESSES, quote=60_000)).startswith("The right choice saves")
    must_go = el.plan_replacement(el.example("conveyor_belt"), price=9500, start_age=5, max_age=5)
    assert stake(must_go).startswith("There is no choice to price")
    no_gain = el.replacement_age(el.example("lifetimes"), planned_cost=4000, failure_cost=4000)
    assert stake(no_gain).startswith("None")


def test_curves_of_different_quantities_have_different_labels(drilling):
    changes = [{}, {"criterion": "paper"}, {"factor": "price"}, {"price": 600_000}]
    assert len({labels(el.vary(drilling, **change)) for change in changes}) == len(changes)
    repair = el.repair_or_replace(**GUESSES, quote=60_000)
    assert labels(el.vary(repair, quote=30_000)) == labels(repair) != labels(el.vary(repair, years_gained=2))
    units = pd.read_csv(el.example("lifetimes")).assign(**{"class": lambda rows: rows.asset.str[-1] < "5"})
    units["class"] = units["class"].map({True: "Pump", False: "Fan"})
    policy = el.replacement_age(el.fit_lifetimes(units), planned_cost=4000, failure_cost=20_000)
    assert labels(el.vary(policy, asset_class="Pump")) != labels(el.vary(policy, asset_class="Fan"))
