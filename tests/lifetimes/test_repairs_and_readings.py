"""Whether a repair renews a unit, and readings that the rows' order or a calendar year must not upset."""

import numpy as np
import pandas as pd
import pytest
from scipy import integrate

import econlife as el
from econlife.core.age_replacement import MendedPolicy
from econlife.core.life_laws import LifeLaw
from econlife.inspection import inspect

approx = pytest.approx
COSTS = {"planned_cost": 4000, "failure_cost": 20_000}
LAW = LifeLaw("weibull", 2.5, 70)


def kinds(result):
    return {caution.kind.partition(":")[0] for caution in result.cautions}


def mains(seed, spread=0):
    """Watched from 2005 to 2025. By age t, one has broken (t / 70)^2.5 times on average."""
    rng = np.random.default_rng(seed)
    rows = []
    for pipe, year in enumerate(rng.integers(1901, 1990, 600)):
        laid = pd.Timestamp(year, 1, 1)
        low, high = ((np.array([2005, 2025]) - year) / 70) ** 2.5
        frailty = rng.gamma(1 / spread, spread) if spread else 1
        ages = 70 * rng.uniform(low, high, rng.poisson(frailty * (high - low))) ** 0.4
        rows += [(f"W{pipe}", laid, day) for day in laid + pd.to_timedelta((365.25 * ages).round(), "D")]
        rows += [] if len(ages) else [(f"W{pipe}", laid, pd.NaT)]
    return pd.DataFrame(rows, columns=["Pipe ID", "Install date", "Break date"])


def pumps(seed, shape=2.5):
    """Each repair makes one new."""
    ages = np.cumsum(4 * np.random.default_rng(seed).weibull(shape, (40, 40)), axis=1)
    rows = [(f"P{pump}", age, "failed") for pump, own in enumerate(ages) for age in own[own < 12]]
    rows += [(f"P{pump}", 12, "running") for pump in range(40)]
    return pd.DataFrame(rows, columns=["Tag", "Age (years)", "Status"])


@pytest.mark.parametrize(("seed", "spread"), [(0, 0), (1, 0), (2, 0), (4, 3), (5, 1)])
def test_mains_that_a_repair_does_not_renew_go_by_their_whole_age(seed, spread):
    log = mains(seed, spread)
    policy = el.replacement_age(log, **COSTS)
    assert "not_renewed" in kinds(policy) and "mend it until then" in repr(policy)
    assert policy.age == approx(70 * (0.2 / 1.5) ** 0.4, rel=0.3)  # Barlow and Hunter's formula
    ages = 2025 - log.groupby("Pipe ID")["Install date"].first().dt.year
    assert policy.ranking().table.set_index("asset").age.to_dict() == approx(ages.to_dict(), abs=0.5)
    years = policy.by_year().table
    assert years.failures_if_left.sum() == approx(
        (((ages + 10) / 70) ** 2.5 - (ages / 70) ** 2.5).sum(), rel=0.25
    )
    assert years.cost.sum() < years.cost_if_left.sum() and "costs more" not in repr(policy)


@pytest.mark.parametrize("shape", [0.7, 1.5, 2.5])
@pytest.mark.parametrize("seed", range(2))
def test_pumps_that_a_repair_renews_go_by_their_gaps_and_the_advice_says_so(seed, shape):
    policy = el.replacement_age(pumps(seed, shape), **COSTS)
    assert "not_renewed" not in kinds(policy)
    assert "Ages count from the last failure" in policy._verdict.advice


def test_what_a_repair_does_can_be_stated():
    assert el.fit_lifetimes(mains(0), repeated_ids="renewed").table.age.min() < 1
    mended = el.fit_lifetimes(pumps(0), repeated_ids="mended")
    assert set(mended.table.age[mended.table.status == "in service"].round(9)) == {12}
    assert "not_renewed" not in kinds(mended)


@pytest.mark.parametrize("rate", [0, 0.05])
def test_the_cost_of_mending_agrees_with_brute_force(rate):
    ages = np.linspace(0, 120, 120_001)
    worth = np.exp(-rate * ages)
    failing = integrate.cumulative_trapezoid(2.5 / 70 * (ages / 70) ** 1.5 * worth, ages)
    costs = (5 * failing + worth[1:]) / integrate.cumulative_trapezoid(worth, ages)
    policy = MendedPolicy(LAW, 1, 5, rate, 120)
    assert (policy.age, policy.cost) == approx((ages[1 + costs.argmin()], costs.min()), rel=1e-3)
    assert MendedPolicy(LifeLaw("exponential", 1, 70), 1, 5, rate, 120).age is None


def test_the_years_ahead_of_mended_units_by_hand():
    policy = MendedPolicy(LifeLaw("weibull", 2, 1), 1, 5, 0, 100)  # t^2 failures by age t
    failures, planned = policy.ahead(np.array([1.5, 9]), 2, 1, 3)
    assert list(failures) == approx([1.75 + 0.25 + 1, 2 + 3, 1.75 + 0.25 + 1]) and list(planned) == [2, 0, 2]


@pytest.mark.parametrize("rate", [0, 0.05])
def test_the_page_and_the_workbook_of_mended_units(rate):
    policy = el.replacement_age(mains(0), discount_rate=rate, **COSTS)
    shown = policy._rendered()
    assert "A failure and its repair" in shown.first_page_html
    values = [cell.value for each in shown.verdict.calculation().summary.columns.values() for cell in each]
    for figure in (policy.cost, policy.cost_to_failure):
        assert approx(figure, rel=2e-3) in values


def test_advice_that_costs_more_at_first_says_so_and_the_saving_is_one_figure():
    life = 60 * np.random.default_rng(0).weibull(2, 300)
    units = pd.DataFrame({"age in years": [*life, *[70] * 300], "failed": [1] * 300 + [0] * 300})
    policy = el.replacement_age(el.fit_lifetimes(units, family="weibull"), horizon=3, **COSTS)
    years = policy.by_year().table
    page = policy._rendered().first_page_html
    assert years.cost.sum() > years.cost_if_left.sum() and "over the next 3 years it costs more" in page
    saving = policy._verdict.first_page().tables[0].rows[-1][-1]
    assert f"the saving is about {saving} a year" in repr(policy)


@pytest.mark.parametrize(
    ("heading", "is_running", "is_doubted"),
    [
        ("Life (days)", False, True),
        ("Days between failures", False, False),
        ("TBF (days)", False, False),
        ("Cumulative days", True, True),
    ],
)
def test_the_order_of_the_rows_changes_nothing(heading, is_running, is_doubted):
    days = 1400 * np.random.default_rng(0).weibull(2.5, 60)
    rows = pd.DataFrame({"Tag": [f"P{n // 3}" for n in range(60)], heading: days, "Status": "failed"})
    total = rows.groupby("Tag")[heading].max().sum() if is_running else days.sum()
    for table in (rows, rows.sort_values(heading)):
        found = el.fit_lifetimes(table, family="exponential")
        assert found.parameters["scale"] == approx(total / 60)
        assert ("repeated_ids" in kinds(found)) == is_doubted


@pytest.mark.parametrize("status", [False, True])
@pytest.mark.parametrize("heading", ["Year laid", "Jahr"])
def test_calendar_years_are_never_ages(write, heading, status):
    rows = pd.DataFrame({"Main ID": range(40), heading: range(1940, 1980)})
    rows["Failed on"] = [f"{2000 + n // 2}-06-15" if n % 2 else None for n in range(40)]
    if status:
        rows["Status"] = np.where(rows["Failed on"].isna(), "in service", "burst")
    path = write(rows.to_csv(index=False))
    said = str(inspect(path, {}))
    assert "work orders" not in said and '"age"' not in said
    assert f"in_service: {heading}" in said or f'"in_service": "{heading}"' in said
    assert 40 < el.fit_lifetimes(path, columns={"in_service": heading}).median_life < 80
    with pytest.raises(el.InputError, match="calendar years"):
        el.fit_lifetimes(path, columns={"age": heading, "status": "Status" if status else ""})


def test_inspect_counts_a_unit_once(write):
    assert "600 units" in str(inspect(write(mains(0).to_csv(index=False)), {}))


def test_a_long_label_on_the_first_page_is_wrapped():
    policy = el.replacement_age(pumps(0).rename(columns={"Age (years)": "Age (hours)"}), **COSTS)
    assert policy._verdict.first_page().chart.figure.axes[0].get_ylabel() == "Cost (for each\n1,000 hours)"
