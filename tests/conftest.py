import signal

import pytest

from exactlp.cli.main import main

SECONDS_FOR_A_TEST = 600


def pytest_configure():
    """A shell ignores SIGINT in a background job, and every child of ours would inherit that."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol():
    """No test waits without a limit. The alarm repeats, for a clean-up that waits in turn."""
    if not hasattr(signal, "setitimer"):
        return (yield)

    def give_up(*details):
        pytest.fail(f"the test has taken over {SECONDS_FOR_A_TEST} seconds")

    signal.signal(signal.SIGALRM, give_up)
    signal.setitimer(signal.ITIMER_REAL, SECONDS_FOR_A_TEST, 10)
    try:
        return (yield)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)


@pytest.fixture
def cli(capsys):
    """Run a command in this process: its exit status, standard output and standard error."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def file(tmp_path):
    def write(content, name="input"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write
