import numpy as np
import pytest

from econlife import InputError, Tax, defender_challenger, economic_life, economic_life_batch, resale_values
from econlife.core.depreciation import MACRS

TEXTBOOK = {
    "price": 25000,
    "cost": [5000, 8000, 11000, 14000, 17000],
    "salvage": [16000, 13000, 11000, 10000, 9500],
    "discount_rate": 0.08,
}


def test_textbook_economic_life():
    found = economic_life(**TEXTBOOK)
    assert list(found.table.cost) == pytest.approx([16000, 14211.54, 14158.70, 14540.69, 15181.49], abs=0.005)
    assert (found.life, found.near_optimal, found.at_boundary) == (3, (2, 3), False)
    assert found.extra_cost(5) == pytest.approx(15181.49 - 14158.70, abs=0.01)
    recovery = 0.08 / (1 - 1.08**-3)
    assert found.capital_cost == pytest.approx(14000 * recovery + 11000 * 0.08)


def test_textbook_defender_against_challenger():
    new = economic_life(price=36000, cost=[0, 1000, 2000, 3000, 4000], salvage=12000, discount_rate=0.15)
    old = defender_challenger(
        market_value=9000, cost=[7000, 8000, 9000, 10000, 11000], salvage=2000, challenger=new
    )
    assert (old.table.cost[4], new.cost) == pytest.approx((11111.02, 10682.39), abs=0.005)
    assert old.replace_now and old.years_left == 0
    assert old.cost_of_waiting == pytest.approx(9000 + (7000 - 2000 - 10682.39) / 1.15, abs=0.01)


def test_textbook_after_tax():
    book = resale_values("macrs", price=4400, periods=6, life=5)
    new = economic_life(price=1, cost=[1], discount_rate=0.12, tax=Tax(0.4, [1]))
    old = defender_challenger(
        market_value=2500, cost=[10000] * 3, challenger=new, tax=Tax(0.4, -np.diff(book[1:]), book[1])
    )
    assert old.table.present_worth[2] == pytest.approx(16075.97, abs=0.005)
    with pytest.raises(InputError, match="both machines"):
        defender_challenger(market_value=2500, cost=[1], challenger=new)


def test_real_terms_agree_with_a_calculation_in_money_of_the_day():
    year, nominal, allowances = np.arange(1, 6), 1.08 * 1.03 - 1, np.full(5, 4000)
    cost = np.array(TEXTBOOK["cost"]) * 1.02 ** (year - 1) * 1.03**year
    sale = 9500 * 1.03**5
    flows = 0.7 * cost - 0.3 * allowances - (year == 5) * (sale - 0.3 * (sale - 5000))
    expected = 25000 + np.sum(flows / (1 + nominal) ** year)
    terms = TEXTBOOK | {"tax": Tax(0.3, allowances), "inflation": 0.03, "escalation": 0.02}
    assert economic_life(**terms).table.present_worth[4] == pytest.approx(expected)
    assert economic_life(**terms | {"discount_rate": nominal}, rate_is_nominal=True).table.present_worth[
        4
    ] == pytest.approx(expected)


@pytest.mark.parametrize(("per_year", "timing"), [(1, "end"), (1, "start"), (12, "end"), (12, "start")])
def test_single_and_batch_against_a_plain_sum(monkeypatch, per_year, timing):
    monkeypatch.setattr("econlife.core.arrays.CHUNK_CELLS", 50)
    rng = np.random.default_rng(4)
    price, cost, salvage = (
        rng.uniform(50, 200, 25),
        rng.uniform(0, 60, (25, 12)),
        rng.uniform(0, 50, (25, 12)),
    )
    rate, terms = rng.choice([0, 0.05, 0.3], 25), {"periods_per_year": per_year, "timing": timing}
    batch = economic_life_batch(price=price, cost=cost, salvage=salvage, discount_rate=rate, **terms)
    for row in range(25):
        v = (1 + rate[row]) ** (-1 / per_year)
        due = [v ** (k + (timing == "end")) for k in range(12)]
        costs = [
            (price[row] - salvage[row, n - 1] * v**n + cost[row, :n] @ due[:n]) / sum(due[:n])
            for n in range(1, 13)
        ]
        one = economic_life(
            price=price[row], cost=cost[row], salvage=salvage[row], discount_rate=rate[row], **terms
        )
        assert one.life == batch.life[row] == np.argmin(costs) + 1
        assert [one.cost, batch.cost[row]] == pytest.approx([min(costs)] * 2)
        assert one.at_boundary == batch.at_boundary[row] == (one.life == 12)


def test_components_add_up():
    found = economic_life(
        **TEXTBOOK | {"cost": {"maintenance": np.subtract(TEXTBOOK["cost"], 700), "downtime": 700}}
    )
    assert found.cost == pytest.approx(14158.70, abs=0.005)
    assert list(found.table.running_downtime) == pytest.approx([700] * 5)


@pytest.mark.parametrize(
    "change",
    [
        {"salvage": [1, 2]},
        {"timing": "middle"},
        {"cost": []},
        {"discount_rate": 8},
        {"tax": Tax(0.3, [30000])},
    ],
)
def test_bad_input(change):
    with pytest.raises(InputError):
        economic_life(**TEXTBOOK | change)


@pytest.mark.parametrize(
    ("method", "price", "scrap", "first_year"),
    [
        ("double_declining", 2400, 300, 480),
        ("sum_of_years", 30000, 7500, 4090.91),
        ("straight_line", 30000, 7500, 2250),
    ],
)
def test_spreadsheet_depreciation(method, price, scrap, first_year):
    values = resale_values(method, price=price, scrap=scrap, life=10, periods=15)
    assert price - values[0] == pytest.approx(first_year, abs=0.005)
    assert values[-1] == scrap == values.min()


def test_other_depreciation():
    paper = resale_values("declining_balance", price=6000, first_day=0.9, scrap=50, life=120, periods=200)
    assert paper[[59, 119, 199]] == pytest.approx([519.615, 50, 50], abs=0.001)
    assert -np.diff([100, *resale_values("macrs", price=100, life=3, periods=5)]) == pytest.approx(
        [33.33, 44.45, 14.81, 7.41, 0]
    )
    assert all(sum(table) == pytest.approx(100) and len(table) == life + 1 for life, table in MACRS.items())
    assert list(resale_values("table", price=100, periods=4, ages=[2, 4], values=[60, 20])) == [
        80,
        60,
        40,
        20,
    ]
    ages = np.array([1, 3, 4, 7])
    assert resale_values("fitted", price=100, periods=9, ages=ages, values=90 * 0.8**ages)[
        8
    ] == pytest.approx(90 * 0.8**9)
    with pytest.raises(InputError, match="ends at age 4"):
        resale_values("table", price=100, periods=5, ages=[2, 4], values=[60, 20])
