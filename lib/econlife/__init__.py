"""When to replace a machine, what waiting costs and how sure the answer is.

The examples in the docstrings follow `import econlife as el`, and NumPy and pandas as `np` and `pd`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from econlife import _released
from econlife.errors import InputError as InputError
from econlife.errors import unknown

if TYPE_CHECKING:
    from econlife.core.tax import Tax as Tax
    from econlife.display.comparison import compare_with_library as compare_with_library
    from econlife.display.cost_trends import fit_trends as fit_trends
    from econlife.display.resale import resale_curve as resale_curve
    from econlife.display.solvers.steps import ahp_weights as ahp_weights
    from econlife.display.solvers.steps import concordance as concordance
    from econlife.display.solvers.steps import defender_challenger as defender_challenger
    from econlife.display.solvers.steps import economic_life as economic_life
    from econlife.display.solvers.steps import economic_life_batch as economic_life_batch
    from econlife.display.solvers.steps import entropy_weights as entropy_weights
    from econlife.display.solvers.steps import fit_curve as fit_curve
    from econlife.display.solvers.steps import keep_or_replace as keep_or_replace
    from econlife.display.solvers.steps import keep_or_replace_batch as keep_or_replace_batch
    from econlife.display.solvers.steps import repair_limit as repair_limit
    from econlife.display.solvers.steps import resale_values as resale_values
    from econlife.display.steps import vary as vary
    from econlife.examples import example as example
    from econlife.fleet.costs.steps import fleet_costs as fleet_costs
    from econlife.fleet.plan.steps import plan_fleet as plan_fleet
    from econlife.machine.decision.steps import assess_asset as assess_asset
    from econlife.machine.failure.lifetimes import fit_lifetimes as fit_lifetimes
    from econlife.machine.failure.steps import replacement_age as replacement_age
    from econlife.machine.forecast.steps import cost_curve as cost_curve
    from econlife.machine.history.steps import asset_history as asset_history
    from econlife.machine.other_costs.steps import other_costs as other_costs
    from econlife.machine.records.sales import fit_resale as fit_resale
    from econlife.machine.records.steps import read_register as read_register
    from econlife.machine.records.steps import read_work_orders as read_work_orders
    from econlife.machine.repair.steps import repair_or_replace as repair_or_replace
    from econlife.panels.notebook import start_report as start_report
    from econlife.panels.notebook import what_if as what_if
    from econlife.papers.drilling.monthly_costs import read_monthly_costs as read_monthly_costs
    from econlife.papers.drilling.ownership import ownership_cost as ownership_cost
    from econlife.papers.drilling.steps import monthly_life as monthly_life
    from econlife.papers.excavator.steps import read_yearly_costs as read_yearly_costs
    from econlife.papers.excavator.steps import yearly_life as yearly_life
    from econlife.papers.keep_replace.age_table import adjust_age_table as adjust_age_table
    from econlife.papers.keep_replace.age_table import read_age_table as read_age_table
    from econlife.papers.keep_replace.steps import plan_replacement as plan_replacement
    from econlife.papers.multicriteria.steps import multicriteria_age as multicriteria_age
    from econlife.papers.multicriteria.steps import read_case as read_case

__version__ = "0.2.0"

# Imported on first use: a scheduled run with nothing to do should not pay for NumPy and pandas.
_HOMES = {
    "display.comparison": ["compare_with_library"],
    "display.steps": ["vary"],
    "core.tax": ["Tax"],
    "examples": ["example"],
    "display.resale": ["resale_curve"],
    "display.cost_trends": ["fit_trends"],
    "display.solvers.steps": [
        "ahp_weights",
        "concordance",
        "defender_challenger",
        "economic_life",
        "economic_life_batch",
        "entropy_weights",
        "fit_curve",
        "keep_or_replace",
        "keep_or_replace_batch",
        "repair_limit",
        "resale_values",
    ],
    "papers.keep_replace.age_table": ["adjust_age_table", "read_age_table"],
    "papers.keep_replace.steps": ["plan_replacement"],
    "papers.drilling.monthly_costs": ["read_monthly_costs"],
    "papers.drilling.ownership": ["ownership_cost"],
    "papers.drilling.steps": ["monthly_life"],
    "papers.excavator.steps": ["read_yearly_costs", "yearly_life"],
    "papers.multicriteria.steps": ["multicriteria_age", "read_case"],
    "machine.records.steps": ["read_register", "read_work_orders"],
    "machine.records.sales": ["fit_resale"],
    "machine.history.steps": ["asset_history"],
    "machine.forecast.steps": ["cost_curve"],
    "machine.other_costs.steps": ["other_costs"],
    "machine.decision.steps": ["assess_asset"],
    "machine.repair.steps": ["repair_or_replace"],
    "machine.failure.lifetimes": ["fit_lifetimes"],
    "machine.failure.steps": ["replacement_age"],
    "fleet.costs.steps": ["fleet_costs"],
    "fleet.plan.steps": ["plan_fleet"],
    "panels.notebook": ["start_report", "what_if"],
}
__all__ = sorted(["InputError", *(name for names in _HOMES.values() for name in names)])

_released.serve_old_paths()


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"econlife.{module}"), name)
    raise AttributeError(str(unknown("name in econlife", name, __all__)))


def __dir__() -> list[str]:
    return __all__
