"""Loads a use case when it is first called: loading them all takes longer than most commands run."""

from collections.abc import Callable
from importlib import import_module  # noqa: TID251
from importlib.util import find_spec
from types import ModuleType


def modules_of(package: str) -> Callable[[str], ModuleType]:
    """A package's `__getattr__`. The package lists the same modules for mypy and import-linter."""

    def module(name: str) -> ModuleType:
        if not name.isidentifier() or find_spec(f"{package}.{name}") is None:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return import_module(f"{package}.{name}")

    return module
