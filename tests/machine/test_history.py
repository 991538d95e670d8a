import numpy as np
import pandas as pd
import pytest

from econlife import InputError, asset_history, example, read_work_orders
from econlife.machine.forecast.records import CostRecords
from econlife.machine.history.building import build_history
from econlife.machine.history.meter import read_meter
from econlife.machine.history.quality import cleaned, findings


def orders(*rows, **columns):
    table = pd.DataFrame(rows, columns=["asset", "date", "cost"]).astype(
        {"date": "datetime64[s]", "cost": float}
    )
    return table.assign(line=table.index + 2, kind="unknown", **columns)


def test_quiet_months_cost_nothing_and_unrecorded_ones_are_unknown():
    table = orders(
        ("B", "2020-01-15", 1), ("A", "2020-03-02", 10), ("A", "2020-06-20", 5), ("B", "2021-01-01", 1)
    )
    history = build_history(table, "a", in_service="2019-11-01")
    assert list(history.monthly) == [0, 0, 0, 0, 10, 0, 0, 5] + 7 * [0]  # up to the export's end
    assert list(history.known) == [0, 0] + 13 * [1]
    assert "first order" in build_history(table, "A").notes[0]
    assert build_history(table, "A", records_end="2020-12-31").age == 10
    assert list(build_history(table, "A", in_service="2020-04-01").used.cost) == [5]
    with pytest.raises(InputError, match="one of: A, B"):
        build_history(table, None)


def test_constant_money_and_age_by_meter():
    table = orders(
        ("A", "2020-01-01", 100), ("A", "2020-07-01", 10), ("A", "2021-01-01", 100), meter=[1, 100, 1201]
    )
    assert build_history(
        table, "A", price_index=pd.Series({2020: 100, 2021: 110})
    ).monthly.sum() == pytest.approx(221)
    assert list(build_history(table, "A", age_by="meter").orders.month) == [0, 1, 12]
    with pytest.raises(InputError, match="no value for 2020"):
        build_history(table, "A", price_index=pd.Series({2021: 110}))
    with pytest.raises(InputError, match="rising readings"):
        build_history(table.assign(meter=5), "A", age_by="meter")


def test_findings_on_the_real_excavators(public):
    table = read_work_orders(public / "excavators/raw.csv").orders
    last = table.groupby("asset").date.max()
    found = {
        name: {f.kind: f for f in findings(build_history(table, name, records_end=last[name]), last.max())}
        for name in "ABCDE"
    }
    counts = {
        kind: sum(own[kind].count for own in found.values()) for kind in ("repeats", "zero_costs", "credits")
    }
    assert counts == {"repeats": 358, "zero_costs": 1288, "credits": 6}
    assert sum(own["repeats"].amount for own in found.values()) == pytest.approx(635_888.25)
    assert found["C"]["large_orders"].detail == 1_026_684.20
    assert all(found[name]["wind_down"].count for name in "BCE") and not found["A"]["wind_down"].count
    assert cleaned(build_history(table, "C"), False, True, False).used.cost.max() < 1e6


def test_a_replaced_meter_carries_on_and_a_mistyped_reading_is_left_out():
    days = np.arange(0, 3000, 30.0)
    true = 100 + 6 * days
    readings = np.where(days < 1500, true, true - true[50] + 5)
    readings[[20, 80]] *= 10
    meter = read_meter(days, readings)
    assert list(np.flatnonzero(meter.mistyped)) == [20, 80] and list(np.flatnonzero(meter.changed)) == [50]
    assert meter.total[-1] == pytest.approx(true[-1])


def test_yearly_totals_add_up_to_the_orders_and_credits_leave_none_below_zero():
    for seed in range(20):
        rng = np.random.default_rng(seed)
        count = rng.integers(1, 200)
        cost = (rng.pareto(1.2, count) * 100 * rng.choice([1, 1, 1, 1, 0, -1], count)).round(2)
        machine = rng.integers(3, size=count)
        records = CostRecords.of_orders(machine, rng.integers(65, size=count), cost, np.ones((3, 65)), 5)
        by_year = records.by_year(records.cost)
        assert by_year.sum(axis=1) == pytest.approx(np.maximum(np.bincount(machine, cost, 3), 0))
        assert by_year.min() >= 0 and list(records.year_starts) == [0, 5, 17, 29, 41, 53]


def test_a_date_in_service_that_adds_months_with_no_orders_gets_a_caution():
    def doubts(in_service):
        history = asset_history(example("work_orders"), "Loader 1", in_service=in_service)
        return [caution.doubt for caution in history.cautions if caution.kind == "months_before_orders"]

    assert doubts(None) == doubts("2014-03-01") == []
    assert "adds 62 months with no orders" in doubts("2009-01-01")[0]
