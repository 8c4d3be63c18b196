PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready

EXAMS := $(patsubst worked_exams/%.yaml,build/%,$(wildcard worked_exams/*.yaml))
SOURCES := $(shell find symrel -name '*.py' -o -name '*.toml')
FORMATS := tex html $(if $(shell command -v pdflatex),pdf)

.PHONY: all test lint bench clean

all: $(foreach format,$(FORMATS),$(addsuffix .$(format),$(EXAMS)))
	@echo "The worked solutions are in build/ as: $(FORMATS)"

$(READY): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@

define SOLVE
build/%.$(1): worked_exams/%.yaml $$(SOURCES) $$(READY)
	$$(BIN)/symrel solve $$< -o $$@
endef
$(foreach format,$(FORMATS),$(eval $(call SOLVE,$(format))))

test: $(READY)
	$(BIN)/pytest --numprocesses auto --dist worksteal

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: $(READY)
	$(BIN)/python tests/benchmark.py

clean:
	rm -rf build
