"""Write the synthetic files in this folder: python generate.py [FOLDER]. None of them is a real record."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from econlife import workbook
from econlife.models.curves import lorentzian_cumulative

SEED = 7
JOBS = {
    "CM": [
        "Hydraulic leak",
        "Replace hose",
        "Electrical fault",
        "Brake repair",
        "Cooling fault",
        "Weld cracked frame",
    ],
    "PM": ["Scheduled service", "Oil and filters", "Inspection"],
}


def orders_of(
    rng: np.random.Generator, asset: str, start: pd.Timestamp, expected: np.ndarray, per_month: float
) -> pd.DataFrame:
    """Lumpy orders whose monthly cost averages `expected`. The share of repairs grows with age."""
    month = np.repeat(np.arange(len(expected)), rng.poisson(per_month, len(expected)))
    kind = np.where(rng.random(len(month)) < 0.4 + 0.4 * month / len(expected), "CM", "PM")
    spread = np.where(kind == "CM", 0.8, 0.3)
    days = (start.to_datetime64().astype("datetime64[M]") + month).astype("datetime64[D]") + rng.integers(
        0, 28, len(month)
    )
    return pd.DataFrame({
        "asset": asset, "date": days, "type": kind, "description": [rng.choice(JOBS[k]) for k in kind],
        "cost": (expected[month] / per_month * rng.lognormal(-(spread**2) / 2, spread)).round(2),
    })  # fmt: skip


def export(rng: np.random.Generator) -> pd.DataFrame:
    """Three loaders in Maximo's columns, with the blemishes of a real export."""
    parts = []
    for asset, start, months, level in (
        ("Loader 1", "2014-03", 142, 1),
        ("Loader 2", "2017-06", 103, 1.1),
        ("Loader 3", "2022-09", 40, 0.9),
    ):
        own = orders_of(
            rng, asset, pd.Timestamp(start), level * (1200 + 0.6 * np.arange(months) ** 2), 5
        ).sort_values("date", kind="stable")
        parts.append(own.assign(meter=((own.date - pd.Timestamp(start)).dt.days * 7.5).round().astype(int)))
    orders = pd.concat(parts, ignore_index=True)
    orders.loc[rng.choice(len(orders), 30, replace=False), "cost"] = 0
    orders.loc[rng.choice(len(orders), 4, replace=False), ["description", "cost"]] = [
        "Warranty credit",
        -850.0,
    ]
    orders.loc[420, ["type", "description", "cost"]] = ["CM", "Engine rebuild", 52_000.0]
    orders = orders.sort_values("date", kind="stable")
    labour = (orders.cost * rng.uniform(0.2, 0.6, len(orders))).round(2)
    table = pd.DataFrame(
        {
            "WONUM": [f"SYN{n:05}" for n in range(len(orders))],
            "ASSETNUM": orders.asset,
            "ACTSTART": orders.date,
            "WORKTYPE": orders.type,
            "DESCRIPTION": orders.description,
            "ACTLABCOST": labour,
            "ACTMATCOST": (orders.cost - labour).round(2),
            "METERREADING": orders.meter,
        }
    )
    return pd.concat([table, table.iloc[rng.choice(len(table), 9, replace=False)]]).sort_values("WONUM")


def drilling(rng: np.random.Generator) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Orders in the columns of the drilling paper's Table 1, and monthly operating costs, around
    its curves.
    """
    month, curves = np.arange(1, 121), workbook.paper("drilling_machine")["curves"]
    maintenance, operating = (
        lorentzian_cumulative(month, *curves[name]) for name in ("maintenance", "operating")
    )
    age = np.repeat(month - 1, 4)
    parts = (
        maintenance[age, None] / 4 * rng.gamma(25, 1 / 25, (len(age), 1)) * rng.dirichlet([6, 3, 1], len(age))
    )
    parts, kind = parts.round(3), rng.choice(["CM", "PM"], len(age), p=[0.7, 0.3])
    orders = pd.DataFrame(
        {
            "Work description": [f"Synthetic: {rng.choice(JOBS[k])}" for k in kind],
            "Actual materials cost (cu)": parts[:, 0],
            "Total real cost (cu)": parts.sum(axis=1).round(3),
            "Actual labor (cu)": parts[:, 1],
            "Actual service cost (cu)": parts[:, 2],
            "Actual start date": (np.datetime64("2010-01") + age).astype("datetime64[D]")
            + np.tile([0, 8, 16, 24], 120),
            "Work type": kind,
        }
    )
    return orders, pd.DataFrame(
        {"month": month, "operating": (operating * rng.gamma(60, 1 / 60, 120)).round(3)}
    )


def fleet(rng: np.random.Generator) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Dearer machines are retired sooner, as in a real fleet. The generators are too new to judge."""
    today, register, orders = np.datetime64("2026-01"), [], []
    classes = (
        ("Truck", 12, 180_000, 900, 170),
        ("Van", 14, 45_000, 260, 150),
        ("Forklift", 10, 30_000, 110, 190),
        ("Generator", 3, 60_000, 100, 36),
    )
    for name, count, price, growth, oldest in classes:
        for number in range(1, count + 1):
            months, level = int(rng.integers(oldest // 6, oldest)), rng.gamma(12, 1 / 12)
            served = min(months, int(0.8 * oldest / level)) if oldest > 60 else months
            start, asset = pd.Timestamp(today - months), f"{name[:3].upper()}-{number:02}"
            age = np.arange(served) / 36
            orders.append(orders_of(rng, asset, start, level * growth * (0.5 + 0.45 * age**2), 1))
            retired = str((today - months + served).astype("datetime64[D]") - 1) if served < months else ""
            register.append((asset, name, start.date(), price, retired))
    orders.append(orders_of(rng, "HIRE-01", pd.Timestamp("2025-01"), np.full(6, 400.0), 1))
    columns = ["id", "class", "in_service", "price", "retired"]
    return pd.concat(orders).drop(columns="description"), pd.DataFrame(register, columns=columns)


def main(folder: Path) -> None:
    rngs = np.random.default_rng(SEED).spawn(3)
    names = ("work_orders", "drilling_orders", "drilling_operating", "fleet_orders", "fleet_register")
    for name, table in zip(names, (export(rngs[0]), *drilling(rngs[1]), *fleet(rngs[2])), strict=True):
        table.to_csv(folder / f"synthetic_{name}.csv", index=False, lineterminator="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
