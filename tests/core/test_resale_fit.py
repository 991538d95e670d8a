"""The fall in resale value, against SciPy's regression and NumPy's least squares."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from econlife.core.resale_fit import fit_decline

approx = pytest.approx


def sales_of(count=40, seed=0):
    rng = np.random.default_rng(seed)
    age = rng.uniform(2, 12, count)
    return pd.DataFrame({"age_years": age, "price": 9000 * 0.85**age * rng.lognormal(0, 0.1, count)})


def test_one_class_is_a_regression_of_log_price_on_age():
    sales = sales_of()
    line = stats.linregress(sales.age_years, np.log(sales.price))
    reach = stats.t.ppf(0.95, len(sales) - 2) * line.stderr
    found = fit_decline(sales)
    assert found.yearly_decline == approx(1 - np.exp(line.slope))
    assert found.interval == approx(1 - np.exp([line.slope + reach, line.slope - reach]))
    assert found.value_at(sales.age_years).sum() == approx(sales.price.sum())
    assert found.value_at(0) == approx(np.exp(line.intercept), rel=0.02)


def test_each_class_has_a_level_of_its_own():
    sales = sales_of()
    is_old = sales.age_years > 7
    sales = sales.assign(price=sales.price * np.where(is_old, 5, 1), **{"class": is_old.astype(str)})
    design = np.column_stack([sales.age_years, is_old, ~is_old]).astype(float)
    slope = np.linalg.lstsq(design, np.log(sales.price))[0][0]
    assert fit_decline(sales).yearly_decline == approx(1 - np.exp(slope))


def test_a_wreck_is_left_out_and_a_poor_sale_is_not():
    sales = sales_of()
    sales.loc[0, "price"] /= 20
    sales.loc[1, "price"] /= 1.3
    found = fit_decline(sales)
    assert list(np.flatnonzero(found.points.is_outlier)) == [0]
    assert found.yearly_decline == approx(fit_decline(sales[1:]).yearly_decline)


def test_prices_when_new_allow_for_unlike_machines():
    sales = sales_of()
    size = np.random.default_rng(1).uniform(1, 30, len(sales))
    found = fit_decline(sales.assign(price=sales.price * size, price_new=9000 * size))
    assert found.from_new and found.yearly_decline == approx(0.15, abs=0.01)
