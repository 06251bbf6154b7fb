# Needs Python 3.11 or later and make. Each target sets up its own environment in .venv.
PYTHON ?= python3
BIN := .venv/bin
INSTALL = $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable

.PHONY: demo test test-long lint lowest bench fuzz pictures

demo: .venv/.run
	$(BIN)/komacho demo

test: .venv/.test
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal

test-long: .venv/.test
	KOMACHO_LONG=1 $(BIN)/pytest --numprocesses auto --dist worksteal

lint: .venv/.test .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# In a folder of its own, which is gone afterwards. uv is there for its choice of the lowest versions.
lowest: .venv/.lint
	place=$$(mktemp -d) && trap 'rm -rf "$$place"' EXIT && \
	$(BIN)/uv venv --quiet --python $(BIN)/python "$$place/venv" && \
	$(BIN)/uv pip install --quiet --python "$$place/venv" --resolution lowest-direct --editable ".[postgres,dask]" && \
	"$$place/venv/bin/python" tests/lowest.py "$$place/demo"

bench: .venv/.test .venv/.bench
	$(BIN)/python -m benchmarks.run $(PARTS)

fuzz: .venv/.test
	$(BIN)/python -m fuzz.run $(FUZZ)

pictures: .venv/.test .venv/.pictures
	$(BIN)/python -m docs.ja.pictures

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) .
	@touch $@

.venv/.%: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) ".[$*]"
	@touch $@
