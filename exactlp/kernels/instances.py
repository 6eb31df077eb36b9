"""The kernels for one scalar type: compiled if the build could do that, or else as written."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from exactlp.kernels import compiled_module, is_compiled

if TYPE_CHECKING:
    from exactlp.kernels.edge_weights import DualWeights, PrimalWeights
    from exactlp.kernels.lu import LU
    from exactlp.kernels.precision import Precision
    from exactlp.kernels.primal_values import PrimalValues
    from exactlp.kernels.reduced_costs import ReducedCosts
    from exactlp.kernels.sparse_matrix import SparseMatrix
    from exactlp.kernels.work_vector import WorkVector
    from exactlp.model.types import Array

    DevexWeight = Callable[[Array, int, WorkVector], float]


class Kernels(NamedTuple):
    Precision: type[Precision]
    WorkVector: type[WorkVector]
    SparseMatrix: type[SparseMatrix]
    LU: type[LU]
    PrimalValues: type[PrimalValues]
    ReducedCosts: type[ReducedCosts]
    DualWeights: type[DualWeights]
    PrimalWeights: type[PrimalWeights]
    devex_weight: DevexWeight


_SOURCES = (
    "precision",
    "work_vector",
    "sparse_matrix",
    "lu",
    "primal_values",
    "reduced_costs",
    "edge_weights",
)


@cache
def kernels_for(scalar_type: str) -> Kernels:
    """The types are "double", "double_double", "wide" and "object"."""
    if is_compiled(scalar_type):
        modules = [compiled_module(scalar_type)]
    else:
        modules = [import_module(f"exactlp.kernels.{name}") for name in _SOURCES]
    names = {name: value for module in modules for name, value in vars(module).items()}
    return Kernels(*(names[name] for name in Kernels._fields))
