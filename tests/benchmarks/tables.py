"""The life that the papers' notebooks give on seeded tables whose true life lies inside them."""

import numpy as np
import pandas as pd

import econlife as el

# Cost at an age, where the table ends at 1.
SHAPES = {
    "gently rising": lambda u: 1 + 1.2 * u,
    "linear": lambda u: 0.1 + u,
    "square": lambda u: 0.15 + u**2,
    "exponential": lambda u: np.exp(2.5 * u),
    "levelling": lambda u: 0.1 + np.sqrt(u),
    "S-shaped": lambda u: 0.15 + 1 / (1 + np.exp(-(u - 0.6) / 0.1)),
    "knee": lambda u: 0.25 + 2.5 * np.maximum(u - 0.5, 0),
    "bathtub": lambda u: 0.2 + 0.3 * np.exp(-12 * u) + u**3,
}
LENGTHS = {"month": (48, 72, 120), "year": (10, 15, 20, 30)}
NOISES = (0.05, 0.15, 0.25)
RATE = 0.08


def true_costs(period, price, curve):
    if period == "year":
        return el.economic_life(price=price, cost=curve, discount_rate=RATE, timing="start").curve
    resale = price * 0.7 ** (np.arange(1, len(curve) + 1) / 12)
    return el.economic_life(
        price=price, cost=curve, salvage=resale, discount_rate=RATE, periods_per_year=12
    ).curve


def life_given(period, price, costs):
    table = pd.DataFrame({period: np.arange(1, len(costs) + 1), "maintenance": costs})
    if period == "year":
        return el.yearly_life(
            el.fit_trends(el.read_yearly_costs(table)), price=price, discount_rate=RATE
        ).life
    ownership = el.ownership_cost(
        el.fit_trends(el.read_monthly_costs(table)), price=price, resale_decline=0.3
    )
    return el.monthly_life(ownership, discount_rate=RATE).life


def regret(period, shape, length, noise, seed):
    """The extra cost of the life given, as a share; infinite if none is given."""
    rng = np.random.default_rng(seed)
    curve = 1000 * SHAPES[shape](np.arange(1, 2 * length + 1) / length)
    target = rng.uniform(0.4, 0.8) * length
    prices = curve[:length].sum() * np.geomspace(0.02, 3, 40)
    price = min(prices, key=lambda price: abs(true_costs(period, price, curve).argmin() + 1 - target))
    truth = true_costs(period, price, curve)
    life = life_given(period, price, curve[:length] * rng.gamma(noise**-2, noise**2, length))
    return np.inf if life is None else truth[min(life, len(truth)) - 1] / truth.min() - 1


def regrets(period, repeats):
    cases = [(shape, length, noise) for shape in SHAPES for length in LENGTHS[period] for noise in NOISES]
    rows = [(*case, regret(period, *case, seed)) for seed, case in enumerate(cases * repeats)]
    return pd.DataFrame(rows, columns=["shape", "length", "noise", "regret"])


def rows():
    for period in LENGTHS:
        found = regrets(period, 4)
        within = (found.regret <= 0.02).mean()
        measured = f"{within:.1%} of {len(found)}; no life given in {np.isinf(found.regret).sum()}"
        yield f"Tables by {period} whose life costs within 2% of the best", measured, "95%", within >= 0.95
