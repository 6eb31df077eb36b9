"""The pricing workers: each holds a share of the columns and returns only its candidates."""

from __future__ import annotations

import io
import pickle
import time
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import dill
import numpy as np

from exactlp.errors import InputError, WorkerError
from exactlp.fields.field import Field
from exactlp.parallel.worker import Worker, available_cores
from exactlp.simplex.arithmetic import Arithmetic
from exactlp.simplex.columns import Columns

_SECONDS_AWAKE = 0.01


def _stay_awake(ready: Callable[[], bool], seconds: float) -> None:
    """A process that sleeps between two messages wakes late, and often on the other's core."""
    end = time.perf_counter() + seconds
    while time.perf_counter() < end and not ready():
        pass


def _number(numerator: int, denominator: int) -> None:
    """Stands in a message for the receiving field's `from_fraction`."""


class _Codec:
    """Messages in pickle's format, between processes of one solve.

    A field's numbers travel as fractions unless they are known to pickle: their class may exist
    only in the user's script, or in a private mpmath context.
    """

    def __init__(self, field: Field) -> None:
        self._field = field
        self._kind = type(field.zero)
        self._native = self._kind.__module__ in ("builtins", "gmpy2")

    def encode(self, message: Any) -> bytes:
        if self._native:
            return pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
        stream = io.BytesIO()
        pickler = pickle.Pickler(stream, pickle.HIGHEST_PROTOCOL)
        pickler.dispatch_table = {
            self._kind: lambda number: (_number, self._field.to_fraction(number).as_integer_ratio())
        }
        pickler.dump(message)
        return stream.getvalue()

    def decode(self, data: bytes) -> Any:
        if self._native:
            return pickle.loads(data)
        field = self._field

        class Unpickler(pickle.Unpickler):
            def find_class(self, module: str, name: str) -> Any:
                if (module, name) == (__name__, _number.__name__):
                    return lambda top, bottom: field.from_fraction(Fraction(top, bottom))
                return super().find_class(module, name)

        return Unpickler(io.BytesIO(data)).load()


class Team:
    def __init__(self, arithmetic: Arithmetic, poll: Callable[[], None]) -> None:
        self._field = arithmetic.field
        self._codec = _Codec(arithmetic.field)
        self._poll = poll
        self._workers: list[Worker] = []

    def start(self, size: int) -> None:
        """`size` counts this process, which would otherwise only wait."""
        self._patience = _SECONDS_AWAKE if size <= available_cores() else 0.0
        try:
            opening = dill.dumps((self._field, self._patience), recurse=True)
        except Exception as error:
            raise InputError(
                f"the field cannot be sent to a worker ({error}); use workers=1"
            ) from None
        for place in range(1, size):
            self._workers.append(Worker(_serve))
            self._workers[-1].keep_apart(place, size)
            self._workers[-1].send(opening)

    def ready(self) -> bool:
        return all(worker.has_message() for worker in self._workers)

    def hand_over(self, columns: Columns) -> Columns:
        """Returns the share that stays here."""
        size = len(self._workers) + 1
        own, *others = (columns.share(place, size) for place in range(size))
        own.arithmetic, shares = columns.arithmetic, list(map(self._codec.encode, others))
        self.replies()
        for worker, share in zip(self._workers, shares):
            worker.send(share)
        return own

    def send(self, method: str, arguments: tuple[Any, ...], reply: bool) -> None:
        message = self._codec.encode((method, arguments, reply))
        for worker in self._workers:
            worker.send(message)

    def replies(self) -> list[Any]:
        _stay_awake(self.ready, self._patience)
        replies = [self._codec.decode(worker.receive(self._poll)) for worker in self._workers]
        for reply in replies:
            if isinstance(reply, Exception):
                raise reply
        return replies

    def stop(self) -> None:
        for worker in self._workers:
            worker.kill()
        for worker in self._workers:
            worker.stop()


def _serve(connection: Any) -> None:
    try:
        field, patience = dill.loads(connection.recv_bytes())
        with field.arithmetic(), np.errstate(all="ignore"):
            codec = _Codec(field)
            connection.send_bytes(codec.encode("ready"))
            columns = codec.decode(connection.recv_bytes())
            columns.arithmetic = Arithmetic(field)
            while True:
                _stay_awake(connection.poll, patience)
                method, arguments, reply = codec.decode(connection.recv_bytes())
                answer = getattr(columns, method)(*arguments)
                if reply:
                    connection.send_bytes(codec.encode(answer))
    except (EOFError, ConnectionError):
        raise
    except Exception as error:
        failure = WorkerError(f"a pricing worker failed: {type(error).__name__}: {error}")
        connection.send_bytes(pickle.dumps(failure))
        while True:  # the next question finds the failure waiting
            connection.recv_bytes()
