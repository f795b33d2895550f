PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed

.PHONY: run test lint benchmark wheel install

# For example: make run ARGS="--port 8001"
run: $(INSTALLED)
	@exec $(BIN)/python manage.py serve $(ARGS)

# The solver is compiled first, or each test process would do that for itself.
test: $(INSTALLED)
	@$(BIN)/python -c 'import solver; solver.warm_up()'
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal $(ARGS)

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# For example: make benchmark ARGS="fine_grid futures"
benchmark: $(INSTALLED)
	@$(BIN)/python -m tests.benchmarks $(ARGS)

wheel: $(INSTALLED)
	$(BIN)/python -m build --wheel

install: $(INSTALLED)

$(INSTALLED): requirements.txt
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Dikesite needs Python 3.11 or later. Name one with: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -r requirements.txt
	@touch $@
