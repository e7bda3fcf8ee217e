PYTHON ?= python3
BIN := .venv/bin
PYTEST := -m pytest -n 2 --dist loadgroup --no-loadscope-reorder
# Installs leave the bytecode to be written on first use, which is quicker than compiling it all.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test test-all lint test-install test-oldest bench docs

run: .venv/.app
	$(BIN)/streamlit run dashboard/app.py

test: .venv/.dev
	$(BIN)/python $(PYTEST)

test-all: .venv/.dev
	$(BIN)/python $(PYTEST) -m 'not install'

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# From a wheel and from a git URL, each into a clean environment. ONLY=wheel picks one.
test-install: .venv/.dev
	$(BIN)/python -m pytest -m install -k '$(ONLY)' tests/test_install.py

# The tests again, with every declared dependency at its lower bound.
test-oldest:
	$(PYTHON) -m venv --clear .venv-oldest
	sed -nE 's/.*"([a-z0-9-]+)(\[[a-z]+\])?>=([0-9.]+)",$$/\1==\3/p' pyproject.toml > .venv-oldest/pins
	.venv-oldest/bin/python -m pip install --quiet --no-compile --constraint .venv-oldest/pins --editable '.[dev]'
	.venv-oldest/bin/python $(PYTEST)

bench: .venv/.dev
	$(BIN)/python -m benchmarks

docs: .venv/.app
	$(BIN)/python docs/make_methods.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.app: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile --editable '.[dev]'
	touch $@ .venv/.app
