"""Amounts rounded to what is known, so that those shown still add up."""

import math
from collections.abc import Sequence

import numpy as np

ROUGH = 0.1  # An amount that may be out by more than this share gets two figures, not three. By judgement.


def step_for(largest: float, may_be_out_by: float) -> float:
    """The power of ten to which a table's amounts are rounded."""
    if not largest:
        return 1
    figures = 2 if may_be_out_by > ROUGH * abs(largest) else 3
    return 10.0 ** (math.floor(math.log10(abs(largest))) + 1 - figures)


def rounded(amount: float, step: float) -> float:
    return round(amount / step) * step


def rounded_parts(parts: Sequence[float], step: float) -> list[float]:
    """They add up to their rounded total: those with the largest remainders are the ones rounded up."""
    steps = np.asarray(parts, float) / step
    whole = np.floor(steps)
    short_by = round(float(steps.sum())) - int(whole.sum())
    whole[np.argsort(whole - steps, kind="stable")[:short_by]] += 1
    return (whole * step).tolist()


def roughly(amount: float) -> float:
    """To two significant figures."""
    return float(f"{amount:.2g}")
