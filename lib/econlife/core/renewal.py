"""The failures and planned replacements to expect of units in service, when each is followed by a new one.

    replaced(n) = first(n) + sum over j of ends(j) x replaced(n - j)

    n         a short step of time
    first(n)  how many of today's units are replaced in that step
    ends(j)   the chance that a new unit is replaced j steps after it was fitted, on failure or by plan

Source: the delayed renewal equation, as in Cox (1962), Renewal Theory. Each event is placed in the middle of
its step.
"""

import numpy as np

from econlife.core.life_laws import Law

# These were set so that the totals agree with a simulation of the policy to within its error.
STEPS_A_LIFE = 40
STEPS_A_YEAR = (12, 360)  # the fewest and the most
AGE_GROUPS = 400


def _grouped(ages: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean age of each narrow group, and its size."""
    sizes, edges = np.histogram(ages, AGE_GROUPS)
    totals = np.histogram(ages, edges, weights=ages)[0]
    return totals[sizes > 0] / sizes[sizes > 0], sizes[sizes > 0]


def _first_replacements(
    law: Law, ages: np.ndarray, planned_age: float, times: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """How many of today's units fail between those times, and how many reach the planned age."""
    is_overdue = ages >= planned_age
    younger, sizes = _grouped(ages[~is_overdue])
    reached = np.minimum(younger[:, None] + times, planned_age)
    working = sizes[:, None] * law.survival_from(younger[:, None], reached)
    planned = np.histogram(planned_age - younger, times, weights=working[:, -1])[0].astype(float)
    planned[0] += is_overdue.sum()
    return -np.diff(working.sum(axis=0)), planned


def expected_replacements(
    law: Law, ages: np.ndarray, planned_age: float | None, use_per_year: float, years: int
) -> tuple[np.ndarray, np.ndarray]:
    """Failures and planned replacements in each year. Units past the planned age are replaced at once."""
    limit = planned_age or np.inf
    lives_a_year = use_per_year / min(law.age_at(0.5), limit)
    steps_a_year = int(np.clip(STEPS_A_LIFE * lives_a_year, *STEPS_A_YEAR))
    step = use_per_year / steps_a_year
    steps = np.arange(years * steps_a_year)
    first_failures, first_planned = _first_replacements(law, ages, limit, step * np.r_[steps, len(steps)])

    fails = -np.diff(law.survival(np.minimum(np.r_[0, step * (steps + 0.5)], limit)))
    is_planned = np.zeros(len(steps))
    if planned_age:  # it is shared between the two nearest steps
        is_planned = law.survival(planned_age) * np.maximum(1 - np.abs(steps - planned_age / step), 0)
    ends = fails + is_planned

    replaced = first_failures + first_planned
    for now in steps:
        replaced[now] = (replaced[now] + replaced[:now] @ ends[now:0:-1]) / max(1 - ends[0], 1e-9)
    failures = first_failures + np.convolve(replaced, fails)[: len(steps)]
    planned = first_planned + np.convolve(replaced, is_planned)[: len(steps)]
    return failures.reshape(years, -1).sum(axis=1), planned.reshape(years, -1).sum(axis=1)
