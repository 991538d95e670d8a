"""When to replace a machine, what waiting costs and how sure the answer is."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from econlife.errors import InputError

if TYPE_CHECKING:
    from econlife.inputs.work_orders import read_work_orders
    from econlife.models.defender import defender_challenger
    from econlife.models.depreciation import resale_values
    from econlife.models.fitting import fit_curve
    from econlife.models.keep_replace import keep_or_replace, keep_or_replace_batch
    from econlife.models.life import Tax, economic_life, economic_life_batch
    from econlife.models.weights import ahp_weights, concordance, entropy_weights

__all__ = [
    "InputError",
    "Tax",
    "ahp_weights",
    "concordance",
    "defender_challenger",
    "economic_life",
    "economic_life_batch",
    "entropy_weights",
    "fit_curve",
    "keep_or_replace",
    "keep_or_replace_batch",
    "read_work_orders",
    "resale_values",
]

# Imported on first use: a scheduled run with nothing to do should not pay for NumPy and pandas.
_HOMES = {
    "inputs.work_orders": ["read_work_orders"],
    "models.defender": ["defender_challenger"],
    "models.depreciation": ["resale_values"],
    "models.fitting": ["fit_curve"],
    "models.keep_replace": ["keep_or_replace", "keep_or_replace_batch"],
    "models.life": ["Tax", "economic_life", "economic_life_batch"],
    "models.weights": ["ahp_weights", "concordance", "entropy_weights"],
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"econlife.{module}"), name)
    raise AttributeError(f"module 'econlife' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
