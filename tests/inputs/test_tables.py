from datetime import date

import openpyxl
import pandas as pd
import pytest

from econlife import InputError, read_work_orders
from econlife.inputs.ages.age_tables import read_age_table, read_monthly_costs
from econlife.inputs.assets.register import read_register

CLEAN = (
    'Asset,Date,Description,Cost\n007,2019-03-15,Café hose,1234.5\n007,2019-04-02,"Pump, '
    'seal",-20.25\n012,2020-11-25,Belt,15000\n'
)
DATES, COSTS = ["2019-03-15", "2019-04-02", "2020-11-25"], [1234.5, -20.25, 15000]


def contents(path, **options):
    orders = read_work_orders(path, **options).orders
    return list(orders.asset), list(orders.date.astype(str)), list(orders.description), list(orders.cost)


EXPECTED = (["007", "007", "012"], DATES, ["Café hose", "Pump, seal", "Belt"], COSTS)


def spelled(dates=DATES, costs=COSTS, mark=";"):
    rows = zip(EXPECTED[0], dates, EXPECTED[2], costs, strict=True)
    return f"asset{mark}date{mark}description{mark}cost\n" + "".join(
        mark.join(f'"{cell}"' for cell in row) + "\n" for row in rows
    )


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(write, encoding):
    assert contents(write(CLEAN, encoding=encoding)) == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.rstrip(),
        CLEAN.replace("\n", ",\n"),
        CLEAN.replace("\n", "\n\n"),
        CLEAN + ",,,\n \n",
        "Export of costs\nSite: North, 2021\n\n" + CLEAN,
        CLEAN + "Total,,,16214.25\n",
        CLEAN + ",Grand total:,,16214.25\n",
        CLEAN + "Asset,Date,Description,Cost\n",
        CLEAN.replace("Cost\n", "COST (EUR) \n,,,EUR\n"),
        "sep=;\n" + spelled(),
        spelled(mark="\t"),
        spelled(mark="|"),
        spelled(mark=", "),
        CLEAN.replace("é", "e\u0301"),
    ],
)
def test_layouts(write, text):
    assert contents(write(text)) == EXPECTED


@pytest.mark.parametrize(
    "costs",
    [
        ["1,234.50", "(20.25)", "15,000"],
        ["1.234,5", "20,25-", "15.000"],
        ["1\u202f234,5", "−20,25", "15\xa0000"],
        ["$1,234.50", "-$20.25", "$15,000"],
        ["$ 1,234.50", "($20.25)", "$15,000.00"],
        ["1234,5 €", "-20,25 €", "15000 €"],
        ["CHF 1'234.5", "CHF -20.25", "CHF 15'000"],
        ["1.2345e3", "20.25CR", "１５０００"],
    ],
)
def test_numbers(write, costs):
    assert contents(write(spelled(costs=costs))) == EXPECTED


@pytest.mark.parametrize(
    "form",
    [
        "%d/%m/%Y",
        "%m/%d/%Y 1:05 PM",
        "%d.%m.%y",
        "%m/%d/%y",
        "%Y%m%d",
        "%d %b %Y",
        "%B %d, %Y",
        "%d-%b-%y",
        "%Y-%m-%dT23:30:00+02:00",
        "%Y/%m/%d",
    ],
)
def test_dates(write, form):
    assert contents(write(spelled([date.fromisoformat(day).strftime(form) for day in DATES]))) == EXPECTED


def test_excel_and_parquet(write, tmp_path):
    assert contents(write(spelled([43539, "43557,5", 44160]))) == EXPECTED
    table = pd.read_csv(write(CLEAN), dtype={"Asset": str}, parse_dates=["Date"])
    table.to_parquet(tmp_path / "orders.parquet")
    assert contents(tmp_path / "orders.parquet") == EXPECTED
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet("Orders")
    for row in [["Costs"], [], list(table), *table.astype({"Asset": int}).values.tolist()]:
        sheet.append(row)
    for cell in sheet["A"]:
        cell.number_format = "000"
    sheet["D5"] = "-20,25"  # typed as text among stored numbers
    book.save(tmp_path / "orders.XLSX")
    assert contents(tmp_path / "orders.XLSX") == EXPECTED
    book.copy_worksheet(sheet)["D6"] = "#DIV/0!"
    book.save(tmp_path / "two.xlsx")
    with pytest.raises(InputError, match="several sheets"):
        read_work_orders(tmp_path / "two.xlsx")
    with pytest.raises(InputError, match="line 6.*#DIV/0!"):
        read_work_orders(tmp_path / "two.xlsx", sheet="Orders Copy")


def test_what_stays_ambiguous_names_the_option_that_settles_it(write):
    path = write("date;cost\n01/02/2024;1.234\n03/04/2024;2.500\n")
    with pytest.raises(InputError, match="date_order"):
        read_work_orders(path)
    with pytest.raises(InputError, match="Set decimal"):
        read_work_orders(path, date_order="day-first")
    orders = read_work_orders(path, date_order="month-first", decimal="comma").orders
    assert list(orders.date.dt.month) == [1, 3] and list(orders.cost) == [1234, 2500]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (spelled(costs=["1.5", "2,5", "3.25"]), "line 3"),
        (spelled(costs=["1", "", "3"]), "line 3"),
        (spelled(costs=["1", "1e999", "3"]), "line 3"),
        (spelled(costs=["1", "1,23,4", "3"]), "line 3"),
        (spelled(costs=["$1", "€2", "3"]), "mixes"),
        (spelled(["13/01/2024", "14/01/2024", "01/15/2024"]), "line 4"),
        (spelled(["2019-02-30", *DATES[1:]]), "line 2"),
        (spelled([*DATES[:2], ""]), "line 4"),
        (CLEAN.replace('"Pump, seal"', "Pump, seal"), "line 3: it has 5 cells"),
        (CLEAN.replace("15000", "15,000"), "line 4"),
        (CLEAN.replace("Belt,", ""), "line 4: it has 3 cells"),
        (CLEAN.replace("012", ""), "line 4"),
        (CLEAN.replace("Café hose", '"Two\nlines"').replace("15000", "x"), "line 5"),
        ('date,cost,text\n2020-01-01,1,"open\n2020-01-02,2,b\n2020-01-03,3,6"\n', "line 2: a quotation mark"),
        ('date,text,cost\n2020-01-01,"open,1\n2020-01-02,6",2\n', "line 2: a quotation mark"),
        ('date,text,cost\n2020-01-01,a,1\n2020-01-01,"open,1\n2020-01-02,b,2\n', "line 3: a quotation mark"),
        ("date,cost,currency\n2020-01-01,1,EUR\n2020-01-02,1,SEK\n", "mixes EUR, SEK"),
        (CLEAN.replace("04-02,", "04-0\0"), "line 3"),
        ('date,cost,"note\n2020-01-01,1,a"\n2020-01-02,2,b\n', "quotation mark in the header"),
        ("date,Labour (h)\n2020-01-01,1\n", "no cost column"),
        ("date,cost\n2020-01-03,1\n2020-02-03,1\n2020-05-03,1\n15/03/2020,1\n", "swapped"),
        ("date,cost,Cost\n2020-01-01,1,2\n", "2 columns"),
        ("when,cost\nsoon,1\n", "no date column"),
        ("date,cost\n", "no readable rows"),
        ("", "empty"),
        (b"PK\x03\x04junk", "not a readable workbook"),
        (b"PAR1junk", "not a readable Parquet"),
    ],
)
def test_refusals(write, text, message):
    with pytest.raises(InputError, match=f"table.csv.*{message}"):
        read_work_orders(write(text))


def test_a_record_is_not_mistaken_for_a_totals_or_units_row(write):
    assert list(read_work_orders(write("date,description,cost\n2020-01-01,Total,5\n")).orders.cost) == [5]
    for row in (",Total rebuild,5", "soon,Hose,tbc"):
        with pytest.raises(InputError, match="line 2"):
            read_work_orders(write(f"date,description,cost\n{row}\n2020-01-01,a,1\n"))
    assert "does not agree" in read_work_orders(write(CLEAN + "Total,,,99\n")).notes[-1]


def test_skipped_rows_are_listed(write):
    found = read_work_orders(write(CLEAN.replace("2019-04-02", "later")), skip_unreadable=True)
    assert list(found.orders.line) == [2, 4]
    assert found.skipped[["line", "cost"]].values.tolist() == [[3, -20.25]] and "line 3" in found.notes[-1]


@pytest.mark.parametrize(
    ("text", "options", "cost"),
    [
        (
            "WONUM,ASSETNUM,ACTSTART,WORKTYPE,ACTLABCOST,ACTMATCOST,ACTSERVCOST\n1,P,2020-01-01,CM,1,2,\n",
            {},
            3,
        ),
        ("Order,Equipment,Basic start date,Order Type,Total act.costs\n1,P,2020-01-01,PM01,3\n", {}, 3),
        ("Unit No,Service Date,Repair Type,Parts,Labor,Total\nP,2020-01-01,Breakdown,1,2,3\n", {}, 3),
        (
            "Actual working time (h),Actual materials cost (cu),Total real cost (cu),Actual labor (cu),"
            "Actual service cost (cu),Actual start date,Work type\n1,28.148,28.598,0.45,0,2011-03-15 "
            "13:23,CM\n",
            {},
            28.598,
        ),
        ("Tag,X,Y,type\n2020-01-01,1,2,cm\n", {"columns": {"date": "tag", "cost": ["X", "Y"]}}, 3),
    ],
)
def test_known_systems_and_mapped_columns(write, text, options, cost):
    orders = read_work_orders(write(text), **options).orders
    assert orders[["cost", "kind"]].values.tolist() == [[cost, "corrective"]]


def test_a_file_over_the_limit_is_refused_unread(write):
    path = write("")
    with path.open("r+b") as file:
        file.truncate(3_000_000_000)
    with pytest.raises(InputError, match="over the limit"):
        read_work_orders(path)


def test_real_records(public):
    orders = read_work_orders(public / "excavators/raw.csv").orders
    totals = [77_567.19, 1_312_183.24, 6_229_217.28, 5_128_534.49, 4_758_660.56]
    assert len(orders) == 5485 and list(orders.groupby("asset").cost.sum()) == pytest.approx(
        totals, abs=0.005
    )
    with pytest.raises(InputError, match="line 3454.*PM01"):
        read_work_orders(public / "excavators/annotated.csv")
    assert list(read_work_orders(public / "excavators/annotated.csv", skip_unreadable=True).skipped.line) == [
        3454
    ]
    pump = read_work_orders(public / "pump/orders.csv").orders
    assert (len(pump), pump.cost.sum(), str(pump.date.min().date())) == (27, 49_700, "2012-10-11")


def test_age_tables(write):
    rows = read_age_table(
        write("Age (years);Operating cost c(t);Salvage value\n1;1.200,5;900\n0;1.000;-\n2;;700\n")
    ).rows
    assert rows.fillna(-1).values.tolist() == [[0, 1000, -1], [1, 1200.5, 900], [2, -1, 700]]
    assert list(read_age_table(write("age,maintenance,operating,salvage\n0,1,2,\n1,3,4,9\n")).rows.cost) == [
        3,
        7,
    ]
    for body, message in [
        ("0,5,\n2,5,5", "no row for age 1"),
        ("0,5,\n0,6,", "listed above"),
        ("0,5,\n1,5,\n2,5,1", "salvage at age 1"),
        ("0.5,1,1", "whole number"),
        ("0,-5,", "0 or more"),
    ]:
        with pytest.raises(InputError, match=message):
            read_age_table(write(f"age,cost,salvage\n{body}\n"))
    with pytest.raises(InputError, match="column"):
        read_monthly_costs(write("month,driver\n1,Ann\n"))


def test_register(write):
    text = "ID,Class,In-service date,Price,Retired\n01,Van,2015-01-01,5,\n02,VAN,2016-01-01,5,2020-01-01\n"
    register = read_register(write(text)).assets
    assert (
        list(register.asset) == ["01", "02"]
        and set(register["class"]) == {"Van"}
        and register.retired.isna().sum() == 1
    )
    twice = read_register(write(text.replace("02,", "01,")))
    assert (
        len(twice.assets) == 1 and "01 on line 3" in twice.cautions[0] and "listed above" in twice.cautions[0]
    )


def test_money_that_may_be_missing_is_a_caution(write):
    found = read_work_orders(write("date,labour,Freight charge,Contractor\n2020-01-01,5,2,3\nTotal,9,2,3\n"))
    assert "Freight charge" in found.cautions[0] and "does not agree" in found.cautions[1]
    assert "Contractor" in found.notes[0]
    assert read_work_orders(write(CLEAN + "Total,,,16214.25\n")).cautions == []
