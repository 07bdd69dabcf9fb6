PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: study install test lint lab results refit benchmarks mutants lock

study: install  ## Run the simulated study
	$(BIN)/kneelab run simulated

install: $(VENV)/installed

test: $(VENV)/installed-dev
	$(BIN)/pytest -n 2 --dist loadfile $(TESTS)

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

lab: install  ## Open the notebooks
	$(BIN)/kneelab lab

results: install  ## Copy the public study's results into docs/results
	$(BIN)/kneelab _publish public docs/results

refit: install  ## Fit the shipped coefficients again. FROM=FOLDER takes their data from disk
	$(BIN)/kneelab _refit $(if $(FROM),--source "$(FROM)")

benchmarks: $(VENV)/installed-dev  ## Rewrite the tables of docs/benchmarks.md
	$(BIN)/python -m benchmarks

mutants: .mutants/tool  ## Count the small errors that the tests catch. PARTS=stats tries one part
	PYTHONPATH="$(abspath $<)" $(BIN)/python -m benchmarks.mutants $(PARTS)

lock: $(VENV)/installed-dev  ## Run after changing the dependencies in pyproject.toml
	$(BIN)/uv pip compile -q --universal --python-version 3.11 --no-header --no-annotate \
		pyproject.toml -o requirements.lock
	$(BIN)/uv pip compile -q --universal --python-version 3.11 --no-header --no-annotate \
		pyproject.toml --extra dev -c requirements.lock -o requirements-dev.lock
	PATH="$(abspath $(BIN)):$$PATH" .ci/wheels

# pip compiles bytecode as it installs, which saves seconds of imports in every stage.
$(VENV)/installed: requirements.lock pyproject.toml
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'kneelab needs Python 3.11 or later. Name one: make PYTHON=python3.11')"
	@$(PYTHON) -c "import sys; sys.version_info < (3, 14) or print('Some dependencies have no wheel for this Python. If they fail to build: make PYTHON=python3.13')"
	$(PYTHON) -m venv $(VENV)
	@echo 'Installing the locked dependencies, which takes a few minutes the first time.'
	$(BIN)/python -m pip install --no-deps --quiet -r requirements.lock -e .
	touch $@

$(VENV)/installed-dev: $(VENV)/installed requirements-dev.lock
	$(BIN)/python -m pip install --quiet --no-deps -r requirements-dev.lock
	touch $@

.mutants/tool: | $(VENV)/installed-dev
	$(BIN)/python -m pip install --quiet --no-deps --target $@ \
		mutmut==3.10.0 libcst==1.10.0 setproctitle coverage textual
