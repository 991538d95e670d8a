"""Columns found by their words and cells, and the doubts that stop a run."""

import pickle

import pandas as pd
import pytest

from econlife import InputError, read_work_orders
from econlife.errors import Doubt

DAYS = ["2020-01-15", "2020-06-20", "2021-02-25", "2021-09-14", "2022-03-30", "2022-11-18"]
TRUCKS = ["T1", "T2"] * 3
COSTS = [100.5, 200.25, 300.0, 400.0, 500.75, 600.0]


def table(**more):
    return pd.DataFrame({"Date": DAYS, "Cost": COSTS} | more)


def settled(source, choice):
    return read_work_orders(source, **{choice.parameter: choice.value})


@pytest.mark.parametrize(
    "headings",
    [
        ("CREATE_DATE", "EQ_EQUIP_NO", "TOTAL_COST"),
        ("Transaction Date", "truck_id", "Invoice Amount"),
        ("closedon", "busnumber", "repairamount"),
        ("WO Opened", "Veh #", "Job Total ($)"),
        ("Buchungsdatum", "Fahrzeugnummer", "Reparaturkosten"),
        ("Fecha de cierre", "Código de equipo", "Importe"),
        ("作業日付", "車両番号", "金額"),
        ("Xq", "Fleet Mgmt Unit Nbr", "EUR"),
    ],
)
def test_headings_that_are_on_no_list(headings):
    orders = read_work_orders(pd.DataFrame(dict(zip(headings, [DAYS, TRUCKS, COSTS], strict=True)))).orders
    assert (list(orders.date.astype(str)), list(orders.asset), list(orders.cost)) == (DAYS, TRUCKS, COSTS)


def test_an_order_number_that_looks_like_a_date_is_not_the_date(cases):
    orders = read_work_orders(cases / "reading/unknown_asset_heading.csv").orders
    assert orders.groupby("asset").cost.sum().to_dict() == {"T901": 36_000, "T902": 24_000, "T903": 12_000}
    assert str(orders.date.min().date()) == "2016-02-14"


def test_a_total_is_known_by_being_the_sum_of_its_parts():
    parts = {"Tyre cost": [10] * 6, "Brake cost": COSTS, "Shop bill": [cost + 10 for cost in COSTS]}
    found = read_work_orders(pd.DataFrame({"Date": DAYS} | parts))
    assert found.mapping["cost"] == "Shop bill" and found.cautions == []


@pytest.mark.parametrize("ids", [{"Ref": TRUCKS}, {"Kohde": [20417, 20533] * 3}, {"Vehicle model": TRUCKS}])
def test_a_column_like_an_id_stops_the_run_and_either_choice_works(ids):
    with pytest.raises(Doubt, match=f"'{next(iter(ids))}' \\(2 different") as raised:
        read_work_orders(table(**ids))
    assert [settled(table(**ids), choice).orders.asset.nunique() for choice in raised.value.choices] == [2, 1]
    assert pickle.loads(pickle.dumps(raised.value)).choices == raised.value.choices


def test_codes_of_other_things_stop_nothing():
    others = {"Vendor ID": TRUCKS, "Cost center": [4100, 4200] * 3, "Priority": [1, 2] * 3, "ID": range(6)}
    others |= {"Estimated cost": [9000] * 6, "Purchase price": [90_000] * 6, "Labour hours": [5000] * 6}
    found = read_work_orders(table(**others))
    assert list(found.orders.cost) == COSTS and found.cautions == []


def test_names_that_might_be_machines_are_a_lesser_doubt():
    assert '{"asset": "Quelle"}' in read_work_orders(table(Quelle=["North", "South"] * 3)).cautions[0]


def test_a_unit_of_measure_is_not_the_asset():
    orders = read_work_orders(table(Unit=["EA", "HR", "EA"] * 2, **{"Truck No": TRUCKS})).orders
    assert list(orders.asset) == TRUCKS


@pytest.mark.parametrize(
    ("name", "totals"),
    [("fuel_card_net_cost.csv", [4850, 4610]), ("totals_mostly_zero.csv", [83_200, 1200])],
)
def test_a_doubt_about_money_stops_the_run_and_each_choice_works(cases, name, totals):
    path = cases / "reading" / name
    with pytest.raises(Doubt) as raised:
        read_work_orders(path)
    assert [settled(path, choice).orders.cost.sum() for choice in raised.value.choices] == totals


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"Invoice value": [5000] * 6}, "more is left out: 'Invoice value' \\(30,000\\)"),
        ({"Xq": ["$5,000"] * 6}, "more is left out: 'Xq'"),
        ({"Towing charge": ["about 50 or so"] * 6}, "'Towing charge' seems to hold money"),
    ],
)
def test_money_left_out(more, message):
    with pytest.raises(Doubt, match=message):
        read_work_orders(table(**more))


def test_a_settled_doubt_stays_settled_when_the_orders_are_filtered(cases):
    found = read_work_orders(cases / "reading/totals_mostly_zero.csv", columns={"cost": "total_cost"})
    again = read_work_orders(found.orders[:10])
    assert "less than its parts, by 82,000" in again.cautions[0] and "have no cost" in again.cautions[1]


def test_a_ledgers_signs_are_turned():
    found = read_work_orders(table(Cost=[-cost for cost in COSTS]))
    assert list(found.orders.cost) == COSTS and "signs were turned" in found.cautions[0]


def test_a_meter_rises_and_a_trip_does_not():
    rising = read_work_orders(table(**{"Odo reading": [100, 900, 2000, 3500, 4100, 6000]})).orders
    assert list(rising.meter) == [100, 900, 2000, 3500, 4100, 6000]
    assert "meter" not in read_work_orders(table(**{"Miles towed": [90, 10, 55, 8, 70, 12]})).orders


@pytest.mark.parametrize(
    ("name", "options", "first", "last"),
    [
        ("year_first_month_name.csv", {"date_order": "year-first"}, "2014-03-08", "2016-01-03"),
        ("japanese_months.csv", {}, "2021-03-01", "2024-01-01"),
        ("korean_dates.csv", {}, "2021-03-15", "2022-11-02"),
        ("narrow_space_pm.csv", {}, "2021-03-15", "2022-04-12"),
        ("oracle_times.csv", {}, "2021-03-15", "2022-04-12"),
    ],
)
def test_dates_in_the_cases(cases, name, options, first, last):
    days = read_work_orders(cases / "reading" / name, **options).orders.date
    assert (str(days.min().date()), str(days.max().date())) == (first, last)


@pytest.mark.parametrize(
    "cell",
    [
        *(
            "2021年3月15日 午後1時05分",
            "2021년 3월 15일 오후 1:05",
            "令和3年3月15日",
            "2021/3/15 下午1:05:00",
        ),
        *("١٥/٠٣/٢٠٢١", "१५-०३-२०२१", "15 มี.ค. 2564", "15 марта 2021 г.", "15 marca 2021", "15 Μαρτίου 2021"),
        *(
            "15 de marzo de 2021",
            "Monday, March 15th, 2021",
            "Mon Mar 15 13:05:00 UTC 2021",
            "15. maaliskuuta 2021",
        ),
        *(
            "15MAR2021:13:05:00",
            "2021-03-15-13.05.00.000000",
            "15.03.2021 13.05 Uhr",
            "15/03/2021 1:05 p. m.",
        ),
        *("15/03/2021 13h05", "2021-03-15 13:05:00 CET", "3/15/2021 1 PM"),
    ],
)
def test_the_ides_of_march(cell):
    orders = read_work_orders(pd.DataFrame({"date": [cell], "cost": [1]})).orders
    assert str(orders.date[0].date()) == "2021-03-15"


@pytest.mark.parametrize("cell", ["before 15 Mar 2021", "2021-03-15 or so", "15 Mar 2021年", "Q15/03/2021"])
def test_letters_are_never_dropped(cell):
    with pytest.raises(InputError, match="line 1"):
        read_work_orders(pd.DataFrame({"date": ["2021-03-14", cell, "2021-03-16"], "cost": 1}))


@pytest.mark.parametrize(
    ("text", "costs"),
    [
        ("Date,Parts,Labor,Sublet,Shop Supplies,Tires\n2020-01-15,1,2,400,8,16\n", [427]),
        ("Date,Internal Labor Cost,External Labor Cost,Parts Cost\n2020-01-15,1,2,4\n", [7]),
        ("Date,Total act.costs,TotalPlnndCosts,Asset Value\n2020-01-15,1,5,900\n", [1]),
        ("Date,total_amount_cents\n2020-01-15,1250\n", [12.5]),
        ("Date,Amount,Debit/Credit\n2020-01-15,9,S\n2020-01-16,4,H\n", [9, -4]),
        ("Date,Debit,Credit\n2020-01-15,9,\n2020-01-16,,4\n", [9, -4]),
        ("Date,Cost to Date\n2020-01-15,90\n2020-03-16,120\n2020-02-16,100\n", [0, 20, 10]),
        ("Unit,Measure,2020,2021\nA,Parts,1,2\nA,Labor,3,4\nA,Total,4,6\nA,Miles,900,800\n", [1, 3, 2, 4]),
        ('Date,Cost\n2020-01-15,="12.5"\n', [12.5]),
    ],
)
def test_what_makes_up_the_cost(write, text, costs):
    assert list(read_work_orders(write(text)).orders.cost) == costs


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Date,Labor,Rate,Parts\n2020-01-15,2,80,10\n", "is a rate"),
        ("Date,PM Cost,Repair Cost\n2020-01-15,5,10\n", "several kinds of work"),
        ("Date,Amount,Xq\n2020-01-15,5,EUR\n2020-01-16,5,HUF\n", "mixes EUR, HUF"),
        ("Row Labels,2020,2021\nBessie,1,2\nClara,3,4\n", "'Row Labels'"),
        ("Year,Truck 1 Cost,Truck 2 Cost,Total\n2020,1,2,3\n2021,3,4,7\n", "a column for each machine"),
        ("Date,Vehicle,Plate,Cost\n" + "2020-01-15,Ford,AB1,1\n2020-01-15,Ford,AB2,1\n" * 2, "'Plate'"),
    ],
)
def test_more_that_stops_a_run(write, text, message):
    with pytest.raises(InputError, match=message):
        read_work_orders(write(text))


def test_a_quantity_times_its_rate_is_a_cost(write):
    orders = read_work_orders(write("Date,Qty,Part Cost Each,Labor Cost\n2020-01-15,4,20.5,10\n")).orders
    assert list(orders.cost) == [4 * 20.5 + 10]


def test_the_date_is_neither_the_model_year_nor_the_day_of_the_export(write):
    by_year = write("Unit,Year,Make,FY,Cost\nA,2012,Ford,2020,1\nA,2012,Ford,2021,2\nB,2014,Ram,2021,2\n")
    assert read_work_orders(by_year).mapping["date"] == "FY"
    assert read_work_orders(table(Date="2024-01-15", Finished=DAYS)).mapping["date"] == "Finished"


def test_an_asset_named_once_above_its_rows():
    found = read_work_orders(table(Vehicle=["A", "", "", "B", "", ""]))
    assert "".join(found.orders.asset) == "AAABBB" and "the asset above" in found.cautions[0]


def test_orders_read_again_keep_each_kind_of_caution_once(write):
    rows = [f"A,2020-{month:02}-15,{100 * (month % 3 == 0)},Repair\n" for month in range(1, 13)]
    path = write("".join(["Asset,Date,Cost,Work type\n", *rows, "A,2020-12-20,900,Capital\n"]))
    first = read_work_orders(path)
    assert [caution[:22] for caution in first.cautions] == [
        "Counted as upkeep 1 ro",
        "8 of the 13 orders hav",
    ]
    # The second reading has other counts and another heading, but nothing of a new kind to say.
    assert read_work_orders(first.orders[1:]).cautions == first.cautions
    negated = first.orders.copy()
    negated["cost"] *= -1
    *kept, new = read_work_orders(negated).cautions
    assert kept == first.cautions and "signs were turned" in new


def test_the_year_built_gives_the_age_but_never_postdates_an_order(write):
    text = "asset,built,date,cost\nA,1949,2009-03-01,5\nA,1949,2010-03-01,6\n"
    text += "B,2010,2009-11-01,7\nB,2010,2011-01-01,8\n"
    starts = read_work_orders(write(text)).orders.groupby("asset").in_service.first()
    assert (starts["A"].year, str(starts["B"].date())) == (1949, "2009-11-01")
