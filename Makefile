PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
# Modules are compiled on first use, not at install, and must be kept.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: setup demo test lint bench accuracy screenshots

setup: $(READY)

demo: $(READY)
	$(BIN)/pps demo

test: $(READY)
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n auto --dist worksteal

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(READY)
	$(BIN)/python -m tests.benchmarks.bench

accuracy: $(READY)
	$(BIN)/python -m tests.benchmarks.accuracy

screenshots: $(READY)
	$(BIN)/python -m tests.ui.screenshots

$(READY): pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "pps needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-compile --editable ".[dev]"
	touch $@
