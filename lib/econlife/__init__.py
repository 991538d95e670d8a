"""When to replace a machine, what waiting costs and how sure the answer is.

The examples in the docstrings follow `import econlife as el`, and NumPy and pandas as `np` and `pd`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from econlife.errors import InputError as InputError

if TYPE_CHECKING:
    from econlife.models.depreciation import resale_values as resale_values
    from econlife.models.life import Tax as Tax
    from econlife.studies.age_plan import adjust_age_table as adjust_age_table
    from econlife.studies.age_plan import plan_replacement as plan_replacement
    from econlife.studies.age_plan import read_age_table as read_age_table
    from econlife.studies.asset import assess_asset as assess_asset
    from econlife.studies.cost_tables import read_monthly_costs as read_monthly_costs
    from econlife.studies.cost_tables import read_yearly_costs as read_yearly_costs
    from econlife.studies.drilling import monthly_life as monthly_life
    from econlife.studies.drilling import ownership_cost as ownership_cost
    from econlife.studies.examples import example as example
    from econlife.studies.excavator import yearly_life as yearly_life
    from econlife.studies.extras import other_costs as other_costs
    from econlife.studies.fleet import plan_fleet as plan_fleet
    from econlife.studies.fleet_costs import fleet_costs as fleet_costs
    from econlife.studies.history import asset_history as asset_history
    from econlife.studies.history import cost_curve as cost_curve
    from econlife.studies.multicriteria import multicriteria_age as multicriteria_age
    from econlife.studies.multicriteria import read_case as read_case
    from econlife.studies.notebook import start_report as start_report
    from econlife.studies.notebook import what_if as what_if
    from econlife.studies.records import read_register as read_register
    from econlife.studies.records import read_work_orders as read_work_orders
    from econlife.studies.repair import repair_or_replace as repair_or_replace
    from econlife.studies.resale import fit_resale as fit_resale
    from econlife.studies.solvers import ahp_weights as ahp_weights
    from econlife.studies.solvers import concordance as concordance
    from econlife.studies.solvers import defender_challenger as defender_challenger
    from econlife.studies.solvers import economic_life as economic_life
    from econlife.studies.solvers import economic_life_batch as economic_life_batch
    from econlife.studies.solvers import entropy_weights as entropy_weights
    from econlife.studies.solvers import fit_curve as fit_curve
    from econlife.studies.solvers import keep_or_replace as keep_or_replace
    from econlife.studies.solvers import keep_or_replace_batch as keep_or_replace_batch
    from econlife.studies.solvers import repair_limit as repair_limit
    from econlife.studies.trends import fit_trends as fit_trends

__version__ = "0.2.0"

# Imported on first use: a scheduled run with nothing to do should not pay for NumPy and pandas.
_HOMES = {
    "models.depreciation": ["resale_values"],
    "models.life": ["Tax"],
    "studies.age_plan": ["adjust_age_table", "plan_replacement", "read_age_table"],
    "studies.asset": ["assess_asset"],
    "studies.cost_tables": ["read_monthly_costs", "read_yearly_costs"],
    "studies.drilling": ["monthly_life", "ownership_cost"],
    "studies.examples": ["example"],
    "studies.excavator": ["yearly_life"],
    "studies.extras": ["other_costs"],
    "studies.fleet": ["plan_fleet"],
    "studies.fleet_costs": ["fleet_costs"],
    "studies.history": ["asset_history", "cost_curve"],
    "studies.multicriteria": ["multicriteria_age", "read_case"],
    "studies.notebook": ["start_report", "what_if"],
    "studies.records": ["read_register", "read_work_orders"],
    "studies.repair": ["repair_or_replace"],
    "studies.resale": ["fit_resale"],
    "studies.solvers": [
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
    ],
    "studies.trends": ["fit_trends"],
}
__all__ = sorted(["InputError", *(name for names in _HOMES.values() for name in names)])


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"econlife.{module}"), name)
    raise AttributeError(f"module 'econlife' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
