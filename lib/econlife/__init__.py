"""When to replace a machine, what waiting costs and how sure the answer is."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from econlife.errors import InputError

if TYPE_CHECKING:
    from econlife.models.defender import defender_challenger
    from econlife.models.depreciation import resale_values
    from econlife.models.fitting import fit_curve
    from econlife.models.keep_replace import keep_or_replace, keep_or_replace_batch
    from econlife.models.life import Tax, economic_life, economic_life_batch
    from econlife.models.weights import ahp_weights, concordance, entropy_weights
    from econlife.studies.asset import assess_asset
    from econlife.studies.history import asset_history, cost_curve
    from econlife.studies.notebook import start_report, what_if
    from econlife.studies.records import read_work_orders
    from econlife.workbook import example

__all__ = [
    "InputError",
    "Tax",
    "ahp_weights",
    "assess_asset",
    "asset_history",
    "concordance",
    "cost_curve",
    "defender_challenger",
    "economic_life",
    "economic_life_batch",
    "entropy_weights",
    "example",
    "fit_curve",
    "keep_or_replace",
    "keep_or_replace_batch",
    "read_work_orders",
    "resale_values",
    "start_report",
    "what_if",
]

# Imported on first use: a scheduled run with nothing to do should not pay for NumPy and pandas.
_HOMES = {
    "models.defender": ["defender_challenger"],
    "models.depreciation": ["resale_values"],
    "models.fitting": ["fit_curve"],
    "models.keep_replace": ["keep_or_replace", "keep_or_replace_batch"],
    "models.life": ["Tax", "economic_life", "economic_life_batch"],
    "models.weights": ["ahp_weights", "concordance", "entropy_weights"],
    "studies.asset": ["assess_asset"],
    "studies.history": ["asset_history", "cost_curve"],
    "studies.notebook": ["start_report", "what_if"],
    "studies.records": ["read_work_orders"],
    "workbook": ["example"],
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"econlife.{module}"), name)
    raise AttributeError(f"module 'econlife' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
