"""The machines that a register still lists, but that have been silent so long that they must have gone."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from econlife.errors import InputError, Phrase, unknown
from econlife.inputs.orders.coverage import USUAL_GAP_MONTHS, is_strange_silence, month_of

ALL = "all"  # as `still_in_service`, it puts every silent machine back


def months_silent(assets: pd.DataFrame, used: pd.DataFrame, start: pd.Timestamp) -> pd.Series:
    """How long each machine has had no order, where that is far longer than is usual for it; otherwise 0.

    `used` has each order's `row` in `assets` and `month` of age. The export begins at `start`.
    """
    has_order = np.zeros((len(assets), assets.age.max() + 1), bool)
    has_order[used.row, used.month] = True
    busy_months = has_order.sum(axis=1)
    has_orders = pd.Series(busy_months > 0, assets.index)
    export_start = np.maximum(month_of(start) - month_of(assets.in_service), 0)
    last_order = np.where(has_orders, has_order.shape[1] - has_order[:, ::-1].argmax(axis=1), export_start)
    months_before = last_order - export_start
    silence = assets.age_on_record - last_order

    def of_class(values: pd.Series) -> pd.Series:
        return values.where(has_orders).groupby(assets["class"]).transform("median")

    # An old machine with no order at all, in a class where most have many, went before the export.
    class_gap = of_class(pd.Series(months_before / np.maximum(busy_months, 1), assets.index))
    is_class_covered = has_orders.groupby(assets["class"]).transform("mean") > 0.5
    may_have_gone = has_orders | ((export_start > 0) & is_class_covered & (assets.age > of_class(assets.age)))
    usual_gap = class_gap.mask(has_orders, USUAL_GAP_MONTHS)
    return silence.where(
        may_have_gone & is_strange_silence(silence, months_before, busy_months, usual_gap), 0
    )


def _put_back(assets: pd.DataFrame, still_in_service: Sequence[str] | str | None) -> pd.Series:
    names = [still_in_service] if isinstance(still_in_service, str) else list(still_in_service or ())
    wanted = [str(name).casefold() for name in names]
    ids = assets.asset.str.casefold()
    known = set(ids)
    if wanted == [ALL] and ALL not in known:
        return pd.Series(True, assets.index)
    for name, folded in zip(names, wanted, strict=True):
        if folded not in known:
            raise InputError(Phrase("{still_in_service}:"), str(unknown("machine", name, assets.asset)))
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
