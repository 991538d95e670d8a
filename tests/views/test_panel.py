"""The notebooks' own panels, driven through their widgets with no browser."""

import json
import threading
from dataclasses import replace

import pytest

from econlife.reporting.catalogue import available
from econlife.reporting.jobs import read_jobs
from econlife.views.panel import PENDING
from panels import MOVES, settled


def test_every_notebook_has_a_panel(tmp_path):
    assert list(MOVES) == list(available(tmp_path))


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
    assert {key: results[key] for key in shown} == pytest.approx(shown)
    panel.reset()
    assert settled(panel).outcome.results == first


@pytest.mark.parametrize("name", MOVES)
def test_every_slider_gives_an_answer_or_a_plain_message_at_both_ends(panel_of, name):
    panel = panel_of(name)
    for control in [control for control in panel.controls.values() if control.span]:
        slider = panel.inputs[control.name]
        for value in (slider.min, slider.max, slider.value):
            slider.value = value
            assert "cannot be worked out" not in panel.sentence.value, (control.name, slider.value)
            assert (panel.image.layout.display == "none") == (panel.outcome is None)
    assert settled(panel).outcome


def test_a_senseless_setting_shows_a_message_and_no_figure(panel_of):
    panel = panel_of("drilling_machine")
    panel.inputs["price_increase"].min = -100
    panel.inputs["price_increase"].value = -100
    assert (
        "at least -99" in panel.sentence.value
        and panel.image.layout.display == "none"
        and not panel.details.value
    )
    panel.inputs["price_increase"].value = 0
    assert "104 months" in panel.sentence.value and panel.image.layout.display is None


def test_slow_work_is_marked_and_is_dropped_when_overtaken(panel_of):
    panel, started, release = panel_of("conveyor_belt"), threading.Event(), threading.Event()
    evaluate = panel.evaluate

    def slowly(p):
        def refine():
            started.set()
            release.wait(60)
            return replace(evaluate(p), sentence=f"Settled on {p.horizon}")

        return replace(evaluate(p), refine=refine if p.horizon == 7 else None)

    panel.evaluate = slowly
    panel.inputs["horizon"].value = 7
    assert PENDING in panel.sentence.value and started.wait(60)
    panel.inputs["horizon"].value = 9
    release.set()
    assert "Over 9 years" in settled(panel).sentence.value
    panel.inputs["horizon"].value = 7
    assert "Settled on 7" in settled(panel).sentence.value and PENDING not in panel.sentence.value


def test_a_bad_upload_can_be_mended_in_the_panel_and_saved(panel_of, write, tmp_path):
    panel = panel_of("my_asset")
    content = b"asset,date,cost\n01,01/02/2020,5\n02,03/04/2021,7\n"
    upload = {
        "name": "../../x.csv",
        "content": memoryview(content),
        "size": 1,
        "type": "",
        "last_modified": None,
    }
    panel.inputs["work_orders"].set_state({"value": [upload | {"last_modified": 0}]})
    assert "date_order" in panel.sentence.value
    panel.inputs["date_order"].value = "Day first"
    assert "one of: 01, 02" in panel.sentence.value
    panel.inputs["asset"].value = "02"
    panel.name.value = "mine"
    panel.save()
    jobs = write('version = 1\n[jobs.a]\nscenario = "scenarios/my_asset-mine.toml"', "jobs.toml")
    parameters = read_jobs(jobs)[0].parameters
    assert parameters["asset"] == "02" and parameters["work_orders"].startswith(
        str(tmp_path / "scenarios/uploads")
    )
