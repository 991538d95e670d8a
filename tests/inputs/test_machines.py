"""What is one machine: parts, sites and rows that stand for several."""

import numpy as np
import pandas as pd
import pytest

import econlife as el


def orders_of(ids, **more):
    days = pd.date_range("2020-01-15", periods=len(ids), freq="20D")
    return pd.DataFrame({"Date": days, "Asset": ids, "Cost": np.arange(len(ids)) + 100.0} | more)


def spent(found):
    return found.orders.groupby("asset").cost.sum().to_dict()


def remedied(read, source, caution):
    return read(source, **{caution.remedy.parameter: caution.remedy.value})


def test_parts_roll_up_as_the_sort_field_confirms(cases):
    path = cases / "records/sub_locations_synthetic.csv"
    found = el.read_work_orders(path)
    first, second = pd.read_csv(path).groupby("Sort field")["Total act.costs"].sum()
    assert spent(found) == {"SITE-LD01": 45_457, "SITE-LD02": second} and first == 45_457
    apart = remedied(el.read_work_orders, path, *found.cautions)
    assert len(spent(apart)) == 8 and spent(apart)["SITE-LD01"] == 10_912 and apart.cautions == []
    assert spent(el.read_work_orders(apart.orders)) == spent(apart)


@pytest.mark.parametrize(
    ("ids", "machines", "kinds"),
    [
        ("T1 T10 T100 T1A", "T1 T10 T100 T1A", ""),
        ("TRU-01 TRU-02 P-1-A P-1-B P-2-A P-2-B", "TRU-01 TRU-02 P-1-A P-1-B P-2-A P-2-B", ""),
        ("T1 T1.2 T1/ENG T1/ENG/01 T10", "T1 T10", "parts_rolled_up"),
        ("LOADER LOADER-ENG LOADER-CAB", "LOADER", "parts_rolled_up"),
        ("G1 G1-ENG G2-ENG G2-CAB", "G1 G2", "parts_rolled_up"),
        ("SITE SITE-G1 SITE-G2", "SITE SITE-G1 SITE-G2", "perhaps_parts"),
        ("10 10-G1 10-G1-ENG 10-G2", "10 10-G1 10-G2", "parts_rolled_up perhaps_parts"),
        ("07 07-12 08-01 09-04", "07 07-12 08-01 09-04", "perhaps_parts"),
        ("G1-ENG G1-CAB G2-ENG G2-CAB", "G1-ENG G1-CAB G2-ENG G2-CAB", "perhaps_parts"),
    ],
)
def test_which_ids_are_parts(ids, machines, kinds):
    found = el.read_work_orders(orders_of(ids.split() * 2))
    assert set(spent(found)) == set(machines.split())
    assert [caution.kind for caution in found.cautions] == kinds.split()


def test_parts_of_machines_that_are_never_named_alone_roll_up_on_request():
    table = orders_of(["G1-ENG", "G1-CAB", "G2-ENG", "G2-CAB"])
    found = remedied(el.read_work_orders, table, *el.read_work_orders(table).cautions)
    assert spent(found) == {"G1": 201, "G2": 205} and found.cautions == []


@pytest.mark.parametrize("seed", range(5))
def test_any_machines_get_back_their_parts_costs(seed):
    random = np.random.default_rng(seed)
    machines = random.choice([f"MINE-GR{number}" for number in (1, 2, 10, 11, 100)], 200)
    parts = random.choice(["", "-ENG", "-ENG-01", "-HYD", "-CAB"], 200)
    table = orders_of(np.char.add(machines, parts))
    assert spent(el.read_work_orders(table)) == table.Cost.groupby(machines).sum().to_dict()


def test_one_id_at_two_sites_at_once_is_two_machines(cases):
    path = cases / "records/two_sites_synthetic.csv"
    found = el.read_work_orders(path)
    assert sorted(spent(found)) == ["11430 (BEDFORD)", "11430 (NASHUA)"]
    assert sorted(spent(found).values()) == pytest.approx([118_056.54, 118_579.86])
    assert list(spent(remedied(el.read_work_orders, path, *found.cautions))) == ["11430"]


def test_a_machine_that_moves_is_one():
    found = el.read_work_orders(orders_of(["T1"] * 30, SITEID=["A"] * 10 + ["B"] * 10 + ["A"] * 10))
    assert list(spent(found)) == ["T1"] and found.cautions == [] and "moved" in found.notes[-1]


def test_a_sites_letter_case_makes_no_second_machine():
    assert list(spent(el.read_work_orders(orders_of(["T1"] * 20, Site=["North", "NORTH"] * 10)))) == ["T1"]


def test_depots_are_a_doubt_and_workshops_are_none():
    places = ["North", "South"] * 10
    assert el.read_work_orders(orders_of(["T1"] * 20, Garage=places)).cautions == []
    table = orders_of(["T1"] * 20, Depot=places)
    found = el.read_work_orders(table)
    assert list(spent(found)) == ["T1"]
    assert list(spent(remedied(el.read_work_orders, table, *found.cautions))) == ["T1 (North)", "T1 (South)"]


def test_a_register_and_its_orders_name_two_sites_machines_alike():
    register = pd.DataFrame({"Asset": ["7", "7", "8"], "Site": list("ABA"), "Installed": "2015-03-01"})
    orders = orders_of(["7"] * 20 + ["8"], Site=["A", "B"] * 10 + ["A"])
    assert list(el.read_register(register).assets.asset) == list(spent(el.read_work_orders(orders)))
    assert len(el.read_register(register, columns={"site": ""}).assets) == 2


def test_a_part_in_a_register_is_added_and_a_successor_is_not():
    register = pd.DataFrame(
        {
            "Unit": ["T1", "T1-PLOW", "T2", "T2-2"],
            "In service": ["2015-01-01"] * 3 + ["2021-01-01"],
            "Retired": ["", "", "2020-12-01", ""],
            "Price": [100_000, 8000, 80_000, 99_000],
        }
    )
    found = el.read_register(register)
    assert found.assets.set_index("asset").price.to_dict() == {"T1": 108_000, "T2": 80_000, "T2-2": 99_000}
    assert len(remedied(el.read_register, register, *found.cautions).assets) == 4


def test_a_row_stands_for_its_quantity(cases):
    path = cases / "registers/quantity_synthetic.csv"
    plan = el.plan_fleet(path, usual_life=10, price=25_000)
    assert len(plan.machines) == 28 and any("28 machines" in caution for caution in plan.cautions)
    found = el.read_register(path)
    assert found.assets.price.sum() == 700_000 and found.assets.asset.is_unique
    assert len(el.read_register(found.assets).assets) == 28
    assert len(remedied(el.read_register, path, *found.cautions).assets) == 10


def test_the_orders_of_a_row_are_shared_among_its_machines():
    register = pd.DataFrame({"Unit": ["A", "B"], "Purchased": 2020, "Qty": [1, 4], "Unit price": 5000})
    dates = pd.date_range("2020-08-01", periods=30, freq="MS")
    orders = pd.concat([pd.DataFrame({"asset": name, "date": dates, "cost": 100.0}) for name in "Ab"])
    assert el.fleet_costs(register, orders).table.spend.tolist() == [3000, 750, 750, 750, 750]


@pytest.mark.parametrize("prices", [[5000, 20_000, 10_000], [5000, 5000, 5000]])
def test_the_cells_tell_whether_a_price_is_for_one_machine_or_the_row(prices):
    columns = {"Unit": list("ABC"), "Purchased": 2015, "Qty": [1, 4, 2], "Purchase cost": prices}
    assets = el.read_register(pd.DataFrame(columns | {"Last year cost": [10, 40, 20]})).assets
    assert list(assets.price) == [5000] * 7 and list(assets.last_year_cost) == [10] * 7
