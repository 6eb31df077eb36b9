"""A solver for optlang and COBRApy: `model.solver = exactlp.interop.optlang`.

optlang finds an interface's classes through their `__module__`, so each claims this one.
"""

from exactlp.interop import _importing

with _importing("optlang", "exactlp[cobra]"):
    import optlang  # noqa: F401

from exactlp.interop.optlang.configuration import Configuration
from exactlp.interop.optlang.model import Model
from exactlp.interop.optlang.parts import Constraint, Objective, Variable

__all__ = ["Configuration", "Constraint", "Model", "Objective", "Variable"]

for _class in (Configuration, Constraint, Model, Objective, Variable):
    _class.__module__ = __name__
