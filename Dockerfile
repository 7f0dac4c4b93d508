# Any base with Python 3.11 or later, its venv module and useradd will do.
ARG BASE=docker.io/library/python:3.11-slim-bookworm
FROM ${BASE}

RUN useradd --create-home --uid 10001 stokesweb \
    && install --directory --owner stokesweb --mode 700 /var/cache/stokesweb /var/cache/numba \
    && python3 -m venv /opt/stokesweb
ENV PATH=/opt/stokesweb/bin:$PATH \
    NUMBA_CACHE_DIR=/var/cache/numba \
    STOKESWEB_CACHE_DIR=/var/cache/stokesweb

# requirements-cluster.txt adds Celery and the Redis client.
ARG REQUIREMENTS=requirements.txt
COPY requirements.txt requirements-cluster.txt /src/
RUN pip install --no-cache-dir --requirement /src/${REQUIREMENTS}
COPY pyproject.toml README.md LICENSE /src/
COPY stokesweb /src/stokesweb
COPY assets /src/assets
COPY docs /src/docs
RUN pip install --no-cache-dir --no-deps /src

USER 10001
WORKDIR /home/stokesweb
# Compile the kernel now. On another kind of processor it is compiled again at the first start.
RUN python -c "from stokesweb.jobs.warming import warm; warm()"

VOLUME /var/cache/stokesweb
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=5s --start-period=90s \
    CMD ["python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8050/healthz', timeout=4)"]
CMD ["stokesweb", "serve", "--host", "0.0.0.0"]
