"""Tables that are not work orders: totals, registers, sales, and those that are not supported."""

import shlex

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import econlife as el
from econlife import InputError


def totals(source, **options):
    orders = el.read_work_orders(source, **options).orders
    return orders[["asset", "date", "cost", "period_months"]].sort_values(["asset", "date"]).values.tolist()


def test_long_and_wide_give_the_same_answer(cases):
    long, wide = (cases / f"shapes/a_{form}_a_year.csv" for form in ("row", "column"))
    assert totals(long) == totals(wide) and sum(row[2] for row in totals(long)) == 75_077
    from_long = el.assess_asset(long, asset="T1", price=30_000, in_service="2012-01-15")
    from_wide = el.assess_asset(wide, asset="T1", price=30_000)
    assert from_long.cost_of_waiting == from_wide.cost_of_waiting
    assert 4500 < from_wide.next_year_cost < 7000  # its last three years cost about 5,200
    assert from_wide.history.table.total.sum() == pytest.approx(24_261)


@pytest.mark.parametrize(
    "text",
    [
        "Unit,Year,Month,Cost\nA,2021,1,5\nA,2021,2,6\nA,2021,3,7\n",
        "Unit,Year,Month,Cost\nA,2021,January,5\nA,2021,February,6\nA,2021,March,7\nTotal,2021,,18\n",
        "Unit,Period,Cost\nA,202101,5\nA,202102,6\nA,202103,7\n",
        "Unit,Month,Cost\nA,Jan-21,5\nA,Feb-21,6\nA,Mar-21,7\n",
        "Unit,Jan 2021,Feb 2021,Mar 2021,Total\nA,5,6,7,18\nTotal,5,6,7,18\n",
        "Unit,2021-01-31,2021-02-28,2021-03-31\nA,5,6,7\n",
        "Unit,Year,Jan,Feb,Mar\nA,2021,5,6,7\n",
        "Unit,Cost 2021-01,Miles 2021-01,Cost 2021-02,Miles 2021-02,Cost 2021-03\nA,5,900,6,800,7\n",
    ],
)
def test_months_in_any_layout(write, text):
    assert totals(write(text)) == [["A", pd.Timestamp(2021, month, 1), month + 4, 1] for month in (1, 2, 3)]


def test_a_year_that_is_not_complete_is_spread_over_its_own_months():
    years = pd.DataFrame({"Year": [2020, 2021, 2022], "Cost": [600, 1200, 300]})
    history = el.asset_history(years, in_service="2020-07-10", records_end="2022-03-31")
    assert history.orders.spend.tolist() == pytest.approx([100] * 21)


def test_costs_by_meter_give_a_life_on_the_meter(cases):
    hours = np.arange(100, 20_001, 100)
    costs = pd.DataFrame({"Hours": hours, "Cost": 0.2 * (hours - 50)})
    with pytest.raises(InputError, match="Set use_per_year"):
        el.assess_asset(costs, price=100_000)
    found = el.assess_asset(costs, price=100_000, discount_rate=0, resale_decline=1)
    # Costs add up to 0.001 h², so 100,000 / h + 0.001 h is lowest at 10,000 hours.
    assert found.life_on_meter == pytest.approx(10_000, rel=0.05)
    assert "2000-" not in repr([found, found.history, found.checks()])
    history = el.asset_history(cases / "shapes/hours_no_dates.csv", "1", use_per_year=1000)
    assert len(history.table) == 4 and history.orders.cost.sum() == pytest.approx(15.2)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("shapes/lifetimes.csv", "lifetimes.*failure_risk"),
        ("shapes/transposed.csv", "transposed.*not supported"),
        ("shapes/one_row_per_asset.csv", "register.*fleet"),
        ("shapes/sale_prices.csv", "sale prices.*resale_decline"),
        ("papers/twenty_years.csv", "by age.*bucket_wheel_excavator"),
    ],
)
def test_other_shapes_are_named(cases, name, message):
    with pytest.raises(InputError, match=message):
        el.read_work_orders(cases / name)


def test_work_orders_are_named_when_given_in_place_of_another_table():
    for read in (el.read_register, el.read_yearly_costs, el.fit_resale):
        with pytest.raises(InputError, match="is a list of work orders"):
            read(el.example("work_orders"))


def test_the_registers_in_the_cases(cases):
    def read(name):
        return el.read_register(cases / name)

    assert read("reading/register_no_class.csv").assets["class"].tolist() == ["SEDAN"]
    assert read("reading/register_year_46.csv").assets.in_service.dt.year.tolist() == [1946, 2012]
    mended = read("reading/register_zero_price.csv")
    assert mended.assets.set_index("asset").price.to_dict() == {
        "T901": 21_000,
        "T902": 20_500,
        "T904": 20_000,
    }
    assert mended.undated.values.tolist() == [[4, "T903"]] and "T903 (line 4)" in mended.cautions[0]
    costed = read("shapes/one_row_per_asset.csv")
    assert costed.assets[["meter", "last_year_cost", "life_to_date_cost"]].values[0].tolist() == [
        15_000,
        400,
        500,
    ]
    assert costed.cost_year == 2020 and costed.assets.price_is_paid.all()


def test_placeholders_model_years_and_rows_that_cannot_be_read(write):
    path = write(
        "Equipment;Start-up date;Model year;Valid to;Status\nA;15.03.2012;2011;31.12.9999;\n"
        "B;00.00.0000;2014;;\nC;20.05.2013;2013;17.01.2020;Sold\nD;soon;2015;;\nE;14.02.2010;2010;;Sold\n"
    )
    found = el.read_register(path)
    assets = found.assets.set_index("asset")
    assert assets.in_service.dt.year.to_dict() == {"A": 2012, "B": 2014, "C": 2013, "D": 2015}
    assert assets.retired.notna().tolist() == [False, False, True, False]
    assert any("D on line 5" in caution for caution in found.cautions)
    many = write("id,in service\nA,2012-01-05\nB,2013-01-05\nC,2014-01-05\nD,soon\nE,soon\nF,soon\n")
    with pytest.raises(InputError, match="line 5.*skip_unreadable"):
        el.read_register(many)
    assert el.read_register(many, skip_unreadable=True).skipped.line.tolist() == [5, 6, 7]


def test_a_message_about_a_register_names_the_parameter_that_works(write):
    register = write("id,in service\nLoader 1,01/02/2012\n")
    settings = {"asset": "Loader 1", "price": 400_000, "register": register}
    with pytest.raises(InputError, match="Set register_date_order to day-first"):
        el.assess_asset(el.example("work_orders"), **settings)
    found = el.assess_asset(el.example("work_orders"), **settings, register_date_order="day-first")
    assert str(found.history.model.in_service.date()) == "2012-02-01"


def test_seattle(public):
    assets = el.read_register(public / "seattle/register.csv").assets
    assert len(assets) == 4109 - 105 and (assets.price > 0).all()
    assert (assets.in_service.dt.year.min(), assets.in_service.dt.year.max()) == (1946, 2015)
    sales = el.fit_resale(public / "seattle/sold.tsv")
    assert len(sales.table) == 513 and sales.table.price.sum() == pytest.approx(4_784_372.96)


def test_resale_agrees_with_a_regression_and_is_taken_as_a_rule(cases):
    path = cases / "shapes/sale_prices.csv"
    fit = el.fit_resale(path)
    line = stats.linregress(pd.read_csv(path).age, np.log(pd.read_csv(path).saleprice))
    reach = stats.t.ppf(0.95, 3) * line.stderr
    assert fit.yearly_decline == pytest.approx(1 - np.exp(line.slope)) == pytest.approx(0.09, abs=0.005)
    assert fit.yearly_decline_interval == pytest.approx(1 - np.exp([line.slope + reach, line.slope - reach]))
    decisions = [
        el.assess_asset(el.example("work_orders"), asset="Loader 1", price=400_000, resale_decline=rule)
        for rule in (fit, path)
    ]
    assert len({found.cost_of_waiting for found in decisions}) == 1 and "price when new" in repr(decisions[1])
    assert el.resale_values(fit, price=100, periods=3) == pytest.approx(100 * fit.share_at([1, 2, 3]))


def test_dear_machines_sold_old_do_not_hide_the_fall():
    rng = np.random.default_rng(0)
    is_truck = np.arange(60) % 2
    age = rng.uniform(2, 8, 60) + 8 * is_truck
    price = np.where(is_truck, 200_000, 20_000) * 0.85**age * rng.lognormal(0, 0.1, 60)
    price[0] = 1  # a wreck
    fit = el.fit_resale(pd.DataFrame({"Type": is_truck, "Age": age, "Sold for": price}))
    assert fit.yearly_decline == pytest.approx(0.15, abs=0.015) and fit.table.is_outlier.sum() == 1


@pytest.mark.slow
def test_inspect_gives_commands_that_work(econlife, cases):
    stopped = econlife("inspect", cases / "reading/fuel_card_net_cost.csv", cases / "shapes/sale_prices.csv")
    assert stopped.returncode == 2 and "5 sales" in stopped.stdout
    settling = next(line for line in stopped.stdout.splitlines() if '"Net Cost"' in line)
    done = econlife(*shlex.split(settling)[1:])
    assert done.returncode == 0 and "4,610" in done.stdout and "asset: Vehicle ID" in done.stdout
    running = done.stdout.strip().splitlines()[-1].replace("PRICE_OF_A_NEW_ONE", "30000")
    assert "Keep V7" in econlife(*shlex.split(running)[2:]).stdout


@pytest.mark.parametrize(
    "column",
    [
        {"Status": ["To be sold", "Not disposed", "Sold"]},
        {"Sold": ["No", "", "Yes"]},
        {"Active": ["Y", "Y", "N"]},
    ],
)
def test_a_status_says_which_machines_are_gone(column):
    register = pd.DataFrame({"Unit": list("ABC"), "Yr": ["98", "05", "12"], "Make": "Ford"} | column)
    assert el.read_register(register).assets.in_service.dt.year.tolist() == [1998, 2005]
