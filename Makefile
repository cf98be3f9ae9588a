PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint serve bench

demo: .venv/installed
	mkdir -p out
	$(BIN)/soilcompact proctor examples/bench-sheet.csv --compaction 95 -o out/curve.png

serve: .venv/installed
	$(BIN)/soilcompact serve

test: .venv/installed-dev
	$(BIN)/pytest

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/installed-bench
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/web.py
	$(BIN)/python benchmarks/firm.py
	$(BIN)/python benchmarks/limits.py

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e .
	touch $@

.venv/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e '.[$*]'
	touch $@ .venv/installed
