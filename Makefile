PYTHON ?= python3
BIN = .venv/bin

.PHONY: book test lint pdf benchmarks

book: .venv/installed
	$(BIN)/lotsched book

test: .venv/installed
	$(BIN)/pytest

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

pdf: .venv/installed
	$(BIN)/lotsched book --pdf

benchmarks: .venv/installed
	$(BIN)/python benchmarks/run.py

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -c constraints.txt -e ".[book,dev]"
	touch $@
