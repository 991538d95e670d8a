"""An hour meter or odometer: the readings that can be believed, and the use that they show."""

from dataclasses import dataclass

import numpy as np

# These thresholds were set by judgement.
FEWEST_DAYS = 3  # A meter is used only if it was read on this many days.
SHORTEST_RECORD_DAYS = 180  # Its readings must also cover this long, to show the usual pace.
FASTEST = 4  # Between two readings, a machine runs at no more than this multiple of its usual pace.
SLACK_DAYS = 60  # A reading may be out by this many days' use, as the order's date is not the day it is read.
CHANGE_PENALTY = 2.5  # A change of meter costs a chain this many readings, so three must agree on a new one.
LOOK_BACK = 30  # A chain can link a reading to one at most this many places before it.
PACE_STEPS = 12  # The usual pace is measured over steps of one in this many of the readings.
TIE_BREAK_WEIGHT = 1e-4  # An uneven pace costs a chain so little that it only decides ties.


@dataclass(frozen=True, eq=False)
class Meter:
    """`total` is the use to each of `days`, carried on across any change of meter."""

    days: np.ndarray
    total: np.ndarray
    mistyped: np.ndarray  # a flag for each reading given
    changed: np.ndarray  # a flag for each reading given: whether it is the first of a new meter
    stuck_days: float  # how long the last reading has been repeated

    def pace(self, first_day: float, last_day: float) -> float:
        """The use a day, from the last reading by `first_day` to the first reading from `last_day`."""
        first = np.clip(np.searchsorted(self.days, first_day, "right") - 1, 0, len(self.days) - 2)
        last = np.clip(np.searchsorted(self.days, last_day), first + 1, len(self.days) - 1)
        return float((self.total[last] - self.total[first]) / (self.days[last] - self.days[first]))


def _usual_pace(days: np.ndarray, readings: np.ndarray) -> float:
    """The median use a day, over steps long enough that a stale reading does not matter."""
    lag = max(len(days) // PACE_STEPS, 1)
    elapsed = days[lag:] - days[:-lag]
    used = readings[lag:] - readings[:-lag]
    forward = (elapsed > 0) & (used > 0)
    return float(np.median(used[forward] / elapsed[forward])) if forward.any() else 0.0


def _follows(used: np.ndarray, elapsed: np.ndarray, pace: float) -> np.ndarray:
    """Whether one meter could have shown both readings."""
    return (used >= -SLACK_DAYS * pace) & (used <= (FASTEST * elapsed + SLACK_DAYS) * pace)


def _believed(days: np.ndarray, readings: np.ndarray, pace: float) -> np.ndarray:
    """The longest chain of readings that follow one another, less a penalty for each change of meter."""
    if _follows(np.diff(readings), np.diff(days), pace).all():
        return np.arange(len(days))
    length = np.ones(len(days))
    previous = np.full(len(days), -1)
    for index in range(1, len(days)):
        candidates = np.arange(max(index - LOOK_BACK, 0), index)
        used = readings[index] - readings[candidates]
        elapsed = days[index] - days[candidates]
        # Between chains of one length, the steadier wins.
        unsteadiness = TIE_BREAK_WEIGHT * np.log1p(np.abs(used / pace - elapsed))
        lengths_if_linked = (
            length[candidates] + 1 - unsteadiness - CHANGE_PENALTY * ~_follows(used, elapsed, pace)
        )
        if lengths_if_linked.max() > 1:
            length[index] = lengths_if_linked.max()
            previous[index] = candidates[lengths_if_linked.argmax()]
    chain = [int(length.argmax())]
    while previous[chain[-1]] >= 0:
        chain.append(previous[chain[-1]])
    return np.array(chain[::-1])


def read_meter(days: np.ndarray, readings: np.ndarray) -> Meter | None:
    """From readings above 0 and the day of each. None if too few of them move to show any use."""
    distinct, which = np.unique(days + 1j * readings, return_inverse=True)  # sorted by day, then reading
    days = distinct.real
    readings = distinct.imag
    # A reading that is repeated has been carried forward, and says nothing of its later dates.
    fresh = np.flatnonzero(np.diff(readings, prepend=np.nan) != 0)
    pace = _usual_pace(days[fresh], readings[fresh])
    if not pace:
        return None
    kept = fresh[_believed(days[fresh], readings[fresh], pace)]
    used = np.diff(readings[kept])
    elapsed = np.diff(days[kept])
    same_meter = _follows(used, elapsed, pace)
    total = readings[kept[0]] + np.cumsum(np.r_[0, np.where(same_meter, used, pace * elapsed)])
    last_of_day = np.r_[elapsed > 0, True]
    total = np.maximum.accumulate(total)[last_of_day]
    if len(total) < FEWEST_DAYS or total[0] == total[-1] or np.ptp(days[kept]) < SHORTEST_RECORD_DAYS:
        return None
    return Meter(
        days=days[kept][last_of_day],
        total=total,
        mistyped=np.isin(which, np.setdiff1d(fresh, kept)),
        changed=np.isin(which, kept[1:][~same_meter]),
        stuck_days=days[-1] - days[fresh[-1]],
    )
