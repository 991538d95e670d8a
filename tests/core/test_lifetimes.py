"""Laws of life, their fits and their policies, against SciPy, a published example and simulation."""

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from econlife.core.age_replacement import AgePolicy
from econlife.core.life_laws import LifeLaw
from econlife.core.lifetimes import Lives, chosen_fit, fit_families
from econlife.core.renewal import expected_replacements

approx = pytest.approx
IN_SCIPY = {"weibull": stats.weibull_min, "lognormal": stats.lognorm, "gamma": stats.gamma}
LAWS = [LifeLaw("weibull", 2.5, 10), LifeLaw("lognormal", 0.4, 9), LifeLaw("gamma", 5, 2)]


def in_scipy(law):
    return IN_SCIPY[law.family](law.shape, scale=law.scale)


def observed(law, count, seed):
    """Units that come under observation late, and of which many outlast it."""
    rng = np.random.default_rng(seed)
    life = in_scipy(law).rvs(count, random_state=rng)
    entry = rng.uniform(0, 10, count) * (rng.random(count) < 0.7)
    end = entry + rng.uniform(1, 10, count)
    is_seen = life > entry
    return Lives(np.minimum(life, end)[is_seen], (life < end)[is_seen], entry[is_seen])


@pytest.mark.parametrize("law", LAWS)
def test_a_law_agrees_with_scipy(law):
    ages = np.array([0.1, 3, 12, 40])
    assert law.log_survival(ages) == approx(in_scipy(law).logsf(ages))
    assert law.log_density(ages) == approx(in_scipy(law).logpdf(ages))
    assert law.age_at(0.3) == approx(in_scipy(law).isf(0.3)) and law.survival(0) == 1


def test_a_gamma_law_keeps_its_failure_rate_far_out():
    assert -np.diff(LifeLaw("gamma", 5, 2).log_survival([5000, 5001])) == approx(0.5, rel=0.01)


@pytest.mark.parametrize("law", LAWS)
def test_a_fit_is_the_maximum_that_scipy_finds(law):
    lives = observed(law, 400, 1)

    def misfit(parameters):
        tried = IN_SCIPY[law.family](parameters[0], scale=parameters[1])
        ends = np.where(lives.failed, tried.logpdf(lives.age), tried.logsf(lives.age))
        return -(ends - tried.logsf(lives.entry_age)).sum()

    best = optimize.minimize(misfit, [law.shape, law.scale], method="Nelder-Mead")
    found = fit_families(lives)[law.family]
    assert [found.law.shape, found.law.scale] == approx(best.x, rel=1e-3)
    assert found.log_likelihood == approx(-best.fun)


def test_the_exponential_scale_is_the_time_observed_for_each_failure():
    lives = observed(LAWS[0], 50, 2)
    scale = fit_families(lives)["exponential"].law.scale
    assert scale == approx((lives.age - lives.entry_age).sum() / lives.failures)


@pytest.mark.parametrize("law", [*LAWS, LifeLaw("exponential", 1, 8)])
def test_ample_records_choose_their_own_law(law):
    source = LifeLaw("weibull", 1, 8) if law.family == "exponential" else law
    assert chosen_fit(fit_families(observed(source, 20_000, 3))).law.family == law.family


def test_intervals_hold_nine_times_in_ten():
    held = []
    for seed in range(200):
        found = fit_families(observed(LAWS[0], 120, seed), ("weibull",))["weibull"].intervals()
        held.append(
            [found[name][0] < true < found[name][1] for name, true in {"shape": 2.5, "scale": 10}.items()]
        )
    assert np.mean(held, axis=0) == approx([0.9, 0.9], abs=0.05)


def test_kaplan_meier_agrees_with_scipy_and_allows_for_late_entry():
    lives = observed(LAWS[0], 3000, 4)
    ages, survival = lives.kaplan_meier()
    assert survival == approx(LAWS[0].survival(ages), abs=0.04)
    from_new = Lives(lives.age.round(), lives.failed & (lives.age > 1), 0 * lives.age)
    ages, survival = from_new.kaplan_meier()
    theirs = stats.ecdf(stats.CensoredData.right_censored(from_new.age, ~from_new.failed))
    assert survival == approx(theirs.sf.evaluate(ages))


def test_the_example_of_reliawiki():
    policy = AgePolicy(LifeLaw("weibull", 2.5, 1000), 1, 5)
    assert (policy.age, policy.cost) == approx((493.047, 0.00346204), rel=2e-6)
    assert policy.cost_at(np.array(policy.near_optimal)) == approx(1.01 * policy.cost)


@pytest.mark.parametrize("law", LAWS)
def test_a_discounted_cost_is_the_rate_times_the_present_cost_of_all_replacements(law):
    rate = 0.05
    policy = AgePolicy(law, 1, 6, rate)
    on_failure = integrate.quad(lambda t: np.exp(-rate * t) * in_scipy(law).pdf(t), 0, policy.age)[0]
    by_plan = np.exp(-rate * policy.age) * in_scipy(law).sf(policy.age)
    assert policy.cost == approx(rate * (6 * on_failure + by_plan) / (1 - on_failure - by_plan))
    assert (policy.cost_at(policy.age * np.array([0.999, 1.001])) > policy.cost).all()


@pytest.mark.parametrize(("shape", "failure_cost"), [(0.3, 50), (1, 50), (3.5, 1.2), (3.5, 0.5)])
def test_run_to_failure(shape, failure_cost):
    law = LifeLaw("weibull", shape, 10)
    policy = AgePolicy(law, 1, failure_cost)
    assert policy.age is None and policy.cost == approx(failure_cost / in_scipy(law).mean(), rel=1e-4)


@pytest.mark.parametrize(("planned_age", "use_per_year"), [(None, 1), (5.3, 1), (5.3, 30)])
@pytest.mark.parametrize("law", LAWS)
def test_the_years_ahead_agree_with_a_simulation_of_the_policy(law, planned_age, use_per_year):
    rng = np.random.default_rng(5)
    ages = rng.uniform(0, 9, 40_000)
    limit = planned_age or np.inf
    years = np.arange(9) * use_per_year
    life = in_scipy(law).isf(rng.random(len(ages)) * in_scipy(law).sf(ages))
    now = np.maximum(np.minimum(life, limit) - ages, 0)
    failures, planned = np.zeros((2, 8))
    while now.min() < years[-1]:
        failures += np.histogram(now[life < limit], years)[0]
        planned += np.histogram(now[life >= limit], years)[0]
        life = in_scipy(law).rvs(len(ages), random_state=rng)
        now = now + np.minimum(life, limit)
    ours = expected_replacements(law, ages, planned_age, use_per_year, 8)
    simulated = np.array([failures, planned])
    assert (np.abs(ours - simulated) <= 4 * np.sqrt(simulated) + 0.02 * simulated).all()
    totals = simulated.sum(axis=1)
    assert (np.abs(np.sum(ours, axis=1) - totals) <= 3 * np.sqrt(totals) + 0.005 * totals).all()
