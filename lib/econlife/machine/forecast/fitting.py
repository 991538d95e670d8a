"""The one cost model: from yearly totals to a forecast.

1. The records are totalled by year, so that the form of the export cannot matter.
2. Each way of ageing in `ageing` is judged, in `weighing`, by how well it would have forecast those years.
3. Curves are drawn in proportion to those odds, and scaled to what was spent.
4. The machine's present level on each comes from its recent years, by `smoothing`.
"""

from dataclasses import dataclass

import numpy as np

from econlife import checks
from econlife.machine.forecast.ageing import Ageing, candidates
from econlife.machine.forecast.families import FAMILIES, in_family
from econlife.machine.forecast.forecast import Forecast, MajorYear, normal_steps, search_months
from econlife.machine.forecast.levels import YearlyCosts
from econlife.machine.forecast.records import CostRecords
from econlife.machine.forecast.smoothing import TINY, Smoothed, smooth
from econlife.machine.forecast.weighing import NOISES, drawn, log_prior, with_warranty

DRAWS = 400  # A forecast has this many curves.

# These were set by judgement.
FEWEST_MONTHS = 12  # Fewer months on record are no evidence, and their cost is taken as a whole year's.
FEWEST_YEARS = 3  # Records are thin unless this many years, of any of the machines, have a cost.
POOL_WEIGHT = 1  # In a pooled machine's present level, its usual one counts as much as this many years.

# These were set on the real records of docs/performance.md.
UPWARD_DRIFT = 0.35  # Costs that swing widely rise more than they fall: by this times the noise squared.
LONG_TAILS = 0.4  # They also have more odd years: a year's luck is the noise, plus this times its square.


@dataclass(frozen=True, eq=False)
class _Years:
    """The years that are on record, with the machines added together."""

    records: CostRecords
    exposure: np.ndarray  # by month of age, in machines of level 1

    @property
    def is_on_record(self) -> np.ndarray:
        return self.records.by_year(self.exposure) > 0

    def totals(self, monthly: np.ndarray) -> np.ndarray:
        return self.records.by_year(monthly)[..., self.is_on_record]

    @property
    def cost(self) -> np.ndarray:
        return self.totals(self.records.cost.sum(axis=0))

    @property
    def time(self) -> np.ndarray:
        """In machine-years."""
        return self.totals(self.records.exposure.sum(axis=0)) / 12

    def at_level_one(self, curves: np.ndarray) -> np.ndarray:
        """(years, curves): what each year would have cost on each curve."""
        return self.totals(curves[:, : len(self.exposure)] * self.exposure).T

    def smoothed(self, curves: np.ndarray, memory: np.ndarray, noise: np.ndarray) -> Smoothed:
        return smooth(self.cost[:, None], self.time[:, None], self.at_level_one(curves), memory, noise)


def _likely_ageing(
    years: _Years, warranty_years: float | None, is_age_known: bool
) -> tuple[Ageing, np.ndarray]:
    """Equally likely ways of ageing, and the noise that goes with each."""
    ages = years.records.ages
    ageing = with_warranty(candidates(), warranty_years)
    if warranty_years is None:  # one dear year does not show that a warranty has ended
        ageing = ageing.among(12 * ageing.warranty <= max(ages[-1] - 12, 0))
    shapes = np.zeros((len(ageing.memory), len(years.exposure)))
    shapes[:, ages] = ageing.shapes(ages)
    smoothed = years.smoothed(shapes, ageing.memory, NOISES[:, None])
    log_odds = smoothed.log_likelihood + log_prior(ageing, is_age_known)
    chosen, noise = drawn(log_odds, DRAWS)
    return ageing.among(chosen), noise


def _major_years(years: _Years, smoothed: Smoothed) -> tuple[MajorYear, ...]:
    """Those that more likely than not hold a rebuild or an accident."""
    edges = np.r_[years.records.year_starts, len(years.exposure)]
    places = np.flatnonzero(years.is_on_record)
    amounts = np.median(smoothed.major, axis=1)
    return tuple(
        MajorYear(range(edges[places[year]], edges[places[year] + 1]), float(amounts[year]))
        for year in np.flatnonzero(smoothed.major_chance.mean(axis=1) > 0.5)
    )


def _booked_by_age(years: _Years) -> np.ndarray:
    """Each year's cost, spread over its months on record, for a machine of level 1."""
    records = years.records
    rate = records.by_year(records.cost.sum(axis=0)) / np.maximum(records.by_year(years.exposure), TINY)
    year_of_month = np.searchsorted(records.year_starts, np.arange(len(years.exposure)), "right") - 1
    return np.where(years.exposure > 0, rate[year_of_month], np.nan)


def _pool_levels(records: CostRecords) -> np.ndarray:
    levels = YearlyCosts.of(records).joint_levels(np.ones(len(records.cost)))
    return levels / levels[0]


def forecast(
    records: CostRecords,
    *,
    family: str = "auto",
    warranty_years: float | None = None,
    is_age_known: bool = True,
    levels: np.ndarray | None = None,
    seed: int = 0,
) -> Forecast:
    """Fit the cost model. A `family` other than "auto" holds the routine cost to that form.

    The curves are for machine 0; or, given each machine's `levels`, for one of level 1.
    """
    checks.choice("family", family, ("auto", *FAMILIES))
    if warranty_years is not None:
        checks.number("warranty_years", warranty_years, 0, 20)
    rng = np.random.default_rng(checks.whole("seed", seed, 0, 2**53))

    def shocks(deviation: np.ndarray) -> np.ndarray:
        return deviation * rng.permutation(normal_steps(DRAWS))

    levels = _pool_levels(records) if levels is None else levels
    years = _Years(records, levels @ records.exposure)
    ageing, noise = _likely_ageing(years, warranty_years, is_age_known)
    shapes = ageing.shapes(np.arange(search_months(len(years.exposure))))
    major = years.smoothed(shapes, ageing.memory, noise).major.sum(axis=0)
    long_run_level = (years.cost.sum() - major) / years.at_level_one(shapes).sum(axis=0)
    routine = long_run_level[:, None] * shapes
    if family != "auto":
        routine = in_family(family, routine, years.exposure)

    # Machine 0's own years say how far it now stands from each curve.
    present_level = np.ones(DRAWS)
    present_variance = np.zeros(DRAWS)
    majors: tuple[MajorYear, ...] = ()
    if records.exposure[0].any() and records.cost.any():
        own_years = _Years(records.of_first(), levels[0] * records.exposure[0])
        own = own_years.smoothed(routine, ageing.memory, noise)
        pool_weight = POOL_WEIGHT if len(levels) > 1 else 0
        credibility = 1 / (1 + pool_weight * own.level_variance)
        present_level = 1 + credibility * (own.level - 1)
        present_variance = credibility * own.level_variance
        majors = _major_years(own_years, own)

    # The present level shares the long-run level's error, and has one of its own besides.
    months_on_record = records.exposure.sum()
    long_run_variance = 12 / max(months_on_record, FEWEST_MONTHS)
    long_run_error = np.exp(shocks(noise * np.sqrt(long_run_variance)))
    present_error = np.exp(shocks(noise * np.sqrt(np.clip(present_variance - long_run_variance, 0, 1))))
    share_of_a_year = min(months_on_record / FEWEST_MONTHS, 1)

    years_with_a_cost = np.count_nonzero(records.by_year(records.cost) > 0)
    return Forecast(
        routine=share_of_a_year * long_run_error[:, None] * routine,
        allowance=major / years.exposure.sum(),
        present_level=present_level * present_error * np.exp(UPWARD_DRIFT * noise**2),
        luck=shocks(noise + LONG_TAILS * noise**2),
        pattern=ageing.patterns if family == "auto" else np.full(DRAWS, family),
        months=records.ages,
        has_evidence=bool(months_on_record >= FEWEST_MONTHS and years_with_a_cost),
        is_thin=bool(years_with_a_cost < FEWEST_YEARS),
        majors=majors,
        months_between_majors=records.exposure[0].sum() / len(majors) if majors else 1,
        levels=levels,
        warranty_months=12 * float(np.sort(ageing.warranty)[DRAWS // 2]),
        booked=_booked_by_age(years),
    )
