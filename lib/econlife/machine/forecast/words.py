"""A machine's cost curve in sentences."""

import numpy as np

from econlife import checks
from econlife.display.text import about, joined, percent
from econlife.errors import Caution, Phrase, no_effect
from econlife.inputs.orders.accidents import marked_as_accidents
from econlife.inputs.tables.table import lines_named
from econlife.machine.forecast.forecast import Forecast, MajorYear
from econlife.machine.history.history import History
from econlife.settings import LARGEST_SEED

# These constants decide what is mentioned. Both were set by judgement.
YEARS_AHEAD = 3  # The curve is also quoted this many years past the machine's age.
NOTABLE_DIFFERENCE = 0.05  # A successor's upkeep is mentioned if it differs by more than this share.


def curve_text(history: History, fitted: Forecast) -> str:
    """The expected curve's cost in the first year on record, this year, and a few years on."""
    if not fitted.has_evidence:
        return f"The records of {history.asset} are too few for a curve, so this one is a guess."
    this_year = history.age // 12
    first_year = int(fitted.months[0]) // 12
    yearly = fitted.curve.reshape(-1, 12).sum(axis=1)
    years = dict.fromkeys([first_year, this_year, this_year + YEARS_AHEAD])
    costs = joined(f"{about(yearly[year], history.currency)} in year {year + 1}" for year in years)
    return f"On the expected curve, a machine like {history.asset} costs {costs} of its life."


def _major_year(history: History, major: MajorYear) -> str:
    orders = history.used[history.used.month.isin(major.months) & ~marked_as_accidents(history.used)]
    ages = history.calendar_years(np.array([major.months.start, major.months.stop], float))
    largest = orders.line[orders.spend.idxmax()]
    return (
        f"{about(major.amount, history.currency)} at ages {ages[0]:.1f} to {ages[1]:.1f} "
        f"(the largest is line {largest})"
    )


def treatment(history: History, fitted: Forecast) -> list[str]:
    """What the cost model made of this machine's orders."""
    said = []
    if fitted.majors:
        amounts = joined((_major_year(history, major) for major in fitted.majors), 4)
        said.append(
            f"Taken as rebuilds or accidents: {amounts}. "
            "That money is sunk. It counts in the long-run cost, not as the current rate."
        )
    if len(accidents := history.used[marked_as_accidents(history.used)]):
        said.append(
            f"Marked as accidents or damage: {lines_named(accidents.line)}, "
            f"for {about(accidents.spend.sum(), history.currency)}. They are not taken as ageing, "
            "and a new machine is expected to have as many."
        )
    if abs(fitted.like_machines - 1) > NOTABLE_DIFFERENCE:
        said.append(
            "A replacement is taken to cost what the like machines do: "
            f"{percent(fitted.like_machines, 0)} of this one's upkeep at the same age."
        )
    if fitted.warranty_months:
        template = (
            "The rise in cost at age {years:g} is taken as the end of a warranty, not as ageing; "
            "{warranty_years} changes that."
        )
        said.append(Phrase(template, years=fitted.warranty_months / 12))
    return said


def unused_seed(seed: int) -> list[Caution]:
    """The setting is kept for the programs that pass it."""
    if not checks.whole("seed", seed, 0, LARGEST_SEED):
        return []
    return [no_effect("seed", "The seed", "nothing is drawn at random")]
