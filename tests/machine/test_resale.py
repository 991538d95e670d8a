"""What a machine sells for, and how that enters the advice."""

import numpy as np
import pandas as pd
import pytest

import econlife as el
from simulated import PRICE, SHAPES, assessed, orders_of

approx = pytest.approx
ORDERS = orders_of(SHAPES["linear"][:84], np.random.default_rng(0), per_month=8)


def test_a_curve_drops_declines_and_reaches_its_floor():
    curve = el.resale_curve(first_day=0.9, yearly_decline=0.2, floor=0.1, selling_cost=0.05)
    assert curve.share_at([0, 2, 30]) == approx([0.855, 0.5472, 0.095])


@pytest.mark.parametrize(("kind", "decline"), [(None, 0.145), ("Excavator", 0.155), ("turbine", 0.0516)])
def test_the_usual_curve_of_a_kind(kind, decline):
    assert el.resale_curve(kind).share_at([0, 5]) == approx([0.8, 0.8 * (1 - decline) ** 5])


@pytest.mark.parametrize(
    ("given", "named"),
    [
        ({"kind": "spaceship"}, "kind"),
        ({"floor": 0.9}, "floor"),
        ({"yearly_decline": 15}, "yearly_decline"),
    ],
)
def test_a_bad_curve_is_refused_by_name(given, named):
    with pytest.raises(el.InputError, match=named):
        el.resale_curve(**given)


def test_the_default_is_named_as_an_assumption_and_a_number_keeps_its_meaning():
    assumed = assessed(ORDERS, 84, resale_decline=None)
    assert assumed.value_now == approx(PRICE * 0.8 * 0.855**7)
    assert "our assumption" in assumed._rendered().results["answer"]
    stated = assessed(ORDERS, 84, resale_decline=0.25)
    assert stated.value_now == approx(PRICE * 0.75**7) and "our assumption" not in repr(stated)


def test_a_repair_names_the_assumption_too():
    guesses = {"price": 400_000, "age": 4, "quote": 60_000, "last_year_cost": 50_000, "usual_life": 10}
    assert "our assumption" in el.repair_or_replace(**guesses)._rendered().results["answer"]
    assert "our assumption" not in repr(el.repair_or_replace(**guesses, resale_decline=0.2))


def test_an_offer_is_taken_at_its_word_and_leaves_a_new_machine_as_it_was():
    usual = assessed(ORDERS, 84)
    offered = assessed(ORDERS, 84, value_now=2000)
    assert offered.value_now == 2000 and offered.life_years == usual.life_years
    assert offered.cost_of_waiting > usual.cost_of_waiting


def test_a_fit_passes_through_its_sales_and_falls_faster_before_them(cases):
    sales = cases / "advice/old_sales_synthetic.csv"
    found = el.assess_asset(
        cases / "advice/car_synthetic.csv", price=30_000, in_service="2019-01-01", resale_decline=sales
    )
    new, at_nine, at_twelve = 30_000 * found.resale.share_at([0, 9, 12])
    assert type(found.resale) is type(el.resale_curve()) is type(el.fit_resale(sales))
    assert at_twelve == approx(6600, rel=0.05)
    assert (at_nine / new) ** (1 / 9) < (at_twelve / at_nine) ** (1 / 3) - 0.05
    assert not found.replace_now and (found.life_years is None or found.life_years > 3)


@pytest.mark.parametrize("seed", range(10))
def test_a_fitted_curve_never_rises_or_leaves_its_bounds(seed):
    rng = np.random.default_rng(seed)
    age = rng.uniform(*sorted(rng.uniform(0, 20, 2)), 12)
    share = rng.uniform(0.2, 1) * rng.uniform(0.8, 1.02) ** age * rng.lognormal(0, 0.3, 12)
    fit = el.fit_resale(pd.DataFrame({"age": age, "sale_price": 5e4 * share, "price_new": 5e4}))
    shares = fit.share_at(np.arange(0, 60, 0.1))
    assert (np.diff(shares) < 1e-12).all() and shares[0] <= 1 and shares[-1] > 0


@pytest.mark.parametrize(("asset", "resale_decline"), [("D", 0.155), ("E", None)])
def test_no_real_excavator_has_a_supported_life_of_months(public, asset, resale_decline):
    found = el.assess_asset(
        public / "excavators/raw.csv", asset=asset, price=3_000_000, resale_decline=resale_decline
    )
    assert found.evidence == "undetermined" and found.life_years is None
    assert ("sold at no loss" in " ".join(found.cautions)) == (
        resale_decline is not None and found.replace_now
    )
