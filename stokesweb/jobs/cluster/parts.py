"""A sweep's parts, shared between the process that runs the sweep and any idle worker.

Whoever claims a part computes it. The sweep waits only for a part that a living helper holds, and
helpers never wait, so a sweep finishes with no help at all.
"""

import logging
import math
import time
from collections.abc import Sequence
from contextlib import suppress

from stokesweb.cases import Case
from stokesweb.errors import InputError
from stokesweb.jobs.cluster.executor import CeleryExecutor
from stokesweb.jobs.queue import Queue
from stokesweb.jobs.run import Work
from stokesweb.jobs.schedule import Job
from stokesweb.records import Solution

log = logging.getLogger(__name__)

_PAUSE = 0.02


class SweepParts:
    """The `Memo` of one process that works for ``job``."""

    def __init__(
        self, work: Work, queue: Queue, workers: CeleryExecutor, job: Job, process: str
    ) -> None:
        self._work, self._queue, self._workers = work, queue, workers
        self._job, self._process = job, process
        self._results = queue.results
        self._expected: set[str] = set()
        self._untried: dict[str, Case] = {}

    def expect(self, cases: Sequence[Case]) -> None:
        self._untried = {case.query: case for case in cases if not self._results.has(case)}
        self._expected |= set(self._untried)
        self._workers.send(self._queue.settings, self._job, [*self._untried][1:])

    def get(self, case: Case) -> Solution | None:
        """The result, or None if the caller is to compute it. The job's time limit ends a wait."""
        self._untried.pop(case.query, None)
        while case.query in self._expected and not (self._results.has(case) or self._claim(case)):
            if self._untried:
                self.attempt(self._untried.pop(next(iter(self._untried))))
            else:
                time.sleep(_PAUSE)
        return self._results.get(case)

    def put(self, case: Case, result: Solution) -> None:
        self._results.put(case, result)

    def attempt(self, case: Case) -> None:
        """Compute a part unless it is taken. The sweep will meet any bad input for itself."""
        if self._claim(case) and not self._results.has(case):
            log.info("job %s part started: %s", self._job.id, case.query)
            with suppress(InputError):
                self.put(case, self._work(lambda _: None, case, self._results))

    def _claim(self, case: Case) -> bool:
        """True unless another process holds the part and still lives."""
        key = f"stokesweb:claim:{self._job.id}:{case.query}"
        lifetime = math.ceil(self._queue.settings.time_limit)
        with self._workers.redis() as client:
            client.set(key, self._process, nx=True, ex=lifetime)
            holder = (client.get(key) or b"").decode()
            if holder != self._process and self._workers.alive(holder):
                return False
            client.set(key, self._process, ex=lifetime)
        return True
