PYTHON ?= python3
BIN := .venv/bin

.PHONY: study install test lint lab results benchmarks lock

study: install  ## Run the simulated study
	$(BIN)/kneelab run simulated

install: .venv/installed

test: .venv/installed-dev
	$(BIN)/pytest -n 2 --dist loadfile

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

lab: install  ## Open the notebooks
	$(BIN)/kneelab lab

results: install  ## Copy the public study's results into docs/results
	$(BIN)/kneelab _publish public docs/results

benchmarks: .venv/installed-dev  ## Rewrite the tables of docs/benchmarks.md
	$(BIN)/python -m benchmarks

lock:  ## Needs uv. Run after changing the dependencies in pyproject.toml
	uv pip compile -q --universal --python-version 3.11 --no-header --no-annotate \
		pyproject.toml -o requirements.lock
	uv pip compile -q --universal --python-version 3.11 --no-header --no-annotate \
		pyproject.toml --extra dev -c requirements.lock -o requirements-dev.lock

# pip compiles bytecode as it installs, which saves seconds of imports in every stage.
.venv/installed: requirements.lock pyproject.toml
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'kneelab needs Python 3.11 or later. Name one: make PYTHON=python3.11')"
	$(PYTHON) -m venv .venv
	@echo 'Installing the locked dependencies, which takes a few minutes the first time.'
	$(BIN)/python -m pip install --no-deps --quiet -r requirements.lock -e .
	touch $@

.venv/installed-dev: .venv/installed requirements-dev.lock
	$(BIN)/python -m pip install --quiet --no-deps -r requirements-dev.lock
	touch $@
