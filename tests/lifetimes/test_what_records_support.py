"""Units that fail again, laws that must reproduce their records, and laws that are stated."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import econlife as el
from econlife.inspection import inspect

approx = pytest.approx
CASES = Path(__file__).parents[1] / "cases/lifetimes"
COSTS = {"planned_cost": 1, "failure_cost": 5}
ENGINES = pd.read_csv(CASES / "repeated_failures_synthetic.csv")
GAPS = ENGINES.assign(days=ENGINES.groupby("id").days.diff().fillna(ENGINES.days))


def kinds(result):
    return {caution.kind.partition(":")[0] for caution in result.cautions}


def results(policy):
    shown = policy._rendered()
    assert "nan" not in repr(policy).split() and shown.first_page_html and shown.verdict.calculation()
    return shown.results


def watched(life, entry, years):
    units = pd.DataFrame({"entry_age": entry, "age": np.minimum(life, entry + years)})
    return units.assign(failed=life < entry + years)[life > entry]


@pytest.mark.parametrize(
    "table",
    [
        ENGINES,
        ENGINES.sample(frac=1, random_state=0),
        ENGINES.rename(columns={"id": "Engine"}),
        ENGINES.assign(entry_age=ENGINES.days - GAPS.days),
        GAPS,
    ],
    ids=["running", "shuffled", "any heading", "from and to", "gaps already"],
)
def test_an_id_that_recurs_gives_the_gaps_between_failures(table):
    found = el.fit_lifetimes(table, family="weibull")
    gaps = stats.CensoredData.right_censored(GAPS.days, GAPS.failed == 0)
    shape, _, scale = stats.weibull_min.fit(gaps, floc=0)
    assert found.parameters == approx({"shape": shape, "scale": scale}, rel=1e-4)
    assert "repeated_ids" in kinds(found) and el.replacement_age(found, **COSTS).age is None


def test_the_reading_of_repeated_ids_can_be_reversed():
    found = el.fit_lifetimes(ENGINES)
    assert "15 units: 47 failures" in repr(found)
    as_new = el.fit_lifetimes(ENGINES, repeated_ids=found.cautions[0].remedy.value)
    assert list(as_new.table.age) == list(ENGINES.days) and not as_new.cautions
    assert "no_effect" in kinds(el.fit_lifetimes(ENGINES.drop(columns="id"), repeated_ids="one_unit"))


def mains(seed, count=1500):
    """Pipes laid since 1905 and watched from 2000 to 2020. Some break far more often than others."""
    rng = np.random.default_rng(seed)
    rows = []
    for pipe in range(count):
        laid = pd.Timestamp("1905-01-01") + pd.Timedelta(days=int(rng.integers(90 * 365)))
        days = rng.integers(0, 7305, rng.poisson(rng.gamma(0.3, 0.55)))
        breaks = [pd.Timestamp("2000-01-01") + pd.Timedelta(days=int(day)) for day in days]
        rows += [(f"W{pipe}", laid, day) for day in breaks or [pd.NaT]]
    return pd.DataFrame(rows, columns=["Pipe ID", "Install date", "Break date"])


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("settings", [{}, {"records_start": "2000-01-01"}])
def test_old_mains_that_break_again_are_forecast_at_about_their_rate(seed, settings):
    log = mains(seed)
    policy = el.replacement_age(el.fit_lifetimes(log, **settings), **COSTS)
    assert len(policy.ranking().table) == 1500 and policy.age is None
    assert list(policy.by_year().table.failures) == approx([log["Break date"].count() / 20] * 10, rel=0.3)


def test_a_log_of_only_the_mains_that_broke_shows_no_false_wear_out():
    log = mains(0).dropna()
    policy = el.replacement_age(log, **COSTS)
    assert policy.age is None and "only_failed_units" in kinds(policy)
    assert (policy.lifetimes.table.status == "failed").sum() == log["Pipe ID"].duplicated().sum()
    assert "count once" not in repr(policy)


def test_one_age_at_entry_shows_that_the_ages_count_from_one_start():
    rows = {"id": list("AAABB"), "entry_age": [30, 30, 30, 40, 40], "age": [38, 35, 39, 47, 42], "failed": 1}
    found = el.fit_lifetimes(pd.DataFrame(rows))
    assert list(found.table.age) == [3, 35, 1, 5, 42] and "ends_at_failure" in kinds(found)


def test_with_no_unit_seen_young_there_is_no_life_from_new():
    policy = el.replacement_age(CASES / "late_entry_synthetic.csv", **COSTS)
    units = pd.read_csv(CASES / "late_entry_synthetic.csv")
    rate = units.failed.sum() / (units.age_years - units.entry_age).sum()
    found = results(policy)
    assert found["failures_next_year"] == approx(71 * rate, rel=1e-3) and policy.cost == approx(5 * rate)
    assert found["median_life"] is found["law_parameters"] is None and np.isnan(policy.lifetimes.median_life)
    assert "none_seen_young" in kinds(policy) and "Half of" not in repr(policy.lifetimes)


def test_wear_out_among_old_units_is_still_seen():
    rng = np.random.default_rng(0)
    units = watched(50 * rng.weibull(3, 4000), rng.uniform(30, 60, 4000), 10)
    policy = el.replacement_age(units, **COSTS)
    ages = units.age[~units.failed]
    law = stats.weibull_min(3, scale=50)
    assert policy.lifetimes.is_set_aside and results(policy)["median_life"] is None
    expected = (1 - law.sf(ages + 1) / law.sf(ages)).sum()
    assert policy.by_year().table.failures_if_left[0] == approx(expected, rel=0.15)


def test_a_median_far_past_the_oldest_age_is_called_that():
    policy = el.replacement_age(CASES / "early_failures_synthetic.csv", **COSTS)
    found = results(policy)
    assert found["median_life"] is None and found["law_parameters"]["shape"] == approx(0.2, abs=0.01)
    assert "far beyond the records" in repr(policy) and "e+" not in repr(policy)
    assert policy.cost == approx(5 * 20 / (3000 * 1500), rel=1e-3)


def test_a_law_that_misses_its_records_gives_way_to_them():
    rng = np.random.default_rng(0)
    life = np.where(rng.random(1000) < 0.3, rng.exponential(0.5, 1000), 20 * rng.weibull(6, 1000))
    units = watched(life, np.zeros(1000), rng.uniform(5, 40, 1000))
    policy = el.replacement_age(units, **COSTS)
    ages = np.array([2, 10, 20])
    truth = 0.3 * np.exp(-2 * ages) + 0.7 * np.exp(-((ages / 20) ** 6))
    assert policy.lifetimes.survival(ages) == approx(truth, abs=0.05) and 11 < policy.age < 19
    assert "law_disagrees" in kinds(policy) and results(policy)["family"] is None
    chosen = el.fit_lifetimes(units, family="weibull")
    assert "law_disagrees" in kinds(chosen) and not chosen.is_set_aside


@pytest.mark.parametrize("seed", range(24))
def test_a_true_law_is_kept(seed):
    rng = np.random.default_rng(seed)
    count = [20, 200, 2000][seed % 3]
    entry = rng.uniform(-10, 10, count).clip(0) * (seed % 2)
    units = watched(10 * rng.weibull([0.7, 1, 2, 5][seed % 4], count), entry, rng.uniform(1, 20, count))
    assert not el.fit_lifetimes(units).is_set_aside


@pytest.mark.parametrize(
    "rows",
    [
        (CASES / "hours_and_status_synthetic.csv").read_text(),
        "T,E\n6,1\n13,1\n13,0\n19,1\n",
        "Distance,Result\n6700,Failed\n6950,Censored\n7820,Censored\n9120,Failed\n",
        "Cycles,State\n6700,F\n6950,S\n7820,S\n9120,F\n",
        "Unit,Hours to failure\nA,120\nB,340\nC,560\nD,610\n",
        "time,event,entry\n70.00,0.00,40.00\n30.00,1.00,0.00\n45.00,1.00,5.00\n",
        "Pump,Installed,Failed\nA,2015-03-01,2019-04-02\nB,2016-03-01,\nC,2016-05-01,2020-01-20\n",
        "Pipe ID,Install year,Break date\nA,1950,2019-04-02\nA,1950,2020-04-02\nB,1961,\n",
        "Serial,Operating hours,Broken\nA1,1200,yes\nA2,3400,no\nA3,2800,yes\n",
    ],
)
def test_a_list_of_lifetimes_is_recognised(write, rows):
    path = write(rows)
    found = inspect(path, {})
    assert not found.would_stop and "run failure_risk -p lifetimes" in str(found), str(found)
    with pytest.raises(el.InputError, match="is a list of lifetimes") as refusal:
        el.read_work_orders(path)
    assert refusal.value.notebooks == ("failure_risk",)


def test_a_uniform_life_has_the_textbooks_answer():
    """Ross, Introduction to Probability Models, on buying cars: C(T) = (60 + T) / (20 T - T^2)."""
    policy = el.replacement_age(stats.uniform(0, 10), planned_cost=3, failure_cost=3.5)
    best = np.sqrt(4800) - 60
    assert policy.table.cost.min() == approx((60 + best) / (20 * best - best**2), rel=1e-4)
    assert policy.cost_to_failure == approx(0.7) and policy.age is None  # it saves under 1%
    assert el.replacement_age(stats.uniform(0, 10), **COSTS).age == approx(5, rel=1e-5)


@pytest.mark.parametrize(
    "law", [stats.weibull_min(2.5, 2, 10), stats.norm(12, 3), stats.gamma(4, scale=2), stats.uniform(5, 5)]
)
@pytest.mark.parametrize("rate", [0, 0.08])
def test_a_stated_law_agrees_with_brute_force(law, rate):
    ages = np.linspace(0, 30, 30_001)
    worth = (1 + rate) ** -ages / law.sf(0)
    failing = integrate.cumulative_trapezoid(law.pdf(ages) * worth, ages)
    worked = integrate.cumulative_trapezoid(law.sf(ages) * worth, ages)
    costs = (5 * failing + (law.sf(ages) * worth)[1:]) / worked
    policy = el.replacement_age(law, discount_rate=rate, **COSTS)
    assert (policy.age, policy.cost) == approx((ages[1 + costs.argmin()], costs.min()), rel=2e-3)


def test_a_stated_law_is_shown_varied_and_checked():
    policy = el.replacement_age(stats.weibull_min(3, scale=10), **COSTS)
    assert results(policy)["age_interval"] is None and "that you stated" in repr(policy)
    assert el.vary(policy, failure_cost=10).age < pickle.loads(pickle.dumps(policy)).age
    assert el.replacement_age(stats.expon(scale=10), **COSTS).age is None
    for law in (stats.weibull_min, stats.poisson(3), stats.norm(1, 3), stats.weibull_min(-1)):
        with pytest.raises(el.InputError, match="lifetimes must be"):
            el.replacement_age(law, **COSTS)
    with pytest.raises(el.InputError, match=r"puts 4\.8% of lives below 0"):
        el.replacement_age(stats.norm(10, 6), **COSTS)
