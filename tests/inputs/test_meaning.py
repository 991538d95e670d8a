"""No column that could change the answer is passed over, and a table's rows must fit its headings."""

import numpy as np
import pandas as pd
import pytest

import econlife as el
from econlife.errors import Doubt
from econlife.inputs.orders.accidents import marked_as_accidents
from econlife.inputs.tables.words import meanings_of

STARTS = pd.date_range("2005-03-15", periods=12, freq="365D")
RECENT = pd.date_range("2024-01-15", periods=12, freq="20D")


def register(**more):
    columns = {"Unit": [f"V{n}" for n in range(12)], "Class": "Van", "In service": STARTS, "Price": 30_000}
    return pd.DataFrame(columns | more)


def orders(**more):
    return pd.DataFrame({"Date": RECENT, "Unit": "V1", "Labour": np.arange(12) + 100.0} | more)


@pytest.mark.parametrize(
    ("name", "rows", "total", "said"),
    [
        ("flagged_for_archive", 240, 236_636.40, None),
        ("created_not_released", 216, 211_242.59, "Left out 24 rows"),
        ("capital_projects", 240, 310_694.06, "4 rows for 80,000"),
        ("flag_as_asset", 12, 7807, None),
        ("two_descriptions", 12, 7582, None),
        ("total_of_two_costs", 10, 5000, "Cancelled"),
        ("credit_with_apostrophe", 10, 1503.50, None),
        ("several_sections", 8, 828, None),
    ],
)
def test_records(cases, name, rows, total, said):
    found = el.read_work_orders(cases / f"records/{name}_synthetic.csv")
    assert (len(found.orders), found.orders.cost.sum()) == (rows, pytest.approx(total))
    assert [said in caution for caution in found.cautions] == ([True] if said else [])
    assert ("asset" in found.mapping) == (name not in ("flag_as_asset", "several_sections"))


def test_columns_by_year_need_something_to_say_that_they_are_money(cases, write):
    path = cases / "records/output_by_year_synthetic.csv"
    (doubt,) = el.read_work_orders(path, columns={"asset": "Turbine"}).cautions
    assert "hold money" in doubt and el.read_work_orders(path, columns=doubt.remedy.value).cautions == []
    assert el.read_work_orders(write("Repair costs\nUnit,2020,2021\nA,1,2\nB,3,4\n")).cautions == []


@pytest.mark.parametrize(
    ("done", "status", "counts"),
    [("CLOSE", code, False) for code in ("WAPPR", "APPR", "WSCH", "WPCOND", "CAN")]
    + [("CLOSE", code, True) for code in ("INPRG", "WMATL", "COMP", "HISTEDIT")]
    + [("TECO CNF", code, False) for code in ("MANC CRTD", "CRTD DLFL", "CLSD NCMP", "REL DLFL")]
    + [("TECO CNF", code, True) for code in ("DLFL TECO", "CANC REL PRC", "REL  PCNF", "REL GMPS DLFL")],
)
def test_maximos_and_saps_statuses(done, status, counts):
    found = el.read_work_orders(orders(Status=[status, done] * 6))
    assert (len(found.orders), len(found.cautions)) == ((12, 0) if counts else (6, 1))


@pytest.mark.parametrize(
    "column",
    [
        {"Outcome": ["Completed", "Cancelled"] * 6},
        {"Xq": ["PM", "CM", "CP"] * 4},
        {"Fremd": ["410.25", "88.10"] * 6},
    ],
)
def test_orders_columns_are_judged_by_their_cells(column):
    (doubt,) = el.read_work_orders(orders(**column)).cautions
    found = el.read_work_orders(orders(**column), **{doubt.remedy.parameter: doubt.remedy.value})
    assert next(iter(column)) in doubt and found.orders.cost.sum() != orders().Labour.sum()


def test_a_reason_for_repair_marks_accidents():
    found = el.read_work_orders(orders(**{"Reason for repair": ["Wear", "Accident", "Damage"] * 4}))
    for read in (found, el.read_work_orders(found.orders)):
        assert list(marked_as_accidents(read.orders)) == [False, True, True] * 4
    assert "cause" not in el.read_work_orders(orders(Fault=["Leak", "Damage"] * 6)).mapping


@pytest.mark.parametrize(
    ("name", "in_service", "retired", "years"),
    [
        ("decommissioned", 3, 9, (1992, 2003)),
        ("sap_status", 16, 0, (2015, 2015)),
        ("draft_and_cancelled", 6, 0, (2014, 2019)),
        ("before_1900", 12, 0, (1889, 2004)),
    ],
)
def test_registers(cases, name, in_service, retired, years):
    assets = el.read_register(cases / f"registers/{name}_synthetic.csv").assets
    assert (assets.retired.isna().sum(), assets.retired.notna().sum()) == (in_service, retired)
    assert (assets.in_service.min().year, assets.in_service.max().year) == years


def test_a_drive_is_no_class_an_end_of_life_is_a_plan_and_a_total_is_no_sale(cases):
    folder = cases / "registers"
    classes = el.read_register(folder / "drive_as_class_synthetic.csv").assets["class"]
    assert set(classes) == {"SEDAN", "CARGO VAN", "DUMP TRUCK"}
    planned = el.read_register(folder / "end_of_life_synthetic.csv").assets.replacement_year
    assert list(planned) == list(range(2019, 2029))
    sales = folder / "sales_total_row_synthetic.csv"
    assert el.fit_resale(sales).yearly_decline == el.fit_resale(pd.read_csv(sales)[:10]).yearly_decline


@pytest.mark.parametrize(
    ("heading", "meaning"),
    [("Decommissioning", "start"), ("isTemplate", "machine"), ("Discharge", "money"), ("Website", "site")],
)
def test_a_word_is_not_found_inside_another(heading, meaning):
    assert meaning not in meanings_of(heading)


@pytest.mark.parametrize(
    ("cells", "in_service"),
    [
        ((STARTS + pd.DateOffset(years=6)).where(np.arange(12) < 3), 9),
        (["Running", "Running", "Scrapped"] * 4, 8),
        ([1, 1, 4] * 4, 24),
    ],
)
def test_a_registers_columns_are_judged_by_their_cells(cells, in_service):
    (doubt,) = el.read_register(register(Xq=cells)).cautions
    assert (
        el.read_register(register(Xq=cells), columns=doubt.remedy.value).assets.retired.isna().sum()
        == in_service
    )
    assert el.read_register(register(Xq=cells), columns=dict.fromkeys(doubt.remedy.value, "")).cautions == []


def test_harmless_columns_raise_no_doubt():
    dates = dict.fromkeys(["Last PM", "Warranty end", "Inspected", "Changed on", "Meter date"], RECENT)
    labels = {"State": ["OH", "OK"] * 6, "Acquired from": ["Auction", "Dealer"] * 6, "Valid To": "31.12.9999"}
    numbers = dict.fromkeys(["Seats", "Condition", "Priority", "District"], [1, 1, 3] * 4)
    others = {"MPG": "21.25", "Book value": "900.50", "As of": "2025-01-01", "Notes": "old one sold in 2019"}
    assert el.read_register(register(**dates, **labels, **numbers, **others)).cautions == []


def test_maximos_register(write):
    statuses = ["OPERATING"] * 8 + ["LIMITEDUSE", "NOT READY", "BROKEN", "DECOMMISSIONED"]
    found = el.read_register(register(STATUS=statuses, STATUSDATE=RECENT))
    assert len(found.assets) == 10 and "NOT READY: V9" in found.cautions[1]
    assert len(el.read_register(register(Status=["Active", "Broken"] * 6)).assets) == 12


def test_a_register_with_dates_and_costs_is_not_taken_for_orders_nor_orders_for_one():
    with pytest.raises(el.InputError, match="is a register"):
        el.read_work_orders(register(STATUSDATE=RECENT, TOTALCOST=50.5))
    with pytest.raises(el.InputError, match="list of work orders. Give it to my_asset"):
        el.read_register(orders().drop(columns="Unit"))


def test_rows_that_are_all_too_short_stop(cases, write):
    with pytest.raises(el.InputError, match="5 cells under 8 headings"):
        el.read_register(cases / "registers/short_rows_synthetic.csv")
    for rest in ("Notes\n2020-01-15,1\n", "Vendor\n2020-01-14,0,Acme\n2020-01-15,1\n"):
        assert el.read_work_orders(write(f"Date,Cost,{rest}2020-01-16,2\n")).orders.cost.sum() == 3


def test_a_repeated_heading_can_be_chosen(write):
    path = write("Date,Cost,Cost\n2020-01-15,1,20\n2020-01-16,2,30\n")
    with pytest.raises(Doubt) as raised:
        el.read_work_orders(path)
    totals = [
        el.read_work_orders(path, columns=each.value).orders.cost.sum() for each in raised.value.choices
    ]
    assert totals == [3, 50]


def test_sections_are_chosen_as_sheets_are_and_groups_are_no_sections(write):
    path = write("[Parts]\nDate,Cost\n2020-01-15,1\n\n[Repairs]\nDate,Text,Amount\n2020-01-16,Belt,20\n")
    with pytest.raises(Doubt, match="several sections: Parts, Repairs"):
        el.read_work_orders(path)
    assert [el.read_work_orders(path, sheet=name).orders.cost.sum() for name in ("Parts", "Repairs")] == [
        1,
        20,
    ]
    pages = write("Date,Text,Cost\n2020-01-15,Belt,1\n\nDate,Text,Cost\n2020-01-16,Hose,2\n")
    assert el.read_work_orders(pages).orders.cost.sum() == 3
    groups = write("Date,Text,Cost\n2020-01-15,Belt,1\n\nVan,Ford,Parks\n2020-01-16,Hose,2\n")
    assert "and not 'line 4'" in el.read_work_orders(groups).cautions[0]


@pytest.mark.parametrize("cell", ["1899-12-30", "1900-01-01", "1900", "1753-01-01"])
def test_a_systems_day_zero_is_no_date(cell):
    table = pd.DataFrame({"Unit": list("ABC"), "Installed": ["1899-06-01", "1900-06-01", cell]})
    assert list(el.read_register(table).undated.asset) == ["C"]
