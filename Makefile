# `make book PYTHON=python3.13` chooses the Python. The environment then stays until you choose again.
PYTHON ?= python3
VENV = .venv
CONSTRAINTS = -c constraints.txt
BIN = $(VENV)/bin
PYTEST = $(BIN)/pytest --numprocesses 2 --dist loadgroup $(TEST_OPTIONS)
AS_ROOT = $(if $(filter 0,$(shell id -u)),--allow-root)

.PHONY: book preview lab test test-thorough wheel-book lint pdf benchmarks

book: $(VENV)/with-book
	$(BIN)/lotsched book

# Executes only the notebooks that have changed since the last build.
preview: $(VENV)/with-book
	$(BIN)/lotsched book --changed

# Our kernel goes first on the path, ahead of any other named python3.
lab: $(VENV)/with-lab
	JUPYTER_PATH="$(abspath $(VENV))/share/jupyter" $(BIN)/jupyter lab notebooks $(AS_ROOT) $(LAB_OPTIONS)

test: $(VENV)/with-book $(VENV)/with-dev
	$(PYTEST)

test-thorough: $(VENV)/with-lab $(VENV)/with-dev wheel-book
	LOTSCHED_BOOK=_build/tests/html $(PYTEST) -m thorough

wheel-book: $(VENV)/with-book
	$(BIN)/python -m tests.wheel _build/tests

lint: $(VENV)/with-book $(VENV)/with-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

pdf: $(VENV)/with-book
	$(BIN)/lotsched book --pdf

benchmarks: $(VENV)/with-book
	$(BIN)/python benchmarks/run.py

$(VENV)/with-%: $(VENV)/pyvenv.cfg pyproject.toml constraints.txt
	$(BIN)/python -m pip install --quiet --disable-pip-version-check $(CONSTRAINTS) -e ".[$*]"
	@touch $@

# The version of a Python that is new enough, or nothing.
version = $(shell $(1) -c 'import sys; print(sys.version * (sys.version_info >= (3, 11)))' 2>/dev/null)
present := $(if $(wildcard $(BIN)/pip),$(call version,$(BIN)/python))
wanted := $(if $(filter file,$(origin PYTHON)),$(present),$(call version,$(PYTHON)))
ifneq ($(present),$(or $(wanted),none))
.PHONY: $(VENV)/pyvenv.cfg
endif

$(VENV)/pyvenv.cfg:
	@test -n "$(call version,$(PYTHON))" || { \
	  echo "lotsched needs Python 3.11 or later, but $(PYTHON) is: $$($(PYTHON) --version 2>&1)"; \
	  echo "Name a newer one, as in: make $(MAKECMDGOALS) PYTHON=python3.12"; exit 1; } >&2
	$(PYTHON) -m venv --clear $(VENV)
