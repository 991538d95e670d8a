from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from econlife import InputError, ahp_weights, concordance, entropy_weights
from econlife.core.weights import churchman_ackoff, experts_needed
from econlife.inputs.criteria.case_file import read_case
from econlife.papers.multicriteria.criteria import build_study, obsolescence
from econlife.papers.multicriteria.formula import parse_formula
from econlife.papers.multicriteria.indicator import integral_indicator

CENTRIFUGE, TURBINE = (build_study(read_case(name)) for name in ("centrifuge", "turbine"))
CASE = """version = 1
name = "Press"
interval = [1, 15]
[weights]
{weights}
[criteria.cost]
goal = "minimise"
formula = "10*t"
capital_recovery = {{ price = 200, rate = 0 }}
[criteria.wear]
goal = "minimise"
{wear}
"""


@pytest.fixture
def case(write):
    def build(weights='method = "given"\nvalues = { cost = 3, wear = 1 }', wear='formula = "t^2"', sheet=""):
        write(sheet, "sheet.csv")
        return build_study(read_case(write(CASE.format(weights=weights, wear=wear), "case.toml")))

    return build


def test_the_papers_panel():
    assert (experts_needed(0.01, 0.1, k=6.6564), experts_needed(0.01, 0.1, 0.95)) == pytest.approx(
        (6.59, 3.803), abs=0.001
    )
    assert list(CENTRIFUGE.weights.values()) == pytest.approx([0.3786, 0.2857, 0.2357, 0.1], abs=5e-5)
    assert list(TURBINE.weights.values()) == pytest.approx([0.4953, 0.3738, 0.1308], abs=5e-5)
    found = concordance(CENTRIFUGE.ranks)
    assert (found.w_uncorrected, found.w, found.chi_squared, found.p_value) == pytest.approx(
        (0.8102, 0.8340, 17.515, 0.00055), rel=1e-2
    )
    assert (round(found.w_uncorrected, 4), round(found.w, 4), found.most_dissenting) == (0.8102, 0.834, 2)


def test_concordance_against_siegel_and_friedman():
    found = concordance([[5, 6, 7, 1, 2, 4, 3, 8], [1, 7, 6, 2, 3, 5, 4, 8], [4, 5, 1, 3, 2, 7, 6, 8]])
    assert (found.w, found.p_value) == pytest.approx((0.6560847, 0.05528), abs=5e-6)
    for seed in range(20):
        scores = np.random.default_rng(seed).integers(4, size=(6, 5))
        assert concordance(scores).p_value == pytest.approx(stats.friedmanchisquare(*scores.T).pvalue)


def test_entropy_ahp_and_churchman_ackoff():
    rows = [[30, 30, 38, 29], [19, 54, 86, 29], [19, 15, 85, 28.9], [68, 70, 60, 29]]
    assert entropy_weights(rows).weights == pytest.approx([0.4630, 0.3992, 0.1378, 0], abs=5e-5)
    true = np.array([0.4, 0.3, 0.15, 0.1, 0.05])
    matrix = true[:, None] / true
    assert (
        ahp_weights(matrix).weights == pytest.approx(true) and ahp_weights(matrix).most_inconsistent is None
    )
    matrix[1, 3], matrix[3, 1] = 1 / 5, 5
    assert ahp_weights(matrix).most_inconsistent == (1, 3)
    # For three criteria the eigenvalue is 1 + q + 1/q, where q is the cube root of a13 / (a12 a23).
    q = (5 / 9) ** (1 / 3)
    assert ahp_weights([[1, 3, 5], [1 / 3, 1, 3], [1 / 5, 1 / 3, 1]]).consistency_ratio == pytest.approx(
        (q + 1 / q - 2) / 2 / 0.58
    )
    with pytest.raises(InputError, match="row 1, column 2"):
        ahp_weights([[1, 3], [3, 1]])
    w = churchman_ackoff(
        {"a": 100, "b": 80, "c": 50, "d": 30}, [("a", ">", ["b", "c"]), ("b", "<", ["c", "d"])]
    )
    assert (
        w["a"] > w["b"] + w["c"]
        and w["c"] <= w["b"] < w["c"] + w["d"]
        and sum(w.values()) == pytest.approx(1)
    )
    with pytest.raises(InputError, match="contradict"):
        churchman_ackoff({"a": 3, "b": 2, "c": 1}, [("a", ">", ["b", "c"]), ("a", "<", ["b"])])


def test_the_papers_machines():
    found = integral_indicator(CENTRIFUGE)
    assert (found.life, found.value) == (pytest.approx(8.162, abs=5e-4), pytest.approx(0.13049, abs=1e-5))
    assert integral_indicator(CENTRIFUGE, computed_points=True).life == pytest.approx(8.174, abs=1e-3)
    assert integral_indicator(TURBINE).life == pytest.approx(6.846, abs=1e-3)
    turbine = integral_indicator(
        TURBINE, {"cost": 0.4954, "efficacy": 0.3738, "obsolescence": 0.1308}
    )  # as printed
    assert (turbine.life, turbine.value) == (pytest.approx(6.846, abs=5e-4), pytest.approx(0.43327, abs=5e-5))
    assert turbine.product is None
    for indicator in (found, found.product):
        assert indicator.life == pytest.approx(
            optimize.minimize_scalar(indicator.at, bounds=(2, 15)).x, abs=1e-3
        )


def test_robustness_agrees_with_solving_each_variation():
    found = integral_indicator(CENTRIFUGE)
    without_third = integral_indicator(CENTRIFUGE, CENTRIFUGE.ranks.drop("3").sum().to_dict())
    assert found.without_each_expert()["3"] == pytest.approx(without_third.life, abs=0.005)
    assert found.by_weight(np.array([1.0])).cost.item() == pytest.approx(found.cost_alone.life, abs=0.005)
    draws = found.resampled(0)
    assert draws.min() < found.life < draws.max() and (draws == found.resampled(0)).all()
    assert integral_indicator(CENTRIFUGE, include={"quality": False}).weights == pytest.approx(
        TURBINE.weights
    )
    assert integral_indicator(replace(CENTRIFUGE, interval=(1, 5))).at_boundary


def test_the_minimum_is_global(case):
    study = case(
        'method = "given"\nvalues = { cost = 0, wear = 1 }', 'formula = "min((t-3)^2 + 1, 50*(t-12)^2)"'
    )
    assert integral_indicator(study).life == pytest.approx(12, abs=1e-4)
    assert integral_indicator(study).cost_alone.life == pytest.approx(20**0.5, abs=1e-4)


@pytest.mark.parametrize(
    ("weights", "sheet", "cost"),
    [
        ('method = "ranking"\nmost_important = "lowest"', "Expert;Wear;Cost\nA;2;1\nB;2;1\n", 2 / 3),
        ('method = "ranking"\nmost_important = "highest"', "Scores\n\nwear,cost\n2,1\n2,1\n", 1 / 3),
        (
            'method = "ranking"\nmost_important = "highest"',
            "expert,cost,wear,total\n1,2,1,3\n2,1,1,2\nTotal,3,2,5\n",
            3.5 / 6,
        ),
        ('method = "ahp"', ",cost,wear\nwear,1/4,1\ncost,1,4\n", 0.8),
        ('method = "entropy"', "alternative,cost,wear\nx,1,5\ny,2,5\n", 1),
    ],
)
def test_weights_from_a_sheet(case, weights, sheet, cost):
    assert case(f'{weights}\nfile = "sheet.csv"', sheet=sheet).weights["cost"] == pytest.approx(cost)


def test_criteria_from_history_and_from_the_obsolescence_scale(case):
    study = case(
        wear='history = "sheet.csv"\nprojections = [[10, 100]]\nfamily = "quadratic"',
        sheet="age,value\n1,1\n2,4\n3,9\n",
    )
    assert integral_indicator(study).life == pytest.approx(integral_indicator(case()).life)
    assert obsolescence([1, 2, 4, 8])(np.array([0, 1, 2, 7, 15, 30])) == pytest.approx(
        [0, 0.25, 0.375, 0.75, 1, 1]
    )


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"wear": 'formula = "5"'}, "constant"),
        ({"wear": 'formula = "ln(t - 3)"'}, "undefined at t = 1"),
        ({"wear": 'formula = "1/(t - 3.14159)"'}, "undefined at t = 3.14"),
        ({"wear": 'formula = "(t - 3.14159)^-2"'}, "undefined at t = 3.14"),
        ({"wear": 'formula = "1/(t - 3.14159)^2"'}, "undefined at t = 3.14"),
        ({"wear": 'formula = "9^9^9^9"'}, "undefined"),
        ({"wear": 'formula = "t"\nideal = 9\nnon_ideal = 1'}, "Swap"),
        ({"wear": 'formla = "t"'}, "Did you mean 'formula'"),
        ({"wear": 'formula = "2t"'}, "case.toml, criteria.wear"),
        ({"weights": 'method = "ranking"\nfile = "sheet.csv"'}, "most_important"),
        ({"weights": 'method = "entropy"\nfile = "sheet.csv"', "sheet": "cost,wear\n1,2\n2,x\n"}, "line 3"),
        ({"weights": 'method = "entropy"\nfile = "sheet.csv"', "sheet": "cost,wear\n1,x\n2,1\n"}, "line 2"),
    ],
)
def test_bad_cases(case, parts, message):
    with pytest.raises(InputError, match=message):
        integral_indicator(case(**parts))


@pytest.mark.parametrize(
    "text",
    [
        "__import__('os')",
        "t.real",
        "[t][0]",
        "'a'*3",
        "lambda: 1",
        "exp(t, t)",
        "1,5*t",
        "t if t else 1",
        "-" * 600 + "t",
        "x",
    ],
)
def test_a_formula_is_arithmetic_only(text):
    with pytest.raises(InputError):
        parse_formula(text)


def test_formula_precedence():
    assert parse_formula("-t^2 + 2^3^2 − 6/2×t")(np.array([3.0])) == -9 + 512 - 9
