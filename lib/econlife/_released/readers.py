"""What the notebooks of release 787beb5 import from inputs.table and inputs.work_orders."""

from types import SimpleNamespace
from typing import Any

from econlife.file_settings import FileSettings
from econlife.inputs.assets import register
from econlife.inputs.orders import work_orders


class Options(FileSettings):
    @classmethod
    def among(cls, p: SimpleNamespace) -> FileSettings:
        return cls(**{name: value for name, value in vars(p).items() if name in cls.NAMES})


def read_work_orders(path: Any, **options: Any) -> work_orders.WorkOrders:
    return work_orders.read_work_orders(path, FileSettings(**options))


def read_register(path: Any, options: FileSettings | None = None) -> tuple[Any, list[str]]:
    found = register.read_register(path, options, prefix="register_")
    return found.assets, found.notes
