"""The life of one job, inside the process that computes it."""

import logging
import time
from collections.abc import Callable
from contextlib import suppress

from stokesweb.cases import Case, Memo, parse
from stokesweb.errors import InputError
from stokesweb.jobs.queue import Queue
from stokesweb.jobs.schedule import Job, Status
from stokesweb.jobs.store import StoreError
from stokesweb.records import Snapshot, Solution

Work = Callable[[Callable[[Snapshot], None], Case, Memo], Solution]
"""The background callback. It is given Dash's ``set_progress``, the case and the cache."""

NO_STORAGE = "The server cannot write to its cache. Its disk may be full, or out of reach."

log = logging.getLogger(__name__)


class _Progress:
    def __init__(self, queue: Queue, job: Job, case: Case) -> None:
        self._queue, self._job, self._case = queue, job, case
        self._saved: Solution | None = None
        self.status = job.status

    def __call__(self, snapshot: Snapshot) -> None:
        frames = self.status.frames
        # The last snapshot is about to be saved as the result.
        if snapshot.result is not self._saved and snapshot.fraction < 1:
            self._queue.results.put_partial(self._case, snapshot.result)
            self._saved, frames = snapshot.result, frames + 1
        self.status = Status("running", snapshot.doing, float(snapshot.fraction), frames)
        self._queue.report(self._job, status=self.status)


def execute(work: Work, queue: Queue, job: Job, process: str, memo: Memo) -> None:
    """Do a job and record how it ended. ``process`` is the executor's name for this process."""
    case, began = parse(job.query), time.monotonic()
    progress = _Progress(queue, job, case)
    try:
        if not queue.report(job, process=process):
            return
        queue.results.put(case, work(progress, case, memo))
        status = Status("done", f"Computed in {time.monotonic() - began:.2f} s", 1.0)
    except InputError as error:
        status = progress.status._replace(state="invalid", message=str(error))
    except StoreError:
        status = progress.status._replace(state="failed", message=NO_STORAGE)
    except Exception as error:
        log.exception("job %s raised an exception: %s", job.id, job.query)
        message = f"The solver failed with {type(error).__name__}. The server's log has more."
        status = progress.status._replace(state="failed", message=message)
    log.info("job %s %s: %s", job.id, status.state, status.message)
    with suppress(StoreError):
        queue.report(job, status=status)
