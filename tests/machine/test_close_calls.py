"""The headline figures follow from the table of parts, and what is said to settle a close call does."""

from dataclasses import replace

import numpy as np
import pytest

import econlife as el
from simulated import SHAPES, assessed, orders_of

approx = pytest.approx


def machine(seed, **settings):
    rng = np.random.default_rng(seed)
    months = int(rng.integers(60, 130))
    orders = orders_of(SHAPES[rng.choice(list(SHAPES))][:months], rng)
    return assessed(orders, months, **{"resale_decline": None} | settings)


@pytest.mark.parametrize("seed", range(12))
def test_the_cost_of_waiting_is_the_difference_in_the_table_of_parts(seed):
    found = machine(seed, **({"tax_rate": 0.25, "successor_price": 7000} if seed % 2 else {}))
    totals = found.parts().table.drop("total", errors="ignore").sum()
    assert found.cost_of_waiting == approx(totals.present - totals.successor)


@pytest.mark.parametrize("seed", range(12))
def test_the_offer_that_is_named_turns_the_advice(seed):
    offer = machine(seed).offer_to_replace
    if offer is None:
        assert machine(seed, value_now=0).replace_now == machine(seed, value_now=5999).replace_now
    else:
        assert [machine(seed, value_now=share * offer).replace_now for share in (0.99, 1.01)] == [False, True]


@pytest.mark.parametrize("seed", range(12))
def test_the_upkeep_that_is_named_turns_the_advice(seed):
    found = machine(seed)
    advice = []
    for share in (0.99, 1.01):
        factor = share * found.upkeep_to_replace / found.next_year_cost
        dearer = replace(found)
        vars(dearer)["_upkeep"] = factor * found._upkeep
        advice.append(dearer.replace_now)
    assert advice == [False, True]


def test_a_close_call_leads_with_what_would_settle_it():
    close = [found for found in map(machine, range(30)) if 0.25 < found.probability_replace_now < 0.75]
    assert len(close) >= 3
    for found in close:
        first, second = found._rendered().results["answer"].split(". ")[:2]
        assert "close call" in first and "you expect yearly upkeep" in second
        assert found.probability_replace_now == np.mean(found.waiting_by_curve > 0)


def test_two_dear_years_do_not_buy_a_machine():
    orders = orders_of(np.r_[np.full(12, 30.0), np.full(12, 120.0)])
    found = el.assess_asset(orders, price=6000, in_service="2000-01-01")
    assert not found.replace_now and "Look again in a year" in repr(found)
