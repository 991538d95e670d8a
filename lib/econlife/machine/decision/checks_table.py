"""Each doubt about a machine's records, and whether the advice changes without it."""

import math
from collections.abc import Callable

from econlife.display.tables import Table, table
from econlife.display.text import about, count, joined, money, percent
from econlife.errors import Caution, Phrase
from econlife.machine.decision.assessment import Assessment
from econlife.machine.history.history import History
from econlife.machine.history.quality import GAP_MONTHS, Finding

CHECKS = {
    "repeats": "Exact repeats",
    "zero_costs": "Orders with no cost",
    "credits": "Credits",
    "large_orders": "Single huge orders",
    "gaps": f"Gaps of {GAP_MONTHS} months or more",
    "partial_months": "Partial first or last month",
    "wind_down": "Spending winds down at the end",
    "unrecorded_start": "Service before the records",
    "silent_end": "Orders stop before the export does",
}
IN_BRIEF = {"wind_down": "unusually cheap last months", "partial_months": "incomplete months at their ends"}
REMEDIES = {
    "repeats": Phrase("To leave them out, set {leave_out_repeats}."),
    "large_orders": Phrase("To leave them out, set {leave_out_large_orders}."),
    "wind_down": Phrase("To leave them out, set {leave_out_wind_down}."),
    "partial_months": Phrase("To use whole months, set {records_start} and {records_end}."),
}
# A change in the life of more than this share counts as a change in the answer. It was set by judgement.
MATERIAL = 0.1


def _finding_text(finding: Finding, history: History) -> str:
    """How much a check found, in words."""
    total = history.used.spend.sum()
    amount_text = money(finding.amount, history.currency)
    if total:
        amount_text += f", {percent(abs(finding.amount / total), 1)} of the total"
    orders = count(finding.count, "order")
    months = count(finding.count, "month")
    return {
        "zero_costs": f"{orders}; any cost never booked is missing",
        "gaps": f"{months} in all, counted as costing nothing; the longest is {finding.detail:g}",
        "partial_months": f"{months}, counted as whole: {amount_text}",
        "wind_down": f"The last {months} run at {percent(finding.detail, 0)} of the rate before",
        "unrecorded_start": f"{months}, counted as unknown",
        "silent_end": f"{months}, counted as unknown. If it still runs, say when the records end",
    }.get(finding.kind, f"{orders}: {amount_text}")


def _how_much(finding: Finding, history: History) -> str:
    if finding.kind in ("gaps", "partial_months", "wind_down"):
        return count(finding.count, "month")
    return f"{count(finding.count, 'order')}, for {about(finding.amount, history.currency)}"


def _effect(base: Assessment, other: Assessment) -> str:
    if other.replace_now != base.replace_now:
        return f"Without them, the advice would be to {'replace' if other.replace_now else 'keep'} it."
    if other.life_years is None:
        return "Without them, the advice stands, but the best age to replace cannot be told."
    return f"Without them, the advice stands, but the best age would be {other.life_years:.0f} years."


def quality(
    findings: list[Finding],
    base: Assessment,
    assess: Callable[[History], Assessment],
) -> tuple[Table, list[Caution]]:
    """The table of checks, and a caution for each that changes the answer."""
    history = base.machine
    effects = []
    material = []
    cautions = []
    life = base.life_years
    for finding in findings:
        if finding.without is None:
            effects.append("")
            continue
        other = assess(finding.without)
        changes = []
        if other.replace_now != base.replace_now:
            changes.append("replace now" if other.replace_now else "keep")
        if (other.life_years is None) != (life is None) or (
            life and abs((other.life_years or 0) / life - 1) > MATERIAL
        ):
            changes.append(
                "life undetermined" if other.life_years is None else f"life {other.life_years:.1f} years"
            )
        effects.append(f"Yes. Without them: {joined(changes)}" if changes else "No")
        if changes:
            material.append(finding.kind)
            doubt = (
                f"The records have {IN_BRIEF.get(finding.kind, CHECKS[finding.kind].lower())} "
                f"({_how_much(finding, history)}), which count as they stand. {_effect(base, other)}"
            )
            turns_it = other.replace_now != base.replace_now
            at_stake = math.inf if turns_it else abs(other.cost_of_waiting - base.cost_of_waiting)
            cautions.append(
                Caution(
                    doubt,
                    REMEDIES.get(finding.kind, "Check them against the source."),
                    at_stake,
                    kind=f"check {finding.kind}",
                )
            )
    columns = {
        "Check": [CHECKS[finding.kind] for finding in findings],
        "Found": [_finding_text(finding, history) if finding.count else "None" for finding in findings],
        "Changes the answer?": effects,
    }
    note = (
        "Nothing is left out unless you ask. A change is a different decision, "
        f"or a life that moves by over {percent(MATERIAL)} or is lost or gained."
    )
    bold = [finding.kind in material for finding in findings]
    return table("Checks on the records", columns, bold=bold, note=note), cautions
