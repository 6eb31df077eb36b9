"""`exactlp.solve`."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from exactlp.drivers.options import Options
from exactlp.drivers.prover import Prover
from exactlp.drivers.strategy import run
from exactlp.errors import InputError, quote
from exactlp.formats.access import load_basis, load_problem
from exactlp.model.result import Result
from exactlp.monitor import Monitor, Stage

if TYPE_CHECKING:
    from exactlp.fields.field import Field
    from exactlp.model.basis import Basis
    from exactlp.model.model import Model
    from exactlp.model.types import PathLike

Progress = Callable[[Stage], object]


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
    field            "mpq", "fraction", "mpf", "mpfr", "float" or a `Field`
    bits             the precision of mpf or mpfr; for escalation, of the first round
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
    if progress is True:
        from exactlp.drivers.display import LiveProgress

        with LiveProgress() as display:
            return solve(model, basis=basis, progress=display, **vars(options))
    if progress and not callable(progress):
        raise InputError(f"progress must be True, False or a function, not {quote(progress)}")
    monitor = Monitor(options.time_limit, options.iteration_limit, progress or None)
    problem = load_problem(model)
    states = None if basis is None else load_basis(problem, basis)
    return run(Prover(problem, monitor, states), options)
