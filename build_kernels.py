"""Turn the kernels and the pivot loop, which are ordinary Python, into Cython for one scalar type.

The result is the type's file in kernels/types, followed by all SOURCES, under these rules:

- A definition of scalar.py is left out if the type's files have their own.
- A class without a base becomes an extension type, and every function and method a C function.
- `int`, `float`, `bool`, the types of scalar.py and those classes become C types. Any other
  annotation means a Python object. Cython infers those of most local variables, but not a Scalar
  or an Estimate. `cython -a` shows any local that has stayed a Python object.
- Python can reach a function or an attribute unless it is private or has a type of scalar.py.
- Thresholds and basis states become C variables. Other imports stay as they are.

The instance "search" is made in the same way, from SEARCH_SOURCES.

Whatever else would change its meaning is refused, with its file and line.
"""

from __future__ import annotations

import ast
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NoReturn

PACKAGE = Path("exactlp")
SCALAR_TYPES = ("double", "double_double", "wide", "object")
SOURCES = (
    "kernels.precision",
    "kernels.work_vector",
    "kernels.sparse_matrix",
    "kernels.queues",
    "kernels.elimination",
    "kernels.markowitz",
    "kernels.triangle",
    "kernels.lu",
    "kernels.inverse",
    "kernels.primal_values",
    "kernels.breakpoints",
    "kernels.reduced_costs",
    "kernels.edge_weights",
    "simplex.factors",
    "simplex.stalling",
    "simplex.pricing",
    "simplex.vertex",
    "simplex.dual",
    "simplex.primal",
    "simplex.phases",
)

SEARCH_SOURCES = (
    "integer.table",
    "integer.box",
    "integer.safe",
    "integer.propagation",
    "integer.pseudocosts",
    "integer.dive",
    "integer.rounding",
    "integer.cuts",
    "integer.separation",
)

_SCALAR = "kernels.scalar"
_BUILTIN_TYPES = {"int": "cython.Py_ssize_t", "float": "cython.double", "bool": "cython.bint"}
_C_ONLY_TYPES = {"Scalar", "Scalars", "Estimate", "Estimates", "Doubles", "Indices", "Flags"}
_CONSTANTS = {
    "exactlp.kernels.thresholds": "double",
    "exactlp.integer.thresholds": "double",
    "exactlp.data.basis": "Py_ssize_t",
}
_CLOSURES = (ast.Lambda, ast.GeneratorExp, ast.Yield, ast.YieldFrom, ast.FunctionDef, ast.ClassDef)
_HEAD = """\
# cython: infer_types=True, auto_pickle=False, binding=False, always_allow_keywords=False
cimport cython
"""

Definition = ast.FunctionDef | ast.ClassDef


class Untranslatable(Exception):
    pass


def write_instance(scalar_type: str, folder: Path) -> Path:
    """The file is touched only if it changes, so that nothing is compiled twice."""
    path = folder / f"_{scalar_type}.pyx"
    text = translate(scalar_type, SEARCH_SOURCES if scalar_type == "search" else SOURCES)
    if not path.exists() or path.read_text("utf-8") != text:
        folder.mkdir(parents=True, exist_ok=True)
        path.write_text(text, "utf-8")
    return path


def translate(scalar_type: str, sources: Sequence[str] = SOURCES, package: Path = PACKAGE) -> str:
    prelude = _with_includes(f"{scalar_type}.pxi")
    modules = [_Module(package, name, {_SCALAR, *sources}) for name in sources]
    definitions: dict[str, Definition] = {}
    for module in modules:
        for node in module.definitions():
            if definitions.setdefault(node.name, node) is not node:
                module.refuse(node, f"another module has a {node.name} too")
    defaults = [
        node
        for node in _Module(PACKAGE, _SCALAR, set()).body
        if isinstance(node, ast.FunctionDef)
        and scalar_type in SCALAR_TYPES
        and not node.name.startswith("_")
        and not re.search(rf"^ *(cdef inline )?\w+ {node.name}(\(| \")", prelude, re.MULTILINE)
    ]
    imports = {line for module in modules for line in module.imports()}
    imports |= {_import_of("exactlp.kernels.thresholds", "LARGEST_ESTIMATE")}  # for scalar.py
    classes = {name for name, node in definitions.items() if _is_extension_type(node)}
    translator = _Translator(classes, scalar_type)
    bodies = [ast.unparse(translator.visit(node)) for node in (*defaults, *definitions.values())]
    return "\n\n".join([_HEAD, prelude, "\n".join(sorted(imports)), *bodies]) + "\n"


def _with_includes(name: str) -> str:
    text = (PACKAGE / "kernels" / "types" / name).read_text("utf-8")
    return re.sub(r'(?m)^include "(.*)"$', lambda line: _with_includes(line[1]), text)


def _import_of(module: str, name: str) -> str:
    declaration = f"cdef {_CONSTANTS[module]} {name}\n" if module in _CONSTANTS else ""
    return f"{declaration}from {module} import {name}"


def _is_extension_type(node: ast.AST) -> bool:
    return isinstance(node, ast.ClassDef) and not node.bases


def _is_docstring(node: ast.stmt) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


class _Module:
    """One source file, and the test that each part of it can be translated."""

    def __init__(self, package: Path, name: str, compiled: set[str]) -> None:
        self._path = package.joinpath(*name.split(".")).with_suffix(".py")
        self._compiled = {f"exactlp.{each}" for each in compiled}
        self.body = ast.parse(self._path.read_text("utf-8")).body

    def refuse(self, node: ast.stmt | ast.expr, cause: str) -> NoReturn:
        raise Untranslatable(f"{self._path}, line {node.lineno}: {cause}")

    def imports(self) -> Iterator[str]:
        for node in self.body:
            if isinstance(node, ast.Import):
                yield ast.unparse(node)
            elif isinstance(node, ast.ImportFrom) and node.module != "__future__":
                if node.level or any(alias.asname for alias in node.names):
                    self.refuse(node, "a relative or renaming import cannot be compiled")
                if node.module not in self._compiled:
                    yield from (_import_of(node.module, alias.name) for alias in node.names)

    def definitions(self) -> Iterator[Definition]:
        for node in self.body:
            for_types = isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"
            if isinstance(node, ast.FunctionDef):
                self._test_function(node)
                yield node
            elif isinstance(node, ast.ClassDef):
                self._test_class(node)
                yield node
            elif not (
                isinstance(node, ast.Import | ast.ImportFrom) or _is_docstring(node) or for_types
            ):
                self.refuse(node, "a module may only import and define; see thresholds.py")

    def _test_class(self, node: ast.ClassDef) -> None:
        self._refuse_decorators(node)
        declared = set()
        for member in node.body:
            if _is_docstring(member):
                continue
            if node.bases:
                self.refuse(member, "a class with a base can have only a docstring")
            if isinstance(member, ast.FunctionDef):
                self._test_function(member)
            elif isinstance(member, ast.AnnAssign) and member.value is None:
                declared.add(f"self.{ast.unparse(member.target)}")
            else:
                self.refuse(member, "a class may only declare attributes and define methods")
        for part in ast.walk(node):
            stored = isinstance(part, ast.Attribute) and isinstance(part.ctx, ast.Store)
            if stored and ast.unparse(part.value) == "self" and ast.unparse(part) not in declared:
                self.refuse(part, f"the class does not declare {part.attr}")

    def _test_function(self, node: ast.FunctionDef) -> None:
        self._refuse_decorators(node)
        arguments = node.args
        if node.name.startswith("__") and node.name != "__init__":
            self.refuse(node, f"{node.name} cannot be a C function")
        if arguments.vararg or arguments.kwarg or arguments.kwonlyargs or arguments.posonlyargs:
            self.refuse(node, "a C function takes plain arguments only")
        for part in ast.walk(node):
            if isinstance(part, _CLOSURES) and part is not node:
                self.refuse(part, "a C function cannot hold a closure or be a generator")

    def _refuse_decorators(self, node: Definition) -> None:
        for decorator in node.decorator_list:
            self.refuse(decorator, f"@{ast.unparse(decorator)} cannot be compiled")


def _expression(text: str) -> ast.expr:
    return ast.parse(text, mode="eval").body


class _Translator(ast.NodeTransformer):
    def __init__(self, classes: set[str], scalar_type: str) -> None:
        self._classes = classes
        self._objects = scalar_type == "object"
        self._ticks = scalar_type in ("object", "wide")

    def _c_type(self, annotation: ast.expr | None) -> str:
        name = annotation.id if isinstance(annotation, ast.Name) else ""
        if name in _C_ONLY_TYPES or name in self._classes:
            return name
        return _BUILTIN_TYPES.get(name, "object")

    def visit_ClassDef(self, node: ast.ClassDef) -> ast.ClassDef:
        if not _is_extension_type(node):
            return node
        node.decorator_list = [_expression("cython.final"), _expression("cython.cclass")]
        node.body = [
            self._attribute(member) if isinstance(member, ast.AnnAssign) else self.visit(member)
            for member in node.body
        ]
        return node

    def _attribute(self, node: ast.AnnAssign) -> ast.stmt:
        name, kind = ast.unparse(node.target), self._c_type(node.annotation)
        if name.startswith("_") or kind in _C_ONLY_TYPES:
            return ast.parse(f"{name}: {kind}").body[0]
        return ast.parse(f"{name} = cython.declare({kind}, visibility='readonly')").body[0]

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.stmt:
        """Cython has no `a[i] += b` on arrays of objects."""
        if not self._objects:
            return node
        value = ast.BinOp(node.target, node.op, node.value)
        return ast.copy_location(ast.Assign([node.target], value), node)

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.FunctionDef:
        self.generic_visit(node)
        result = self._c_type(node.returns)
        kinds = {result} | {self._c_type(argument.annotation) for argument in node.args.args}
        for part in ast.walk(node):
            if isinstance(part, ast.arg | ast.AnnAssign) and part.annotation is not None:
                part.annotation = _expression(self._c_type(part.annotation))
        if node.name == "__init__":
            node.returns = None
            return node
        internal = node.name.startswith("_") or kinds & _C_ONLY_TYPES
        decorators = ["cython.cfunc" if internal else "cython.ccall", "cython.inline"]
        if isinstance(node.returns, ast.Constant):
            # An error code is cheaper to return and to test than None.
            result = "cython.int"
            decorators.append("cython.exceptval(-1)")
            for part in ast.walk(node):
                if isinstance(part, ast.Return):
                    part.value = ast.Constant(0)
        elif result in _BUILTIN_TYPES.values():
            decorators.append("cython.exceptval(-1, check=True)")  # else each call asks Python
        elif result in ("Scalar", "Estimate") and not self._ticks:
            decorators.append("cython.exceptval(check=False)")  # their arithmetic cannot raise
        node.returns = _expression(result)
        node.decorator_list = list(map(_expression, decorators))
        return node
