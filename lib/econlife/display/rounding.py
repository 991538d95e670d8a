"""Amounts rounded to what is known, so that those shown still add up."""

import math
from collections.abc import Sequence

import numpy as np

# An amount is rounded to a power of ten that goes into it at least this many times. All are set by judgement.
FEWEST_STEPS = 100
FEWEST_STEPS_IF_ROUGH = 30
ROUGH = 0.1  # An amount is rough if it may be out by more than this share.


def step_for(largest: float, may_be_out_by: float) -> float:
    """The power of ten to which a table's amounts are rounded."""
    if not largest:
        return 1
    steps = FEWEST_STEPS_IF_ROUGH if may_be_out_by > ROUGH * abs(largest) else FEWEST_STEPS
    return 10.0 ** math.floor(math.log10(abs(largest) / steps))


def rounded(amount: float, step: float) -> float:
    return round(amount / step) * step


def rounded_parts(parts: Sequence[float], step: float, total: float | None = None) -> list[float]:
    """They add up to `total`, by default their own as rounded. Those nearest to another step give way."""
    steps = np.asarray(parts, float) / step
    whole = np.round(steps)
    short_by = round(steps.sum() if total is None else total / step) - int(whole.sum())
    for _ in range(abs(short_by)):
        whole[np.argmax(np.sign(short_by) * (steps - whole))] += np.sign(short_by)
    return (whole * step).tolist()


def roughly(amount: float) -> float:
    """To two significant figures."""
    return float(f"{amount:.2g}")
