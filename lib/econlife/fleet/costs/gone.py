"""The machines that a register still lists, but that have been silent so long that they must have gone."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from econlife.errors import unknown
from econlife.inputs.orders.coverage import has_fallen_silent, month_of

ALL = "all"  # as `still_in_service`, it puts every silent machine back


def _with_no_orders(assets: pd.DataFrame, usual_gap: pd.Series, export_start: np.ndarray) -> pd.Series:
    """Old machines that have no order at all, in a class where most have many: gone before the export."""
    has_orders = assets.orders > 0
    by_class = assets["class"]
    is_class_covered = has_orders.groupby(by_class).transform("mean") > 0.5
    is_old = assets.age > assets.age.where(has_orders).groupby(by_class).transform("median")
    class_gap = usual_gap.where(has_orders).groupby(by_class).transform("median")
    is_silent = has_fallen_silent(assets.age - export_start, 0, 0, class_gap)
    return ~has_orders & (export_start > 0) & is_class_covered & is_old & is_silent


def silent_machines(assets: pd.DataFrame, used: pd.DataFrame, start: pd.Timestamp) -> pd.Series:
    """Flags. `used` has each order's `row` in `assets` and `month` of age. The export begins at `start`."""
    has_order = np.zeros((len(assets), assets.age.max() + 1), bool)
    has_order[used.row, used.month] = True
    busy_months = has_order.sum(axis=1)
    months_to_last_order = has_order.shape[1] - has_order[:, ::-1].argmax(axis=1)
    export_start = np.maximum(month_of(start) - month_of(assets.in_service), 0)
    months_before = np.maximum(months_to_last_order - export_start, 1)
    fell_silent = has_fallen_silent(assets.age - months_to_last_order, months_before, busy_months)
    usual_gap = pd.Series(months_before / np.maximum(busy_months, 1), assets.index)
    return (fell_silent & (busy_months > 0)) | _with_no_orders(assets, usual_gap, export_start)


def _put_back(assets: pd.DataFrame, still_in_service: Sequence[str] | str | None) -> pd.Series:
    names = [still_in_service] if isinstance(still_in_service, str) else list(still_in_service or ())
    wanted = [str(name).casefold() for name in names]
    ids = assets.asset.str.casefold()
    known = set(ids)
    if wanted == [ALL] and ALL not in known:
        return pd.Series(True, assets.index)
    for name, folded in zip(names, wanted, strict=True):
        if folded not in known:
            error = unknown("machine", name, assets.asset)
            error.settings = ("still_in_service",)
            raise error.about("still_in_service")
    return ids.isin(wanted)


def without_gone(
    assets: pd.DataFrame, start: pd.Timestamp, still_in_service: Sequence[str] | str | None
) -> pd.DataFrame:
    """The assets with each silent one retired at its last order, unless the user puts it back."""
    is_gone = assets.is_silent & assets.active & ~_put_back(assets, still_in_service)
    last_seen = assets.last_order.fillna(start).astype("datetime64[s]")
    return assets.assign(
        is_gone=is_gone, active=assets.active & ~is_gone, retired=assets.retired.mask(is_gone, last_seen)
    )
