"""One spawned `multiprocess` worker and the pipe to it."""

from __future__ import annotations

import numbers
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from exactlp.errors import InputError, WorkerError, quote

_SECONDS_BETWEEN_POLLS = 0.05
_STARTING = threading.Lock()
_inside_worker = False


def available_cores() -> int:
    """The cores that this process may fill. A worker has only its own."""
    if _inside_worker:
        return 1
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def require_workers(workers: object) -> int | None:
    if workers is None:
        return None
    if not isinstance(workers, numbers.Integral) or not 1 <= int(workers) <= 1024:
        raise InputError(f"workers must be a whole number from 1 to 1024, not {quote(workers)}")
    return int(workers)


class Worker:
    """Runs `serve(connection)` in a new interpreter until `stop`, or until this process ends.

    It is spawned, since a fork would copy the locks of HiGHS's threads in any state.
    """

    def __init__(self, serve: Callable[[Any], None]) -> None:
        import multiprocess

        context = multiprocess.get_context("spawn")
        self._connection, theirs = context.Pipe()
        self._process = context.Process(target=_run, args=(serve, theirs), daemon=True)
        try:
            with _STARTING, _main_module_hidden(), _interrupts_held():
                self._process.start()
        except (OSError, AssertionError) as error:
            self._connection.close()
            raise WorkerError(f"a worker process could not start: {error}") from None
        except KeyboardInterrupt:
            if self._process.pid is not None:
                self.stop()
            raise
        finally:
            theirs.close()
        self.pid: int = self._process.pid

    def keep_apart(self, place: int, count: int) -> None:
        """Confine it to its own part of the cores: workers woken together pile up on one."""
        if hasattr(os, "sched_setaffinity"):
            cores = sorted(os.sched_getaffinity(0))
            with suppress(OSError):
                os.sched_setaffinity(
                    self.pid, cores[place::count] if count <= len(cores) else cores
                )

    def send(self, message: bytes) -> None:
        try:
            self._connection.send_bytes(message)
        except OSError:
            raise self._lost() from None

    def has_message(self) -> bool:
        return bool(self._connection.poll())

    def receive(self, poll: Callable[[], None] | None = None) -> bytes:
        try:
            while poll is not None and not self._connection.poll(_SECONDS_BETWEEN_POLLS):
                poll()
            message: bytes = self._connection.recv_bytes()
        except (EOFError, OSError):
            raise self._lost() from None
        return message

    def kill(self) -> None:
        """Safe from any thread: a `receive` under way then raises WorkerError."""
        self._process.kill()

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self._connection.close()

    def _lost(self) -> WorkerError:
        self._process.join(1)
        return WorkerError(
            f"worker process {self.pid} ended unexpectedly (exit code {self._process.exitcode})"
        )


@contextmanager
def _main_module_hidden() -> Iterator[None]:
    """A spawned process would run the user's script again; ours needs nothing from it."""
    namespace = vars(sys.modules["__main__"])
    saved: dict[str, Any] = {
        key: namespace[key] for key in ("__spec__", "__file__") if key in namespace
    }
    namespace.update(dict.fromkeys(saved))
    try:
        yield
    finally:
        namespace.update(saved)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """The child inherits the signal mask, so no signal can cut its start in half."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    from multiprocess import resource_tracker

    resource_tracker.ensure_running()  # its own start would lift the mask
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _run(serve: Callable[[Any], None], connection: Any) -> None:
    import multiprocess

    global _inside_worker
    _inside_worker = True
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGTERM})

    def follow_parent() -> None:
        multiprocess.parent_process().join()
        os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()
    try:
        serve(connection)
    except (EOFError, ConnectionError):
        os._exit(0)
