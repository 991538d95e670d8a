"""The drilling machine and the excavator, against their papers."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from econlife import workbook
from econlife.core.curve_families import lorentzian_cumulative
from econlife.papers.drilling.model import FACTORS, Machine
from econlife.papers.excavator.model import Excavator

MONTHS = np.arange(1, 241)
DRILL = Machine(
    6000,
    lorentzian_cumulative(MONTHS, 217.42, 112.37, 13.63),
    lorentzian_cumulative(MONTHS, 79.89, 109.2, 13.85),
    0.9,
    50,
    120,
    0.1,
)
DIGGER = Excavator(11, np.polynomial.Polynomial([0.174, 0.0642, -0.00645, 0.000196]), 35, 0.06)


def test_the_standard_criterion():
    assert (DRILL.standard.life, DRILL.standard.near_optimal) == (104, (96, 112))
    assert DRILL.standard.cost == pytest.approx(110.580, abs=5e-4)
    assert replace(DRILL, discount_rate=0).standard.life == 99


def test_equation_12_has_only_a_local_minimum():
    assert DRILL.ownership([0, 0, 0])[0, 119] == pytest.approx(11560.94, abs=0.005)
    # Resale stays at scrap after month 120. Were it to go on falling, the dip would be undercut a month
    # later.
    assert DRILL.printed_objective == {
        "dip": 115,
        "value": pytest.approx(4437.59, abs=0.005),
        "peak": 145,
        "undercut": 171,
    }
    assert replace(DRILL, scenario=(30, 0, 0)).printed_objective["dip"] is None


def test_the_papers_sensitivity():
    assert DRILL.paper.life == 115 and DRILL.lives([5, 6, 12], "paper") == 117
    assert [DRILL.steps(factor, "paper") for factor in FACTORS] == [
        [4, 11, 18, 25, 33, 41, 50],
        [14, 33],
        [6, 14, 22, 29, 35, 41, 47],
    ]
    regression = DRILL.regression("paper")
    assert list(regression.coefficients.values()) == pytest.approx([114.38, 0.1343, 0.0679, 0.1625], rel=1e-3)
    assert (round(regression.r2_adjusted, 3), regression.ranking) == (
        0.987,
        ["maintenance", "price", "operating"],
    )


def test_the_price_worth_paying_leaves_the_cost_unchanged():
    share = DRILL.worth([20]).share[0]
    assert share > 0
    assert replace(DRILL, scenario=(100 * share, 0, 20)).standard.cost == pytest.approx(DRILL.standard.cost)


@pytest.mark.parametrize(
    ("rate", "life", "g", "f"),
    [(4, 26, 1.05859, 27.5233), (6, 27, 1.17896, 20.8284), (8, 28, 1.30901, 17.6716)],
)
def test_excavator_table_1(rate, life, g, f):
    printed, ours = (
        pd.read_csv(workbook.data("bucket_wheel_excavator/table1.csv")),
        DIGGER.table([rate / 100]),
    )
    assert ours[ours.optimal][["life", "G", "F"]].values[0] == pytest.approx([life, g, f], abs=5e-5)
    np.testing.assert_allclose(ours[["G", "F"]], printed[[f"G_{rate}", f"F_{rate}"]], atol=0.005)
    np.testing.assert_allclose(DIGGER.costs(35)["maintenance"], printed.cost, atol=0.005)


@pytest.mark.parametrize(("age", "printed", "sound"), [(10, 19, 17), (20, 12, 7), (25, 10, 2), (30, 8, 0)])
def test_variant_b(age, printed, sound):
    assert (DIGGER.variant_b(age), DIGGER.in_service(age).periods_left) == (printed, sound)


def test_equations_10a_and_11():
    machine, a, t = replace(DIGGER, repairs=0.1, downtime=0.2, liquidation=2), 1 / 1.06, np.arange(1, 21)
    total = 11 + np.sum(a ** (t - 1) * (DIGGER.maintenance(t) + 0.3))
    assert machine.life_as_printed.curve[19] == pytest.approx((total - 2 * a**19) / np.sum(a ** (t - 1)))
    assert machine.life.curve[19] == pytest.approx((total - 2 * a**20) / np.sum(a ** (t - 1)))


def test_a_machine_in_service_is_kept_to_its_economic_life_after_tax_too():
    machine = replace(DIGGER, tax_rate=0.3, liquidation=1, inflation=0.02)
    assert machine.in_service(5).periods_left == machine.life.life - 5
