"""The executor for one machine: a process for each job, forked from a warm web worker."""

import multiprocessing
import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import psutil  # type: ignore[import-untyped]

from stokesweb.cases import Case, Memo
from stokesweb.jobs.forking import leave_server
from stokesweb.jobs.queue import LaunchError, Queue
from stokesweb.jobs.run import Work, execute
from stokesweb.jobs.schedule import Job
from stokesweb.jobs.settings import Settings
from stokesweb.jobs.store import StoreError
from stokesweb.records import Snapshot, Solution

_CONTEXT = multiprocessing.get_context("fork") if hasattr(os, "fork") else multiprocessing
_CHECK_EVERY = 0.5
_NICENESS = 5


@dataclass(frozen=True)
class ProcessExecutor:
    work: Work

    def slots(self, settings: Settings) -> int:
        return settings.jobs

    def start(self, queue: Queue, job: Job) -> None:
        process = _CONTEXT.Process(target=self._main, args=(queue, job), daemon=True)
        try:
            process.start()
        except OSError as error:
            raise LaunchError("The server had no room to start the job.") from error
        threading.Thread(target=process.join, daemon=True).start()

    def alive(self, process: str) -> bool:
        return _find(process) is not None

    def stop(self, process: str) -> None:
        with suppress(psutil.Error):
            if found := _find(process):
                found.kill()

    def _main(self, queue: Queue, job: Job) -> None:
        leave_server(queue.settings.time_limit + queue.settings.idle_timeout)
        threading.Thread(target=_exit_when_unwanted, args=(queue, job), daemon=True).start()
        execute(partial(_giving_way, self.work), queue, job, _name(psutil.Process()), queue.results)
        os._exit(0)  # the exit handlers belong to the web worker


def _giving_way(work: Work, report: Callable[[Snapshot], None], case: Case, memo: Memo) -> Solution:
    """After its first snapshot, a job yields the processor to pages and to other first ones."""
    steps = [_NICENESS] if hasattr(os, "nice") else []

    def report_and_give_way(snapshot: Snapshot) -> None:
        report(snapshot)
        if steps:
            os.nice(steps.pop())

    return work(report_and_give_way, case, memo)


def _exit_when_unwanted(queue: Queue, job: Job) -> None:
    """Reap the schedule even when no page is left to send a request."""
    with suppress(StoreError):
        time.sleep(_CHECK_EVERY)
        while queue.report(job):
            time.sleep(_CHECK_EVERY)
    os._exit(0)


def _name(process: psutil.Process) -> str:
    """Process ids are reused, so the name holds the time of birth too."""
    return f"{process.pid}@{process.create_time():.2f}"


def _find(name: str) -> psutil.Process | None:
    with suppress(psutil.Error):
        process = psutil.Process(int(name.partition("@")[0]))
        if _name(process) == name and process.status() != psutil.STATUS_ZOMBIE:
            return process
    return None
