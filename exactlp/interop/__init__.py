"""Front ends for SciPy, SymPy and PuLP. Each is imported when first used."""

from __future__ import annotations

from importlib import import_module
from types import ModuleType


def __getattr__(name: str) -> ModuleType:
    if name not in ("pulp", "scipy", "sympy"):
        raise AttributeError(f"module 'exactlp.interop' has no attribute {name!r}")
    return import_module(f"exactlp.interop.{name}")
