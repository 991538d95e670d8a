"""Every keyword of a paper's steps can be varied, and every result can be pickled."""

import inspect
import pickle

import numpy as np
import pandas as pd
import pytest

import econlife as el
from econlife.errors import Caution

YEARS = np.arange(1, 16)
YEARLY = pd.DataFrame({"year": YEARS, "cost": 100 + 9.0 * YEARS**2 + YEARS % 3, "downtime": 5.0 * YEARS})
MONTHS = np.arange(1, 97)
MONTHLY = pd.DataFrame({"month": MONTHS, "maintenance": 20 + 3.0 * MONTHS + MONTHS % 5, "operating": 30})
AGES = pd.DataFrame({"age": range(6), "revenue": [90, 85, 80, 70, 60, 50], "cost": [5, 9, 14, 20, 30, 45]})
AGES["salvage"] = [100, 60, 45, 30, 20, 10]
MEASURED = pd.DataFrame({"age": YEARS, "cost": YEARLY.cost, "noise": 50 + 2 * YEARS + YEARS % 2})
SCORES = pd.DataFrame({"expert": list("ABC"), "cost": [8, 9, 6], "noise": [5, 4, 7]})
READING = {"decimal": "point", "currency": "EUR"}
CURVE = [40, 90, 200, 400, 900]

# For each study: its steps, what it is first given, and another value for each keyword.
STUDIES = {
    "keep_replace": (
        [el.read_age_table, el.adjust_age_table, el.plan_replacement],
        {"data_file": AGES, "price": 120, "overhaul_cost": 30, "overhaul_years": 1},
        READING
        | {"data_file": AGES.assign(cost=2 * AGES.cost), "cost_factor": 2, "revenue_factor": 0.5}
        | {"revenue_growth": -0.3, "cost_growth": 0.1, "salvage_growth": -0.5, "curves": {"cost": CURVE}}
        | {"price": [120] * 5 + [200] * 5, "horizon": 4, "start_age": 2, "max_age": 2, "discount_rate": 0.1}
        | {"installation_cost": 9, "sell_at_end": False, "charge_first_purchase": True, "tie_tolerance": 5}
        | {"overhaul_cost": 2, "overhaul_years": 3, "resale_decline": "straight_line", "machine": "Belt"},
    ),
    "drilling": (
        [el.read_monthly_costs, el.fit_trends, el.ownership_cost, el.monthly_life],
        {"data_file": MONTHLY, "price": 5000, "family": "linear"},
        READING
        | {"data_file": MONTHLY[:80], "family": "power", "loss": "robust", "curves": {"operating": CURVE}}
        | {"price": 4000, "first_day_value": 0.7, "scrap_value": 300, "planned_life": 90}
        | {"resale_decline": 0.3, "installation_cost": 200, "lost_production": 300, "downtime_share": 0.5}
        | {"search_months": 200, "price_increase": 10, "operating_reduction": 20, "maintenance_reduction": 30}
        | {
            "discount_rate": 0.03,
            "current_age": 70,
            "criterion": "paper",
            "factor": "price",
            "machine": "Rig",
        },
    ),
    "excavator": (
        [el.read_yearly_costs, el.fit_trends, el.yearly_life],
        {"data_file": YEARLY, "price": 3000, "family": "quadratic", "current_age": 3, "tax_rate": 0.2},
        READING
        | {"data_file": YEARLY[:12], "family": "power", "loss": "robust", "curves": {"maintenance": CURVE}}
        | {"price": 2000, "discount_rate": 0.1, "current_age": 9, "current_costs": 900, "current_value": 500}
        | {"maintenance_factor": 2, "urgent_repairs": 50, "downtime": pd.Series([0, 300], [1, 9])}
        | {"liquidation_value": 400, "resale_decline": 0.2, "escalation": 0.03, "tax_rate": 0.4}
        | {"tax_life": 3, "inflation": 0.05, "search_years": 20, "machine": "Wheel"},
    ),
    "multicriteria": (
        [el.read_case, el.multicriteria_age],
        {"measurements": MEASURED, "scores": SCORES, "price": 3000},
        {"measurements": MEASURED[:12], "scores": SCORES[:2], "maximise": ["noise"], "price": 900}
        | {"discount_rate": 0.2, "limits": {"noise": 58}, "most_important": "lowest", "decimal": "point"}
        | {"ages_searched": [2, 10], "curves": {"spares": CURVE}, "aggregation": "product"}
        | {"weights": {"cost": 0.9}, "include": {"noise": False}, "seed": 3},
    ),
}
# These pass from step to step, or concern only work orders and files on disk.
NOT_VARIED = {
    "settings",
    "ages",
    "costs",
    "trends",
    "ownership",
    "case",
    "operating_file",
    "asset",
    "in_service",
    "columns",
}
NOT_VARIED |= {"date_order", "encoding", "sheet", "scores_sheet", "skip_unreadable", "keep_rows", "drop_rows"}


def keywords(step):
    return list(inspect.signature(step).parameters)


def afresh(steps, settings):
    earlier = []
    for step in steps:
        earlier = [step(*earlier, **{name: settings[name] for name in keywords(step) if name in settings})]
    return earlier[0]


@pytest.mark.parametrize("study", STUDIES)
def test_varying_any_keyword_equals_a_fresh_call(study):
    steps, given, others = STUDIES[study]
    assert {name for step in steps for name in keywords(step)} - NOT_VARIED == set(others)
    first = afresh(steps, given)
    for name, value in others.items():
        varied = el.vary(first, **{name: value})
        fresh = afresh(steps, given | {name: value})
        assert (varied._verdict.results, repr(varied)) == (fresh._verdict.results, repr(fresh)), name
        pickle.dumps(varied)


def test_another_case_can_be_varied_in():
    assert (
        el.vary(el.multicriteria_age(el.read_case()), case="turbine").life
        == el.multicriteria_age("turbine").life
    )
    assert (
        el.vary(el.multicriteria_age("centrifuge"), case="turbine").life
        == el.multicriteria_age("turbine").life
    )


def drilling_case():
    costs = el.read_monthly_costs(
        el.example("drilling_orders"), operating_file=el.example("drilling_operating")
    )
    return el.monthly_life(el.ownership_cost(el.fit_trends(costs)))


RESULTS = {
    "drilling": drilling_case,
    "excavator": lambda: el.yearly_life(
        el.fit_trends(el.read_yearly_costs(el.example("bucket_wheel_excavator")))
    ),
    "packing": lambda: el.plan_replacement(el.example("packing_machine"), price=8_608_000),
    "centrifuge": lambda: el.multicriteria_age("centrifuge"),
    "turbine": lambda: el.multicriteria_age("turbine"),
    "fit": lambda: el.fit_curve(YEARS, YEARLY.cost, "auto"),
    "life": lambda: el.economic_life(price=900, cost=CURVE),
    "plan": lambda: el.keep_or_replace(price=100, cost=AGES.cost, salvage=AGES.salvage, horizon=4),
    "resale": lambda: el.resale_curve("excavator"),
}


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_is_pickled_before_and_after_it_is_shown(name):
    result = RESULTS[name]()
    before = pickle.dumps(result)
    shown = repr(result)
    assert repr(pickle.loads(before)) == shown == repr(pickle.loads(pickle.dumps(result)))


def test_only_the_drilling_paper_names_cu():
    assert " cu a month" in repr(drilling_case())
    for steps, given, _ in STUDIES.values():
        found = afresh(steps, given)
        assert "cu" not in repr(found).replace("(", " ").replace(")", " ").replace(".", " ").split()
        assert found._verdict.subject == "The machine in the DataFrame"
        assert all(isinstance(caution, Caution) for caution in found.cautions)
