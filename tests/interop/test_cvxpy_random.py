"""Random problems with each feature of CVXPY: an LP agrees with HiGHS, and all else is refused."""

import os

import cvxpy as cp
import numpy as np
import pytest
from cvxpy.constraints import NonNeg, NonPos, Zero
from cvxpy.transforms.partial_optimize import partial_optimize

import exactlp
from exactlp.interop.cvxpy import ExactLP

SEEDS = range(int(os.environ.get("EXACTLP_TEST_SEEDS", "1")))
pytestmark = pytest.mark.filterwarnings("ignore:(?s).*(DPP|NonPos|backend|sparse|invalid value)")


class OwnInequality(cp.constraints.Inequality):
    pass


class OwnZero(Zero):
    pass


class Draw:
    """A problem under construction, around the vector x."""

    def __init__(self, seed):
        self.random = np.random.default_rng(seed)
        self.x = cp.Variable(3, name="x", bounds=[-9, 9])
        self.costs = [self.numbers(3) @ self.x]
        self.rows = [self.numbers(2, 3) @ self.x <= self.numbers(2) + 3]

    def numbers(self, *shape):
        return self.random.integers(-8, 9, shape) / 2

    def affine(self, *shape):
        return self.numbers(*shape, 3) @ self.x + self.numbers(*shape)

    def parameter(self, *shape, **attributes):
        return cp.Parameter(shape, value=abs(self.numbers(*shape)) + 2, **attributes)

    def variable(self, shape, **attributes):
        v = cp.Variable(shape, name="v", **attributes)
        for part in (cp.real(v), cp.imag(v)) if v.is_complex() else (v,):
            self.costs.append(cp.sum(cp.multiply(self.numbers(*shape), part)))
            self.rows += [part <= self.x[0] + 12, part >= -7]

    def convex(self, expression):
        """As a cost or in a row."""
        if self.random.integers(2):
            self.costs.append(cp.sum(expression))
        else:
            self.rows.append(expression <= abs(self.numbers()) + 6)

    def require(self, constraint):
        self.rows.append(constraint)

    def indicate(self, constraint):
        self.rows.append(cp.transforms.indicator([constraint]) <= 0)

    def minimise_out(self, constraint, **attributes):
        t = cp.Variable(**attributes)
        inner = cp.Problem(cp.Minimize(t), [constraint(t)])
        self.rows.append(partial_optimize(inner, [t], [self.x]) <= 5)

    def support(self, constraint):
        z = cp.Variable(3)
        self.rows.append(cp.suppfunc(z, [z >= -1, constraint(z)])(self.x) <= 5)

    def problem(self):
        cost = sum(self.costs)
        objective = cp.Minimize(cost) if self.random.integers(2) else cp.Maximize(-cost)
        return cp.Problem(objective, self.rows)


LINEAR = {
    "nonneg": lambda d: d.variable((2,), nonneg=True),
    "nonpos": lambda d: d.variable((), nonpos=True),
    "pos": lambda d: d.variable((2,), pos=True),
    "neg": lambda d: d.variable((2,), neg=True),
    "bounds": lambda d: d.variable((2, 3), bounds=[d.numbers(2, 3) - 4, d.numbers(2, 3) + 4]),
    "one bound": lambda d: d.variable((2,), bounds=[None, 2]),
    "parameter as a bound": lambda d: d.variable((2, 3), bounds=[-d.parameter(2, 3), 4]),
    "symmetric": lambda d: d.variable((3, 3), symmetric=True),
    "diag": lambda d: d.variable((3, 3), diag=True),
    "sparsity": lambda d: d.variable((2, 3), sparsity=[(0, 1), (2, 0)]),
    "sparse bounds": lambda d: d.variable((2, 3), sparsity=[(0, 1), (2, 0)], bounds=[-1, 2]),
    "complex": lambda d: d.variable((2,), complex=True),
    "imag": lambda d: d.variable((2,), imag=True),
    "hermitian": lambda d: d.variable((2, 2), hermitian=True),
    "three dimensions": lambda d: d.variable((2, 1, 2)),
    "equation": lambda d: d.require(d.affine() == 1),
    "Zero": lambda d: d.require(Zero(d.affine())),
    "NonNeg": lambda d: d.require(NonNeg(d.affine(2))),
    "NonPos": lambda d: d.require(NonPos(d.affine(2))),
    "subclass": lambda d: d.require(OwnInequality(d.affine(), cp.Constant(1))),
    "infinite side": lambda d: d.require(d.x <= np.array([np.inf, 1, np.inf])),
    "parameters": lambda d: d.require(d.parameter(3) @ d.x <= d.parameter()),
    "not DPP": lambda d: d.require(d.parameter() * d.parameter() * d.x[1] <= 2),
    "unbounded": lambda d: d.costs.append(cp.Variable(nonpos=True)),
    "abs": lambda d: d.convex(cp.abs(d.affine(2))),
    "norm1": lambda d: d.convex(cp.norm(d.affine(2), 1)),
    "norm_inf": lambda d: d.convex(cp.norm(d.affine(2), "inf")),
    "max": lambda d: d.convex(cp.max(d.affine(3))),
    "min": lambda d: d.convex(-cp.minimum(d.affine(), d.affine())),
    "hinge": lambda d: d.convex(cp.pos(d.affine(2))),
    "sum_largest": lambda d: d.convex(cp.sum_largest(d.affine(4), 2)),
    "dotsort": lambda d: d.convex(cp.dotsort(d.x, d.numbers(2))),
    "cummax": lambda d: d.convex(cp.cummax(d.affine(3))),
    "cumsum": lambda d: d.convex(cp.cumsum(d.x)),
    "tv": lambda d: d.convex(cp.tv(d.x)),
}
# CVXPY itself fails on these beside complex variables, some parameters, or each other.
LINEAR_ALONE = {
    "integer": lambda d: d.variable((2,), integer=True),
    "boolean": lambda d: d.variable((), boolean=True),
    "some integer": lambda d: d.variable((3,), integer=[(1,)]),
    "some boolean": lambda d: d.variable((3,), boolean=[(0,)]),
    "FiniteSet": lambda d: d.require(cp.FiniteSet(d.x, [1, 3])),
    "ordered set": lambda d: d.require(cp.FiniteSet(d.x, [1, 3], ineq_form=True)),
    "inner integer": lambda d: d.minimise_out(lambda t: t >= d.x, integer=True),
    "set of one": lambda d: d.require(cp.FiniteSet(d.x[0], [2])),
    "indicator": lambda d: d.indicate(d.affine() <= 1),
    "partial_optimize": lambda d: d.minimise_out(lambda t: t >= d.affine(2)),
    "suppfunc": lambda d: d.support(lambda z: cp.sum(z) <= 2),
}
REFUSED = {
    "PSD variable": (lambda d: d.variable((2, 2), PSD=True), "semidefinite variable 'v'"),
    "NSD variable": (lambda d: d.variable((2, 2), NSD=True), "semidefinite variable 'v'"),
    "SOC": (lambda d: d.require(cp.SOC(d.x[0], d.x[1:])), "SOC"),
    "PSD": (lambda d: d.require(cp.diag(d.x) >> 0), "PSD"),
    "ExpCone": (lambda d: d.require(cp.ExpCone(*d.x)), "ExpCone"),
    "PowCone3D": (lambda d: d.require(cp.PowCone3D(*d.x, 0.5)), "PowCone3D"),
    "PowConeND": (lambda d: d.require(cp.PowConeND(d.x[:2], d.x[2], np.full(2, 0.5))), "PowConeND"),
    "RelEntrConeQuad": (lambda d: d.require(cp.RelEntrConeQuad(*d.x, 2, 2)), "RelEntrConeQuad"),
    "subclass that CVXPY drops": (lambda d: d.require(OwnZero(d.affine())), "OwnZero"),
    "square": (lambda d: d.convex(cp.sum_squares(d.x)), "quad_over_lin"),
    "norm2": (lambda d: d.convex(cp.norm(d.x)), "[pP]norm"),
    "huber": (lambda d: d.convex(cp.huber(d.x)), "huber"),
    "log": (lambda d: d.convex(-cp.log(d.x)), "log"),
    "geo_mean": (lambda d: d.convex(-cp.geo_mean(d.x)), "(?i)geo_?mean"),
    "lambda_max": (lambda d: d.convex(cp.lambda_max(cp.diag(d.x))), "lambda_max"),
    "perspective": (
        lambda d: d.convex(cp.perspective(cp.abs(d.x[0]), cp.Variable(nonneg=True))),
        "perspective",
    ),
    "set of a parameter": (lambda d: d.require(cp.FiniteSet(d.x[0], d.parameter(1))), "FiniteSet"),
    "modulus": (lambda d: d.convex(cp.abs(d.x[0] + 1j * d.x[1])), "abs|SOC"),
    "set in an indicator": (lambda d: d.indicate(cp.FiniteSet(d.x, [1, 3])), "FiniteSet"),
    "cone in an indicator": (lambda d: d.indicate(cp.SOC(d.x[0], d.x[1:])), "SOC"),
    "norm in an indicator": (lambda d: d.indicate(cp.norm(d.x) <= 1), "[pP]norm"),
    "inner cone": (lambda d: d.minimise_out(lambda t: cp.SOC(t, d.x)), "SOC"),
    "inner norm": (lambda d: d.minimise_out(lambda t: cp.norm(d.x) <= t), "[pP]norm|SOC"),
    "support of a ball": (lambda d: d.support(lambda z: cp.norm(z) <= 1), "[pP]norm"),
}


def drawn(seed, name, feature):
    """With two linear features besides."""
    draw = Draw([seed, *name.encode()])
    for other in draw.random.choice(list(LINEAR), 0 if name in LINEAR_ALONE else 2):
        LINEAR[other](draw)
    feature(draw)
    return draw.problem()


@pytest.mark.filterwarnings("ignore::FutureWarning")  # CVXPY's FiniteSet sets off one of its own
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", LINEAR | LINEAR_ALONE)
def test_a_linear_program_agrees_with_highs(name, seed):
    problem = drawn(seed, name, (LINEAR | LINEAR_ALONE)[name])
    expected = problem.solve(solver=cp.HIGHS, presolve="off", mip_rel_gap=0)
    status = problem.status
    assert problem.solve(solver=ExactLP()) == pytest.approx(expected, abs=1e-6)
    assert problem.status == status


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", REFUSED)
def test_all_else_is_refused_by_name(name, seed):
    feature, cause = REFUSED[name]
    with pytest.raises(exactlp.ExactLPError, match=f"(?i){cause}"):
        drawn(seed, name, feature).solve(solver=ExactLP())
