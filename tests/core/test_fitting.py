import numpy as np
import pytest
from scipy import optimize, stats

from econlife import InputError, fit_curve

X = np.arange(1.0, 121)
CURVES = {
    "linear": (lambda x, a, b: a + b * x, [3, 0.5]),
    "quadratic": (lambda x, a, b, c: a + b * x + c * x**2, [30, -0.5, 0.02]),
    "cubic": (lambda x, a, b, c, d: a + b * x + c * x**2 + d * x**3, [17, 3, -0.06, 0.0004]),
    "exponential": (lambda x, a, b: a * np.exp(b * x), [4, 0.03]),
    "power": (lambda x, a, b: a * x**b, [2, 0.6]),
    "logistic": (lambda x, a, b, c: a / (1 + np.exp(-(x - b) / c)), [150, 60, 9]),
    "lorentzian_cumulative": (
        lambda x, a, b, c: a / np.pi * (np.arctan((x - b) / c) + np.pi / 2),
        [217.42, 112.37, 13.63],
    ),
}
NIST = {
    "Misra1a": lambda x, b1, b2: b1 * (1 - np.exp(-b2 * x)),
    "Rat43": lambda x, b1, b2, b3, b4: b1 / (1 + np.exp(b2 - b3 * x)) ** (1 / b4),
    "Roszman1": lambda x, b1, b2, b3, b4: b1 - b2 * x - np.arctan(b3 / (x - b4)) / np.pi,
}


@pytest.mark.parametrize("start", [0, 1])
@pytest.mark.parametrize("name", NIST)
def test_nist_certified_values(public, name, start):
    lines = (public / "nist" / f"{name}.dat").read_text().splitlines()
    rows = np.array([line.split()[2:] for line in lines[40:50] if line.strip().startswith("b")], float)
    y, x = np.loadtxt(lines[60:]).T
    fit = fit_curve(x, y, NIST[name], initial=rows[:, start])
    assert list(fit.parameters.values()) == pytest.approx(rows[:, 2], rel=1e-5)
    assert list(fit.standard_errors.values()) == pytest.approx(rows[:, 3], rel=1e-4)


@pytest.mark.parametrize("family", CURVES)
def test_each_family_matches_scipy_started_at_the_truth_at_any_scale(family):
    function, truth = CURVES[family]
    y = function(X, *truth) + np.random.default_rng(5).normal(0, 1, 120)
    values, covariance = optimize.curve_fit(function, X, y, truth)
    fit = fit_curve(X, y, family)
    assert list(fit.parameters.values()) == pytest.approx(values, rel=1e-4)
    assert list(fit.standard_errors.values()) == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-3)
    assert fit.determined and fit_curve(X, y, "auto").family == family
    for time, money in ((1e4, 1e9), (1e-3, 1e-7)):
        assert fit_curve(X * time, y * money, family).predict(X * time) / money == pytest.approx(
            fit.predict(X), rel=1e-5
        )


def test_band_and_r2_are_the_textbook_ones_for_a_line():
    y = 2 * X + np.random.default_rng(6).normal(0, 20, 120)
    fit, line = fit_curve(X, y, "linear"), stats.linregress(X, y)
    assert fit.r2_adjusted == pytest.approx(1 - (1 - line.rvalue**2) * 119 / 118)
    assert np.diff(fit.band([0]), axis=0).item() == pytest.approx(
        2 * stats.t.ppf(0.975, 118) * line.intercept_stderr
    )


def test_a_robust_loss_ignores_a_wild_point():
    y = 3 + 0.5 * X + np.random.default_rng(7).normal(0, 0.5, 120) + 5000 * (X == 110)
    assert fit_curve(X, y, "linear", loss="robust").parameters["b"] == pytest.approx(0.5, abs=0.01)
    assert fit_curve(X, y, "linear").parameters["b"] > 1


def test_early_months_do_not_determine_a_lorentzian():
    function, truth = CURVES["lorentzian_cumulative"]
    for seed in range(20):
        y = function(X[:48], *truth) * np.random.default_rng(seed).normal(1, 0.3, 48)
        fit = fit_curve(X[:48], y, "lorentzian_cumulative")
        assert not fit.determined and fit.notes


def test_redundant_parameters_are_reported():
    assert not fit_curve(X, 6 * X, lambda x, a, b: a * b * x, initial=[1, 1]).determined


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((X, X, "lorentzian"), "lorentzian_cumulative"),
        ((X[:3], X[:3], "cubic"), "more than 4"),
        ((X, X[:5], "linear"), "one y"),
        ((X, X, np.sin), "initial"),
        ((-X, X, "power"), "0 or more"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(InputError, match=message):
        fit_curve(*arguments)


def test_the_comparison_of_families_against_numpy():
    x = np.arange(1.0, 21)
    y = 5 + 2 * x + np.random.default_rng(0).normal(0, 1, 20)
    row = fit_curve(x, y, "auto").comparison.set_index("family").loc["linear"]
    fit_error = np.sqrt(np.sum((y - np.polyval(np.polyfit(x, y, 1), x)) ** 2) / 18)
    misses = [np.polyval(np.polyfit(x[:cut], y[:cut], 1), x[cut:]) - y[cut:] for cut in (14, 16, 18)]
    forecast_error = np.sqrt(np.mean(np.concatenate(misses) ** 2))
    assert (row.fit_error, row.forecast_error) == pytest.approx((fit_error, forecast_error))
    assert row.score == pytest.approx(np.sqrt(fit_error * forecast_error) * 1.1)


def test_robust_standard_errors_match_the_scatter_of_many_fits():
    rng = np.random.default_rng(0)
    x = np.arange(60.0)
    fits = [fit_curve(x, 3 * x + rng.standard_t(2, 60), "linear", loss="robust") for _ in range(80)]
    stated = np.mean([fit.standard_errors["b"] for fit in fits])
    assert stated == pytest.approx(np.std([fit.parameters["b"] for fit in fits]), rel=0.2)
