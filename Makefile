PYTHON ?= python3

BIN := .venv/bin
READY := .venv/.ready
PEERS := .venv-peers
TEACHER := .venv-teacher
CHECKED := $(CURDIR)/build/checked-install

SOURCES := $(shell find src/tagger -name __pycache__ -prune -o -type f ! -name '*.so' -print)
KERNELS := $(shell find src/tagger -name '_[a-z]*.py' -o -name '*.pxd' -o -name '*.h')
# Scripts have no suffix, so ruff must be given their names.
SCRIPTS := $(shell grep -ls '^../usr/bin/env python' scripts/*)
WITHOUT_KERNELS := cli cluster scripts test_manual.py

export PIP_DISABLE_PIP_VERSION_CHECK := 1

.PHONY: help setup demo test test-checked dist test-install lint bench english clean
.NOTPARALLEL:

help:
	@echo 'make setup         install into .venv, with the kernels compiled in place'
	@echo 'make demo          train, tag and evaluate on the sample corpus'
	@echo 'make test          run the tests'
	@echo 'make test-checked  run them on a wheel whose kernels check every index'
	@echo 'make dist          build the sdist and a manylinux wheel into dist/'
	@echo 'make test-install  install that wheel with no compiler, and from a git URL, and try each'
	@echo 'make lint          check style and types'
	@echo 'make bench         compare with other taggers; options go in BENCH="..."'
	@echo 'make english       rebuild the built-in English model; options go in ENGLISH="..."'
	@echo 'make clean         remove all that these made'

setup: $(READY)

$(READY): pyproject.toml setup.py $(KERNELS)
	@sh scripts/check-tools $(PYTHON)
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable '.[test,lint]'
	@touch $@

demo: $(READY)
	@mkdir -p build
	echo "The dogs were barking." | $(BIN)/tagger tag -m en --to conllu
	$(BIN)/tagger train data/train.txt -o build/demo.model
	$(BIN)/tagger tag -m build/demo.model data/input.txt
	$(BIN)/tagger eval -m build/demo.model --gold data/test.txt

test: $(READY)
	$(BIN)/pytest -q -n auto

# The checked kernels come as a wheel made from the sdist, so one build tests the packaging too.
# Real corpora would take minutes on them.
test-checked: build/checked-dist/.ready
	PYTHONPATH='$(CHECKED)' TAGGER_CHECKED_BUILD='$(CHECKED)' TAGGER_DIST=build/checked-dist \
	TAGGER_CORPORA= $(BIN)/pytest -q -n auto $(addprefix --ignore=tests/,$(WITHOUT_KERNELS))

build/checked-dist/.ready: $(READY) $(SOURCES) MANIFEST.in
	rm -rf $(@D) '$(CHECKED)'
	@mkdir -p build
	TAGGER_BOUNDS_CHECKS=1 $(BIN)/python -m build --outdir $(@D) > build/checked.log 2>&1 \
		|| { tail -40 build/checked.log; exit 1; }
	$(BIN)/pip install --quiet --no-deps --target '$(CHECKED)' $(@D)/*.whl
	@touch $@

dist: $(READY)
	$(BIN)/pip install --quiet auditwheel patchelf
	rm -rf dist build/dist
	$(BIN)/python -m build --outdir build/dist
	PATH='$(CURDIR)/$(BIN)':"$$PATH" auditwheel repair --strip --wheel-dir dist build/dist/*.whl
	cp build/dist/*.tar.gz dist

test-install: dist
	TAGGER_DIST=dist TAGGER_GIT_URL='git+file://$(CURDIR)' $(BIN)/pytest -q tests/test_packaging.py

lint: $(READY)
	$(BIN)/ruff check . $(SCRIPTS)
	$(BIN)/ruff format --check . $(SCRIPTS)
	$(BIN)/mypy

# Only the tables go to standard output.
bench:
	@$(MAKE) --silent $(READY) $(PEERS)/.ready >&2
	@$(BIN)/python scripts/benchmark --peers $(PEERS)/bin/python $(BENCH)

$(PEERS)/.ready: scripts/benchmarking/peers.txt
	$(PYTHON) -m venv $(PEERS)
	$(PEERS)/bin/pip install --quiet --requirement $<
	@touch $@

english: $(READY) $(TEACHER)/.ready
	$(BIN)/python scripts/build-models --teacher $(TEACHER)/bin/python $(ENGLISH)

$(TEACHER)/.ready: scripts/english/teacher.txt
	$(PYTHON) -m venv $(TEACHER)
	$(TEACHER)/bin/pip install --quiet --requirement $<
	@touch $@

clean:
	rm -rf .venv $(PEERS) $(TEACHER) build dist src/*.egg-info
	rm -rf .hypothesis .mypy_cache .pytest_cache .ruff_cache
	find src tests scripts \( -name __pycache__ -o -name '*.so' \) -prune -exec rm -rf {} +
