# make run     serve the dashboard; ARGS="--port 9000" passes options on
# make test    run every test;      ARGS="-k camera" passes options on
# make lint    ruff and mypy
# make soak    30 users and 1,000 jobs against a local server

PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check

.PHONY: run test lint soak browser

run: .venv/.run
	$(BIN)/stokesweb serve $(ARGS)

test: .venv/.dev browser
	$(BIN)/pytest $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

soak: .venv/.dev
	$(BIN)/python benchmarks/soak.py $(ARGS)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml requirements.txt | $(BIN)/pip
	@echo "Installing stokesweb into .venv"
	$(PIP) --requirement requirements.txt --editable .
	@touch $@

.venv/.dev: requirements-dev.txt .venv/.run
	$(PIP) --requirement requirements-dev.txt
	@touch $@

# Root on Debian gets its packages. Anyone else gets Playwright's Chromium, and without nginx
# the one test that needs it is skipped. CHROMIUM=/path/to/chrome names another browser.
HAS_CHROMIUM = { [ -n "$$CHROMIUM" ] || command -v chromium >/dev/null; }
HAS_NGINX = { command -v nginx >/dev/null || [ -x /usr/sbin/nginx ]; }

browser: .venv/.dev
	@if [ "$$(id -u)" = 0 ] && command -v apt-get >/dev/null; then \
		missing="$$($(HAS_CHROMIUM) || echo chromium; $(HAS_NGINX) || echo nginx-light)"; \
		[ -z "$$missing" ] || { apt-get update --quiet; \
			DEBIAN_FRONTEND=noninteractive apt-get install --quiet --yes $$missing; }; \
	fi
	@$(HAS_CHROMIUM) || $(BIN)/playwright install chromium
