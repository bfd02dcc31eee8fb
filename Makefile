# Uses the `sage` on PATH, or SAGE=/path/to/sage. Without one, it installs passagemath locally.
PYTHON ?= python3
PASSAGEMATH ?= .venv-passagemath
SAGE ?= $(shell command -v sage)

ifeq ($(SAGE),)
override SAGE := $(PASSAGEMATH)/bin/sage
HOST := $(PASSAGEMATH)/installed
endif

# Test tools go beside each Sage, never into it.
TOOLS := .venv-tools-$(firstword $(shell echo "$(SAGE)" | cksum))
LINT := .venv-lint
HTML ?= docs/_build/html
RUN := PYTHONPATH="$(CURDIR):$(CURDIR)/$(TOOLS)/packages" "$(SAGE)"

.PHONY: cross-check test pytest doctest lint docs bench install-check sage

cross-check: sage
	@$(RUN) -python -m sage_kmn check

test: pytest doctest

pytest: $(TOOLS)/installed
	$(RUN) -python -m pytest -q

doctest: $(TOOLS)/installed
	$(RUN) -t --force-lib sage_kmn doctests README.rst docs/*.rst

docs: $(TOOLS)/installed
	$(RUN) -python -m sphinx -W --keep-going -q -E docs $(HTML) $(SPHINXOPTS)

bench: sage
	@$(RUN) -python -m benchmarks $(ONLY)

install-check: sage
	bash tools/check-install.sh "$(SAGE)"

lint: $(LINT)/installed
	$(LINT)/bin/ruff check .
	$(LINT)/bin/ruff format --check .
	$(LINT)/bin/mypy
	$(LINT)/bin/lint-imports --no-cache

sage: $(HOST)

$(PASSAGEMATH)/installed:
	@echo "No sage given or on PATH: installing passagemath into $(PASSAGEMATH)."
	@echo "It takes 4.3 GB and a few minutes. Ctrl-C stops it."
	$(PYTHON) -m venv "$(PASSAGEMATH)"
	"$(PASSAGEMATH)/bin/pip" install -q --only-binary :all: "passagemath-standard~=10.8.0"
	touch "$@"

$(TOOLS)/installed: tools/requirements.txt tools/overlay.py $(HOST)
	"$(SAGE)" -python tools/overlay.py $(TOOLS)
	$(TOOLS)/bin/python -m pip install -q -r $<
	touch $@

$(LINT)/installed: tools/lint-requirements.txt
	$(PYTHON) -m venv $(LINT)
	$(LINT)/bin/pip install -q -r $<
	touch $@
