"""From a list of lifetimes, as people keep them, to an age of replacement."""

import pickle
from importlib.resources import files

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import econlife as el
from econlife.inspection import inspect
from simulated import SHAPES, assessed, orders_of

approx = pytest.approx
COSTS = {"planned_cost": 1, "failure_cost": 5}


def units_of(count=200, scale=10, shape=3, seed=0):
    rng = np.random.default_rng(seed)
    life = scale * rng.weibull(shape, count)
    end = rng.uniform(0.2, 2, count) * scale
    return pd.DataFrame({"age": np.minimum(life, end).round(3), "failed": life < end})


UNITS = units_of()
SHAPE, _, SCALE = stats.weibull_min.fit(stats.CensoredData.right_censored(UNITS.age, ~UNITS.failed), floc=0)


def in_words(failed, other):
    return np.where(UNITS.failed, failed, other)


@pytest.mark.parametrize(
    ("columns", "unit", "per_year"),
    [
        ({"age": UNITS.age, "failed": UNITS.failed}, "years", 1),
        ({"time": UNITS.age, "censored": 1 - UNITS.failed}, "years", 1),
        ({"Age (months)": 12 * UNITS.age, "In service": in_words("no", "yes")}, "months", 12),
        ({"Running hours": 200 * UNITS.age, "Status": in_words("Failed", "Suspended")}, "hours", 200),
        ({"Life km": 9000 * UNITS.age, "State": in_words("F", "S")}, "km", 9000),
        ({"Years run": UNITS.age, "Outcome": in_words("Seal failure", "Not failed")}, "years", 1),
        ({"age": UNITS.age, "status": in_words("failed", "removed")}, "years", 1),
    ],
)
def test_ages_as_people_keep_them(write, columns, unit, per_year):
    path = write(pd.DataFrame(columns).to_csv(index=False))
    found = el.fit_lifetimes(path)
    assert (found.family, found.unit) == ("weibull", unit)
    assert found.parameters == approx({"shape": SHAPE, "scale": per_year * SCALE}, rel=1e-4)


def test_a_row_may_stand_for_several_units():
    whole = UNITS.assign(age=np.ceil(UNITS.age))
    grouped = whole.value_counts().reset_index(name="Quantity")
    assert el.fit_lifetimes(grouped).parameters == approx(el.fit_lifetimes(whole).parameters)


def register(count=3000):
    """Units fitted since 1960, with a Weibull life of shape 3 and scale 25, as of the end of 2020."""
    rng = np.random.default_rng(1)
    fitted = pd.Timestamp("1960-01-01") + pd.to_timedelta(rng.integers(0, 60 * 365, count), "D")
    out = fitted + pd.to_timedelta((25 * 365.25 * rng.weibull(3, count)).round(), "D")
    ids = [f"T{number}" for number in range(count)]
    return pd.DataFrame({"asset": ids, "in_service": fitted, "retired": out.where(out < "2021")})


def test_a_register_that_is_complete_only_from_a_date():
    pruned = register().query("not retired < '2010'")
    found = el.fit_lifetimes(pruned, records_start="2010-01-01", records_end="2020-12-31")
    assert found.parameters == approx({"shape": 3, "scale": 25}, rel=0.07)
    assert "A retirement by policy is not one" in found.cautions[0] and len(found.cautions) == 1
    unaware = el.fit_lifetimes(pruned)
    assert unaware.median_life > 1.1 * found.median_life and "set records_start" in unaware.cautions[1]
    assert "records_start" not in " ".join(el.fit_lifetimes(register()).cautions)


def test_a_register_that_has_been_read_gives_the_same_fit():
    table = register(300)
    assert el.fit_lifetimes(el.read_register(table)).parameters == approx(el.fit_lifetimes(table).parameters)


def test_a_removal_is_not_a_failure_and_an_earlier_today_has_not_seen_it():
    table = register(300)
    table["status"] = np.where(
        table.retired.isna(), "In service", np.where(table.index % 2, "Failed", "Removed")
    )
    assert list(el.fit_lifetimes(table).table.status) == list(table.status.str.lower())
    earlier = el.fit_lifetimes(table, records_end="2000-01-01").table
    assert (earlier.status == "failed").sum() == len(
        table.query("status == 'Failed' and retired <= '2000-01-01'")
    )


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("age,failed,entry_age\n5,1,0\n3,1,4\n", "line 3: column 'age'.*came under observation"),
        ("age,failed\n5,1\n-3,1\n", "line 3: column 'age' holds '-3'"),
        ("age,failed\n5,1\n0,1\n", "line 3.*above 0"),
        ("age,failed\n5,0\n3,0\n", "none of the 2 units has failed"),
        ("age,status\n5,failed\n3,\n", "line 3: column 'status' holds nothing"),
        ("age,status\n5,failed\n3,swapped\n", "line 3: what does 'swapped' mean.*statuses"),
        ("age,mark\n5,1\n3,0\n", "Which column.*whether a unit failed"),
        ("date in,date out\n2020-01-01,2021-03-01\n2020-01-01,2019-03-01\n", "line 3.*before it left"),
        (
            "date in,date out,status\n2020-01-01,2021-03-01,failed\n2020-01-01,,failed\n",
            "line 3.*which it failed",
        ),
    ],
)
def test_bad_input_is_named(write, rows, message):
    with pytest.raises(el.InputError, match=f"table.csv.*{message}|{message}"):
        el.fit_lifetimes(write(rows))


def test_a_users_own_words_can_be_explained():
    table = pd.DataFrame({"age": UNITS.age, "status": in_words("Kaputt", "ok")})
    assert el.fit_lifetimes(table, statuses={"kaputt": "failed"}).parameters["shape"] == approx(
        SHAPE, rel=1e-4
    )


@pytest.mark.parametrize("seed", range(30))
def test_a_few_failures_give_a_finite_answer_and_say_how_little_they_fix(seed):
    table = units_of(2 + seed % 7, shape=[0.5, 3, 20][seed % 3], seed=seed)
    table.loc[0, "failed"] = True
    policy = el.replacement_age(table.assign(age=table.age + 0.01), **COSTS)
    assert 0 < policy.cost <= policy.cost_to_failure < np.inf and "nan" not in repr(policy)
    assert ("fix very little" in policy._rendered().results["answer"]) == (table.failed.sum() < 5)


def test_with_no_wear_out_the_advice_is_to_run_to_failure():
    policy = el.replacement_age(units_of(shape=0.9), **COSTS)
    assert policy.age is None and "no wear-out" in repr(policy) and not policy.by_year().table.planned.any()


def test_each_class_has_its_own_age_and_a_small_one_borrows():
    parts = {"Short": units_of(scale=5), "Long": units_of(scale=20, seed=1), "Rare": units_of(3)}
    table = pd.concat([part.assign(**{"class": name}) for name, part in parts.items()], ignore_index=True)
    policy = el.replacement_age(table, **COSTS)
    assert policy.age_by_class["Short"] == approx(el.replacement_age(parts["Short"], **COSTS).age)
    assert policy.age_by_class["Long"] == approx(el.replacement_age(parts["Long"], **COSTS).age)
    assert "Rare" in policy.cautions[0]
    alone = el.fit_lifetimes(table, asset_class="Long")
    assert alone.parameters == policy.lifetimes.by_class["Long"].parameters


def test_the_units_in_service_are_ranked_by_their_chance_of_failing():
    ranked = el.replacement_age(UNITS, **COSTS).ranking().table
    law = stats.weibull_min(SHAPE, scale=SCALE)
    assert list(ranked.age) == sorted(UNITS.age[~UNITS.failed], reverse=True)
    assert list(ranked.chance_of_failing) == approx(1 - law.sf(ranked.age + 1) / law.sf(ranked.age), rel=1e-3)


def test_hours_give_the_same_policy_as_years_once_a_years_use_is_known():
    in_hours = pd.DataFrame({"hours": 3000 * UNITS.age, "failed": UNITS.failed})
    with pytest.raises(el.InputError, match="use_per_year"):
        el.replacement_age(in_hours, discount_rate=0.05, **COSTS)
    by_hours = el.replacement_age(in_hours, discount_rate=0.05, use_per_year=3000, **COSTS)
    by_years = el.replacement_age(UNITS, discount_rate=0.05, **COSTS)
    assert by_hours.age == approx(3000 * by_years.age, rel=1e-4)
    assert list(by_hours.by_year().table.cost) == approx(list(by_years.by_year().table.cost), rel=1e-3)


def test_inspect_names_the_notebook(write):
    for table in (UNITS, UNITS.assign(asset=UNITS.index, failed=in_words("failed", "running")), register(50)):
        found = inspect(write(table.to_csv(index=False)), {})
        assert not found.would_stop and "run failure_risk -p lifetimes" in str(found)


def test_the_risk_of_failure_is_a_part_of_one_machines_cost():
    orders = orders_of(SHAPES["linear"][:84])
    without = assessed(orders, 84, discount_rate=0)
    found = assessed(orders, 84, discount_rate=0, lifetimes=UNITS, failure_cost=3000)
    expected_failures = (8 / SCALE) ** SHAPE - (7 / SCALE) ** SHAPE
    parts = found.parts().table
    assert parts.present["failures"] == approx(3000 * expected_failures, rel=1e-3)
    assert found.cost_of_waiting == approx(parts.present.sum() - parts.successor.sum())
    assert found.life_years < without.life_years and found.next_year_cost == without.next_year_cost
    with pytest.raises(el.InputError, match="Set both lifetimes"):
        assessed(orders, 84, failure_cost=3000)


@pytest.mark.parametrize(
    ("name", "law", "age_and_costs", "failures"),
    [
        ("circuit_breaker", (3.72675, 81.1473), (51.3870, 0.013633, 0.017386), 332.19),
        ("power_transformer", (3.46597, 81.4432), (51.1219, 0.014767, 0.018219), 176.12),
    ],
)
def test_the_answers_of_relife_on_its_own_data(name, law, age_and_costs, failures):
    pytest.importorskip("relife", reason="it comes with the bench extra")
    fitted = el.fit_lifetimes(files("relife.datasets") / "csv" / f"{name}.csv")
    policy = el.replacement_age(fitted, discount_rate=0.04, **COSTS)
    assert tuple(fitted.parameters.values()) == approx(law, rel=1e-5)
    assert (policy.age, policy.cost, policy.cost_to_failure) == approx(age_and_costs, rel=5e-5)
    assert policy.by_year().table.failures_if_left.sum() == approx(failures, abs=0.01)
    assert el.replacement_age(fitted, planned_cost=1, failure_cost=1.2).age is None


def test_a_machine_older_than_all_the_lifetimes_is_told_so():
    found = assessed(orders_of(SHAPES["linear"][:84]), 84, lifetimes=units_of(scale=2), failure_cost=3000)
    assert "past the oldest of the lifetimes" in found._rendered().results["answer"]


def test_thousands_in_a_heading_and_a_column_of_units_are_read():
    in_thousands = el.fit_lifetimes(UNITS.rename(columns={"age": "Age (1000 km)"}))
    assert (in_thousands.unit, in_thousands.parameters["scale"]) == ("km", approx(1000 * SCALE, rel=1e-4))
    assert el.fit_lifetimes(UNITS.assign(unit="hours")).unit == "hours"
    with pytest.raises(el.InputError, match="one unit"):
        el.fit_lifetimes(UNITS.assign(uom=in_words("hours", "years")))


def test_numbers_that_are_not_used_are_questioned():
    assert "start_age" in el.fit_lifetimes(UNITS.assign(start_age=0)).records.mapping.values()
    assert "'How many'" in el.fit_lifetimes(UNITS.assign(**{"How many": 3})).cautions[0]


def test_today_is_questioned_where_dates_are_few():
    assert "Today is taken" in " ".join(el.fit_lifetimes(register(20)).cautions)


PRICES = {"planned_cost": 4000, "failure_cost": 20_000}


@pytest.mark.parametrize(
    ("of_fit", "of_policy"),
    [
        ({}, {"planned_cost": 9000}),
        ({}, {"failure_cost": 9000}),
        ({}, {"discount_rate": 0.1}),
        ({}, {"currency": "EUR"}),
        ({"family": "gamma"}, {}),
        ({"records_end": "2027-01-01"}, {}),
        ({"table": pd.DataFrame({"hours": range(60, 160, 10), "failed": 1})}, {"use_per_year": 20}),
    ],
)
def test_varying_equals_a_fresh_call(of_fit, of_policy):
    first = el.replacement_age(el.fit_lifetimes(el.example("lifetimes")), **PRICES)
    fresh = el.replacement_age(
        el.fit_lifetimes(**{"table": el.example("lifetimes")} | of_fit), **PRICES | of_policy
    )
    assert repr(el.vary(first, **of_fit, **of_policy)) == repr(fresh) != repr(first)


def test_other_lifetimes_can_be_varied_in():
    first = el.replacement_age(el.example("lifetimes"), **PRICES)
    other = el.fit_lifetimes(el.example("lifetimes"), family="gamma")
    assert el.vary(first, lifetimes=other).age == el.replacement_age(other, **PRICES).age != first.age


def test_a_policy_is_pickled_before_and_after_it_is_shown():
    policy = el.replacement_age(el.example("lifetimes"), **PRICES)
    before = pickle.dumps(policy)
    shown = repr(policy)
    assert repr(pickle.loads(before)) == shown == repr(pickle.loads(pickle.dumps(policy)))


@pytest.mark.parametrize(("given", "is_assumed"), [({}, True), ({"discount_rate": 0}, False)])
def test_a_rate_is_our_default_only_if_it_was_not_given(given, is_assumed):
    policy = el.replacement_age(el.example("lifetimes"), **PRICES, **given)
    assert ("Our default" in policy._rendered().first_page_html) == is_assumed


def test_a_page_shows_the_years_ahead_and_the_units_at_risk_of_the_class_chosen():
    units = pd.read_csv(el.example("lifetimes"))
    units["class"] = np.where(units.asset.str[-1] < "5", "Pump", "Fan")
    life = el.fit_lifetimes(units, asset_class="Fan")
    policy = el.replacement_age(life, planned_cost=4000, failure_cost=20_000, horizon=4)
    details = policy._verdict.look_into
    years, at_risk = details.show("").blocks
    assert len(years.frame) == 4 and at_risk.title == "The units most likely to fail"
    assert details.names()[0] == "Fan" and details.show("P-05").table.Unit.tolist() == ["P-05"]
    with pytest.raises(el.InputError, match="Unknown class or unit"):
        details.show("Pump")
    assert policy._verdict.subject.startswith("Fan in") and policy._verdict.action == "planned ages for Fan"
    assert "all units" not in (repr(life) + repr(policy)).lower()
