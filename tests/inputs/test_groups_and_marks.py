"""Titles over groups of rows, marks on orders, and ids that a register settles."""

import io

import numpy as np
import pandas as pd
import pytest

import econlife as el
from econlife.errors import Doubt, InputError
from econlife.inputs.orders.accidents import marked_as_accidents
from econlife.inputs.orders.span import span_of

HEADER = "Order,Date,Total cost\n"


def read(text, **settings):
    return el.read_work_orders(io.StringIO(text), **settings)


def block(number):
    return "".join(f"{number}0{month},2020-0{month}-15,{number}00.50\n" for month in (1, 2))


def spent(found):
    return found.orders.groupby("asset").cost.sum().to_dict()


def orders(**more):
    days = pd.date_range("2020-01-15", periods=24, freq="20D")
    return pd.DataFrame({"Date": days, "Asset": "T1", "Cost": np.arange(24) + 100.0} | more)


@pytest.mark.parametrize("repeats_header", [True, False])
@pytest.mark.parametrize("title", ["Vehicle: V{}", "Vehicle V{},,", "Unit no:,V{},", "Asset: V{} Ford van,,"])
def test_titles_name_the_machines(title, repeats_header):
    groups = [f"\n{title.format(n)}\n{HEADER * repeats_header}{block(n)}" for n in (1, 2, 3)]
    found = read(HEADER * (not repeats_header) + "".join(groups))
    assert spent(found) == {"V1": 201, "V2": 401, "V3": 601} and found.cautions == []


@pytest.mark.parametrize("titles", [["Big Red", "Old Blue"], ["V1", "V2"], ["EX-01", "EX-02"]])
def test_other_titles_stop_with_remedies_that_work(titles):
    text = "".join(f"{title}\n{HEADER}{block(n)}" for n, title in enumerate(titles, 1))
    with pytest.raises(Doubt) as raised:
        read(text)
    apart, together = (spent(read(text, columns=choice.value)) for choice in raised.value.choices)
    assert apart == dict(zip(titles, [201, 401], strict=True)) and list(together.values()) == [602]


def test_page_headings_and_damaged_rows_are_not_titles():
    assert len(spent(read("".join(f"Costs, page {n}\n{HEADER}{block(n)}" for n in (1, 2))))) == 1
    with pytest.raises(InputError, match="line 5"):
        read(f"Costs\n{HEADER}{block(1)}WO77\n{block(2)}")


@pytest.mark.parametrize("title", ["\nDISPOSED VEHICLES\n{}", ",,\nDISPOSED VEHICLES,,\n{}", "SOLD,,\n"])
def test_machines_under_a_title_of_disposal_are_gone(title):
    header = "Asset No,Purchase Date,Replacement Cost\n"
    text = f"{header}V1,2015-03-14,30000\n{title.format(header)}V2,2012-01-19,30000\nV3,2011-01-19,30000\n"
    found = el.read_register(io.StringIO(text))
    (caution,) = found.cautions
    assert list(found.assets.asset) == ["V1"] and "V2" in caution and "V3" in caution
    assert len(el.read_register(io.StringIO(text), columns=caution.remedy.value).assets) == 3


@pytest.mark.parametrize(("status", "counted"), [("Scheduled", 18), ("Planned", 18), ("ZQ", 24)])
def test_later_orders_that_are_not_done_do_not_move_today(status, counted):
    table = orders(Status=["COMP"] * 18 + [status] * 6)
    found = el.read_work_orders(table).orders
    assert len(found) == counted and span_of(found).end == table.Date[17]


@pytest.mark.parametrize(("cents", "note"), [(".50", ""), (".50", "oil"), ("", "")])
def test_a_number_cut_at_its_comma_stops(cents, note):
    rows = "".join(f"2020-0{month}-15,{month}00{cents},{note}\n" for month in range(1, 9))
    with pytest.raises(InputError, match=r"line 10.*put quotes"):
        read(f"Date,Cost,Notes\n{rows}2020-09-15,12,450{cents}\n")
    assert read(f'Date,Cost,Notes\n{rows}2020-09-15,"12,450",\n').orders.cost.max() == 12_450


def test_whole_costs_beside_codes_of_three_digits_are_ordinary():
    assert read("Date,Cost,Dept\n2020-01-15,12,450\n2020-02-15,30,450\n").orders.cost.sum() == 42


@pytest.mark.parametrize(
    ("heading", "yes", "no"),
    [
        ("Accident", "Y", "N"),
        ("IsAccident", "1", "0"),
        ("Work type", "ACC", "CM"),
        ("Reason", "Accident", "Non-accident"),
        ("Description", "RTA - front end", "Engine rebuild, not accident related"),
        ("Description", "No lights after accident", "Wear, not due to an accident"),
    ],
)
def test_accidents_are_told_from_their_denials(heading, yes, no):
    found = el.read_work_orders(orders(**{heading: [yes, no, no] * 8})).orders
    assert list(marked_as_accidents(found)) == [True, False, False] * 8
    assert list(marked_as_accidents(el.read_work_orders(found).orders)) == [True, False, False] * 8


def test_a_named_cause_is_used_or_said_to_change_nothing():
    table = orders(Mishap=["Y", "N"] * 12, Why="wear")
    assert marked_as_accidents(el.read_work_orders(table, columns={"cause": "Mishap"}).orders).sum() == 12
    assert "changes nothing" in el.read_work_orders(table, columns={"cause": "Why"}).cautions[0]


@pytest.mark.parametrize("heading", ["Recharged to insurer", "Warranty claim"])
def test_orders_that_others_may_have_paid_are_a_doubt(heading):
    table = orders(**{heading: ["Yes", "No", "No"] * 8})
    (caution,) = el.read_work_orders(table).cautions
    assert len(el.read_work_orders(table, drop_rows=caution.remedy.value).orders) == 16


@pytest.mark.parametrize(
    ("ids", "more", "spend"),
    [
        (["T1", "T2"], {"Site": ["A", "A", "B", "B"] * 6}, [1200, 1200]),
        (["T1", "T1-2"], {}, [1200, 1200]),
        (["T1", "T1-2"], {"Asset": ["T1", "T1-2", "T1-2-ENG"] * 8}, [800, 1600]),
    ],
)
def test_orders_follow_the_register(ids, more, spend):
    register = pd.DataFrame({"Unit": ids, "In service": "2020-01-01", "Replacement cost": 50_000})
    costs = el.fleet_costs(register, orders(**{"Asset": ids * 12, "Cost": 100.0} | more))
    assert list(costs.table.spend) == spend and list(costs.table.price) == [50_000] * 2
    assert "split_by_site" not in [caution.kind for caution in costs.cautions]


def test_an_id_at_two_sites_is_offered_at_each():
    with pytest.raises(InputError, match=r"'T1 \(A\)' or 'T1 \(B\)'"):
        el.assess_asset(orders(Site=["A", "B"] * 12), asset="T1", price=1000)


def test_a_row_for_no_machines_is_named():
    register = pd.DataFrame({"Unit": ["A1", "B1"], "Purchased": 2020, "Qty": [2, 0], "Unit price": 5000})
    assert any("B1 (line" in caution for caution in el.read_register(register).cautions)


def test_a_chosen_section_says_what_is_lost():
    text = f"{HEADER}{block(1)}\nOrder,Total cost,Date\n7,50,2021-01-15\n8,60,2021-02-15\n"
    assert "leaves out 2 of the rows" in read(text, sheet="line 1").cautions[0]


def test_day_zero_is_called_a_placeholder():
    with pytest.raises(InputError, match="placeholder"):
        read(f"{HEADER}{block(1)}7,1900-01-01,50\n")
