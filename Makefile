# Needs only Python 3.11 or later. Everything is installed into .venv.
ifeq ($(OS),Windows_NT)
PYTHON ?= python
SCRIPTS := Scripts
else
# The system's Python is an optimised build, about a fifth faster than one made with default options.
version_of = $(shell $1 -c 'import ensurepip, sys; print(sys.version_info[:2])' 2>/dev/null)
PYTHON ?= $(if $(findstring $(call version_of,python3),$(call version_of,/usr/bin/python3)),/usr/bin/)python3
SCRIPTS := bin
endif
BIN := .venv/$(SCRIPTS)
PLAIN := $(CURDIR)/dist/plain/$(SCRIPTS)

# pip would compile every module, which takes longer than all else. Python compiles those that are used, and keeps them.
PIP_INSTALL := -m pip install --quiet --no-compile
unexport PYTHONDONTWRITEBYTECODE

# uv takes half of pip's time, but does not read pip's settings. So pip installs where these say which way to go, and
# where uv fails.
BY_PIP = $(BIN)/python $(PIP_INSTALL) -c constraints.txt
BY_UV = $(BY_PIP) uv && $(BIN)/python -m uv pip install --quiet --system-certs -c constraints.txt
OWN_WAY = $(filter index-url no-index proxy,$(subst ., ,$(subst =, ,$(shell $(BIN)/python -m pip config list))))
install = $(if $(OWN_WAY),,$(BY_UV) -e "$1" ||) $(BY_PIP) -e "$1"

.PHONY: demo test test-slow test-install lint docs benchmark

demo: .venv/product
	$(BIN)/fundperf demo

# Planning a query allocates and frees much, so both allocators keep what was freed. No test does linear algebra.
test: export GLIBC_TUNABLES := glibc.malloc.tcache_count=1000:glibc.malloc.top_pad=0x4000000:glibc.malloc.hugetlb=1
test: export DUCKDB_JE_MALLOC_CONF := dirty_decay_ms:-1,tcache_max:1048576
test: export OPENBLAS_NUM_THREADS := 1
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
	$(call install,.)
	echo installed > $@

.venv/test .venv/servers .venv/lint .venv/benchmark: pyproject.toml constraints.txt | .venv/pyvenv.cfg
	$(call install,.[$(notdir $@)])
	echo installed > $@
	echo installed > .venv/product
