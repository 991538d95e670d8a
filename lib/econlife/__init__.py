"""When to replace a machine, what waiting costs and how sure the answer is.

The examples in the docstrings follow `import econlife as el`, and NumPy and pandas as `np` and `pd`.
"""

import lazy_loader

from econlife._released import serve_old_paths
from econlife.errors import unknown

__version__ = "0.2.0"

# The public names are in __init__.pyi. Each is imported on first use, since a scheduled run with nothing to
# do should not pay for NumPy and pandas.
_load, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

serve_old_paths()


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(str(unknown("name in econlife", name, __all__)))
    return _load(name)
