"""The interior-point method that races HiGHS's simplex."""

from __future__ import annotations

from contextlib import suppress
from importlib.util import find_spec

from exactlp.data.answer import Status
from exactlp.highs.instance import Instance


class _Overtaken(Exception):
    """The instance has been told to stop."""


def through_the_interior(instance: Instance) -> None:
    """Ours, and then HiGHS's if ours has not reached an optimum."""
    if find_spec("exactlp.interior._ldl"):  # it needs a C++ compiler
        with suppress(_Overtaken):
            _along_our_path(instance)
    if instance.status is not Status.OPTIMAL and not instance.pulse.stopped:
        instance.interior_point()


def _along_our_path(instance: Instance) -> None:
    from exactlp.interior.method import near_optimum

    def poll() -> None:
        if instance.pulse.stopped:
            raise _Overtaken

    if end := near_optimum(instance.floats(), poll):
        instance.crossover(*end)
