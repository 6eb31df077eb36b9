import gzip
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from netlib_cases import __main__ as runner
from netlib_cases.manifest import cases
from tests.support import SMALL, WORKSHOP, public


def test_the_manifest_is_the_published_table():
    table = [line.split("\t") for line in public("expected.tsv").read_text().splitlines()]
    status, objective = table[0].index("status"), table[0].index("objective")
    assert [(case.status, case.objective) for case in cases()] == [
        (row[status], row[objective]) for row in table[1:]
    ]


def test_the_runner_compares_what_it_finds(tmp_path, capsys):
    assert runner.main([str(tmp_path)]) == 2
    assert runner.main([str(SMALL)]) == 0
    assert "14 of 14 cases agree" in capsys.readouterr().out
    (tmp_path / "afiro.mps").write_bytes(WORKSHOP.read_bytes())
    assert runner.main([str(tmp_path)]) == 1
    assert "DIFFERS" in capsys.readouterr().out


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    (served := tmp_path / "served").mkdir()
    with HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=served)) as http:
        threading.Thread(target=http.serve_forever).start()
        yield served, f"http://127.0.0.1:{http.server_port}"
        http.shutdown()


def test_download_keeps_only_whole_files(server, tmp_path, capsys):
    served, address = server
    whole = gzip.compress(WORKSHOP.read_bytes())
    (served / "afiro.mps.gz").write_bytes(whole)
    (served / "kb2.mps.gz").write_bytes(whole[:-9])
    folder = tmp_path / "cases"
    runner.main([str(folder), "--download", "--source", address, "--only", "afiro", "kb2", "blend"])
    errors = capsys.readouterr().err
    assert all(
        part in errors for part in ("afiro: downloaded", "kb2: failed", "blend: not offered")
    )
    assert {path.name: path.read_bytes() for path in folder.glob("*/*")} == {"afiro.mps.gz": whole}
