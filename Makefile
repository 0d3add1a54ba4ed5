# Needs only Python 3.11 or later. Everything is installed into .venv.
PYTHON ?= python3
BIN := .venv/bin
ifeq ($(OS),Windows_NT)
PYTHON := python
BIN := .venv/Scripts
endif

.PHONY: demo test test-slow lint docs benchmark

demo: .venv/product
	$(BIN)/fundperf demo

test: .venv/tools
	$(BIN)/python -m pytest -n auto -m "not slow"

test-slow: .venv/tools
	$(BIN)/python -m pytest -n auto -m slow

lint: .venv/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/sqlfluff lint sql fundperf_pipeline --processes 0

# Rewrites the parts of the manual that come from the declarations.
docs: .venv/product
	$(BIN)/python docs/generate.py

benchmark: .venv/product
	$(BIN)/python -m pip install --quiet -c constraints.txt -e ".[benchmark]"
	$(BIN)/python benchmarks/measure.py

.venv/product: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -c constraints.txt -e .
	echo installed > $@

.venv/tools: .venv/product
	$(BIN)/python -m pip install --quiet -c constraints.txt -e ".[test,lint]"
	echo installed > $@
