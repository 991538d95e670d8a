"""What a report shows in place of the live panel: one scenario beside the baseline."""

from econlife.display.outcome import Controls, Evaluate, Settings, applied, difference
from econlife.display.text import number, say
from econlife.errors import InputError
from econlife.panels.picture import Picture
from econlife.reporting.recording import Report


def show_still(
    report: Report, controls: Controls, evaluate: Evaluate, baseline: Settings, scenario: Settings
) -> None:
    """`scenario` holds the settings that differ from the `baseline`."""
    hint = f"To try other settings, open the notebook in JupyterLab or run: econlife dashboard {report.name}"
    if not scenario:
        report.show(say(hint))
        return
    labelled = {control.name: control for control in controls(baseline)}
    changed = "; ".join(
        f"{labelled[name].label}: {number(value * labelled[name].scale)}" for name, value in scenario.items()
    )
    try:
        before = evaluate(baseline).settled()
        after = evaluate(applied(baseline, scenario)).settled()
    except InputError as error:
        report.show(say(f"One scenario. {changed}. {error}", hint))
        return
    sentence = after.sentence
    for caution in report.results.get("cautions", []):  # the report has these already
        sentence = sentence.replace(f" {caution}", "")
    report.show(
        say(f"One scenario. {changed}.", sentence.strip()),
        Picture().still(before, after),
        difference(before, after),
        say(hint),
    )
