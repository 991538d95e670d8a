import numpy as np
import pandas as pd
import pytest

from econlife import InputError, read_work_orders
from econlife.models.assessment import assess
from econlife.models.history import build_history
from econlife.models.quality import cleaned, findings
from simulated import DECLINE, PRICE, RATE, SHAPES, assessed, lumpy, noisy, true_life


def orders(*rows, **columns):
    table = pd.DataFrame(rows, columns=["asset", "date", "cost"]).astype(
        {"date": "datetime64[s]", "cost": float}
    )
    return table.assign(line=table.index + 2, kind="unknown", **columns)


def test_quiet_months_cost_nothing_and_unrecorded_ones_are_unknown():
    table = orders(
        ("B", "2020-01-15", 1), ("A", "2020-03-02", 10), ("A", "2020-06-20", 5), ("B", "2021-01-01", 1)
    )
    cost, exposure = build_history(table, "a", in_service="2019-11-01").observations()
    assert list(cost) == [0, 0, 0, 0, 10, 0, 0, 5] and list(exposure) == [0, 0, 1, 1, 1, 1, 1, 1]
    assert "first order" in build_history(table, "A").notes[0]
    assert build_history(table, "A", records_end="2020-12-31").age == 10
    assert list(build_history(table, "A", in_service="2020-04-01").used.cost) == [5]
    with pytest.raises(InputError, match="one of: A, B"):
        build_history(table, None)


def test_constant_money_meter_and_pooling():
    table = orders(
        ("A", "2020-01-01", 100), ("A", "2020-07-01", 10), ("A", "2021-01-01", 100), meter=[1, 100, 1201]
    )
    assert build_history(
        table, "A", price_index=pd.Series({2020: 100, 2021: 110})
    ).monthly.sum() == pytest.approx(221)
    assert list(build_history(table, "A", age_by="meter").orders.month) == [0, 1, 12]
    with pytest.raises(InputError, match="no value for 2020"):
        build_history(table, "A", price_index=pd.Series({2021: 110}))
    with pytest.raises(InputError, match="backwards at line 4"):
        build_history(table.assign(meter=[1, 900, 20]), "A", age_by="meter")
    both = orders(
        ("A", "2020-01-01", 1),
        ("A", "2020-02-01", 2),
        ("B", "2018-01-01", 10),
        ("B", "2018-02-01", 20),
        ("B", "2018-03-01", 50),
    )
    cost, exposure = build_history(both, "A", pool_with=["B"]).observations()
    assert list(cost / exposure) == [1, 2, 5]


def test_findings_on_the_real_excavators(public):
    table = read_work_orders(public / "excavators/raw.csv").orders
    found = {
        name: {f.kind: f for f in findings(build_history(table, name), table.date.max())} for name in "ABCDE"
    }
    counts = {
        kind: sum(own[kind].count for own in found.values()) for kind in ("repeats", "zero_costs", "credits")
    }
    assert counts == {"repeats": 358, "zero_costs": 1288, "credits": 6}
    assert sum(own["repeats"].amount for own in found.values()) == pytest.approx(635_888.25)
    assert found["C"]["large_orders"].detail == 1_026_684.20
    assert all(found[name]["wind_down"].count for name in "BCE") and not found["A"]["wind_down"].count
    assert cleaned(build_history(table, "C"), False, True, False).used.cost.max() < 1e6


@pytest.mark.parametrize("shape", ["Lorentzian", "linear", "exponential", "late bend"])
def test_clean_records_give_the_true_life(shape):
    sure = assessed(SHAPES[shape][:140]).certainty
    assert sure.evidence == "supported" and 12 * sure.life == pytest.approx(
        true_life(SHAPES[shape]), abs=1.01
    )
    assert sure.probability_replace_now == 1


def test_48_noisy_months_of_the_drilling_curves_give_no_point_estimate():
    for seed in range(25):
        sure = assessed(noisy(SHAPES["Lorentzian"][:48], np.random.default_rng(seed))).certainty
        assert (sure.evidence, sure.life, sure.interval[1]) == ("undetermined", None, None)
        assert 4 <= sure.at_least <= 104 / 12 and sure.probability_replace_now < 0.05


def test_a_life_a_little_past_the_records_is_extrapolated():
    assert (
        assessed(noisy(SHAPES["linear"][:90], np.random.default_rng(0))).certainty.evidence == "extrapolated"
    )


def test_intervals_are_seeded_and_mostly_hold_the_truth():
    rng, curve = np.random.default_rng(8), SHAPES["Lorentzian"]
    histories = [lumpy(curve[:130], rng) for _ in range(30)]
    intervals = [assessed(cost).certainty.interval for cost in histories]
    assert sum(low <= 104 / 12 <= (high or 0) for low, high in intervals) >= 25
    assert assessed(histories[0]).certainty.interval == intervals[0]


@pytest.mark.parametrize("costs", [[5], [0] * 30, [-3] * 30, [7] * 60, list(range(60, 0, -1))])
def test_records_with_no_rise_are_undetermined(costs):
    dates = pd.date_range("2015-01-01", periods=len(costs), freq="MS")
    history = build_history(orders(*zip(["A"] * len(costs), dates, costs, strict=True)), None)
    assert (
        assess(history, price=PRICE, discount_rate=RATE, resale_decline=DECLINE).certainty.evidence
        == "undetermined"
    )
