from itertools import product

import numpy as np
import pandas as pd
import pytest

from econlife import InputError, economic_life, keep_or_replace, keep_or_replace_batch, workbook
from econlife.papers.keep_replace.break_even import break_evens

BELT = {
    "price": 9500,
    "horizon": 5,
    "max_age": 5,
    "start_age": 1,
    "revenue": [1820000, 1456000, 1164800, 931840, 745472, 596378],
    "cost": [182000, 236600, 307580, 399854, 519810, 675753],
    "salvage": [None, 2750, 2475, 2228, 2005, 1804],
}
_ages = pd.read_csv(workbook.data("packing_machine/ages.csv"))
PACKER = {
    "price": 8_608_000,
    "horizon": 10,
    "revenue": _ages.revenue,
    "cost": _ages.cost,
    "salvage": _ages.salvage,
}
TAHA = {
    "price": 100,
    "start_age": 3,
    "horizon": 4,
    "max_age": 6,
    "revenue": [20, 19, 18.5, 17.2, 15.5, 14, 12.2],
    "cost": [0.2, 0.6, 1.2, 1.5, 1.7, 1.8, 2.2],
    "salvage": [None, 80, 60, 50, 30, 10, 5],
}

# The papers' tables by stage, as keep and replace from age 1, with their slips corrected.
BELT_TABLE = {
    5: ([1221875, 859448, 533991, 227466, np.nan], [1634000, 1633725, 1633478, 1633255, 1633054]),
    4: ([2853125, 2490698, 2165241, 1858716], [3265250, 3264975, 3264728, 3264505]),
    3: ([4484375, 4121948, 3796491], [4896500, 4896225, 4895978]),
    2: ([6115625, 5753198], [6527750, 6527475]),
    1: ([7746875], [8159000]),
}
PACKER_TABLE = {
    10: (
        [9835720, 9333284, 8829269, 7931142, 7148127, 6520215, 5894093, 5104079, 4265567, 614000],
        [9837200, 9428320, 9039884, 8670869, 7969742, 7338727, 6770815, 6259693, 5569679, 4983167],
    ),
    9: (
        [11495320, 10992884, 10488869, 9590742, 8807727, 8179815, 7553693, 6763679, 5925167],
        [11496800, 11087920, 10699484, 10330469, 9629342, 8998327, 8430415, 7919293, 7229279],
    ),
    8: (
        [13154920, 12652484, 12148469, 11250342, 10467327, 9839415, 9213293, 8423279],
        [13156400, 12747520, 12359084, 11990069, 11288942, 10657927, 10090015, 9578893],
    ),
    7: (
        [14814520, 14312084, 13808069, 12909942, 12126927, 11499015, 10872893],
        [14816000, 14407120, 14018684, 13649669, 12948542, 12317527, 11749615],
    ),
    6: (
        [16474120, 15971684, 15467669, 14569542, 13786527, 13158615],
        [16475600, 16066720, 15678284, 15309269, 14608142, 13977127],
    ),
    5: (
        [18133720, 17631284, 17127269, 16229142, 15446127],
        [18135200, 17726320, 17337884, 16968869, 16267742],
    ),
    4: ([19793320, 19290884, 18786869, 17888742], [19794800, 19385920, 18997484, 18628469]),
    3: ([21452920, 20950484, 20446469], [21454400, 21045520, 20657084]),
    2: ([23112520, 22610084], [23114000, 22705120]),
    1: ([24772120], [24773600]),
}


def cells(table):
    return [
        [stage, age, k, r, r]
        for stage in sorted(table)
        for age, (k, r) in enumerate(zip(*table[stage], strict=True), 1)
    ]


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        (BELT, cells(BELT_TABLE)),
        (PACKER | {"start_age": 1}, cells(PACKER_TABLE)),
        (
            PACKER,
            [[1, 0, 25204000, 16596000, 25204000], *(row for row in cells(PACKER_TABLE) if row[1] < row[0])],
        ),
    ],
)
def test_every_cell_of_the_papers_tables(case, expected):
    stages = keep_or_replace(**case).stages
    np.testing.assert_array_equal(stages[["stage", "age", "keep", "replace", "best"]], expected)
    assert list(stages.decision) == ["K" if age == 0 else "R" for age in stages.age]


@pytest.mark.parametrize(
    ("case", "value", "policy", "ties"),
    [
        (BELT | {"start_age": 2}, 8_158_725, "RRRRR", 1),
        (BELT | {"cost": np.multiply(BELT["cost"], 2)}, 7_249_000, "RRRRR", 1),
        (BELT | {"sell_at_end": False}, 8_156_250, "RRRRR", 1),
        (PACKER | {"charge_first_purchase": True}, 16_596_000, "KRRRRRRRRR", 1),
        (PACKER | {"installation_cost": 1480}, 25_190_680, "KKRKRKRKRK", 89),
        (PACKER | {"installation_cost": 5000}, 25_176_600, "KKRKRKRKRK", 1),
        (PACKER | {"installation_cost": 250_000}, 24_258_008, "KKKRKKRKRK", 6),
        (TAHA, 55.3, "RKKR", 2),
        (TAHA | {"discount_rate": 0.1}, 36.470303, "KKKR", 1),
    ],
)
def test_published_answers(case, value, policy, ties):
    plan = keep_or_replace(**case)
    assert (plan.value, plan.policy, plan.policy_count) == (pytest.approx(value, abs=1e-6), policy, ties)


def test_transitions_start_ages_and_economic_age():
    assert keep_or_replace(**TAHA).policies == ["RKKR", "RRKK"]
    plan = keep_or_replace(**PACKER)
    assert plan.transitions == "0K1R1R1R1R1R1R1R1R1R1S"
    assert plan.by_start_age.value[1] == 24_773_600
    assert keep_or_replace(**BELT).economic_age.life == 1


def brute_force(
    price, cost, revenue, salvage, horizon, start_age, max_age, discount_rate, installation_cost, sell_at_end
):
    values = {}
    for policy in product("KR", repeat=horizon):
        age, total = start_age, 0
        for year, letter in enumerate(policy):
            if letter == "R":
                total += (salvage[age] - price[year] - installation_cost) / (1 + discount_rate) ** year
                age = 0
            elif age >= min(max_age, len(cost)):
                break
            total += (revenue[age] - cost[age]) / (1 + discount_rate) ** year
            age += 1
        else:
            values["".join(policy)] = total + sell_at_end * salvage[age] / (1 + discount_rate) ** horizon
    return values


def random_case(rng, ages=None, horizon=None):
    ages, horizon = ages or int(rng.integers(1, 7)), horizon or int(rng.integers(1, 8))
    return {
        "price": rng.integers(3, 7, horizon),
        "cost": rng.integers(0, 5, ages),
        "revenue": rng.integers(0, 4, ages),
        "salvage": rng.integers(0, 4, ages + 1),
        "horizon": horizon,
        "start_age": int(rng.integers(ages + 1)),
        "max_age": int(rng.integers(1, 9)),
        "discount_rate": rng.choice([0, 0, 0.1]),
        "installation_cost": int(rng.integers(2)),
        "sell_at_end": bool(rng.integers(2)),
    }


def test_against_brute_force():
    rng = np.random.default_rng(1)
    for _ in range(300):
        case = random_case(rng)
        plan, values = keep_or_replace(**case), brute_force(**case)
        best = max(values.values())
        assert plan.value == pytest.approx(best)
        assert plan.policies == [policy for policy, value in values.items() if value > best - 1e-9]
        assert plan.policy_count == len(plan.policies)
        assert plan.value_of(max(values)) == pytest.approx(values[max(values)])


@pytest.mark.parametrize("decisions", [False, True])
def test_a_batch_agrees_with_brute_force_across_chunks(monkeypatch, decisions):
    monkeypatch.setattr("econlife.core.arrays.CHUNK_CELLS", 20)
    rng = np.random.default_rng(2)
    cases = [
        random_case(rng, 5, 6) | {"sell_at_end": True, "horizon": int(rng.integers(4, 7))} for _ in range(61)
    ]
    stacked = {name: np.array([case[name] for case in cases]) for name in cases[0]}
    batch = keep_or_replace_batch(**stacked | {"sell_at_end": True}, decisions=decisions)
    for row, case in enumerate(cases):
        values = brute_force(**case)
        assert batch.value[row] == pytest.approx(max(values.values()))
        if decisions:
            policy = "".join("KR"[int(flag)] for flag in batch.replaced[row, : case["horizon"]])
            assert values[policy] == pytest.approx(batch.value[row])


def test_astronomical_ties_are_counted_exactly_and_listed_to_a_limit():
    plan = keep_or_replace(price=0, cost=np.zeros(201), salvage=0, horizon=200, max_policies=5)
    assert (plan.policy_count, len(plan.policies)) == (2**200, 5)
    assert keep_or_replace(**PACKER, tolerance=1500).policy_count > 1


def test_break_evens_are_where_brute_force_changes_its_mind():
    assert break_evens(keep_or_replace(**PACKER))["installation_cost"].high == pytest.approx(1480)
    rng, checked = np.random.default_rng(3), 0
    for _ in range(40):
        case = random_case(rng)
        case["cost"] = case["cost"] + rng.random(len(case["cost"]))
        plan = keep_or_replace(**case)
        for name, limit in break_evens(plan).items():
            for edge, outward in ((limit.low, -1e-4), (limit.high, 1e-4)):
                for x, holds in ((edge, True), (edge + outward, False)) if edge is not None else ():
                    change = {
                        "price": {"price": case["price"] * x / case["price"][0]},
                        "cost_factor": {"cost": case["cost"] * x},
                    }
                    values = brute_force(**case | change.get(name, {name: x}))
                    assert (values[plan.policy] > max(values.values()) - 1e-8) == holds
                    checked += 1
    assert checked > 100


def test_a_long_horizon_settles_on_the_economic_life():
    cost, salvage = 100 + 12 * np.arange(30.0) ** 1.5, 5000 * 0.7 ** np.arange(31)
    life = economic_life(price=5000, cost=cost, salvage=salvage[1:], discount_rate=0.08, timing="start")
    plan = keep_or_replace(
        price=5000,
        cost=cost,
        salvage=[None, *salvage[1:]],
        horizon=400,
        discount_rate=0.08,
        charge_first_purchase=True,
    )
    assert plan.policy.index("R") == life.life
    assert -plan.value == pytest.approx(life.cost * 1.08 / 0.08)


def test_what_is_assumed_is_said():
    assert any("age 11" in note for note in keep_or_replace(**PACKER, start_age=1).notes)
    assert keep_or_replace(**BELT).notes == []
    assert (
        "meets that edge" in keep_or_replace(price=1000, cost=[1, 2], salvage=[0, 0, 0], horizon=5).notes[0]
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"salvage": [None, 80, None, 50, 30, 10, 5]}, "age 2 is missing"),
        ({"salvage": [None, 80, 60, 50]}, "age 4 is missing"),
        ({"start_age": 9}, "past the table"),
        ({"discount_rate": 10}, "write 0.1"),
        ({"horizon": 10**9}, "horizon must be between"),
        ({"horizon": 2.5}, "whole number"),
        ({"price": [1, 2]}, "price covers 2 years"),
        ({"price": -1}, "price must be at least 0"),
        ({"cost": [1, "2"]}, "numbers only"),
        ({"cost": [1, np.nan, 1, 1, 1, 1, 1]}, r"cost\[1\] is missing"),
        ({"revenue": [1, 2]}, "revenue has 2 ages"),
        ({"sell_at_end": "false"}, "True or False"),
        ({"charge_first_purchase": True}, "start_age 0"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(InputError, match=message):
        keep_or_replace(**TAHA | change)


def test_margins_start_ages_and_notes_on_a_table_worked_by_hand():
    plan = keep_or_replace(price=100, cost=[10, 30, 90], salvage=[None, 50, 40], horizon=1, start_age=1)
    # Keeping: -30 + 40. Replacing: 50 - 100 - 10 + 50.
    assert plan.decisions.margin[0] == 20
    assert list(plan.by_start_age.start_age) == [0, 1, 2]
    assert (plan.economic_age.life, plan.economic_age.cost) == (2, 50)
    longer = keep_or_replace(price=100, cost=[10, 30, 90], salvage=[None, 50, 40], horizon=5)
    assert "costs end at age 2, so a machine is replaced at age 3" in longer.notes[0]
    batch = keep_or_replace_batch(price=100, cost=[10, 30, 90], salvage=40, horizon=2, start_age=1)
    assert "costs end at age 2" in batch.notes[0]


def test_a_start_age_is_listed_only_where_the_table_reaches_its_horizon():
    salvage = [None, 50, 40, 30, None, None]
    plan = keep_or_replace(price=100, cost=[10, 20, 30, 40, 50, 60], salvage=salvage, horizon=2)
    assert list(plan.by_start_age.start_age) == [0, 1]
    with pytest.raises(InputError, match="salvage value at age 4 is missing"):
        keep_or_replace(price=100, cost=[10, 20, 30, 40, 50, 60], salvage=salvage, horizon=2, start_age=2)
