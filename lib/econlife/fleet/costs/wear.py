"""Age by the meter, for every machine that has one. A class's usual pace turns use into months of wear."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from econlife.inputs.orders.coverage import MAX_AGE_MONTHS
from econlife.machine.history.meter import read_meter
from econlife.machine.history.use import MONTH_DAYS, Use, use_of

# These thresholds were set by judgement.
CREDIBLE_PACE = (0.1, 4)  # A machine's pace is believed between these multiples of its class's.
SEEN_YOUNG_DAYS = 2 * 365  # A meter first read within this many days of service shows the machine when young.
STEADY_SHARE = 0.8  # A machine that still does this share of its use when young has not been run less.
YOUNG_MONTHS = 60  # With only the register's readings, machines up to this age set the class's pace.
FEWEST_MONTHS_FOR_PACE = 6  # The register's reading gives a pace only for a machine of at least this age.


@dataclass(frozen=True, eq=False)
class Meters:
    """The fleet's meters. Each machine is found by its row in the register."""

    uses: dict[int, Use]
    class_pace: np.ndarray  # use a month; NaN in a class with no meters
    job_pace: np.ndarray  # the use a month that each machine's own job needs
    mistyped_lines: list[int]

    def wear(self, row: int, days: np.ndarray) -> np.ndarray:
        """A machine's months of wear after some days in service."""
        return np.minimum(self.uses[row].by_day(days) / self.class_pace[row], MAX_AGE_MONTHS)


def _usual(pace: pd.Series, is_young: pd.Series, classes: pd.Series) -> pd.Series:
    """A class's median pace: of its young machines, where it has any."""
    of_young = pace.where(is_young).groupby(classes).transform("median")
    return of_young.fillna(pace.groupby(classes).transform("median"))


def read_meters(assets: pd.DataFrame, orders: pd.DataFrame) -> Meters:
    """Read every machine's meter. `orders` has each order's `row` in `assets`, and `days` in service."""
    uses = {}
    mistyped: list[int] = []
    read = orders[orders.meter > 0] if "meter" in orders else orders[:0].assign(meter=0.0)
    days, readings, lines = (read[name].to_numpy() for name in ("days", "meter", "line"))
    for row, own in read.groupby("row").indices.items():
        if meter := read_meter(days[own], readings[own]):
            uses[row] = use_of(meter)
            mistyped += lines[own][meter.mistyped].tolist()

    def each(values: dict[int, float]) -> pd.Series:
        return pd.Series(values, assets.index, float)

    young = MONTH_DAYS * each({row: use.young_per_day for row, use in uses.items()})
    first_day = each({row: use.meter.days[0] for row, use in uses.items()})
    lately = MONTH_DAYS * each({row: use.meter.pace(use.meter.days[0], np.inf) for row, use in uses.items()})
    was_seen_young = first_day < SEEN_YOUNG_DAYS
    class_pace = _usual(young, was_seen_young, assets["class"])
    job_pace = young.where(was_seen_young | (lately > STEADY_SHARE * young), np.maximum(young, class_pace))
    return Meters(uses, class_pace.to_numpy(), job_pace.to_numpy(), sorted(mistyped))


def with_registers_meter(assets: pd.DataFrame) -> pd.DataFrame:
    """For machines whose only reading is the register's: wear, and use at the pace of their whole life."""
    if "meter" not in assets:
        return assets
    pace = (assets.meter / assets.age).where(
        (assets.meter > 0) & (assets.age >= FEWEST_MONTHS_FOR_PACE) & assets.pace.isna()
    )
    usual = _usual(pace, assets.age <= YOUNG_MONTHS, assets["class"])
    share = (pace / usual).where((pace / usual).between(*CREDIBLE_PACE))
    has_no_records = assets.months == 0
    return assets.assign(
        wear=assets.wear.mask(has_no_records & share.notna(), share * assets.age).clip(upper=MAX_AGE_MONTHS),
        use=assets.use.mask(has_no_records & share.notna(), share),
        pace=assets.pace.fillna(pace).fillna(usual),
    )
