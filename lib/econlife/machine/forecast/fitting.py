"""The one cost model: from yearly totals to a forecast.

1. The records are totalled by year, so that the form of the export cannot matter.
2. Each way of ageing in `ageing` is judged, in `weighing`, by how well it would have forecast those years.
3. Each is scaled to what was spent, and the machine's present level on it comes from its recent years.
4. They are averaged into equally likely groups, and each group is taken at a few levels, for the doubt in it.
"""

from dataclasses import dataclass

import numpy as np

from econlife import checks
from econlife.machine.forecast.ageing import Ageing, candidate_shapes
from econlife.machine.forecast.families import FAMILIES, in_family
from econlife.machine.forecast.forecast import Forecast, MajorYear, normal_steps, search_months
from econlife.machine.forecast.levels import LEAST_RATIO, YearlyCosts
from econlife.machine.forecast.records import CostRecords
from econlife.machine.forecast.smoothing import TINY, Smoothed, smooth
from econlife.machine.forecast.weighing import GROUPS, NOISES, Groups, log_prior

LEVELS = 5  # Each group of candidates is taken at this many long-run levels,
CURVES = GROUPS * LEVELS  # which gives a forecast this many curves.

# These were set by judgement.
FEWEST_MONTHS = 12  # Fewer months on record are no evidence.
FEWEST_YEARS = 3  # Records are thin unless this many years, of any of the machines, have a cost.
COMPARED_MONTHS = 120  # Candidates are alike if they rise alike in this time after the records.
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

    def smoothed(self, at_level_one: np.ndarray, ageing: Ageing) -> Smoothed:
        """With each noise and each candidate."""
        return smooth(self.cost[:, None], self.time[:, None], at_level_one, ageing.memory, NOISES[:, None])


def _by_likeness(ageing: Ageing, shapes: np.ndarray, years: _Years) -> np.ndarray:
    """The candidates in an order in which neighbours would give about the same advice."""
    oldest = len(years.exposure)
    rise = shapes[:, oldest : oldest + COMPARED_MONTHS].mean(axis=1) / (shapes[:, :oldest] @ years.exposure)
    return np.lexsort((ageing.memory, rise.astype(np.float32), ageing.patterns, ageing.warranty))


def _major_years(years: _Years, smoothed: Smoothed, groups: Groups) -> tuple[MajorYear, ...]:
    """Those that more likely than not hold a rebuild or an accident."""
    edges = np.r_[years.records.year_starts, len(years.exposure)]
    return tuple(
        MajorYear(range(edges[place], edges[place + 1]), float(np.median(groups.mean(amounts))))
        for place, chance, amounts in zip(
            np.flatnonzero(years.is_on_record), smoothed.major_chance, smoothed.major, strict=True
        )
        if groups.mean(chance).mean() > 0.5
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


def _present_level(
    own: Smoothed, usual_level: np.ndarray, is_pooled: bool, long_run_variance: float, groups: Groups
) -> tuple[np.ndarray, np.ndarray]:
    """For each group: how far machine 0 now stands from its curve, and the doubt in the log of that."""
    noise = NOISES[:, None]
    credibility = 1 / (1 + is_pooled * POOL_WEIGHT * own.level_variance)
    lately = 1 + credibility * (own.level / np.maximum(usual_level, TINY) - 1)
    log_level = np.log(np.maximum(lately, LEAST_RATIO)) + UPWARD_DRIFT * noise**2
    # It shares the long-run level's error, and has one of its own besides.
    own_error = noise * np.sqrt(np.clip(credibility * own.level_variance - long_run_variance, 0, 1))
    within_group = np.maximum(groups.mean(log_level**2) - groups.mean(log_level) ** 2, 0)
    return np.exp(groups.mean(log_level)), np.sqrt(groups.mean(own_error) ** 2 + within_group)


def forecast(
    records: CostRecords,
    *,
    family: str = "auto",
    warranty_years: float | None = None,
    is_age_known: bool = True,
    levels: np.ndarray | None = None,
) -> Forecast:
    """Fit the cost model. A `family` other than "auto" holds the routine cost to that form.

    The curves are for machine 0; or, given each machine's `levels`, for one of level 1.
    """
    checks.choice("family", family, ("auto", *FAMILIES))
    if warranty_years is not None:
        checks.number("warranty_years", warranty_years, 0, 20)
    is_for_machine_0 = levels is None or len(levels) == 1
    levels = _pool_levels(records) if levels is None else levels
    years = _Years(records, levels @ records.exposure)
    ageing, shapes = candidate_shapes(search_months(len(years.exposure)), warranty_years)
    at_level_one = years.at_level_one(shapes)
    smoothed = years.smoothed(at_level_one, ageing)
    log_odds = smoothed.log_likelihood + log_prior(ageing, is_age_known)
    if warranty_years is None:  # one dear year does not show that a warranty has ended
        log_odds[:, 12 * ageing.warranty > max(records.ages[-1] - 12, 0)] = -np.inf
    groups = Groups.of(log_odds, _by_likeness(ageing, shapes, years))

    long_run_level = years.cost.sum() / at_level_one.sum(axis=0)
    routine = (groups.shares * long_run_level).tocsr() @ shapes
    months_on_record = records.exposure.sum()
    long_run_variance = 12 / max(months_on_record, FEWEST_MONTHS)  # in units of the noise squared
    noise = NOISES[:, None]

    # Machine 0's own years say how far it now stands from each curve.
    present_level = np.exp(groups.mean(UPWARD_DRIFT * noise**2))
    present_doubt = np.zeros(GROUPS)
    majors: tuple[MajorYear, ...] = ()
    sunk = np.zeros(GROUPS)
    if is_for_machine_0 and records.exposure[0].any() and records.cost.any():
        own_years = _Years(records.of_first(), levels[0] * records.exposure[0])
        is_pooled = len(levels) > 1
        own = own_years.smoothed(own_years.at_level_one(shapes), ageing) if is_pooled else smoothed
        usual = (years.cost.sum() - smoothed.major.sum(axis=0)) / at_level_one.sum(axis=0)
        present_level, present_doubt = _present_level(own, usual, is_pooled, long_run_variance, groups)
        majors = _major_years(own_years, own, groups)
        sunk = groups.mean(own.major.sum(axis=0))

    if family != "auto":
        held = in_family(family, routine, years.exposure)
        last_year = np.flatnonzero(records.exposure[0])[-12:]
        present_level *= routine[:, last_year].sum(axis=1) / np.maximum(held[:, last_year].sum(axis=1), TINY)
        routine = held

    # Each group starts one level further on, so that any even sample of the curves has all the levels.
    group, step = np.divmod(np.arange(CURVES), LEVELS)
    steps = normal_steps(LEVELS) / normal_steps(LEVELS).std()  # so few steps would else understate the doubt
    long_run_doubt = groups.mean(noise) * np.sqrt(long_run_variance)
    long_run_error = np.exp(long_run_doubt[group] * steps[(group + step) % LEVELS])

    years_with_a_cost = np.count_nonzero(records.by_year(records.cost) > 0)
    likeliest = ageing.among(groups.likeliest)
    return Forecast(
        routine=long_run_error[:, None] * routine[group],
        allowance=float(records.accidents.sum() / years.exposure.sum()),
        present_level=present_level[group],
        present_doubt=present_doubt[group],
        sunk_share=sunk[group] / max(years.cost.sum(), TINY),
        luck=np.sqrt(groups.mean((noise + LONG_TAILS * noise**2) ** 2))[group],
        pattern=likeliest.patterns[group] if family == "auto" else np.full(CURVES, family),
        months=records.ages,
        has_evidence=bool(months_on_record >= FEWEST_MONTHS and years_with_a_cost),
        is_thin=bool(years_with_a_cost < FEWEST_YEARS),
        majors=majors,
        levels=levels,
        warranty_months=12 * float(np.sort(likeliest.warranty)[GROUPS // 2]),
        booked=_booked_by_age(years),
    )
