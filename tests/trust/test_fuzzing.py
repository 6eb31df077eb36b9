import random

import pytest

from tests.trust import fuzzing


def mutated(data, noise):
    words = data.replace(b"\n", b" \n ").split(b" ")
    for _ in range(noise.randint(1, 4)):
        place = noise.randrange(len(words))
        odd = [b"", b"-", b"1e999999", b"1/0", b"nan", b"\x1b[2J", b"\xff", b"\n", b'"', b"9" * 30]
        words[place] = noise.choice([noise.choice(odd), noise.choice(words)])
    return b" ".join(words).replace(b" \n ", b"\n")[: noise.randint(0, 4 * len(data))]


@pytest.mark.parametrize("name", fuzzing.TARGETS)
def test_only_our_errors_escape_a_parser(name, tmp_path):
    run, seeds, noise = fuzzing.target(name, tmp_path), fuzzing.seeds(name), random.Random(0)
    outcomes = {run(data) for data in seeds}
    outcomes |= {run(mutated(noise.choice(seeds), noise)) for _ in range(400)}
    assert outcomes == {"accepted", "refused"}


@pytest.mark.parametrize(("name", "data"), [("solution", b"s bas 5 5\nc Columns: 5\n")])
def test_findings(name, data, tmp_path):
    assert fuzzing.target(name, tmp_path)(data) == "refused"
