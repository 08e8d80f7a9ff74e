PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
# The tests start hundreds of processes, so bytecode is cached even where a container turns that off.
export PYTHONDONTWRITEBYTECODE =
# Tests run side by side, and BLAS threads that wait for a busy core cost more than they gain.
test test-quick test-oldest: export OPENBLAS_NUM_THREADS = 1
PYTEST := -m pytest --numprocesses auto --maxprocesses 4 --dist loadgroup

.PHONY: reproduce app test test-quick test-oldest lint test-slurm docs bench reference pins

reproduce: .venv/.installed  ## run the whole workflow into results/
	@$(BIN)/python -m orderupto reproduce

app: .venv/.installed-app  ## the planner's and the teacher's pages, in the browser
	@$(BIN)/python -m orderupto app

test: .venv/.installed-dev  ## every test but the Slurm one
	$(BIN)/python $(PYTEST)

test-quick: .venv/.installed-dev  ## all but the workflow and browser tests
	$(BIN)/python $(PYTEST) -m "not (workflow or browser or slurm)"

test-oldest: .venv/.installed-dev  ## the tests, at the lowest versions that pyproject.toml allows
	$(BIN)/uv pip compile --quiet --resolution lowest-direct --python $(BIN)/python --no-header \
		--no-annotate --extra app pyproject.toml > .venv/oldest.txt
	$(BIN)/uv venv --quiet --clear --seed --python $(BIN)/python .venv-oldest
	$(BIN)/uv pip install --quiet --python .venv-oldest --requirement .venv/oldest.txt --editable ".[dev]"
	.venv-oldest/bin/python $(PYTEST)

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/snakefmt --check Snakefile workflow

test-slurm: .venv/.installed-dev  ## as root on Debian or Ubuntu: see docs/slurm.md
	$(PIP) --constraint requirements.txt --editable ".[slurm]"
	tests/slurm/one-node.sh $(BIN)/python -m pytest -m slurm tests/slurm

docs: reproduce .venv/.installed-dev  ## the manual as a site, in results/site/html/
	$(BIN)/python -m sphinx -M html docs results/site --quiet --fresh-env --fail-on-warning

bench: .venv/.installed-dev .venv-peers/.installed .venv-forecasters/.installed  ## NAMES="sweep advise" runs only those
	$(BIN)/python -m benchmarks.run $(NAMES)

reference: reproduce  ## refresh the committed snapshot and the generated docs
	$(BIN)/python docs/generate.py

pins: .venv/.installed-dev
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate \
		pyproject.toml --output-file requirements.txt
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate \
		pyproject.toml --extra dev --extra app --constraint requirements.txt --output-file requirements-dev.txt

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "orderupto needs Python 3.11 or newer: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/.installed: requirements.txt pyproject.toml | $(BIN)/python
	@echo "Installing into .venv (once; a minute or two)"
	$(PIP) --requirement requirements.txt --editable .
	@touch $@

.venv/.installed-app: requirements-dev.txt .venv/.installed
	$(PIP) --constraint requirements-dev.txt --editable ".[app]"
	@touch $@

.venv/.installed-dev: requirements-dev.txt .venv/.installed
	$(PIP) --requirement requirements-dev.txt
	@touch $@

.venv-peers/.installed: benchmarks/peers.txt
	$(PYTHON) -m venv .venv-peers
	.venv-peers/bin/python -m pip install --quiet --no-deps --requirement benchmarks/peers.txt
	@touch $@

.venv-forecasters/.installed: benchmarks/forecasters.txt
	$(PYTHON) -m venv .venv-forecasters
	.venv-forecasters/bin/python -m pip install --quiet --requirement benchmarks/forecasters.txt
	@touch $@
