PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check --no-compile
# On every core, and without the libraries' own tests: pip would take minutes over this.
COMPILE := $(BIN)/python -W ignore -m compileall -qq -j 0 -x '/tests/' .venv/lib \
	wakedb solvers models pipelines || true
OUT ?= out/demo

.PHONY: demo test lint validate bench system-packages

demo: .venv/installed
	$(BIN)/wakedb design examples/target_wake.csv --out $(OUT)

test: .venv/installed-dev system-packages
	OMP_NUM_THREADS=1 $(BIN)/pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Every script runs even if one misses a bound; then the target fails.
validate bench: .venv/installed-dev system-packages
	@status=0; for script in benchmarks/$@_*.py; do \
		name=$$(basename $$script .py); echo "== $$name"; \
		$(BIN)/python -m benchmarks.$$name || status=1; \
	done; exit $$status

system-packages:
	@sh .ci/system-packages

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "wakedb needs Python 3.11 or later: make PYTHON=python3.11 $(MAKECMDGOALS)"; exit 1; }
	$(PYTHON) -m venv .venv || { rm -rf .venv; exit 1; }

# The demo gets the versions that the tests run with, without the test tools.
.venv/installed: pyproject.toml | $(BIN)/python
	sed -n 's/^ *"\(.*==.*\)",$$/\1/p' pyproject.toml > .venv/pins.txt
	$(INSTALL) --constraint .venv/pins.txt --editable .
	@$(COMPILE)
	@touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(INSTALL) --editable '.[dev]'
	@$(COMPILE)
	@touch $@ .venv/installed
