"""How often the 90% interval holds the true life, on records that run a quarter past it."""

import numpy as np

from simulated import SHAPES, assessed, lumpy, noisy, true_life

RUNS = 500


def rows():
    for shape, curve in SHAPES.items():
        life = true_life(curve)
        for scatter, label in ((noisy, "30% noise"), (lumpy, "lumpy orders")):
            rng = np.random.default_rng(2026)
            found = [assessed(scatter(curve[: int(1.25 * life)], rng)).certainty for _ in range(RUNS)]
            low, high = np.array([(sure.interval[0], sure.interval[1] or np.inf) for sure in found]).T
            held = np.mean((low <= life / 12) & (life / 12 <= high))
            measured = (
                f"{held:.1%} held; median width {np.median(high - low):.1f} years; "
                f"{np.isinf(high).mean():.0%} open-ended"
            )
            yield f"{shape.capitalize()}, life {life / 12:.1f} years, {label}", measured, "85%", held >= 0.85
