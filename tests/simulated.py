"""Seeded cost histories whose true economic life is known."""

import numpy as np
import pandas as pd

from econlife import assess_asset, economic_life
from econlife.core.curve_families import lorentzian_cumulative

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


def orders_of(curve, rng=None, asset="M", start="2000-01", per_month=3):
    """Orders whose expected monthly total is `curve`: exactly that without `rng`, else lumpy.

    Lumpy orders come at random with lognormal costs, so the largest tenth carry half the money.
    """
    counts = np.full(len(curve), per_month) if rng is None else rng.poisson(per_month, len(curve))
    month = np.repeat(np.arange(len(curve)), counts)
    size = 1 if rng is None else rng.lognormal(-(1.25**2) / 2, 1.25, len(month))
    date = (np.datetime64(start) + month).astype("datetime64[D]") + 14
    return pd.DataFrame({"asset": asset, "date": date, "cost": size * np.asarray(curve)[month] / per_month})


def assessed(orders, months=None, **settings):
    """The decision on a machine that entered service in January 2000, after that many months."""
    if months is not None:
        settings["records_end"] = str((np.datetime64("2000-01") + months).astype("datetime64[D]") - 1)
    terms = {"price": PRICE, "discount_rate": RATE, "resale_decline": DECLINE, "in_service": "2000-01-01"}
    return assess_asset(orders, **terms | settings)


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
