import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import race
from econlife import read_work_orders
from simulated import fleet_records


def csv_rows():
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


def workbook_row():
    """An export as wide as real ones are, with dates, a currency in a number format, and a filter."""
    orders, _ = fleet_records(400, 38_000)
    rng = np.random.default_rng(0)
    count = len(orders)
    parts = rng.choice(["hose", "brake", "filter", "tyre", "pump", "lamp"], count)
    export = orders[["asset", "date", "cost"]].assign(
        order=4_000_000 + np.arange(count),
        description=[f"Replace {part}, ticket {rng.integers(10**6)}" for part in parts],
        completed=orders.date + pd.to_timedelta(rng.integers(0, 9, count), "D"),
        hours=rng.gamma(2, 2, count).round(2),
        **{
            f"note {letter}": rng.choice([f"{letter}{n}" for n in range(300)], count)
            for letter in "abcdefghij"
        },
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "synthetic.xlsx"
        with pd.ExcelWriter(path, engine="xlsxwriter") as writer:
            export.to_excel(writer, sheet_name="Orders", index=False)
            sheet = writer.sheets["Orders"]
            sheet.set_column(2, 2, None, writer.book.add_format({"num_format": "#,##0.00 [$€-407]"}))
            sheet.autofilter(0, 0, count, export.shape[1] - 1)
        size = path.stat().st_size / 1e6
        ours, theirs, a, b = race(
            lambda: read_work_orders(path), lambda: pd.read_excel(path, engine="calamine"), 5
        )
    np.testing.assert_allclose(a.orders.cost, b.cost)
    assert (a.orders.date == b.date).all() and a.currency == "€"
    return (
        f"Read and check a workbook of {count:,} rows and {size:.1f} MB",
        f"{ours:.2f} s against {theirs:.2f} s for `read_excel` with calamine: {ours / theirs:.2f}× its time",
        "under 3×",
        bool(ours < 3 * theirs),
    )


def rows():
    yield from csv_rows()
    yield workbook_row()
