PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed

.PHONY: run test lint benchmark try-deployment wheel install

# For example: make run ARGS="--port 8001"
run: $(INSTALLED)
	@exec $(BIN)/python manage.py serve $(ARGS)

# The solver is compiled first, or each test process would do that for itself. Each also keeps to
# one thread for NumPy, whose idle threads spin.
test: $(INSTALLED)
	@$(BIN)/python -c 'import solver; solver.warm_up()'
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal $(ARGS)

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# For example: make benchmark ARGS="fine_grid futures"
benchmark: $(INSTALLED)
	@$(BIN)/python -m tests.benchmarks $(ARGS)

# As root, with debootstrap and systemd-container installed.
try-deployment: $(INSTALLED)
	$(BIN)/python -m pytest tests/deployment/try_manual.py $(ARGS)

wheel: $(INSTALLED)
	$(BIN)/python -m pip wheel --quiet --disable-pip-version-check --no-deps --wheel-dir dist .

install: $(INSTALLED)

$(INSTALLED): requirements.txt
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Dikesite needs Python 3.11 or later. Name one with: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	PIP_USE_PEP517=true $(BIN)/python -m pip install --quiet --disable-pip-version-check -r requirements.txt
	@touch $@
