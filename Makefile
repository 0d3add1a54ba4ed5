# Needs only Python 3.11 or later. Everything is installed into .venv.
PYTHON ?= python3
SCRIPTS := bin
ifeq ($(OS),Windows_NT)
PYTHON := python
SCRIPTS := Scripts
endif
BIN := .venv/$(SCRIPTS)
PLAIN := $(CURDIR)/dist/plain/$(SCRIPTS)

# pip would compile every module, which takes longer than all else. Python compiles those that are used, and keeps them.
PIP_INSTALL := -m pip install --quiet --no-compile
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-slow test-install lint docs benchmark

demo: .venv/product
	$(BIN)/fundperf demo

test: .venv/test
	$(BIN)/python -m pytest -n auto -m "not slow"

test-slow: .venv/test .venv/servers
	$(BIN)/python -m pytest -n auto -m slow

# As a user installs it: a wheel of the last commit, with the newest libraries that pyproject.toml allows.
test-install:
	rm -rf dist
	$(PYTHON) -m venv dist/plain
	$(PLAIN)/python -m pip wheel --quiet --no-deps --wheel-dir dist "fundperf @ git+file://localhost$(CURDIR)"
	$(PLAIN)/python $(PIP_INSTALL) dist/fundperf-*.whl
	cd dist && $(PLAIN)/fundperf demo && ls fundperf-demo/published/*/r1/factsheets/SWISS-EQ-A.en.pdf

lint: .venv/lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/sqlfluff lint sql fundperf_pipeline --processes 0

# Rewrites the parts of the manual that come from the declarations.
docs: .venv/product
	$(BIN)/python docs/generate.py

benchmark: .venv/benchmark
	$(BIN)/python benchmarks/measure.py

.venv/pyvenv.cfg:
	$(PYTHON) -m venv .venv

.venv/product: pyproject.toml constraints.txt | .venv/pyvenv.cfg
	$(BIN)/python $(PIP_INSTALL) -c constraints.txt -e .
	echo installed > $@

.venv/test .venv/servers .venv/lint .venv/benchmark: pyproject.toml constraints.txt | .venv/pyvenv.cfg
	$(BIN)/python $(PIP_INSTALL) -c constraints.txt -e ".[$(notdir $@)]"
	echo installed > $@
	echo installed > .venv/product
