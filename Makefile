PYTHON ?= python3
BIN := .venv/bin
HOST ?= 127.0.0.1
PORT ?= 8050
# The tests start many servers, which cached bytecode speeds up, and leave BLAS no spare core.
PYTEST := PYTHONDONTWRITEBYTECODE= OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist loadfile

.PHONY: run test quick lint bench pins

run: .venv/run-ready
	$(BIN)/shipmodel serve --host $(HOST) --port $(PORT)

test: lint
	$(BIN)/python scripts/find_chromium.py --install
	$(PYTEST)

quick: .venv/test-ready
	$(BIN)/ruff check .
	$(PYTEST) $(addprefix tests/,physics plant rules ships ledger files/test_legs.py files/test_route.py files/test_export.py)

lint: .venv/test-ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/biome ci --error-on-warnings

bench: .venv/test-ready .venv-feems/ready .venv-release/ready
	$(BIN)/python -m benchmarks $(ONLY)

pins: .venv/test-ready
	$(BIN)/pip install --quiet uv
	$(BIN)/uv pip compile --quiet --universal --no-header --no-annotate --python-version 3.11 pyproject.toml -o requirements.txt
	$(BIN)/uv pip compile --quiet --universal --no-header --no-annotate --python-version 3.11 pyproject.toml --extra dev -c requirements.txt -o requirements-dev.txt

.venv/run-ready: requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -r requirements.txt
	$(BIN)/pip install --quiet --no-deps --editable .
	touch $@

.venv/test-ready: .venv/run-ready requirements-dev.txt
	$(BIN)/pip install --quiet -r requirements-dev.txt
	touch $@

.venv-feems/ready:
	$(PYTHON) -m venv .venv-feems
	.venv-feems/bin/pip install --quiet feems==0.18.1
	touch $@

# The release that the benchmarks measure beside this checkout, with its own pinned versions.
# Its source is removed once installed, or Biome would find a second configuration in it.
.venv-release/ready: benchmarks/release/__init__.py
	rm -rf .venv-release
	$(PYTHON) -m venv .venv-release
	git archive --prefix=source/ $$(sed -n 's/^COMMIT = "\(.*\)"/\1/p' $<) | tar -x -C .venv-release
	.venv-release/bin/pip install --quiet -r .venv-release/source/requirements.txt
	.venv-release/bin/pip install --quiet --no-deps .venv-release/source
	rm -rf .venv-release/source
	touch $@
