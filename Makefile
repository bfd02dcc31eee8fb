# Uses the `sage` on PATH, or SAGE=/path/to/sage. Without one, it installs passagemath locally.
SHELL := bash
.SHELLFLAGS := -o pipefail -c
PYTHON ?= python3
PASSAGEMATH ?= .venv-passagemath
SAGE ?= $(shell command -v sage)

ifeq ($(SAGE),)
override SAGE := $(PASSAGEMATH)/bin/sage
HOST := $(PASSAGEMATH)/installed
endif

# Tools go beside each Sage, never into it. They lie over the Python that runs it.
TOOLS := .venv-tools-$(firstword $(shell echo "$(SAGE)" | cksum))
LINT := .venv-lint
HTML ?= docs/_build/html
RUN := PYTHONPATH="$(CURDIR):$(CURDIR)/$(TOOLS)/packages" $(TOOLS)/sage-python
LOG = $(TOOLS)/$(1)$(SAGE_KMN_PURE).log

.PHONY: cross-check test test-long pytest doctest lint docs bench install-check kernel sage

cross-check: kernel $(TOOLS)/solver
	@$(RUN) -m sage_kmn check
	@$(RUN) -m sage_kmn prove

test: pytest doctest
	@awk '/^[0-9]+ passed/ { n += $$1 } /^ +\[[0-9]+ tests?,/ { n += substr($$1, 2) } \
	    END { print n " passed, 0 failed" }' $(call LOG,pytest) $(call LOG,doctest)

pytest: kernel $(TOOLS)/installed
	$(RUN) -m pytest -q $(PYTEST) | tee $(call LOG,pytest)

test-long:
	$(MAKE) pytest PYTEST="-m long"

# SageMath 9.5 goes on to run pytest on the same files, and finds nothing in them.
doctest: kernel $(TOOLS)/installed
	$(RUN) tools/run_doctests.py --force-lib sage_kmn doctests README.rst docs/*.rst \
	    | sed '/test session starts/,$$d' | tee $(call LOG,doctest)

docs: kernel $(TOOLS)/installed
	$(RUN) -m sphinx -W --keep-going -q -E docs $(HTML) $(SPHINXOPTS)

bench: kernel $(TOOLS)/solver
	@$(RUN) -m benchmarks $(ONLY)

install-check: $(TOOLS)/sage-python
	bash tools/check-install.sh $< "$(SAGE)"

# Cython gets an environment of its own, since Sage has its own version. No compiler is no error.
kernel: $(TOOLS)/builder/installed
	@$(TOOLS)/builder/bin/python setup.py -q build_ext --inplace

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

# `sage -c` is the one way into Python that every Sage has.
$(TOOLS)/sage-python: tools/overlay.py $(HOST)
	"$(SAGE)" -c "import runpy; runpy.run_path('$<')['overlay']('$(TOOLS)')"
	@test -x $@ || { echo "$(SAGE) could not make a venv; on Debian, install python3-venv"; exit 1; }

$(TOOLS)/solver: tools/run-requirements.txt $(TOOLS)/sage-python
	$(TOOLS)/bin/python -m pip install -q -r $<
	touch $@

$(TOOLS)/installed: tools/requirements.txt $(TOOLS)/solver
	$(TOOLS)/bin/python -m pip install -q -r $<
	touch $@

$(TOOLS)/builder/installed: $(TOOLS)/solver
	$(TOOLS)/bin/python -m venv --clear $(@D)
	$(@D)/bin/pip install -q --upgrade "Cython>=3" setuptools
	touch $@

$(LINT)/installed: tools/lint-requirements.txt
	$(PYTHON) -m venv $(LINT)
	$(LINT)/bin/pip install -q -r $<
	touch $@
