"""A machine's age by its meter: the months it would have taken at the use that the job needs."""

from dataclasses import dataclass, field

import numpy as np

from econlife.machine.history.meter import Meter

MONTH_DAYS = 365.25 / 12

# These thresholds were set by judgement.
YOUNG_DAYS = 3 * 365  # The use that the job needs is measured over this long from the first reading.
READ_FROM_NEW_DAYS = 365  # Readings that begin within this many days of service show the machine when young.
RECENT_DAYS = 365  # After the last reading, use goes on at the pace of this many days before it.
# The pace before the first reading is believed if it lies between these multiples of the pace after it.
CREDIBLE_PACE_BEFORE = (1 / 3, 5)


@dataclass(frozen=True, eq=False)
class Use:
    """A machine's use over its life, in the meter's unit. Days count from the start of service."""

    meter: Meter = field(repr=False)
    young_per_day: float
    unseen: float  # use before the records that the meter does not show

    @property
    def recent_per_day(self) -> float:
        last_day = self.meter.days[-1]
        return self.meter.pace(last_day - RECENT_DAYS, last_day)

    def by_day(self, days: np.ndarray) -> np.ndarray:
        """Total use on any day. Outside the readings, it goes on at the nearest year's pace."""
        read_days = self.meter.days
        total = self.meter.total + self.unseen
        before = np.minimum(days - read_days[0], 0) * self.young_per_day
        after = np.maximum(days - read_days[-1], 0) * self.recent_per_day
        return np.maximum(np.interp(days, read_days, total) + before + after, 0)


def first_pace(meter: Meter) -> float:
    """Use a day in the first three years of readings, or in all of them if it stood idle then."""
    start = meter.days[0]
    return meter.pace(start, start + YOUNG_DAYS) or meter.pace(start, meter.days[-1])


def use_of(meter: Meter) -> Use:
    """What the machine did when young: on the readings if they begin early, else on its total before them."""
    first_day = meter.days[0]
    on_record = first_pace(meter)
    if first_day < READ_FROM_NEW_DAYS:
        return Use(meter, on_record, 0)
    pace_before = meter.total[0] / first_day
    low, high = CREDIBLE_PACE_BEFORE
    if pace_before < low * on_record:
        return Use(meter, on_record, on_record * first_day - meter.total[0])
    return Use(meter, pace_before if pace_before <= high * on_record else on_record, 0)
