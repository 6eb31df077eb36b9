"""The loops of the simplex, each a whole step, written once over a scalar type.

These modules are ordinary Python and run as they stand. The build also compiles them once for each
type in `types/`, taking the C types from the annotations; `build_kernels.py` has the rules.
"""

from functools import cache
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType


@cache
def is_compiled(scalar_type: str) -> bool:
    return find_spec(f"exactlp.kernels._{scalar_type}") is not None


def compiled_module(scalar_type: str) -> ModuleType:
    return import_module(f"exactlp.kernels._{scalar_type}")
