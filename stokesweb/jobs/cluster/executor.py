"""The executor for several machines: a Celery task for each job, and heartbeats in Redis."""

import ssl
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import msgspec
from celery import Celery
from kombu.exceptions import OperationalError
from redis import RedisError

from stokesweb.jobs.cluster.store import TIMEOUT, RedisClient, RedisStore
from stokesweb.jobs.queue import SCHEDULE_BYTES, LaunchError, Queue
from stokesweb.jobs.results import CODE, Results
from stokesweb.jobs.schedule import Job
from stokesweb.jobs.settings import Settings
from stokesweb.jobs.store import StoreError

TASK = "stokesweb.compute"
HEARTBEAT_TIMEOUT = 5
"""Seconds without a heartbeat after which a worker or a process counts as dead."""

_WORKERS = f"stokesweb:workers:{CODE}"
_LIMITS = ("cache_mb", "time_limit", "idle_timeout")
_JOB_PRIORITY, _PART_PRIORITY = 0, 9  # on Redis the lowest goes first


class Task(msgspec.Struct):
    """What a worker is sent. It obeys the limits of the web server, not its own."""

    job: Job
    limits: dict[str, float]
    part: str | None = None
    """The query of one part of the job's sweep, or None for the job itself."""


def celery_app(url: str) -> Any:
    app = Celery("stokesweb", set_as_current=False)
    app.conf.update(
        broker_url=url,
        broker_use_ssl=url.startswith("rediss:") and {"ssl_cert_reqs": ssl.CERT_REQUIRED},
        broker_connection_max_retries=None,
        broker_transport_options={"global_keyprefix": "stokesweb:"},
        accept_content=["json"],
        # Only a worker with the same solvers may take a task.
        task_default_queue=f"tasks:{CODE}",
        task_ignore_result=True,
        # With these two a busy worker reserves nothing that an idle one could do.
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        worker_cancel_long_running_tasks_on_connection_loss=True,
        worker_enable_remote_control=False,
        worker_hijack_root_logger=False,
    )
    return app


@dataclass(frozen=True)
class CeleryExecutor:
    redis: RedisClient

    def slots(self, settings: Settings) -> int:
        """At least one, so that with no workers a job fails with a reason and does not wait."""
        return max(1, self._slots())

    def start(self, queue: Queue, job: Job) -> None:
        if not self._slots():
            raise LaunchError("No worker with this version of stokesweb is running.")
        self.send(queue.settings, job, [None])

    def alive(self, process: str) -> bool:
        with self.redis() as client:
            return bool(client.exists(_heartbeat_key(process)))

    def stop(self, process: str) -> None:
        """Nothing: the worker reads the schedule, and kills what is no longer wanted."""

    def heartbeat(self, process: str, seconds: float = HEARTBEAT_TIMEOUT) -> None:
        """Vouch for a process for this long."""
        with self.redis() as client:
            client.set(_heartbeat_key(process), b"", px=max(1, int(1000 * seconds)))

    def offer(self, worker: str, slots: int, seconds: float = HEARTBEAT_TIMEOUT) -> None:
        """Offer a worker's slots for this long."""
        now = self.redis.now()
        with self.redis() as client:
            client.zadd(_WORKERS, {f"{slots}:{worker}": now + seconds})
            client.zremrangebyscore(_WORKERS, 0, now)

    def send(self, settings: Settings, job: Job, parts: Sequence[str | None]) -> None:
        limits = {name: getattr(settings, name) for name in _LIMITS}
        app = celery_app(self.redis.url)
        timeouts = {"max_retries": 0, "socket_timeout": TIMEOUT, "socket_connect_timeout": TIMEOUT}
        try:
            # A connection of its own each time, so that none crosses a fork.
            with app.connection_for_write(transport_options=timeouts) as connection:
                for part in parts:
                    app.send_task(
                        TASK,
                        [msgspec.to_builtins(Task(job, limits, part))],
                        priority=_PART_PRIORITY if part else _JOB_PRIORITY,
                        connection=connection,
                        ignore_result=True,
                        retry=False,
                    )
        except (OperationalError, RedisError, OSError) as error:
            raise StoreError(str(error)) from None

    def _slots(self) -> int:
        now = self.redis.now()
        with self.redis() as client:
            offers = client.zrangebyscore(_WORKERS, now, "+inf")
        return sum(int(offer.partition(b":")[0]) for offer in offers)


def shared_queue(settings: Settings, workers: CeleryExecutor) -> Queue:
    schedule = RedisStore(workers.redis, "schedule", SCHEDULE_BYTES)
    results = RedisStore(workers.redis, "results", settings.cache_mb * 2**20)
    return Queue(settings, schedule, Results(results), workers)


def _heartbeat_key(process: str) -> str:
    return f"stokesweb:alive:{process}"
