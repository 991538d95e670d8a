"""The experts' agreement, against NumPy and SciPy. tests/papers checks the weights against the paper."""

import numpy as np
import pytest
from scipy import stats

from econlife.core.weights import concordance, confidence_of


def test_an_experts_agreement_is_a_correlation_with_the_others_mean_ranks():
    ranks = stats.rankdata(np.random.default_rng(0).random((5, 6)), axis=1)
    others = [np.delete(ranks, expert, axis=0).mean(axis=0) for expert in range(5)]
    expected = [np.corrcoef(own, rest)[0, 1] for own, rest in zip(ranks, others, strict=True)]
    assert concordance(ranks).agreement == pytest.approx(expected)


def test_k_is_the_square_of_a_normal_quantile():
    assert confidence_of(1.959964**2) == pytest.approx(0.95)
