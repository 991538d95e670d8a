import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import race
from econlife import read_work_orders
from simulated import fleet_records


def rows():
    orders, _ = fleet_records(10_000, 1_000_000)
    forms = {
        "commas, ISO dates": ({}, {"date_format": "%Y-%m-%d"}),
        "semicolons, decimal commas, day-first": ({"sep": ";", "decimal": ","}, {"date_format": "%d.%m.%Y"}),
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "synthetic.csv"
        for form, (marks, dates) in forms.items():
            orders.to_csv(path, index=False, **marks, **dates)
            options = {"parse_dates": ["date"], "dtype": {"asset": str}, **marks, **dates}
            ours, theirs, a, b = race(
                lambda: read_work_orders(path).orders, lambda o=options: pd.read_csv(path, **o), 5
            )
            np.testing.assert_allclose(a.cost, b.cost)
            assert (a.date == b.date).all() and (a.asset == b.asset).all()
            measured = f"{ours:.2f} s against {theirs:.2f} s for `read_csv`: {ours / theirs:.2f}× its time"
            yield f"Read and check 1 million orders ({form})", measured, "2× at most", ours <= 2 * theirs
