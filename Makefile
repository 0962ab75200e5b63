PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
# The oldest supported Python, since the oldest dependencies have no wheels for the newest.
LOWEST_PYTHON ?= python3.11
LOWEST_VENV ?= .venv-lowest

.PHONY: demo workbench test lowest-test browser-test lint schemas messages pictures bench

demo: $(VENV)/installed
	@mkdir -p build
	$(BIN)/bayesver verify examples/turbo-generator.toml --engine both
	$(BIN)/bayesver verify examples/contract.toml --report build/demo.html
	@echo "Open the report in a browser: $(CURDIR)/build/demo.html"

workbench: $(VENV)/installed
	$(BIN)/bayesver workbench

test: $(VENV)/installed
	$(BIN)/python -m pytest -q -n 2

lowest-test: $(LOWEST_VENV)/pinned
	$(LOWEST_VENV)/bin/python -m pytest -q -n 2

browser-test: $(VENV)/installed
	$(BIN)/python -m pip install --quiet --editable ".[browser]"
	$(BIN)/python -m pytest -q -n 2 tests/browser

lint: $(VENV)/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

schemas: $(VENV)/installed
	$(BIN)/python -c "import bayesver.schemas; bayesver.schemas.write_all()"

# Adds new sentences to each catalogue, untranslated, and drops those that are gone.
messages: $(VENV)/installed
	$(BIN)/python tests/catalogue_support.py

pictures: $(VENV)/installed
	$(BIN)/python -m pip install --quiet --editable ".[browser]"
	$(BIN)/python tests/manual_pictures.py

bench: $(VENV)/installed
	$(BIN)/python -m pip install --quiet --editable ".[bench,browser]"
	$(BIN)/python benchmarks/run.py

$(VENV)/installed: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(None if sys.version_info >= (3, 11) else "bayesver needs Python 3.11 or later: try make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)
	@echo "Installing bayesver and its dependencies. This takes a few minutes, once."
	$(BIN)/python -m pip install --quiet --editable ".[test,lint]"
	@touch $@

$(LOWEST_VENV)/pinned: pyproject.toml .ci/lowest_pins.py
	$(LOWEST_PYTHON) -m venv --clear $(LOWEST_VENV)
	$(LOWEST_VENV)/bin/python .ci/lowest_pins.py >$(LOWEST_VENV)/pins.txt
	@echo "Installing bayesver with each dependency at its lower bound."
	$(LOWEST_VENV)/bin/python -m pip install --quiet --constraint $(LOWEST_VENV)/pins.txt --editable ".[test]"
	@touch $@
