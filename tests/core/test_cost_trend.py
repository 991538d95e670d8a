"""Which trend a table gets, and how far past the table it is trusted."""

import numpy as np
import pandas as pd
import pytest

from econlife.core.cost_by_age import CostByAge
from econlife.core.cost_trend import _score, fault_past_data, held, suitable_trend
from econlife.core.fitting import fit_curve

AGE = np.arange(1.0, 21)


@pytest.mark.parametrize(
    ("family", "cost", "fault"),
    [
        ("power", AGE**4.8, ""),
        ("power", AGE**5.2, "runs away"),
        ("linear", 1000 - 3 * AGE, ""),
        ("linear", 1000 - 8 * AGE, "falls away"),
    ],
)
def test_a_curve_may_sag_a_little_and_may_rise_as_the_fifth_power(family, cost, fault):
    assert fault_past_data(fit_curve(AGE, cost, family)) == fault


def test_past_the_table_a_runaway_is_held_to_that_power():
    curve = held(fit_curve(AGE, np.exp(AGE / 2), "exponential"))
    assert curve(np.array([10, 40])) == pytest.approx([np.exp(5), np.exp(10) * 2**5], rel=1e-3)


def test_the_score_is_the_corrected_bic():
    cost = 50 + 10 * AGE + np.random.default_rng(0).normal(0, 5, 20)
    fit = fit_curve(AGE, cost, "linear")
    size_of_cost = np.polyval(np.polyfit(AGE, cost, 2), AGE) / cost.mean()
    error = np.mean(fit.residuals**2 / size_of_cost)
    assert _score(fit) == pytest.approx(20 * np.log(error) + 2 * np.log(20) + 12 / 17)


def test_the_preferred_family_stays_only_if_it_suits():
    noise = np.random.default_rng(0).normal(0, 3, 20)
    cubic = 200 + 60 * AGE - 6 * AGE**2 + 0.2 * AGE**3 + noise
    fit, fault = suitable_trend(AGE, cubic, "cubic", "squares")
    assert (fit.family, fault) == ("cubic", "")
    assert suitable_trend(AGE, cubic, "linear", "squares")[1] == "fits less well"


def test_a_part_that_has_become_small_does_not_decide():
    table = pd.DataFrame({"year": AGE, "maintenance": 10 * AGE, "operating": 420 - 21 * AGE})
    table["downtime"] = 40 - 2 * AGE
    fits = {part: fit_curve(AGE, table[part], "linear") for part in table.columns[1:]}
    assert CostByAge(table, fits, {}).deciding_fits == [fits["maintenance"], fits["operating"]]
