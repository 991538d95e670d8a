"""Whether a repair makes a unit as good as new, or leaves it as old as it was, by the records.

The same failures are fitted by the time since the last one, and by the unit's whole age.

Source: Ascher and Feingold (1984), Repairable Systems Reliability; and Mantel (1966), for the log-rank test.
"""

import numpy as np
import pandas as pd
from scipy import special

from econlife.core.life_table import BY_CHANCE
from econlife.core.lifetimes import CLEARLY_BETTER, Z_90
from econlife.inputs.assets.recurring import unit_numbers
from econlife.inputs.assets.statuses import FAILED
from econlife.lifetimes.model import FEW_FAILURES, Evidence, Group, fit_all, lives_of

AGE_BANDS = 8  # in which a law's rate of failure is looked at for a rise; set by judgement


def by_whole_age(units: pd.DataFrame) -> pd.DataFrame:
    """Each gap, as a spell of service between two ages of its unit."""
    return units.assign(age=units.age + units.began, entry_age=units.entry_age + units.began, is_mended=True)


def _excess_failures(spells: pd.DataFrame) -> tuple[float, float]:
    """Of units that have failed before, beyond their share among all of the same age; and its variance."""
    ages, failures = lives_of(spells).failure_ages
    again = spells[spells.began > 0]

    def at_risk(rows: pd.DataFrame) -> np.ndarray:
        return np.searchsorted(np.sort(rows.entry_age), ages) - np.searchsorted(np.sort(rows.age), ages)

    share = at_risk(again) / np.maximum(at_risk(spells), 1)
    return (again.status == FAILED).sum() - failures @ share, failures @ (share * (1 - share))


def _rises(evidence: Evidence) -> bool:
    rates = -np.diff(evidence.law.log_survival(np.linspace(0, evidence.oldest, AGE_BANDS + 1)))
    return bool(((rates[1:] > rates[:-1]) & ~np.isclose(rates[1:], rates[:-1])).any())


def _changes_clearly(group: Group) -> bool:
    """With age. Failures that cluster in a few units can look like a trend, so they count for less."""
    units, fit = group.units, group.evidence.fit
    expected = fit.law.log_survival(units.entry_age) - fit.law.log_survival(units.age)
    surplus = ((units.status == FAILED) - pd.Series(expected, units.index)).groupby(unit_numbers(units)).sum()
    clustering = max((surplus**2).sum() / group.failures, 1)
    steady = group.failures * (np.log(group.evidence.steady.rates[0]) - 1)
    return bool(2 * (fit.log_likelihood - steady) > clustering * special.chdtri(1, BY_CHANCE))


def why_not_renewed(everything: Group, classes: list[Group], family: str) -> str:
    """What in the records, fitted as gaps, tells against a repair making a unit new, if anything."""
    units = everything.units
    if ((units.began > 0) & (units.status == FAILED)).sum() < FEW_FAILURES:
        return ""
    groups = [group for group in classes if not group.is_borrowed] or [everything]
    mended = [fit_all(by_whole_age(group.units), family) for group in groups]
    by_gaps, by_age = (sum(group.evidence.fit.aicc for group in each) for each in (groups, mended))
    if by_age < by_gaps - CLEARLY_BETTER:
        return "Failures follow a unit's whole age better than the time since its last"
    # If units wore out and a repair renewed them, those repaired would be the safer ones.
    excess, variance = np.sum([_excess_failures(group.units) for group in mended], axis=0)
    wears_out = any(_rises(group.evidence) for group in [*groups, *filter(_changes_clearly, mended)])
    if wears_out and variance and excess > Z_90 * np.sqrt(variance):
        return "Units that have failed fail again sooner than others of their age"
    return ""
