"""A solver for Pyomo. Importing this registers it, for `SolverFactory("exactlp")`."""

from exactlp.interop import _importing

with _importing("pyomo", "exactlp[pyomo]"):
    import pyomo.environ  # noqa: F401
    from pyomo.contrib.solver.common.solution_loader import SolutionLoader  # noqa: F401

from exactlp.interop.pyomo.solver import ExactLP

__all__ = ["ExactLP"]
