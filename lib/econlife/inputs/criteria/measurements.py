"""A multicriteria case from two sheets: measurements by age, and the experts' scores."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from econlife import checks
from econlife.errors import Doubt, InputError, Phrase, listing, unknown
from econlife.file_settings import FileSettings
from econlife.inputs.ages.age_column import find_age, read_ages
from econlife.inputs.criteria.case_file import Toml, read_scores
from econlife.inputs.formats.cells import Source
from econlife.inputs.tables.headings import key
from econlife.inputs.tables.opening import open_table
from econlife.inputs.tables.reading import is_named_synthetic
from econlife.inputs.tables.table import Table
from econlife.inputs.vocabulary import HEADINGS

# All of these are set by judgement.
FEWEST_AGES = 4  # at which a criterion must be measured
FOR_ANY_FAMILY = 8  # ages; with fewer, each curve is a quadratic
CLEAR_CORRELATION = 0.7  # with age, above which a criterion is said to get better as the machine ages
SEARCH_START_DIVISOR = 10  # ages from 0 are searched from 1, or from the oldest over this if that is less


def _open_by_age(source: Source, options: FileSettings, wanted: Sequence[Sequence[str]] = ()) -> Table:
    return open_table(source, {"age": HEADINGS["by_age"]["age"]}, [["age"]], options, wanted)


def _criteria(table: Table) -> dict[str, Toml]:
    """A criterion for each column of numbers, by its heading in lower case."""
    find_age(table, "age")
    table.set_aside_others("age")
    ages = read_ages(table, "age", whole=False)
    criteria = {}
    for column in table.free:
        if not column.holds_numbers and not column.share_like(r"^[\d.,]+ ?%$"):
            continue
        if column.holds_years:
            continue
        table.cells.columns[column.place] = pc.utf8_rtrim(column.cells, "% ")
        values = table.numbers(column.place, required=False)
        known = ~np.isnan(values)
        if len(set(ages[known])) < FEWEST_AGES:
            raise InputError(
                f"{table.where(column.place)} needs values at {FEWEST_AGES} ages or more. Add some."
            )
        criteria[column.heading.lower()] = {
            "label": column.heading[:1].upper() + column.heading[1:],
            "history": np.column_stack([ages, values])[known].tolist(),
            "family": "auto" if known.sum() >= FOR_ANY_FAMILY else "quadratic",
            "goal": "minimise",
            "is_cost": column.says("money") or column.says_only("upkeep"),
        }
    table.finish()
    if not criteria:
        raise InputError(
            f"{table.name} has no measurements beside its ages. Add a column for each criterion."
        )
    return criteria


def _criterion_named(setting: str, name: str, criteria: Mapping[str, Toml]) -> str:
    """The criterion that the user means by `name`, whatever its case or punctuation."""
    by_key = {key(known): known for known in criteria}
    if key(str(name)) not in by_key:
        raise InputError(Phrase("{}:", setting), str(unknown("criterion", name, criteria)))
    return by_key[key(str(name))]


def _scores(source: Source, criteria: Toml, options: FileSettings) -> pd.DataFrame:
    """Read the experts' scores. In a workbook that holds both tables, they are on the sheet with no ages."""

    def read(sheet: str | None) -> pd.DataFrame:
        settings = FileSettings(decimal=options.decimal, encoding=options.encoding, sheet=sheet)
        return read_scores(source, criteria, settings, prefix="scores_")

    try:
        return read(options.sheet)
    except Doubt as doubt:
        sheets = [choice.value for choice in doubt.choices if choice.parameter == "scores_sheet"]
        without_ages = [
            sheet
            for sheet in sheets
            if "age" not in _open_by_age(source, replace(options, sheet=sheet)).roles
        ]
        if len(without_ages) != 1:
            raise
        return read(without_ages[0])


def _direction(scores: pd.DataFrame, most_important: str | None) -> str:
    """Whether the highest or the lowest score is best. For marks it is the highest; ranks must be asked."""
    if most_important is not None:
        return checks.choice("most_important", most_important, ("highest", "lowest"))
    if scores.shape[1] > 1 and (np.sort(scores, axis=1) == np.arange(1, scores.shape[1] + 1)).all():
        question = "The scores are ranks, in which 1 could mean the most important criterion or the least."
        raise Doubt.among(question, "most_important", ["lowest", "highest"])
    return "highest"


def _improving(criteria: Mapping[str, Toml]) -> list[str]:
    """The criteria that get better with age. Few really do, so their goal may be the wrong way round."""
    found = []
    for criterion in criteria.values():
        ages, values = np.transpose(criterion["history"])
        rise = np.corrcoef(ages, values)[0, 1] if np.ptp(values) else 0
        if (rise if criterion["goal"] == "maximise" else -rise) > CLEAR_CORRELATION:
            found.append(criterion["label"])
    return found


def read_sheets(
    measurements: Source,
    scores: Source | None,
    *,
    maximise: Sequence[str],
    price: float | None,
    discount_rate: float,
    most_important: str | None,
    options: FileSettings,
    scores_sheet: str | None,
) -> Toml:
    """A case from a sheet of measurements and one of scores, in the form that `read_case` gives."""
    table = _open_by_age(measurements, options, [["age", "year"]])
    criteria = _criteria(table)
    for name in maximise:
        criteria[_criterion_named("maximise", name, criteria)]["goal"] = "maximise"
    if improving := _improving(criteria):
        table.caution(
            "improves_with_age",
            f"As read, this gets better with age: {listing(improving)}.",
            Phrase("Check {maximise}."),
        )

    costs = [criterion for criterion in criteria.values() if criterion["is_cost"]]
    if costs and price is None:
        raise InputError(
            Phrase("Set {price}: without it, {cost} alone favours replacing at once.", cost=costs[0]["label"])
        )
    if price is not None and not costs:
        raise InputError(f'{table.name} has no column of cost for the price to be added to. Name one "cost".')
    if costs:
        costs[0]["capital_recovery"] = {"price": price, "rate": discount_rate}

    weights: Toml = {"method": "given", "values": dict.fromkeys(criteria, 1)}
    if scores is None:
        table.caution("equal_weights", "No scores were given, so the criteria start with equal weights.")
    else:
        ranked = _scores(scores, criteria, replace(options, sheet=scores_sheet, columns=None))
        weights = {"method": "ranking", "table": ranked, "most_important": _direction(ranked, most_important)}
    ages = [age for criterion in criteria.values() for age, _ in criterion["history"]]
    first = min(ages) or min(1, max(ages) / SEARCH_START_DIVISOR)
    return {
        "name": table.name,
        "file": table.name,
        "interval": [first, max(ages)],
        "criteria": criteria,
        "weights": weights,
        "synthetic": is_named_synthetic(table.name),
        "cautions": table.cautions,
    }


def with_limits(case: Toml, limits: Mapping[str, object]) -> Toml:
    """A limit is the worst value allowed: a number, or text such as "< 4.5"."""
    criteria = {name: dict(given) for name, given in case["criteria"].items()}
    for name, limit in checks.keys("limits", limits, list(limits)).items():
        criterion = criteria[_criterion_named("limits", name, criteria)]
        if isinstance(limit, str):
            sign = ">" if str(criterion["goal"]).lower().startswith("max") else "<"
            try:
                limit = float(limit.strip().lstrip(f"{sign}= "))
            except ValueError:
                raise InputError(
                    Phrase("{limits}:"), f"give {name} its worst value allowed, as 4.5 or {sign} 4.5."
                ) from None
        criterion["limit"] = limit
    return case | {"criteria": criteria}
