"""The solvers against QuantEcon and lmfit.

The peers' problems are built before the clock starts; ours are not.
"""

import warnings

import numpy as np
from lmfit.models import StepModel
from quantecon.markov import DiscreteDP, backward_induction
from scipy import sparse

from benchmarks.measure import race
from econlife import fit_curve, keep_or_replace, keep_or_replace_batch
from econlife.core.curve_families import lorentzian_cumulative

RATE = 0.05


def problems(cases, ages):
    rng = np.random.default_rng(0)
    price = rng.uniform(500, 1500, cases)
    cost = np.cumsum(rng.uniform(0, 20, (cases, ages)), axis=1)
    return price, cost, price[:, None] * 0.8 ** np.arange(ages + 1), rng.integers(0, ages, cases)


def peer_problem(price, cost, salvage):
    """In QuantEcon's sparse form: keep at each age that has costs, replace at any."""
    ages = np.arange(len(salvage))
    arrival = np.r_[ages[1:], np.ones_like(ages)]
    moves = sparse.csr_matrix((np.ones(len(arrival)), (np.arange(len(arrival)), arrival)))
    actions = np.r_[np.zeros_like(ages[1:]), np.ones_like(ages)]
    return DiscreteDP(
        np.r_[-cost, salvage - price - cost[0]], moves, 1 / (1 + RATE), np.r_[ages[:-1], ages], actions
    )


def rows():
    warnings.simplefilter("ignore")
    price, cost, salvage, start = problems(10_000, 40)
    peers = [peer_problem(*case) for case in zip(price, cost, salvage, strict=True)]
    ours, theirs, a, b = race(
        lambda: (
            keep_or_replace_batch(
                price=price, cost=cost, salvage=salvage, horizon=40, start_age=start, discount_rate=RATE
            ).value
        ),
        lambda: [
            backward_induction(p, 40, s)[0][0, age] for p, s, age in zip(peers, salvage, start, strict=True)
        ],
        5,
    )
    np.testing.assert_allclose(a, b, rtol=1e-9, atol=1e-9)
    measured = f"{ours * 1e3:.1f} ms against QuantEcon's {theirs:.2f} s: {theirs / ours:.0f}× faster"
    yield "10,000 problems of 40 ages × 40 years", measured, "75×", theirs / ours >= 75

    price, cost, salvage, start = (array[0] for array in problems(1, 600))
    peer = peer_problem(price, cost, salvage)

    def solve():
        plan = keep_or_replace(
            price=price, cost=cost, salvage=salvage, horizon=600, start_age=start, discount_rate=RATE
        )
        return plan.value, plan.policy

    ours, theirs, (value, _), (values, _) = race(solve, lambda: backward_induction(peer, 600, salvage), 50)
    np.testing.assert_allclose(value, values[0, start])
    measured = f"{ours * 1e3:.1f} ms against QuantEcon's {theirs * 1e3:.1f} ms: {theirs / ours:.1f}× faster"
    yield "One problem of 600 × 600, with its policy", measured, "1.5×", theirs / ours >= 1.5

    x, model = np.arange(1.0, 121), StepModel(form="atan")
    samples = lorentzian_cumulative(x, 217.42, 112.37, 13.63) + np.random.default_rng(0).normal(
        0, 3, (50, 120)
    )
    ours, theirs, a, b = race(
        lambda: [np.sum(fit_curve(x, y, "lorentzian_cumulative").residuals ** 2) for y in samples],
        lambda: [model.fit(y, model.guess(y, x=x), x=x).chisqr for y in samples],
        9,
    )
    worst = np.max(np.divide(a, b))
    measured = (
        f"{ours * 20:.2f} ms against lmfit's {theirs * 20:.2f} ms: {theirs / ours:.1f}× faster; "
        f"squared error at most {worst:.6f} of lmfit's"
    )
    yield (
        "Lorentzian fit of 120 points",
        measured,
        "2×, no worse a fit",
        theirs / ours >= 2 and worst < 1 + 1e-7,
    )
