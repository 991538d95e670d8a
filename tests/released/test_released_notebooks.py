"""The notebooks of each release, of which users hold copies. The files beside this one never change."""

from pathlib import Path

import pytest

from driving import MOVES, settled
from econlife.reporting import layout
from econlife.reporting.catalogue import short_name

approx = pytest.approx
RELEASED = {
    (path.parent.name, short_name(path)): path for path in sorted(Path(__file__).parent.glob("*/*.ipynb"))
}
REPORTS = [(release, name) for release, name in RELEASED if name != "start"]
FIRST = {name: path for (release, name), path in RELEASED.items() if release == "787beb5"}
PLAN_KEYS = "value policy policy_count transitions economic_age smallest_margin break_even replacements"
KEYS = {
    "conveyor_belt": PLAN_KEYS,
    "packing_machine": PLAN_KEYS,
    "drilling_machine": "life cost paper_method_life regression",
    "bucket_wheel_excavator": "life cost years_left",
    "multicriteria": "life indicator weights cost",
    "my_asset": (
        "asset life_years life_interval_years evidence total_cost age_years replace_now "
        "probability_replace_now cost_of_waiting"
    ),
    "fleet": (
        "spend_by_year budget_by_year gap present_cost savings life_years_by_class replacements total_spend "
        "mean_years_kept"
    ),
    "repair_or_replace": "action repair_limit repair_limit_interval years_to_pay cautions",
    "failure_risk": (
        "age age_by_class near_optimal cost cost_to_failure family law_parameters median_life "
        "failures_next_year planned_next_year cautions"
    ),
}
RESULTS = {
    "conveyor_belt": {"value": 8_159_000, "policy": "RRRRR"},
    "packing_machine": {"value": 25_204_000, "policy": "KRRRRRRRRR"},
    "drilling_machine": {"life": 104, "paper_method_life": 115},
    "bucket_wheel_excavator": {"life": 27, "cost": approx(1.17896, abs=5e-6)},
    "multicriteria": {"life": approx(8.162, abs=5e-4)},
    "my_asset": {"asset": "Loader 1", "replace_now": True},
    "fleet": {"budget_by_year": [400_000] * 10, "gap": approx(0, abs=0.01)},
    "repair_or_replace": {"action": "repair"},  # by the usual resale curve, it is worth mending to sell
    "failure_risk": {"family": "weibull"},
}


@pytest.mark.parametrize(("release", "name"), REPORTS)
def test_a_released_notebook_makes_its_report(report, release, name):
    made = report(RELEASED[release, name])
    assert set(KEYS[name].split()) <= set(made.results)
    assert {key: made.results[key] for key in RESULTS[name]} == RESULTS[name]
    assert "<img" in made.html and "Differs." not in made.html


@pytest.mark.parametrize(("release", "name"), REPORTS)
def test_a_released_notebook_runs_its_panel(panel_of, release, name):
    panel = panel_of(RELEASED[release, name])
    first = panel.outcome.results
    for control, value in MOVES[name].items():
        panel.inputs[control].value = value
    assert settled(panel).outcome.results != first
    panel.name.value = "mine"
    panel.save()
    assert "Saved." in panel.saved.value


@pytest.mark.parametrize("release", ["b4f4bd8", "b3aaf8f"])
def test_a_released_start_page_runs(report, release):
    assert "Replace Loader 1 now" in report(RELEASED[release, "start"]).html


def test_every_released_notebook_is_known_to_init_update():
    assert {layout.fingerprint(path) for path in RELEASED.values()} == layout.RELEASED


def test_released_notebooks_take_a_users_files_and_options(report, write):
    ages = write("age,cost,salvage\n0,10,\n1,30,60\n2,60,50\n3,100,20\n", "ages.csv")
    assert report(FIRST["conveyor_belt"], data_file=ages, price=100).results["economic_age"] == 2

    rows = "".join(f"{month},{20 + month},{0.3 * month}\n" for month in range(1, 141))
    months = write(f"month,maintenance,operating\n{rows}", "months.csv")
    assert report(FIRST["drilling_machine"], data_file=months, family="linear").results["life"] < 120

    years = write("year,cost\n" + "".join(f"{year},{100 * year}\n" for year in range(1, 21)), "years.csv")
    made = report(FIRST["bucket_wheel_excavator"], data_file=years, price=5000, discount_rate=0)
    assert made.results["life"] == 10  # the square root of 2 x 5,000 / 100

    index = write("year,index\n" + "".join(f"{year},{year - 1914}\n" for year in range(2014, 2026)))
    options = {"age_by": "meter", "pool_with": "Loader 2", "family": "power", "leave_out_repeats": True}
    assert report(FIRST["my_asset"], price_index=index, **options).results["replace_now"]
