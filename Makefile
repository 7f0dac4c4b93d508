# make run     serve the dashboard; ARGS="--port 9000" passes options on
# make test    run every test;      ARGS="-k camera" passes options on
# make quick   the tests that take a minute together, for everyday work
# make lint    ruff and mypy, and Biome for the scripts
# make format  apply the formatters
# make soak    30 users and 1,000 jobs against a local server
# make bench   the solvers' speed beside SciPy and heyoka

PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check

.PHONY: run test quick lint format soak bench system

run: .venv/.run
	$(BIN)/stokesweb serve $(ARGS)

test: .venv/.dev system
	$(BIN)/pytest $(ARGS)

quick: .venv/.dev
	$(BIN)/pytest -m "not slow" $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/biome ci --error-on-warnings

format: .venv/.dev
	$(BIN)/ruff format
	$(BIN)/biome format --write

soak: .venv/.dev
	$(BIN)/python benchmarks/soak.py $(ARGS)

bench: .venv/.bench
	$(BIN)/python benchmarks/speed.py $(ARGS)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml requirements.txt | $(BIN)/pip
	@echo "Installing stokesweb into .venv"
	$(PIP) --requirement requirements.txt --editable .
	@touch $@

.venv/.dev: requirements-dev.txt requirements-cluster.txt .venv/.run
	$(PIP) --requirement requirements-dev.txt
	@touch $@

.venv/.bench: .venv/.run
	$(PIP) --only-binary :all: --constraint requirements.txt heyoka
	@touch $@

# Root on Debian gets its packages. Anyone else gets Playwright's Chromium, and the tests that need
# nginx or Redis are skipped without it. CHROMIUM=/path/to/chrome names another browser.
HAS_CHROMIUM = { [ -n "$$CHROMIUM" ] || command -v chromium >/dev/null; }
HAS_NGINX = { command -v nginx >/dev/null || [ -x /usr/sbin/nginx ]; }

system: .venv/.dev
	@if [ "$$(id -u)" = 0 ] && command -v apt-get >/dev/null; then \
		missing="$$($(HAS_CHROMIUM) || echo chromium; $(HAS_NGINX) || echo nginx-light; \
			command -v redis-server >/dev/null || echo redis-server)"; \
		[ -z "$$missing" ] || { apt-get update --quiet; \
			DEBIAN_FRONTEND=noninteractive apt-get install --quiet --yes $$missing; }; \
	fi
	@$(HAS_CHROMIUM) || $(BIN)/playwright install chromium
