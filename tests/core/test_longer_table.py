"""Whether the end of a table decides a plan, against a table that is written out longer."""

import numpy as np
import pytest

from econlife import keep_or_replace
from econlife.core.longer_table import with_longer_table


def plan_on(ages, price):
    age = np.arange(ages)
    salvage = 600 * 0.7 ** np.arange(ages)
    return keep_or_replace(price=price, cost=50 + 20 * age, revenue=900 - 5 * age, salvage=salvage, horizon=9)


def test_the_table_goes_on_as_in_its_last_years():
    other = with_longer_table(plan_on(4, price=2000))
    written_out = plan_on(15, price=2000)
    assert (other.policy, other.value) == (written_out.policy, pytest.approx(written_out.value))


def test_a_plan_that_replaces_early_does_not_rest_on_the_end():
    assert with_longer_table(plan_on(4, price=400)) is None
