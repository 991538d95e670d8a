"""A fleet's records as a cost curve for each class and a cost level for each asset.

    expected cost of asset a at age t = level_a x curve_class(t)

Levels and curve are fitted together, retired assets included. The old ages of a class are seen mostly
in its cheap survivors; their low levels are divided out, so old age does not look cheap.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from econlife import checks
from econlife.errors import InputError, listing
from econlife.models.bills import Records
from econlife.models.forecast import forecast
from econlife.models.lifetime import Lifetime
from econlife.models.span import MAX_AGE_MONTHS, day, month_of

MAX_ASSETS = 200_000


@dataclass(frozen=True, eq=False)
class Fleet:
    """`assets` is the register with age (months), months on record, orders, spend, level and credibility."""

    assets: pd.DataFrame = field(repr=False)
    classes: dict[str, Lifetime | None] = field(repr=False)  # None for a class with no costs on record
    unregistered: pd.DataFrame = field(repr=False)  # asset, orders, spend
    out_of_service: tuple[int, float]  # orders dated outside their asset's service, and their cost
    records_start: pd.Timestamp
    today: pd.Timestamp
    discount_rate: float
    resale_decline: float

    @property
    def determined(self) -> dict[str, Lifetime]:
        return {
            name: found for name, found in self.classes.items() if found and found.certainty.life is not None
        }


def _levels(cost: np.ndarray, months: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each asset's level, shrunk toward 1 by Bühlmann-Straub credibility, from (assets, years of age)."""
    level, credibility = np.ones(len(cost)), np.zeros(len(cost))
    seen, observed = months.any(axis=1), np.maximum(cost.sum(axis=1), 0)
    freedom = np.count_nonzero(months) - seen.sum() - months.any(axis=0).sum() + 1
    if seen.sum() < 2 or freedom < 1:
        return level, credibility
    for _ in range(200):
        cells = months * np.maximum(cost.sum(axis=0), 0) / np.maximum(level @ months, 1e-12)
        expected = np.maximum(cells.sum(axis=1), 1e-12)
        ratio = observed / expected
        within = np.sum((cost - ratio[:, None] * cells)[cells > 0] ** 2 / cells[cells > 0]) / freedom
        spread = expected @ (ratio - observed.sum() / expected.sum()) ** 2 - (seen.sum() - 1) * within
        between = max(spread, 0) / max(expected.sum() - expected @ expected / expected.sum(), 1e-12)
        credibility = seen * expected * between / (expected * between + within + 1e-12)
        previous, level = level, np.maximum(1 + credibility * (ratio - 1), 1e-3)
        level[seen] /= level[seen].mean()
        if np.abs(level - previous).max() < 1e-5:
            break
    return level, credibility


def _fit_class(
    assets: pd.DataFrame, row: np.ndarray, age: np.ndarray, cost: np.ndarray
) -> tuple[np.ndarray, np.ndarray, Records]:
    """Each asset's level and credibility, and the class's records."""
    first, last = assets["first"].to_numpy(), assets["last"].to_numpy()
    size = int(assets.age.max()) + 1
    edges = np.arange(0, size + 12, 12)
    months = np.diff(np.clip(edges, first[:, None], last[:, None]))
    yearly = np.bincount(row * months.shape[1] + age // 12, cost, months.size).reshape(months.shape)
    level, credibility = _levels(yearly, months)
    on_record = (np.arange(size) >= first[:, None]) & (np.arange(size) < last[:, None])
    return level, credibility, Records(row, age, cost, on_record.astype(float))


def build_fleet(
    orders: pd.DataFrame,
    register: pd.DataFrame,
    *,
    discount_rate: float,
    resale_decline: float,
    records_end: str | None = None,
    seed: int = 0,
    progress: Callable[[str], None] = lambda _: None,
) -> Fleet:
    """Join orders to the register and assess each class. The records run from the export's first date."""
    checks.whole("The number of assets in the register", len(register), 1, MAX_ASSETS)
    today = orders.date.max() if records_end is None else day("records_end", records_end)
    codes, names = pd.factorize(orders.asset)
    places = pd.Index(register.asset.str.casefold()).get_indexer(names.str.casefold())
    cost, dates = orders.cost.to_numpy(), orders.date.to_numpy()
    by_name = pd.DataFrame({"asset": names, "orders": np.bincount(codes), "spend": np.bincount(codes, cost)})
    if (places < 0).all():
        raise InputError(
            f"No order's asset is in the register. The orders have {listing(names, 3)}; the register has "
            f"{listing(register.asset, 3)}. Use the same ids in both."
        )
    assets = register.reset_index(drop=True)
    born = month_of(assets.in_service)
    assets["active"] = ~(assets.retired <= today) & (assets.in_service <= today)
    assets["age"] = np.maximum(month_of(assets.retired.where(assets.retired <= today, today)) - born + 1, 0)
    if assets.age.max() > MAX_AGE_MONTHS:
        raise InputError(
            f"{assets.asset[assets.age.idxmax()]!r} would be over 100 years old. Check its in-service date."
        )
    row = places[codes]
    age = month_of(dates) - born[row]
    used = (row >= 0) & (age >= 0) & (age < assets.age.to_numpy()[row]) & (dates <= today.to_datetime64())
    stray = (row >= 0) & ~used
    out_of_service = (int(stray.sum()), float(cost[stray].sum()))
    row, age, cost = row[used], age[used], cost[used]
    assets["orders"], assets["spend"] = (
        np.bincount(row, minlength=len(assets)),
        np.bincount(row, cost, len(assets)),
    )
    assets["first"] = np.clip(month_of(dates.min()) - born, 0, assets.age)
    # An asset with no order at all is more likely missing from the export than free to run.
    assets["last"] = assets.age.where(assets.orders > 0, assets["first"])
    assets["months"], assets["level"], assets["credibility"] = assets["last"] - assets["first"], 1.0, 0.0
    classes: dict[str, Lifetime | None] = {}
    groups = assets.groupby("class")
    by_class = pd.Series(row).groupby(groups.ngroup().to_numpy()[row]).indices
    place_in_class = groups.cumcount().to_numpy()
    for number, (name, members) in enumerate(groups):
        progress(f"Fitting class {number + 1} of {groups.ngroups}")
        classes[name] = None
        if members.spend.sum() > 0:
            own = by_class[number]
            level, credibility, records = _fit_class(members, place_in_class[row[own]], age[own], cost[own])
            assets.loc[members.index, ["level", "credibility"]] = np.column_stack([level, credibility])
            fitted = forecast(records, levels=level, seed=seed)
            classes[name] = Lifetime(fitted, members.price.median(), discount_rate, resale_decline)
    unregistered = by_name[places < 0].sort_values(["spend", "asset"], ascending=[False, True])
    return Fleet(
        assets, classes, unregistered, out_of_service, orders.date.min(), today, discount_rate, resale_decline
    )
