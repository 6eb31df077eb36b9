"""The checks of a checked build really trap. The variables that built it must still be set."""

import os
import subprocess
import sys

import pytest

PREAMBLE = """
import numpy as np
from exactlp.fields.arithmetic import Arithmetic
from exactlp.fields.builtin import choose_field
arithmetic = Arithmetic(choose_field({field!r}, None))
"""


def built_with(switch):
    return pytest.mark.skipif(os.environ.get(switch) != "1", reason=f"needs a build with {switch}")


def last_words(field, fault):
    command = [sys.executable, "-c", PREAMBLE.format(field=field) + fault]
    run = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert run.returncode
    return run.stderr


@built_with("EXACTLP_BOUNDS_CHECKS")
@pytest.mark.parametrize("field", ["float", "double-double", "wide", "mpq"])
def test_an_index_past_the_end(field):
    assert "out of bounds" in last_words(field, "arithmetic.vector(3).get(3)").lower()


@built_with("EXACTLP_SANITIZE")
def test_an_array_that_is_shorter_than_it_claims():
    fault = """
short = np.zeros(200)
arithmetic.precision.nearest_doubles(np.lib.stride_tricks.as_strided(short, shape=(201,)))"""
    assert "AddressSanitizer: heap-buffer-overflow" in last_words("float", fault)
