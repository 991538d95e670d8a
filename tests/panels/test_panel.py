"""The notebooks' own panels, driven through their widgets with no browser."""

import json
import threading
from dataclasses import replace

import pytest

from driving import MOVES, settled
from econlife.display.text import flat, html_of
from econlife.panels.widgets.answer import PENDING
from econlife.reporting.catalogue import available


def test_every_notebook_has_a_panel(tmp_path):
    assert set(MOVES) == set(available(tmp_path))


@pytest.mark.parametrize("name", MOVES)
def test_a_saved_scenario_reruns_to_the_same_figures(panel_of, econlife, tmp_path, name):
    panel = panel_of(name)
    first = panel.outcome.results
    for control, value in MOVES[name].items():
        panel.inputs[control].value = value
    panel.name.value = "Plan <B>"
    panel.save()
    shown = panel.outcome.results
    assert shown != first and "Plan &lt;B&gt;" in panel.saved.value
    panel.save()
    assert "already a scenario" in panel.saved.value
    (path,) = tmp_path.glob("scenarios/*.toml")
    assert econlife("regenerate", path, cwd="/").returncode == 0
    results = json.loads((path.with_suffix("") / "results.json").read_text(encoding="utf-8"))

    for key, value in shown.items():
        assert results[key] == (value if isinstance(value, str) else pytest.approx(value, rel=1e-6)), key
    panel.reset()
    assert settled(panel).outcome.results == first


@pytest.mark.parametrize("name", MOVES)
def test_every_slider_gives_an_answer_or_a_plain_message_at_both_ends(panel_of, name):
    panel = panel_of(name)
    for control in [control for control in panel.controls.values() if control.span]:
        slider = panel.inputs[control.name].slider
        for value in (slider.min, slider.max, slider.value):
            slider.value = value
            assert "cannot be worked out" not in panel.sentence.value, (control.name, slider.value)
            assert (panel.image.layout.display == "none") == (panel.outcome is None)
    assert settled(panel).outcome


def test_a_senseless_setting_shows_a_message_and_no_figure(panel_of):
    panel = panel_of("drilling_machine")
    panel.inputs["price_increase"].box.value = "-100"
    assert (
        "at least -99" in panel.sentence.value
        and panel.image.layout.display == "none"
        and not panel.details.value
    )
    panel.inputs["price_increase"].value = 0
    assert "104 months" in panel.sentence.value and panel.image.layout.display is None


def test_slow_work_is_marked_and_is_dropped_when_overtaken(panel_of):
    panel, started, release = panel_of("conveyor_belt"), threading.Event(), threading.Event()
    evaluate = panel.recalculation.evaluate

    def slowly(p):
        def refine():
            started.set()
            release.wait(60)
            return replace(evaluate(p), advice=f"Settled on {p['horizon']}")

        return replace(evaluate(p), refine=refine if p["horizon"] == 7 else None)

    panel.recalculation.evaluate = slowly
    panel.inputs["horizon"].value = 7
    assert PENDING in panel.sentence.value and started.wait(60)
    panel.inputs["horizon"].value = 9
    release.set()
    assert "Over 9 years" in settled(panel).sentence.value
    panel.inputs["horizon"].value = 7
    assert "Settled on 7" in settled(panel).sentence.value and PENDING not in panel.sentence.value


@pytest.mark.parametrize("name", MOVES)
def test_a_panel_opens_on_its_baseline_with_the_reports_words(panel_of, name):
    panel = panel_of(name)
    assert panel.outcome.results == panel.baseline.results and panel.changes == {}
    rendered = panel.recalculation.report.rendered
    shown = panel.sentence.value + panel.side.body.value + panel.side.asides.value
    for block in flat(rendered.first_page or rendered.in_notebook):
        assert html_of(block, labels=panel.state.labels) in shown


@pytest.mark.parametrize(
    ("typed", "used"),
    [("650,000", 650_000), ("123456", 123_456), ("9 000 000.5", 9_000_000.5), ("$7,100", 7100)],
)
def test_a_typed_figure_is_used_exactly(panel_of, typed, used):
    panel = panel_of("packing_machine")
    box = panel.inputs["installation_cost"].box
    box.value = typed
    panel.inputs["installation_cost"].value += 1e-9  # the browser's echo
    assert panel.changes == {"installation_cost": used} and box.value == f"{used:,}"


@pytest.mark.parametrize("typed", ["1,5", "0,500", "12,34,567", "lots", "1e999", "nan"])
def test_a_doubtful_figure_is_refused_in_view(panel_of, typed):
    panel = panel_of("packing_machine")
    box = panel.inputs["price"].box
    box.value = typed
    assert panel.changes == {} and box.value == "8,608,000"
    assert "not a figure" in panel.inputs["price"].fault.value
