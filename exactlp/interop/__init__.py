"""Front ends for other modelling tools, their *hosts*. Each is imported when first used."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType

from exactlp.errors import ExactLPError

_FRONT_ENDS = ("cvxpy", "optlang", "pulp", "pyomo", "sage", "scipy", "sympy")


class _MissingHost(ExactLPError, ModuleNotFoundError):
    pass


def __getattr__(name: str) -> ModuleType:
    if name not in _FRONT_ENDS:
        raise AttributeError(f"module 'exactlp.interop' has no attribute {name!r}")
    return import_module(f"exactlp.interop.{name}")


@contextmanager
def _importing(host: str, requirement: str) -> Iterator[None]:
    """Around a front end's imports: if the host is missing or too old, say what installs it."""
    try:
        yield
    except ImportError as error:
        raise _MissingHost(
            f'exactlp.interop.{host} needs a package: pip install "{requirement}" ({error})',
            name=error.name,
        ) from error
