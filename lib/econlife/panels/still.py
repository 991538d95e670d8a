"""What a report shows in place of the live panel: one scenario beside the baseline."""

from econlife.display.text import number, say
from econlife.errors import InputError, spaced
from econlife.panels.difference import difference
from econlife.panels.picture import Picture
from econlife.panels.recalculation import Recalculation
from econlife.panels.state import applied
from econlife.settings import Settings


def show_still(recalculation: Recalculation, scenario: Settings) -> None:
    """`scenario` holds the settings that differ from the report's."""
    report = recalculation.report
    given = recalculation.state.given
    hint = f"To try other settings, open the notebook in JupyterLab or run: econlife dashboard {report.name}"
    if not scenario:
        report.show(say(hint))
        return
    labelled = {control.name: control for control in recalculation.controls(given)}
    changed = "; ".join(
        f"{labelled[name].label}: {number(value * labelled[name].scale)}" for name, value in scenario.items()
    )
    try:
        before = recalculation.evaluate(given).settled()
        after = recalculation.evaluate(applied(given, scenario)).settled()
    except InputError as error:
        report.show(say(f"One scenario. {changed}. {error}", hint))
        return
    new_cautions = [caution for caution in after.cautions() if caution not in before.cautions()]
    report.show(
        say(f"One scenario. {changed}.", spaced(after.advice, after.reason, *new_cautions)),
        Picture().still(before.curve, after.curve),
        difference(before, after),
        say(hint),
    )
