# Each target first sets up .venv, with the versions in constraints.txt.
PYTHON ?= python3
BIN := .venv/bin
STUBS := .venv/device-stubs
MICROPYTHON32 := $(CURDIR)/.venv/micropython32/micropython
PIP := $(BIN)/pip install --quiet --constraint constraints.txt

# One thread each, since the tests run on all cores and the benchmarks on one.
export OPENBLAS_NUM_THREADS := 1

.PHONY: demo gateway-demo test test-system lint tables bench

demo: .venv/ready
	$(BIN)/python -m dstr_tools.demo $(if $(PICTURE),"$(PICTURE)")

gateway-demo: .venv/ready
	$(BIN)/python -m dstr_tools.gateway.demo

test: .venv/ready
	$(BIN)/python -m dstr_tools.precompile
	$(BIN)/pytest --quiet --numprocesses auto --dist worksteal

# Slow tests, and those that need PyTorch or the Debian packages that .ci/run names.
test-system: .venv/system-ready $(MICROPYTHON32)
	$(BIN)/python -m dstr_tools.precompile
	DSTR_MICROPYTHON32=$(MICROPYTHON32) \
		$(BIN)/pytest --quiet --numprocesses auto --dist worksteal -m system

lint: .venv/ready $(STUBS)/ready
	$(BIN)/dstr tables --check
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy
	$(BIN)/mypy --config-file firmware_py/mypy.ini

tables: .venv/ready
	$(BIN)/dstr tables

bench: .venv/ready $(MICROPYTHON32)
	DSTR_MICROPYTHON32=$(MICROPYTHON32) $(BIN)/dstr bench

.venv/ready: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "dstr needs Python 3.11 or later; name it with PYTHON=")'
	$(PYTHON) -m venv .venv
	$(PIP) --editable '.[dev]'
	touch $@

.venv/system-ready: .venv/ready
	$(PIP) --editable '.[system-tests]'
	touch $@

$(MICROPYTHON32): | .venv/ready
	tools/micropython32.sh $(@D)

# Kept apart from the host's packages, whose `time` and `struct` they would hide from mypy.
$(STUBS)/ready: .venv/ready
	$(PIP) --upgrade --target $(STUBS) micropython-rp2-stubs
	touch $@
