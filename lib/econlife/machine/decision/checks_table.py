"""Each doubt about a machine's records, and whether the advice changes without it."""

import math
from collections.abc import Callable

from econlife.display.tables import Table, table
from econlife.display.text import about, count, joined, money, percent
from econlife.errors import Caution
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
CAN_BE_LEFT_OUT = ("repeats", "large_orders", "wind_down")
# A change in the life of more than this share counts as a change in the answer. It was set by judgement.
MATERIAL = 0.1


def _finding_text(finding: Finding, total: float, currency: str) -> str:
    """How much a check found, in words."""
    amount_text = money(finding.amount, currency)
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
        "silent_end": f"{months}, counted as unknown. If the machine still runs, set records_end",
    }.get(finding.kind, f"{orders}: {amount_text}")


def _how_much(finding: Finding, currency: str) -> str:
    if finding.kind in ("gaps", "partial_months", "wind_down"):
        return count(finding.count, "month")
    return f"{count(finding.count, 'order')}, for {about(finding.amount, currency)}"


def _effect(base: Assessment, other: Assessment) -> str:
    """For a first page."""
    if other.replace_now != base.replace_now:
        return f"Without them, the advice would be to {'replace' if other.replace_now else 'keep'} it."
    if other.certainty.life is None:
        return "Without them, the advice stands, but the best age to replace cannot be told."
    return f"Without them, the advice stands, but the best age would be {other.certainty.life:.0f} years."


def quality(
    history: History,
    findings: list[Finding],
    base: Assessment,
    assess: Callable[[History], Assessment],
    currency: str,
) -> tuple[Table, list[str]]:
    """The table of checks, and a caution for each that changes the answer."""
    effects = []
    material = []
    cautions: list[str] = []
    life = base.certainty.life
    for finding in findings:
        if finding.without is None:
            effects.append("")
            continue
        other = assess(finding.without)
        changes = []
        if other.replace_now != base.replace_now:
            changes.append("replace now" if other.replace_now else "keep")
        if (other.certainty.life is None) != (life is None) or (
            life and abs((other.certainty.life or 0) / life - 1) > MATERIAL
        ):
            changes.append(
                "life undetermined"
                if other.certainty.life is None
                else f"life {other.certainty.life:.1f} years"
            )
        effects.append(f"Yes. Without them: {joined(changes)}" if changes else "No")
        if changes:
            material.append(finding.kind)
            sentence = (
                f'The answer is sensitive to the check "{CHECKS[finding.kind]}". '
                f"Without what it found: {joined(changes)}."
            )
            if finding.kind in CAN_BE_LEFT_OUT:
                sentence += f" To leave that out, set leave_out_{finding.kind}."
            brief = (
                f"The records have {IN_BRIEF.get(finding.kind, CHECKS[finding.kind].lower())} "
                f"({_how_much(finding, currency)}), "
                f"which count as they stand. {_effect(base, other)}"
            )
            turns_it = other.replace_now != base.replace_now
            reach = math.inf if turns_it else abs(other.waiting - base.waiting)
            cautions.append(Caution(sentence, reach, brief))
    total = float(history.used.spend.sum())
    columns = {
        "Check": [CHECKS[finding.kind] for finding in findings],
        "Found": [
            _finding_text(finding, total, currency) if finding.count else "None" for finding in findings
        ],
        "Changes the answer?": effects,
    }
    note = (
        "Nothing is left out unless you ask. A change is a different decision, "
        f"or a life that moves by over {percent(MATERIAL)} or is lost or gained."
    )
    bold = [finding.kind in material for finding in findings]
    return table("Checks on the records", columns, bold=bold, note=note), cautions
