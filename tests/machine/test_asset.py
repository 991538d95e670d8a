"""The advice on one machine, against lives and costs that are known."""

import numpy as np
import pandas as pd
import pytest

import econlife as el
from simulated import DECLINE, MONTHS, PRICE, RATE, SHAPES, assessed, noisy, orders_of, true_life

approx = pytest.approx
LINEAR = SHAPES["linear"]


@pytest.mark.parametrize("shape", ["Lorentzian", "linear", "exponential", "late bend", "bathtub"])
def test_clean_records_give_the_true_life(shape):
    found = assessed(orders_of(SHAPES[shape][:140]), 140)
    assert found.evidence == "supported" and found.probability_replace_now > 0.95
    assert 12 * found.life_years == approx(true_life(SHAPES[shape]), rel=0.05)
    assert found.next_year_cost == approx(SHAPES[shape][140:152].sum(), rel=0.2)


def test_the_cost_of_waiting_is_what_a_year_more_costs_by_hand():
    found = assessed(orders_of(LINEAR[:140]), 140)
    discount = (1 + RATE) ** (-MONTHS / 12)
    resale = PRICE * (1 - DECLINE) ** (MONTHS / 12)
    new_one = ((PRICE - resale * discount + np.cumsum(LINEAR * discount)) / np.cumsum(discount)).min()
    by_hand = resale[139] - resale[151] * discount[11] + (LINEAR[140:152] - new_one) @ discount[:12]
    assert found.cost_of_waiting == approx(by_hand, rel=0.1)


def test_intervals_are_seeded_and_mostly_hold_the_truth():
    rng = np.random.default_rng(8)
    histories = [orders_of(SHAPES["Lorentzian"][:130], rng) for _ in range(30)]
    intervals = [assessed(orders, 130).life_interval_years for orders in histories]
    assert sum(low <= 104 / 12 <= (high or np.inf) for low, high in intervals) >= 24
    assert assessed(histories[0], 130).life_interval_years == intervals[0]


def test_short_records_give_no_life_but_still_advise():
    for seed in range(10):
        curve = noisy(SHAPES["Lorentzian"][:48], np.random.default_rng(seed))
        found = assessed(orders_of(curve), 48)
        assert (found.evidence, found.life_years, found.replace_now) == ("undetermined", None, False)
        assert found.life_interval_years[0] <= 4 and "Keep M for now" in repr(found)


@pytest.mark.parametrize("costs", [[5], [0] * 30, [3, -3] * 15, [7, 9]])
def test_no_evidence_is_said(costs):
    found = assessed(orders_of(costs, per_month=1), resale_decline=0)
    assert "for want of evidence" in repr(found) and "chance" not in repr(found)
    assert not found.replace_now and found.life_years is None


@pytest.mark.parametrize("name", ["one_big_last_bill", "keep_but_waiting_costs_millions"])
def test_a_small_truck_is_kept(cases, name):
    found = el.assess_asset(cases / f"forecast/{name}.csv", price=40_000)
    assert not found.replace_now and -10_000 < found.cost_of_waiting < 0
    assert found.next_year_cost < 3000


@pytest.mark.parametrize("times", [5, 50, 5000])
def test_the_last_bill_cannot_set_the_trend(times):
    orders = orders_of(np.full(72, 50.0), np.random.default_rng(1))
    orders.loc[orders.index[-1], "cost"] = times * 600
    found = assessed(orders, 72)
    assert not found.replace_now and found.next_year_cost < 600 + times * 600 / 3


def test_growth_past_the_records_is_bounded():
    curve = el.cost_curve(el.asset_history(orders_of(np.exp(MONTHS[:60] / 6)))).table
    with_the_square_of_age = curve.cost[6] * ((curve.year - 0.5) / 6.5) ** 2
    assert (curve.cost[7:] <= with_the_square_of_age[7:]).all() and curve.cost[5:].is_monotonic_increasing


def test_the_end_of_a_warranty_is_not_ageing():
    curve = np.where(MONTHS <= 36, 2.0, 60.0)[:60]
    found = assessed(orders_of(curve, np.random.default_rng(2)), 60)
    assert not found.replace_now and found.next_year_cost < 2 * 720
    assert "end of a warranty" in repr(found)
    assert "end of a warranty" not in repr(assessed(orders_of(curve), 60, warranty_years=0))


def test_a_rebuild_is_sunk_and_buys_life():
    routine = orders_of(np.full(99, 30.0), np.random.default_rng(3))
    rebuilds = pd.DataFrame(
        {"asset": "M", "date": pd.to_datetime(["2004-01-10", "2008-01-10"]), "cost": 2500}
    )
    found = assessed(pd.concat([routine, rebuilds], ignore_index=True), 99)
    assert not found.replace_now and found.next_year_cost < (99 * 30 + 5000) * 12 / 99  # its mean year
    assert found.curve.table.cost[:8].sum() == approx(96 * 30 + 5000, rel=0.3)
    assert 96 in found.curve.model.majors[-1].months
    later = assessed(pd.concat([orders_of(np.full(108, 30.0), np.random.default_rng(3)), rebuilds]), 108)
    assert [major.months[0] for major in later.curve.model.majors] == [48, 96]
    assert "Taken as rebuilds or accidents" in repr(found)


@pytest.mark.parametrize("month, share_of_price", [(72, 0.3), (84, 0.2)])
def test_the_interval_holds_a_life_that_ends_before_a_rebuild(month, share_of_price):
    costs = LINEAR.copy()
    costs[month] += share_of_price * PRICE
    low, high = assessed(orders_of(costs[:140]), 140).life_interval_years
    assert true_life(costs) == month
    assert low <= month / 12 <= high


def run_less(months):
    """From age four it is run at half its use, which hides its ageing in the yearly costs."""
    use = np.where(MONTHS <= 48, 1.0, 0.5)[:months]
    wear = np.cumsum(use)
    orders = orders_of(use * np.interp(wear - use / 2 + 0.5, MONTHS, LINEAR), per_month=1)
    return orders.assign(meter=200 * (wear - use / 2))


def test_a_meter_shows_the_ageing_that_falling_use_hides():
    orders = run_less(200)
    found = assessed(orders, 200)
    assert found.replace_now and found.life_on_meter == approx(200 * true_life(LINEAR), rel=0.04)
    assert found.life_years == approx((48 + 2 * (true_life(LINEAR) - 48)) / 12, rel=0.06)
    assert found.next_year_cost == approx(6 * LINEAR[127], rel=0.1)
    assert assessed(orders, 200, age_by="calendar").life_on_meter is None
    harder = assessed(orders, 200, use_per_year=4800)
    assert harder.next_year_cost == approx(24 * LINEAR[136], rel=0.15)


def test_a_mistyped_reading_is_named_and_left_out(cases):
    found = el.assess_asset(cases / "reading/meter_typo.csv", price=40_000)
    assert "line 25" in found.cautions[0] and found.history.table.year.max() <= 7


def test_a_wind_down_is_named_and_can_be_left_out():
    orders = orders_of(LINEAR[:130], np.random.default_rng(4), per_month=10)
    orders = orders[(orders.date < "2009-07") | (orders.index % 20 == 0)]
    found = assessed(orders, 130)
    assert any("leave_out_wind_down" in caution for caution in found.cautions)
    assert found.next_year_cost < 0.5 * LINEAR[130:142].sum()
    without = assessed(orders, 130, leave_out_wind_down=True)
    assert without.life_years == approx(true_life(LINEAR) / 12, rel=0.25)
    assert without.next_year_cost == approx(LINEAR[130:142].sum(), rel=0.25)


def test_a_register_ages_the_pool_when_records_start_mid_life():
    born = {"young": "2020-01", "old": "2010-01", "middle": "2014-01", "older": "2012-01"}
    tables = []
    for name, start in born.items():
        months = (np.datetime64("2024-01") - np.datetime64(start)).astype(int)
        tables.append(orders_of(LINEAR[:months], np.random.default_rng(months), name, start, per_month=8))
    export = pd.concat(tables, ignore_index=True).query("date >= '2020-01-01'")
    register = pd.DataFrame(
        {"id": list(born), "class": "loader", "in_service": pd.to_datetime(list(born.values()))}
    )
    alone = assessed(export, asset="young", in_service=None)
    pooled = assessed(export, asset="young", in_service=None, register=register)
    assert alone.life_years is None
    assert pooled.life_years == approx(true_life(LINEAR) / 12, rel=0.2) and not pooled.replace_now
    unregistered = assessed(export, asset="young", in_service=None, pool_with=["old"])
    assert "give its date in a register" in " ".join(unregistered.cautions)


@pytest.mark.parametrize(("age_years", "replace_now"), [(3, False), (16, True)])
def test_a_usual_life_decides_where_records_cannot(age_years, replace_now):
    orders = pd.DataFrame({"date": pd.to_datetime(["2024-03-01", "2024-09-01"]), "cost": [300, 500]})
    found = el.assess_asset(
        orders, price=PRICE, in_service=f"{2024 - age_years}-09-01", records_start="2024-01-01", usual_life=9
    )
    assert found.replace_now == replace_now and found.life_years == approx(9, rel=0.15)
    assert "usual life" in repr(found) and found.evidence == "extrapolated"


def test_ample_records_outweigh_a_usual_life():
    found = assessed(orders_of(LINEAR[:160], np.random.default_rng(5), per_month=20), 160, usual_life=18)
    assert found.life_years == approx(true_life(LINEAR) / 12, rel=0.15)


@pytest.mark.parametrize("seed", range(40))
def test_one_voice(seed):
    rng = np.random.default_rng(seed)
    months = int(rng.integers(3, 200))
    curve = SHAPES[rng.choice(list(SHAPES))][:months] * rng.lognormal(0, 1)
    orders = orders_of(curve, rng, per_month=rng.choice([0.4, 3]))
    found = assessed(
        orders, months, usual_life=rng.choice([None, None, 6, 15]), resale_decline=rng.uniform(0, 0.5)
    )
    low, high = found.cost_of_waiting_interval
    headline = found._rendered().results["answer"]
    said = {
        found.replace_now,
        headline.startswith("Replace"),
        not headline.startswith("Keep"),
        bool(found.plan().table.replaced[0]),
    }
    assert len(said) == 1 and low <= found.cost_of_waiting <= high
    assert low <= 0 or found.probability_replace_now >= 0.95
    if found.replace_now:
        assert found.cost_of_waiting > 0 and found.probability_replace_now >= 0.55
    elif found.cost_of_waiting > 0:
        assert "close call" in headline or "for want of evidence" in headline


def test_the_track_record_uses_only_earlier_orders():
    orders = orders_of(LINEAR[:96], np.random.default_rng(6))
    record = assessed(orders, 96).track_record().table
    yearly = orders.groupby(orders.date.dt.year).cost.sum().to_numpy()
    assert list(record.actual) == approx(yearly[1:]) and list(record.same_as_last_year) == approx(yearly[:-1])
    assert record.forecast.iloc[-1] == approx(assessed(orders[orders.date < "2007"], 84).next_year_cost)


def test_a_dataframe_gets_a_files_answer_and_checks(tmp_path):
    orders = orders_of(LINEAR[:100], np.random.default_rng(7))
    orders.to_csv(tmp_path / "orders.csv", index=False)
    assert assessed(orders).cost_of_waiting == approx(assessed(tmp_path / "orders.csv").cost_of_waiting)
    orders.loc[17, "cost"] = np.nan
    with pytest.raises(el.InputError, match="17: column 'cost' holds nothing"):
        assessed(orders)


def test_a_setting_is_never_ignored():
    history = el.asset_history(orders_of(LINEAR[:50]))
    older = el.assess_asset(history, price=PRICE, in_service="1999-01-01")
    assert older.history.model.months_in_service == history.model.months_in_service + 12
    with pytest.raises(el.InputError, match="register_sheet is for read_register, which is not used"):
        el.assess_asset(history, price=PRICE, register_sheet="Assets")
    with pytest.raises(el.InputError, match="Did you mean 'family'"):
        el.assess_asset(history, price=PRICE, famly="linear")


@pytest.mark.parametrize("asset", "ABCDE")
def test_forecasts_of_the_real_excavators_stay_near_their_records(public, asset):
    found = el.assess_asset(public / "excavators/raw.csv", asset=asset, price=3_000_000)
    dearest_year = found.history.table.total.max()
    assert found.next_year_cost < 2 * dearest_year
    assert found.track_record().table.forecast.max() < 2 * dearest_year
    assert abs(found.cost_of_waiting) < 3_000_000


def test_excavator_d_at_month_48(public):
    found = el.assess_asset(
        public / "excavators/raw.csv", asset="D", price=3_000_000, records_end="2007-05-31"
    )
    orders = el.read_work_orders(public / "excavators/raw.csv").orders
    spent_next = orders.query("asset == 'D' and '2007-06-01' <= date <= '2008-05-31'").cost.sum()
    assert found.next_year_cost == approx(spent_next, rel=0.2)


@pytest.mark.parametrize("fault", ["stuck for a year", "read once a year"])
def test_a_reading_carried_forward_is_not_a_machine_standing_still(fault):
    orders = orders_of(LINEAR[:96], per_month=1).assign(meter=200 * (MONTHS[:96] - 0.5))
    good = assessed(orders, 96)
    if fault == "stuck for a year":
        orders["meter"] = orders.meter.clip(upper=orders.meter[83])
    else:
        orders["meter"] = orders.meter.groupby(orders.date.dt.year).transform("first")
    found = assessed(orders, 96)
    assert found.next_year_cost == approx(good.next_year_cost, rel=0.05)
    assert "same reading" in found.cautions[0]


def test_a_second_hand_machine_is_as_old_as_its_meter_says():
    orders = orders_of(LINEAR[84:132], per_month=1).assign(meter=200 * (MONTHS[84:132] - 0.5))
    found = assessed(orders, 48)
    assert (
        found._rendered().results["age_years"] == approx(11, abs=0.2) and "second-hand" in found.cautions[0]
    )


@pytest.mark.parametrize(
    "days", [["2007-12-10"] * 20, ["2007-11-29", "2007-11-30", "2007-12-01", "2007-12-02"]]
)
def test_a_rebuild_on_many_lines_is_one_rebuild(days):
    routine = orders_of(np.full(96, 30.0), np.random.default_rng(3))
    lines = pd.DataFrame({"asset": "M", "date": pd.to_datetime(days), "cost": 2400 / len(days)})
    found = assessed(pd.concat([routine, lines], ignore_index=True), 96)
    assert not found.replace_now and found.next_year_cost < 600


def test_a_few_orders_never_give_a_wild_forecast():
    for seed in range(40):
        rng = np.random.default_rng(seed)
        months = int(rng.integers(14, 40))
        orders = orders_of(np.full(months, 100.0), rng, per_month=8 / months)
        assert assessed(orders, months).next_year_cost < 3 * orders.cost.sum()


def test_a_pooled_machine_that_has_gone_silent_is_not_free_to_run():
    sold = orders_of(LINEAR[:70], asset="sold")
    export = pd.concat([orders_of(LINEAR[:140]), sold], ignore_index=True)
    register = pd.DataFrame({"id": ["M", "sold"], "in_service": "2000-01-01"})
    found = assessed(export, 140, asset="M", register=register, pool_with="sold")
    assert 12 * found.life_years == approx(true_life(LINEAR), abs=4) and "no orders after" in " ".join(
        found.cautions
    )


def test_doubtful_settings_are_named():
    orders = orders_of(LINEAR[:100])
    assert "dated before it entered service" in " ".join(assessed(orders, in_service="2004-01-01").cautions)
    with pytest.raises(el.InputError, match="rates of inflation"):
        assessed(orders, price_index=pd.DataFrame({"year": range(2000, 2009), "index": [2.1, 3, 0.1] * 3}))
    with pytest.raises(el.InputError, match="True or False"):
        assessed(orders, leave_out_repeats="no")


def test_a_curve_of_ones_own_is_used_and_named():
    history = el.asset_history(orders_of(np.full(30, 5.0)))
    curve = el.cost_curve(history, yearly_cost=lambda years: 12 * (20 + 1.3 * (12 * years + 0.5)))
    found = el.assess_asset(curve, price=PRICE, discount_rate=RATE, resale_decline=DECLINE)
    assert 12 * found.life_years == approx(true_life(LINEAR)) and "your own cost curve" in repr(found)
