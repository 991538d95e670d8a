"""A machine's age by its meter: the months it would have taken at the use that the job needs."""

from dataclasses import dataclass, field

import numpy as np

from econlife.machine.history.meter import Meter

MONTH_DAYS = 365.25 / 12
YOUNG_DAYS = 3 * 365
# If the first reading implies a use before the records that is outside these multiples of the use on them,
# the meter does not cover that time.
CREDIBLE_EARLIER_USE = (1 / 3, 5)


@dataclass(frozen=True, eq=False)
class Use:
    """Days count from the start of service. Use is in the meter's unit."""

    meter: Meter = field(repr=False)
    young_per_day: float
    unseen: float  # use before the records that the meter does not show

    def by_day(self, days: np.ndarray) -> np.ndarray:
        """Total use on any day. Outside the readings, it goes on at the nearest year's pace."""
        read_days = self.meter.days
        total = self.meter.total + self.unseen
        before = np.minimum(days - read_days[0], 0) * self.young_per_day
        after = np.maximum(days - read_days[-1], 0) * self.meter.pace(read_days[-1] - 365, read_days[-1])
        return np.maximum(np.interp(days, read_days, total) + before + after, 0)


def first_pace(meter: Meter) -> float:
    """Use a day in the first three years of readings, or in all of them if it stood idle then."""
    start = meter.days[0]
    return meter.pace(start, start + YOUNG_DAYS) or meter.pace(start, meter.days[-1])


def use_of(meter: Meter) -> Use:
    """What the machine did when young: on the readings if they begin early, else on its total before them."""
    first_day = meter.days[0]
    on_record = first_pace(meter)
    if first_day < 365:
        return Use(meter, on_record, 0)
    earlier = meter.total[0] / first_day
    low, high = CREDIBLE_EARLIER_USE
    if earlier < low * on_record:
        return Use(meter, on_record, on_record * first_day - meter.total[0])
    return Use(meter, earlier if earlier <= high * on_record else on_record, 0)
