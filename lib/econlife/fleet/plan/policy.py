"""When each machine is due by the owner's own policy: a planned year, or a life in years or on the meter."""

import numpy as np
import pandas as pd

# These thresholds were set by judgement.
CREDIBLE_LIVES = (1, 100)  # A life by policy lies between these, in years.
# A planned life below either of the next two is that of a machine bought used, or going early. It is not
# passed on to successors.
SHORTEST_REPEATED = 3  # This is in years.
LEAST_REPEATED_SHARE = 0.5  # This is a share of the class's median planned life.
LEAP_DAY_SLACK = 0.02  # This many years, about a week, keeps leap days from deciding the year that is due.
SOURCES = {
    "year": "its planned year",
    "life": "its stated life",
    "meter": "its life on the meter",
    "usual": "the usual life",
    "class": "its class's life",
    "fleet": "the fleet's planned years",
    "limit": "the age limit",
}


def policy_of(assets: pd.DataFrame, start: pd.Timestamp, usual_life: float | None) -> pd.DataFrame:
    """For each machine: the `life` in years, the plan's year from 0 in which it is `due`, and their `source`.

    All are missing where there is no policy. `start` is that of the plan's first year.
    """
    missing = pd.Series(np.nan, assets.index)
    age_years = (start - assets.in_service).dt.days / 365.25
    planned_year = assets.get("replacement_year", missing)
    planned_life = (planned_year - assets.in_service.dt.year).where(
        lambda life: life.between(*CREDIBLE_LIVES)
    )
    typical = planned_life.groupby(assets["class"]).transform("median")
    is_repeated = (planned_life >= SHORTEST_REPEATED) & (planned_life >= LEAST_REPEATED_SHARE * typical)
    repeated_life = planned_life.where(is_repeated)
    meter_life = assets.life_on_meter / (12 * assets.pace)
    meter_left = (assets.life_on_meter - assets.get("meter", missing)) / (12 * assets.pace)
    meter_left = meter_left.fillna(meter_life - age_years)
    is_meter_first = meter_left.notna() & ~(assets.life_years - age_years <= meter_left)

    # Where most machines have planned years, a class that has none follows them.
    of_fleet = (repeated_life if repeated_life.notna().any() else planned_life).dropna().median()
    of_fleet = pd.Series(of_fleet, assets.index).where(
        planned_life.notna() | (planned_life.notna().mean() > 0.5)
    )

    lives = pd.DataFrame(
        {
            "meter": meter_life.where(is_meter_first),
            "life": assets.life_years,
            "year": repeated_life,
            "usual": missing if usual_life is None else usual_life,
            "class": repeated_life.groupby(assets["class"]).transform("median"),
            "fleet": of_fleet,
        }
    )
    life = lives.bfill(axis="columns").meter.clip(*CREDIBLE_LIVES)
    source = lives.notna().idxmax(axis="columns").where(life.notna())
    # It is due in the year in which it reaches its life.
    due = np.floor(meter_left.where(is_meter_first, life - age_years) + LEAP_DAY_SLACK)
    has_year = planned_life.notna()
    is_before_years_start = assets.get("replacement_month", missing) < start.month
    return pd.DataFrame(
        {
            "life": life,
            "due": due.mask(has_year, planned_year - start.year - is_before_years_start),
            "source": source.mask(has_year, "year"),
        }
    )
