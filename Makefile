PYTHON ?= python3
VENV ?= .venv
PEERS := $(VENV)-peers
BIN := $(VENV)/bin

# Taken from the environment by the shell, so that any file name stays one argument.
unexport VIDEO
export FRAMEDEX_DEMO_VIDEO := $(value VIDEO)

.PHONY: demo test lint bench

demo: $(VENV)/.installed-demo
	@if [ -n "$$FRAMEDEX_DEMO_VIDEO" ]; then $(BIN)/framedex demo -- "$$FRAMEDEX_DEMO_VIDEO"; else $(BIN)/framedex demo; fi

test: $(VENV)/.installed-test
	$(BIN)/pytest -n auto

lint: $(VENV)/.installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-logo
	$(BIN)/mypy

bench: $(VENV)/.installed-bench $(PEERS)/.installed
	$(BIN)/python -m benchmarks --peers $(PEERS)/bin/python $(ARGS)

# The peers live apart, as RapidOCR's build of OpenCV would overwrite ours and needs a display library.
$(PEERS)/.installed:
	$(PYTHON) -m venv $(PEERS)
	$(PEERS)/bin/python -m pip install --quiet av faster-paddle onnxruntime rapidocr
	$(PEERS)/bin/python -m pip uninstall --quiet --yes opencv-python opencv-python-headless
	$(PEERS)/bin/python -m pip install --quiet opencv-python-headless
	@touch $@

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "framedex needs Python 3.11 or later: name one with PYTHON=")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed-demo: EXTRAS :=
$(VENV)/.installed-test: EXTRAS := [test]
$(VENV)/.installed-lint: EXTRAS := [test,lint,bench]
$(VENV)/.installed-bench: EXTRAS := [bench]

$(VENV)/.installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.$(EXTRAS)'
	@touch $@
