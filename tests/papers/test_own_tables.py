"""The papers' methods on a reader's own table."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

import econlife as el
from benchmarks.tables import regret
from econlife import InputError
from econlife.core.curve_families import lorentzian_cumulative
from econlife.display.text import money

approx = pytest.approx


def yearly(source, family=None, **terms):
    return el.yearly_life(el.fit_trends(el.read_yearly_costs(source), family=family), **terms)


def monthly(source, current_age=None, **terms):
    costs = source if hasattr(source, "period") else el.read_monthly_costs(source)
    ownership = el.ownership_cost(el.fit_trends(costs), **terms)
    return el.monthly_life(ownership, discount_rate=0.08, current_age=current_age)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("seed", range(20))
def test_a_sigmoid_on_gently_rising_costs_is_as_good_as_many_starts(seed):
    rng = np.random.default_rng(seed)
    month = np.arange(1.0, 73)
    cost = (2000 + rng.uniform(0, 6) * month) * rng.normal(1, 0.1, 72)
    starts = [(4000, middle, width) for middle in (-50, 30, 90) for width in (-200, 10, 200)]
    fits = [
        optimize.least_squares(lambda p: lorentzian_cumulative(month, *p) - cost, start) for start in starts
    ]
    error = np.sum(el.fit_curve(month, cost, "lorentzian_cumulative").residuals ** 2)
    assert error <= 1.01 * 2 * min(fit.cost for fit in fits) and error <= np.sum(
        (cost - cost.mean()) ** 2
    ) * (1 + 1e-9)


@pytest.mark.parametrize("shape", ["gently rising", "levelling", "S-shaped", "bathtub"])
def test_the_life_given_is_near_the_best(shape):
    assert max(regret("month", shape, 72, 0.1, 0), regret("year", shape, 20, 0.1, 0)) < 0.02


def test_rising_months(cases):
    terms = {"price": 150_000, "scrap_value": 10_000, "planned_life": 96, "first_day_value": 0.85}
    found = monthly(cases / "papers/rising_months.csv", current_age=60, **terms)
    assert 47 <= found.life <= 53 and found.raw_life == 48 and found.months_left == 0
    assert "give 48 months" in repr(found) and "borrowed" not in repr(found)
    dearer = monthly(
        cases / "papers/rising_months.csv", installation_cost=9000, lost_production=20_000, **terms
    )
    assert dearer.life > found.life + 3


def test_twenty_years(cases):
    path = cases / "papers/twenty_years.csv"
    found = yearly(path, price=400_000, current_age=20)
    assert found.life in (11, 12) and found.years_left == 0 and "cubic curve falls away" in repr(found)
    obeyed = yearly(path, "cubic", price=400_000, current_age=20)
    assert obeyed.trends.fits["maintenance"].family == "cubic" and "falls away" in obeyed.cautions[0]
    assert obeyed.life in (11, 12) and obeyed.years_left == 0


def test_the_other_cost_columns_count(cases):
    table = pd.read_csv(cases / "papers/cost_columns.csv")
    found = yearly(table, price=400_000)
    assert (found.life, round(found.cost)) == (6, 105_407)
    found = yearly(table.drop(columns="salvage"), price=400_000)
    assert (found.life, round(found.cost)) == (8, 113_685)


def test_the_recursion_closes_on_the_papers_total():
    found = yearly(el.example("bucket_wheel_excavator"), price=11)
    assert found.recursion().table.z[0] == approx(20.8284, abs=5e-5) and "F(27) = 20.8284" in repr(
        found.recursion()
    )


def test_the_machine_in_service_has_its_own_costs_and_value():
    table = pd.DataFrame({"year": range(1, 21), "cost": range(100, 2100, 100)})
    terms = {"price": 5000, "discount_rate": 0, "current_age": 4}  # a new one costs 1,050 a year
    assert yearly(table, **terms).years_left == 6
    assert yearly(table, current_costs=[900, 1000, 1100], **terms).years_left == 2
    assert yearly(table, current_value=[3000, 0], **terms).years_left == 0


def test_the_papers_price_is_asked_for_or_named(cases):
    with pytest.raises(InputError, match="Set price"):
        yearly(cases / "papers/twenty_years.csv")
    with pytest.raises(InputError, match="Set price"):
        monthly(cases / "papers/rising_months.csv")
    in_scale = yearly(pd.DataFrame({"year": range(1, 21), "cost": np.arange(1, 21) / 10}))
    assert "borrowed from the paper, not your machine's: price 11" in in_scale._rendered().results["answer"]
    assert (
        "scrap value 1,250"
        in monthly(cases / "papers/rising_months.csv", price=150_000)._rendered().results["answer"]
    )


def test_no_life_gives_no_regression_and_no_charts():
    found = monthly(pd.DataFrame({"month": range(1, 25), "cost": np.linspace(10, 12, 24)}), price=6000)
    assert (found.life, found.paper_method_life, found._rendered().results["regression"]) == (
        None,
        None,
        None,
    )
    assert "<img" not in found.criteria()._repr_html_() + found.scenarios()._repr_html_()


def test_drilling_takes_work_orders():
    costs = el.read_monthly_costs(el.example("work_orders"), asset="Loader 1")
    orders = el.read_work_orders(el.example("work_orders")).orders
    assert costs.table.maintenance.sum() == approx(orders.cost[orders.asset == "Loader 1"].sum())
    found = monthly(costs, price=400_000, resale_decline=0.3)
    assert 85 < found.life < 120 and found.months_left == 0


def test_the_tables_end_is_named_when_it_decides(cases):
    plan = el.plan_replacement(cases / "papers/three_ages.csv", price=55_000)
    assert "The end of the table, at age 2, decides" in plan._rendered().results["answer"]
    assert "Net cost" in repr(plan.stages()) and "income" not in repr([plan, plan.stages()])
    published = el.plan_replacement(el.example("packing_machine"), price=8_608_000)
    assert [caution.kind for caution in published.cautions] == ["close_call"]


def test_ages_from_1_are_years_of_service():
    from_1 = pd.DataFrame(
        {"Year of service": [1, 2, 3], "Running costs": [10, 30, 90], "Trade-in": [50, 40, 0]}
    )
    plan = el.plan_replacement(from_1, price=100, horizon=4)
    assert (plan.policy, plan.value) == ("KKRK", -100)


def test_feasible_ages_follow_theorem_2():
    plan = el.keep_or_replace(price=9, cost=[1] * 7, salvage=1, horizon=4, start_age=3, max_age=6)
    assert plan.feasible_ages == [[3], [1, 4], [1, 2, 5], [1, 2, 3, 6], [1, 2, 3, 4]]


def test_the_conveyors_plan_turns_at_its_revenue_break_even():
    def planned(growth):
        ages = el.adjust_age_table(el.example("conveyor_belt"), revenue_growth=growth)
        return el.plan_replacement(ages, price=9500, horizon=5, start_age=1, max_age=5)

    edge = planned(-0.2)._rendered().results["break_even"]["revenue_growth"][1]
    assert planned(edge - 0.001).policy == "RRRRR" != planned(edge + 0.001).policy
    assert "supplies 88%" in repr(planned(-0.2).sensitivity())  # 364,000 of 412,125


def test_a_break_even_close_to_the_present_rate_is_told_apart(report):
    # Revenue falls by 10,000 from 2,330,000, and the plan wins by 1,480.
    page = report("packing_machine").html
    assert "Revenue falls by 0.43%" in page and "If it fell by 0.37% or less" in page


def test_calendar_periods_are_converted_alike():
    years = pd.DataFrame({"Year": range(2015, 2021), "Cost": [1, 2, 3, 5, 8, 12], "Resale": 1})
    months = pd.DataFrame({"Month": pd.period_range("2020-11", periods=6, freq="M"), "Cost": years.Cost})
    split = pd.DataFrame({"Year": [2020] * 2 + [2021] * 4, "Month": [11, 12, 1, 2, 3, 4], "Cost": years.Cost})
    for costs in (el.read_yearly_costs(years), el.read_monthly_costs(months), el.read_monthly_costs(split)):
        assert costs.table.iloc[:, 0].tolist() == [1, 2, 3, 4, 5, 6] and "calendar" in costs.cautions[0]
    assert "calendar" in el.plan_replacement(years, price=9).cautions[-1]
    assert (
        "calendar"
        in el.multicriteria_age(el.read_case(measurements=years[["Year", "Cost"]], price=9)).cautions[0]
    )
    for read, table in (
        (el.read_yearly_costs, months),
        (el.read_age_table, months),
        (el.read_monthly_costs, years),
    ):
        with pytest.raises(InputError, match="must go by"):
            read(table)


@pytest.fixture
def pump(cases):
    def decide(**settings):
        files = {
            "measurements": cases / "papers/pump_measured.csv",
            "scores": cases / "papers/pump_scores.csv",
        }
        return el.multicriteria_age(
            el.read_case(**files | {"maximise": ["availability"], "price": 120_000} | settings)
        )

    return decide


def test_multicriteria_from_two_sheets(pump):
    lives = [pump(ages_searched=[first, 15]).life for first in (0.25, 1, 3)]
    assert lives == approx([2.67, 3.98, 4.41], abs=0.005)
    found = pump(ages_searched=[1, 15])
    assert found.life_range == approx((2.67, 4.41), abs=0.015)
    assert "about 4 years" in repr(found) and "not the economic life" in repr(found)
    assert "ages 0.25 to 9" in repr(pump().sensitivity())
    assert "Check maximise" in pump(maximise=[]).cautions[0]


def test_a_hard_limit(pump):
    assert pump(limits={"Vibration": "< 4.5"}).life == pump().life
    tight = pump(limits={"vibration": 2.2})
    # It measures 2.1 at age 1 and 2.4 at age 3.
    assert tight.life == approx(1 + 2 / 3, abs=0.005) and "reaches its limit" in repr(tight)
    with pytest.raises(InputError, match="already"):
        pump(limits={"availability": 99.9})


def test_both_sheets_may_be_in_one_workbook(pump, cases, tmp_path):
    with pd.ExcelWriter(tmp_path / "pump.xlsx") as book:
        for name in ("scores", "measured"):
            pd.read_csv(cases / f"papers/pump_{name}.csv").to_excel(book, sheet_name=name, index=False)
    assert pump(measurements=tmp_path / "pump.xlsx", scores=tmp_path / "pump.xlsx").life == pump().life


def test_the_economic_life_beside_cost_alone():
    # 100 t + 5,000 / t is lowest at the root of 50, and the average, 50 t + 5,000 / t, at 10.
    table = pd.DataFrame({"age": [1, 4, 8, 12, 16], "cost": [100, 400, 800, 1200, 1600]})
    results = (
        el.multicriteria_age(el.read_case(measurements=table, price=5000, discount_rate=0))
        ._rendered()
        .results
    )
    assert (results["cost_alone_life"], results["economic_life"]) == approx((50**0.5, 10), abs=0.01)


def test_a_fraction_of_a_million_is_written_out():
    assert money(0.03543, "million USD") == "35,430 USD"


def test_a_dear_machine_goes_although_no_life_is_found():
    table = pd.DataFrame({"year": range(1, 13), "cost": 5000 + 300 * np.arange(1, 13)})
    found = yearly(table, price=100_000, current_age=12, current_costs=60_000)
    assert (found.life, found.years_left) == (None, 0) and "replaced now" in found._rendered().results[
        "answer"
    ]
    assert yearly(table, price=100_000, current_age=12).years_left is None


def test_a_measured_breach_of_a_limit_counts():
    table = pd.DataFrame(
        {
            "age": range(1, 7),
            "cost": [5000, 5500, 6000, 7000, 8000, 9000],
            "vibration": [2, 2.1, 2.2, 4.9, 5, 5.1],
        }
    )
    case = el.read_case(measurements=table, price=60_000, limits={"vibration": 4.5, "cost": 20_000})
    found = el.multicriteria_age(case, weights={"cost": 0.95, "vibration": 0.05})
    assert found.life == approx(3 + 2.3 / 2.7, abs=0.01)
