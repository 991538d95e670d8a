"""Whether a keep-or-replace plan is decided by where its table happens to end.

    x(m + k) = x(m) + k (x(m) - x(m - 2)) / 2
    s(m + k) = s(m) (s(m) / s(m - 1))^k

    m  the last age in the table, and k the years past it
    x  revenue or cost, which goes on in a straight line
    s  the salvage value, which goes on falling by the same share

The plan is solved again on the longer table. This is a check of our own, and has no outside source.
"""

import numpy as np

from econlife.core.keep_replace import KeepOrReplace

MOST_ADDED = 30  # ages, to see whether the end of a table decides the plan


def with_longer_table(plan: KeepOrReplace) -> KeepOrReplace | None:
    """The best plan if the table went on as in its last years, where that is another plan.

    None, too, if no machine can reach the table's end, or if the salvage values stop before it.
    """
    given = plan.arguments
    ages = len(given["cost"])
    if plan.start_age + plan.horizon < ages or (given["max_age"] or ages + 1) < ages:
        return None
    more = np.arange(1, min(plan.horizon, MOST_ADDED) + 2)

    def carried_on(values: np.ndarray) -> np.ndarray:
        step = (values[-1] - values[max(len(values) - 3, 0)]) / max(min(len(values) - 1, 2), 1)
        return np.r_[values, np.maximum(values[-1] + step * more, 0)]

    longer: dict[str, np.ndarray] = {"cost": carried_on(given["cost"])}
    if given["revenue"] is not None and given["revenue"].ndim:
        longer["revenue"] = carried_on(given["revenue"])
    if given["salvage"].ndim:
        known = np.flatnonzero(~np.isnan(given["salvage"]))
        if not len(known) or known[-1] < ages - 1:
            return None
        salvage = given["salvage"][: known[-1] + 1]
        before = salvage[-2] if len(known) > 1 else given["price"].flat[0]
        # A value that rose at the end of the table is held level, and one that reached 0 stays there.
        ratio = np.clip(np.nan_to_num(salvage[-1] / before), 0, 1) if before else 0
        longer["salvage"] = np.r_[salvage, salvage[-1] * ratio ** np.r_[more, len(more) + 1]]
    other = plan.solved_with(longer)
    behind = other.value - other.value_of(plan.policy)
    return other if behind > max(given["tolerance"], 1e-9 * abs(other.value)) else None
