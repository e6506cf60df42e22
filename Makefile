PYTHON ?= python3
PORT ?= 8000

BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable
DEPENDENCIES := pyproject.toml constraints.txt

# Without cached bytecode, each process that the tests start would compile the whole package again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: help demo test test-system lint benchmark install constraints
.NOTPARALLEL:

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-13s %s\n", $$1, $$2 }' Makefile

demo: .venv/installed ## Install, run the examples and serve them (PORT=8000)
	@$(BIN)/pliego demo --port $(PORT)

test: .venv/installed-test ## Run the tests that need no database server, broker or browser
	$(BIN)/pytest -n 2 --dist worksteal $(ARGS)

test-system: .venv/installed-test ## Run the tests that need PostgreSQL, redis-server, Chromium or a built package
	$(BIN)/pytest -n 3 --dist loadfile -m "services or browser or install" $(ARGS)

lint: .venv/installed-lint ## Check style, types, imports and migrations
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python -m django makemigrations --check --dry-run --settings tariffs.settings.offline

benchmark: .venv/installed ## Measure speed and memory against the peers (over ten minutes)
	$(BIN)/python -m benchmarks $(ARGS)

install: .venv/installed-test .venv/installed-lint ## Install everything that a developer needs

# It installs nothing first: the old pins would undo the upgrade that is being recorded.
constraints: ## Pin the versions that are now in .venv
	$(BIN)/python -m pip list --disable-pip-version-check --format freeze \
		--exclude pliego --exclude pip --exclude setuptools > .venv/pins
	{ echo "# The tested versions. Written by make constraints."; cat .venv/pins; } > constraints.txt

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Pliego needs Python 3.11 or later. Name one with PYTHON=.")'
	$(PYTHON) -m venv .venv

.venv/installed: $(DEPENDENCIES) | $(BIN)/pip
	@echo "Installing Pliego in .venv. The first time takes a minute or two."
	@$(INSTALL) .
	@touch $@

.venv/installed-%: $(DEPENDENCIES) | $(BIN)/pip
	$(INSTALL) ".[$*]"
	@touch $@ .venv/installed
