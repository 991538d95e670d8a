"""Seeded cost histories whose true economic life is known."""

import numpy as np
import pandas as pd

from econlife import economic_life
from econlife.models.assessment import Assessment
from econlife.models.curves import lorentzian_cumulative
from econlife.models.forecast import forecast

MONTHS = np.arange(1, 481)
PRICE, RATE, DECLINE = 6000, 0.1, 0.35
SHAPES = {
    "Lorentzian": lorentzian_cumulative(MONTHS, 217.42, 112.37, 13.63)
    + lorentzian_cumulative(MONTHS, 79.89, 109.2, 13.85),
    "linear": 20 + 1.3 * MONTHS,
    "exponential": 25 * np.exp(MONTHS / 55),
    "bathtub": 30 + 60 * np.exp(-MONTHS / 8) + MONTHS**2 / 90,
    "late bend": 40 + 3 * np.maximum(MONTHS - 60, 0),
}


def true_life(curve):
    resale = PRICE * (1 - DECLINE) ** (MONTHS / 12)
    return economic_life(
        price=PRICE, cost=curve, salvage=resale, discount_rate=RATE, periods_per_year=12
    ).life


def noisy(curve, rng):
    return curve * (1 + 0.3 * rng.standard_normal(len(curve)))


def lumpy(curve, rng):
    """Three orders a month on average, with lognormal costs: the largest tenth carry half the money."""
    counts = rng.poisson(3, len(curve))
    sizes = rng.lognormal(-(1.25**2) / 2, 1.25, counts.sum())
    return curve / 3 * np.bincount(np.repeat(np.arange(len(curve)), counts), sizes, len(curve))


def assessed(cost):
    return Assessment(forecast(cost, np.ones(len(cost))), len(cost), PRICE, RATE, DECLINE)


def fleet_records(assets, orders, classes=20, seed=0):
    """Synthetic work orders and their register. Every asset has its own price and level of cost."""
    rng = np.random.default_rng(seed)
    group, months = rng.integers(classes, size=assets), rng.integers(12, 168, assets)
    size, level = rng.uniform(2e4, 3e5, classes)[group], rng.gamma(10, 0.1, assets)
    born = np.datetime64("2026-01") - months
    names = np.array([f"{number:06}" for number in range(assets)], object)
    price = (size * rng.uniform(0.9, 1.1, assets)).round()
    register = pd.DataFrame(
        {"id": names, "class": [f"C{n}" for n in group], "in_service": born, "price": price}
    )
    asset = rng.choice(assets, orders, p=months / months.sum())
    age = rng.integers(months[asset])
    expected = size[asset] * level[asset] * (0.002 + (age / 96) ** 2 / 55) * months.sum() / orders
    table = pd.DataFrame(
        {
            "asset": names[asset],
            "date": (born[asset] + age).astype("datetime64[D]") + rng.integers(28, size=orders),
            "type": np.array(["CM", "PM"], object)[rng.integers(2, size=orders)],
            "description": np.array(["Replace hose", "Service, 500 h", "Brake repair"], object)[
                rng.integers(3, size=orders)
            ],
            "cost": (expected * rng.lognormal(-0.32, 0.8, orders)).round(2),
        }
    )
    return table, register
