import importlib
import sys

import pytest

import exactlp


@pytest.mark.parametrize(
    ("host", "requirement"),
    [
        ("cvxpy", "exactlp[cvxpy]"),
        ("optlang", "exactlp[cobra]"),
        ("pulp", "exactlp[pulp]"),
        ("pyomo", "exactlp[pyomo]"),
        ("sage", "passagemath-polyhedra"),
    ],
)
def test_a_missing_host_names_what_installs_it(host, requirement, monkeypatch):
    monkeypatch.delitem(sys.modules, f"exactlp.interop.{host}", raising=False)
    for name in [host, *(name for name in sys.modules if name.startswith(f"{host}."))]:
        monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(ImportError) as caught:
        importlib.import_module(f"exactlp.interop.{host}")
    assert isinstance(caught.value, exactlp.ExactLPError)
    assert f'pip install "{requirement}"' in str(caught.value)
