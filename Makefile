# Each target makes its own environment in .venv, with the kernels compiled in place.
PYTHON ?= python3
BIN = .venv/bin
BUILD_INPUTS = setup.cfg setup.py build_kernels.py pyproject.toml exactlp/formats/lp/tokens.py \
	exactlp/formats/lp/expressions.py $(wildcard exactlp/kernels/*.py exactlp/simplex/*.py) \
	$(wildcard exactlp/integer/*.py) \
	$(shell find exactlp -name '*.pyx' -o -name '*.px[di]' -o -name '*.h')

.PHONY: demo test lean test-lean test-sage test-threads lint clean

demo: .venv/installed
	$(BIN)/exactlp solve examples/steel.lp --certificate .venv/steel.json
	$(BIN)/exactlp check examples/steel.lp .venv/steel.json

test: .venv/installed-test
	$(BIN)/python -m pytest -q -n auto

# Lean takes 3.7 GB. Unless it is on the PATH, micromamba fetches it from conda-forge.
lean:
	command -v lean || test -x .venv/lean/bin/lean || \
		micromamba create -q -y -p "$$PWD/.venv/lean" -c conda-forge "lean4>=4.33"

test-lean: .venv/installed-test lean
	PATH="$$PATH:$$PWD/.venv/lean/bin" $(BIN)/python -m pytest -q -n auto tests/lean/kernel.py

# Sage takes about 750 MB, so it has an environment of its own, and CI leaves it out.
test-sage:
	$(PYTHON) -m venv .venv/sage
	.venv/sage/bin/python -m pip install -q -e . passagemath-polyhedra python-flint pytest
	.venv/sage/bin/python -m pytest -q tests/interop/sage_backend.py

# A second build, with ThreadSanitizer. It needs GCC on Linux, and addresses that are not random.
test-threads: .venv/installed-test
	rm -rf .venv/threads && mkdir -p .venv/threads
	git ls-files -z | xargs -0 cp --parents -t .venv/threads
	cd .venv/threads && EXACTLP_SANITIZE=thread ../bin/python setup.py -q build_ext --inplace
	cd .venv/threads && setarch -R env TSAN_OPTIONS=halt_on_error=1 OPENBLAS_NUM_THREADS=1 \
		LD_PRELOAD="$$(g++ -print-file-name=libtsan.so)" \
		../bin/python -m pytest -q --capture=sys tests/simplex/test_threads.py

lint: .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: $(BUILD_INPUTS) | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	touch $@

# By name, pip keeps the installed exactlp and adds only the extra. By path it would compile again.
.venv/installed-test: .venv/installed
	$(BIN)/python -m pip install -q "exactlp[test]"
	touch $@

clean:
	rm -rf .venv build *.egg-info $(shell find exactlp -name '*.so')
