"""One machine's history, and the doubts about it, in sentences."""

from econlife.display.text import count, joined, money, percent
from econlife.inputs.orders.totals import rows_in
from econlife.machine.history.history import History
from econlife.machine.records.words import row_noun

# These thresholds decide when a caution is given. Both were set by judgement.
STEEP_FALL = 0.35  # Spending below this share of its rate before gets one, even if it may be chance.
UNLIKE_FACTOR = 2.0  # So do pooled assets whose costs differ by more than this factor.


def doubts_about(history: History) -> list[str]:
    """What in the records could change the answer, as far as that is known without a fit."""
    doubts = list(history.cautions)
    fall = history.wind_down
    is_steep = fall.is_clear or (fall.months and fall.share < STEEP_FALL)
    if is_steep and history.meter_per_month is None:
        doubts.append(
            f"Spending in the last {fall.months} months ran at {percent(fall.share, 0)} of the rate before, "
            "which lowers the forecast. If it was run less or the export is incomplete, "
            "and it is needed as before, set leave_out_wind_down."
        )
    return doubts


def pooling(history: History) -> tuple[str, str]:
    """How the pool was used, and a warning if its assets are unlike."""
    if not history.pool:
        return "", ""
    names = joined(other.asset for other in history.pool)
    how = f"The shape of the curve is pooled with {names}. Each machine keeps its own level of cost."
    sizes = {other.asset: history.size_of(other) for other in history.pool}
    unlike = [
        f"{name} costs {float(f'{size:.2g}'):,g} times as much"
        for name, size in sizes.items()
        if size is not None and not 1 / UNLIKE_FACTOR <= size <= UNLIKE_FACTOR
    ]
    if not unlike:
        return how, ""
    return how, f"The pooled assets are unlike this one: at the same ages {joined(unlike, 4)}."


def history_text(history: History, currency: str) -> str:
    used = history.used
    end = history.end.date() if history.is_dated else f"{used.meter.max():,.0f} on the meter"
    return (
        f"{history.asset} is {history.months_in_service / 12:.1f} years old. Its records hold "
        f"{count(rows_in(used), row_noun(used))} for {money(used.spend.sum(), currency)}, up to {end}."
    )
