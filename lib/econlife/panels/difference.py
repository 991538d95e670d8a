"""A scenario's figures beside the baseline's."""

from econlife.display.tables import Table, table
from econlife.display.text import decimals_for, money_label, number
from econlife.display.verdict import Verdict


def numbers_of(verdict: Verdict) -> dict[str, float | None]:
    """Its headline figures, by their labels."""
    return {
        money_label(figure.label, figure.unit): figure.value
        for figure in verdict.figures
        if not isinstance(figure.value, str)
    }


def difference(baseline: Verdict, scenario: Verdict) -> Table | None:
    before = numbers_of(baseline)
    rows = []
    for label, new in numbers_of(scenario).items():
        old = before.get(label)
        known = [value for value in (old, new) if value is not None]
        if not known:
            continue
        is_whole = all(float(value).is_integer() for value in known)
        places = 0 if is_whole else min(decimals_for(max(known, key=abs)), 3)
        change = "–"
        if old is not None and new is not None:
            sign = "+" if new > old else ""
            change = sign + number(new - old, places)
        rows.append(
            [label, *("–" if value is None else number(value, places) for value in (old, new)), change]
        )
    if not rows:
        return None
    headings = ["Baseline", "Scenario", "Difference"]
    columns = dict(zip(["", *headings], zip(*rows, strict=True), strict=True))
    return table("Against the baseline", columns, decimals=dict.fromkeys(headings, 0))
