"""A Pyomo model as an exact one. Pyomo's own linear forms would do their sums in floats."""

from __future__ import annotations

import math
from typing import Any

import pyomo.environ as pyo
from pyomo.common.numeric_types import native_types
from pyomo.contrib.solver.common.util import IncompatibleModelError
from pyomo.core import expr as nodes
from pyomo.core.base.component import ActiveComponent

from exactlp.errors import InputError, quote
from exactlp.interop.building import Bounds, Builder, Terms, not_linear
from exactlp.interop.session import integer_refusal
from exactlp.model.numbers import ONE, ZERO, to_bound, to_fraction, to_rational
from exactlp.model.types import Rational

_UNDERSTOOD = (pyo.Block, pyo.Constraint, pyo.Objective, pyo.Suffix, pyo.ExternalFunction)


class Refused(InputError, IncompatibleModelError):  # type: ignore[misc]
    pass


class Translation:
    """`model` has the active constraints and the variables that they or the objective use.

    `variables` and `constraints` are Pyomo's, in its order. A fixed variable is a constant.
    """

    def __init__(self, block: Any, floats: str) -> None:
        self._floats = floats
        self._builder = Builder()
        self._walker = nodes.StreamBasedExpressionVisitor(exitNode=self._terms_of_node)
        self.variables: list[Any] = []
        self.constraints = list(block.component_data_objects(pyo.Constraint, active=True))
        self.objectives = list(block.component_data_objects(pyo.Objective, active=True))
        _require_understood(block)
        if len(self.objectives) > 1:
            first, second = (quote(each.name) for each in self.objectives[:2])
            raise Refused(f"the objectives {first} and {second} are both active")
        cost, maximize, component = {}, False, None
        try:
            for component in self.objectives:
                cost, maximize = self._terms(component.expr), component.sense == pyo.maximize
            for component in self.constraints:
                lower, body, upper = component.to_bounded_expression()
                self._builder.add_row(component.name, self._terms(body), self._bounds(lower, upper))
        except InputError as error:
            raise Refused(f"in {quote(getattr(component, 'name', ''))}: {error}") from None
        self.model = self._builder.model(cost, maximize, block.name or "", floats)

    def _terms(self, expression: Any) -> Terms:
        terms: Terms = self._walker.walk_expression(expression)
        return terms

    def _bounds(self, lower: Any, upper: Any) -> Bounds:
        return self._bound(lower, "lower"), self._bound(upper, "upper")

    def _bound(self, bound: Any, side: str) -> Rational | None:
        if bound is None:
            return None
        rough = pyo.value(bound, exception=False)
        if isinstance(rough, float) and math.isinf(rough):
            return to_bound(rough, side)
        return _constant(self._terms(bound), bound)

    def _add_variable(self, variable: Any) -> None:
        if not variable.is_continuous():
            raise InputError(integer_refusal(variable.name))
        # Its `lower` and `upper` would make a float of a fraction such as 1/2⁶⁰.
        lower, upper = self._bounds(variable._lb, variable._ub)
        if domain := getattr(variable, "_domain", None):
            least, most = self._bounds(*domain.bounds())
            lower = max((each for each in (lower, least) if each is not None), default=None)
            upper = min((each for each in (upper, most) if each is not None), default=None)
        self._builder.add_variable(id(variable), variable.name, (lower, upper))
        self.variables.append(variable)

    def _terms_of_leaf(self, leaf: Any) -> Terms:
        if type(leaf) in native_types or not hasattr(leaf, "is_variable_type"):
            return {None: to_rational(leaf, self._floats)}
        if leaf.is_variable_type() and not leaf.fixed:
            if id(leaf) not in self._builder.columns:
                self._add_variable(leaf)
            return {id(leaf): ONE}
        value = leaf(exception=False)
        if value is None:
            raise InputError(f"{quote(leaf)} has no value")
        return {None: to_rational(value, self._floats)}

    def _terms_of_node(self, node: Any, operands: list[Terms]) -> Terms:
        if not (hasattr(node, "is_expression_type") and node.is_expression_type()):
            return self._terms_of_leaf(node)
        if node.is_named_expression_type():
            return operands[0]
        if isinstance(node, nodes.SumExpression | nodes.NPV_SumExpression):
            total: Terms = {}
            for key, value in (pair for operand in operands for pair in operand.items()):
                total[key] = total.get(key, ZERO) + value
            return total
        if isinstance(node, nodes.NegationExpression):
            return _scaled(operands[0], -ONE)
        if isinstance(node, nodes.ProductExpression):
            factor, other = sorted(operands, key=_varies)
            return _scaled(other, _constant(factor, node))
        if isinstance(node, nodes.DivisionExpression):
            if not (divisor := _constant(operands[1], node)):
                raise InputError(f"{quote(node)} divides by zero")
            return _scaled(operands[0], 1 / divisor)
        if isinstance(node, nodes.Expr_ifExpression):
            return operands[1 if _constant(operands[0], node) else 2]
        if isinstance(node, nodes.PowExpression) and _constant(operands[1], node) in (0, 1):
            return operands[0] if _constant(operands[1], node) else {None: ONE}
        # Pyomo applies any other function. On fractions, abs, max and whole powers are exact.
        arguments = [to_fraction(_constant(operand, node)) for operand in operands]
        try:
            return {None: to_rational(node._apply_operation(arguments), self._floats)}
        except (ArithmeticError, ValueError) as error:
            raise InputError(f"{quote(node)} has no value: {error}") from None


def _varies(terms: Terms) -> bool:
    return any(value for key, value in terms.items() if key is not None)


def _constant(terms: Terms, place: Any) -> Rational:
    if _varies(terms):
        raise not_linear(place)
    return terms.get(None, ZERO)


def _scaled(terms: Terms, factor: Rational) -> Terms:
    return {key: factor * value for key, value in terms.items()}


def _require_understood(block: Any) -> None:
    """To skip an SOS constraint, a disjunction or a logical constraint would change the model."""
    for kind in block.collect_ctypes(active=True):
        if kind not in _UNDERSTOOD and issubclass(kind, ActiveComponent):
            for component in block.component_data_objects(kind, active=True):
                raise Refused(
                    f"the {kind.__name__} {quote(component.name)} is not part of a linear program"
                )
