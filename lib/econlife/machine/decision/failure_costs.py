"""The expected cost of failure, as it enters the advice on one machine."""

from econlife import checks
from econlife.core.ownership import FailureCosts
from econlife.display.text import money
from econlife.errors import Caution, InputError, Phrase
from econlife.inputs.formats.cells import Source
from econlife.lifetimes import words
from econlife.lifetimes.fitting import Lifetimes, fit_lifetimes
from econlife.lifetimes.model import IN_A_YEAR
from econlife.machine.history.history import History


def lifetimes_from(given: Lifetimes | Source | None) -> Lifetimes | None:
    if given is None or isinstance(given, Lifetimes):
        return given
    try:
        return fit_lifetimes(given)
    except InputError as error:
        remedy = "Those settings do not reach the list of lifetimes, so mend the file itself."
        raise InputError(Phrase("{lifetimes}:"), str(error), remedy if error.settings else "") from None


def expected(lifetimes: Lifetimes | None, cost: float | None, history: History) -> FailureCosts | None:
    if lifetimes is None and not cost:
        return None
    if lifetimes is None or cost is None:
        raise InputError(
            Phrase(
                "Set both {lifetimes}, a list of when like machines failed, and {failure_cost}, "
                "the cost of one failure."
            )
        )
    use_per_year = IN_A_YEAR.get(lifetimes.unit) or 12 * (history.meter_per_month or 0)
    if not use_per_year:
        raise InputError(
            f"The lifetimes are in {lifetimes.unit}, and the work orders have no meter to set beside them. "
            "Give lifetimes in years, or work orders with a meter in that unit.",
            settings=["lifetimes"],
        )
    by_meter = lifetimes.unit not in IN_A_YEAR
    years_ahead = (history.age - history.months_in_service) / 12 if by_meter else 0
    law = lifetimes.everything.law
    return FailureCosts(law, checks.number("failure_cost", cost, 0), use_per_year, years_ahead)


def assumption(lifetimes: Lifetimes, failures: FailureCosts, currency: str) -> str:
    median = lifetimes.everything.median_life
    known = (
        f"half have failed by {words.age_text(median, lifetimes.unit)}"
        if median
        else "the risk at each age is set"
    )
    return (
        f"Each failure costs {money(failures.cost, currency)} beyond the upkeep on record, "
        "and leaves the machine "
        f"as it was. By {lifetimes.records.name}, {known}; the ranges take that as certain."
    )


def cautions(lifetimes: Lifetimes, failures: FailureCosts, age_years: float) -> list[Caution]:
    said = list(lifetimes.records.cautions)
    age = failures.use_per_year * (age_years + failures.years_ahead)
    if age > (oldest := lifetimes.table.age.max()):
        law = failures.law
        expected = law.log_survival(age) - law.log_survival(age + failures.use_per_year)
        doubt = (
            f"At {words.age_text(age, lifetimes.unit)} this machine is past the oldest of the lifetimes, "
            f"{words.rough(oldest)}, so its {words.rough(float(expected))} failures next year are a guess, "
            "and the ranges do not allow for that."
        )
        remedy = "For a part that is renewed, use “Replace before it fails” instead."
        said.append(Caution(doubt, remedy, kind="past_the_lifetimes"))
    if lifetimes.records.is_synthetic:
        said.append(
            Caution("The lifetimes are synthetic: made up as an example.", kind="synthetic_lifetimes")
        )
    said += words.doubts_about_fit(lifetimes.everything, [], lifetimes.unit)
    if len(lifetimes.groups) > 1:
        doubt = "The lifetimes are of several classes, taken as one. Give only those of this machine's."
        said.append(Caution(doubt, kind="lifetimes_of_classes"))
    if lifetimes.unit not in IN_A_YEAR:
        doubt = f"The machine's meter is taken to count {lifetimes.unit}, as the lifetimes do."
        said.append(Caution(doubt, kind="unit_of_meter"))
    return said
