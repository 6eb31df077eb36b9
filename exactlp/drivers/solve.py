"""`exactlp.solve`."""

from __future__ import annotations

from contextlib import closing
from typing import TYPE_CHECKING

from exactlp.drivers.options import Options
from exactlp.drivers.solver import Progress as Progress
from exactlp.drivers.solver import Resolver
from exactlp.formats.access import load_basis, load_problem
from exactlp.model.result import Result

if TYPE_CHECKING:
    from exactlp.fields.field import Field
    from exactlp.model.basis import Basis
    from exactlp.model.model import Model
    from exactlp.model.types import PathLike


def solve(
    model: Model | PathLike,
    *,
    method: str = "auto",
    field: str | Field | None = None,
    bits: int | None = None,
    workers: int | None = None,
    time_limit: float | None = None,
    iteration_limit: int | None = None,
    basis: Basis | PathLike | None = None,
    progress: bool | Progress | None = None,
    max_bits: int | None = None,
    growth: float = 1.5,
    pricing: str = "dual",
    candidates: int = 1,
) -> Result:
    """Solve a model, or the model in a file, exactly.

    method           "auto", "refine", "escalate" or "simplex"; a `field` alone implies "simplex"
    field            "mpq", "fraction", "float", "double-double", "wide", "mpf", "mpfr" or a `Field`
    bits             the precision of wide, mpf or mpfr; for escalation, of the first round
    workers          processes that price; by default they start only where they pay
    time_limit       seconds; at this, at `iteration_limit` or at Ctrl-C the status is "limit"
    basis            a `Basis` or a basis file to start from
    progress         True for a display on standard error, or a function that takes each `Stage`
    max_bits         end escalation here, as "approximate", instead of with exact pivots
    growth           the factor between two precisions
    pricing          "dual" simplex, or primal with "dantzig", "devex" or "steepest-edge"
    candidates       rows priced in each round of the dual simplex
    """
    options = Options(
        method,
        field,
        bits,
        workers,
        time_limit,
        iteration_limit,
        max_bits,
        growth,
        pricing,
        candidates,
    )
    resolver = Resolver(options, progress)
    with closing(resolver), resolver.monitored() as monitor:  # the clock covers the reading
        problem = load_problem(model)
        return resolver.solve(
            problem, monitor, None if basis is None else load_basis(problem, basis)
        )
