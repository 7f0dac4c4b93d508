"""The board, kept in a store and acted upon.

There is no scheduler that could die. Every request, to any web worker, moves the queue on.
"""

import logging
import secrets
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol, TypeVar

import msgspec

from stokesweb.case import Case
from stokesweb.jobs.board import Board, Job, Status, Ticket
from stokesweb.jobs.results import CODE, Results
from stokesweb.jobs.settings import Settings
from stokesweb.jobs.store import Store

T = TypeVar("T")
log = logging.getLogger(__name__)

BOARD_BYTES = 2**24
_KEY = f"board:{CODE}"


class LaunchError(Exception):
    """Why a job could not be started, in words for the page."""


class Launcher(Protocol):
    """Where jobs run."""

    def slots(self, settings: Settings) -> int:
        """How many jobs may run at once."""

    def start(self, queue: "Queue", job: Job) -> None:
        """Have `run.execute` called for this job. Raises `LaunchError`."""

    def alive(self, process: str) -> bool: ...

    def stop(self, process: str) -> None:
        """Kill a job, without waiting."""


@dataclass(frozen=True)
class Queue:
    """Any method may raise `StoreError`."""

    settings: Settings
    store: Store
    results: Results
    launcher: Launcher

    def join(self, ticket: Ticket, case: Case, visitor: str) -> str | None:
        """Have a case computed for a page, or give the reason for refusing."""

        def add(board: Board, now: float) -> str | None:
            job = Job(secrets.token_hex(4), case.query, visitor)
            return board.join(ticket, job, self._limits(), now)

        return self._edit(add)

    def leave(self, ticket: Ticket) -> None:
        self._edit(lambda board, now: board.leave(ticket, now))

    def poll(self, ticket: Ticket) -> Status:
        """The status, for a page that is still watching."""

        def see(board: Board, now: float) -> Board:
            board.see(ticket, self.settings, now)
            return board

        return self._edit(see).status(ticket)

    def board(self) -> Board:
        """The board as it stands."""
        return _decode(self.store.get(_KEY))

    def report(self, job: Job, **news: object) -> bool:
        """Set fields of a running job. False if it is no longer wanted."""

        def note(board: Board, _now: float) -> bool:
            mine = [one for one in board.running() if one.id == job.id]
            for one in mine:
                board.jobs[one.query] = msgspec.structs.replace(one, **news)
            return bool(mine)

        return self._edit(note, admit=False)

    def _edit(self, change: Callable[[Board, float], T], *, admit: bool = True) -> T:
        """Try ``change`` on a copy first: most polls alter nothing, and then take no lock."""

        def step(text: bytes | None) -> tuple[bytes, tuple[T, list[Job], list[Job]]]:
            board, now = _decode(text), self.store.now()
            answer = change(board, now)
            ended = board.sweep(self.settings, now, self.launcher.alive)
            admitted = board.admit(self._limits(), now) if admit and board.waiting() else []
            return msgspec.json.encode(board), (answer, ended, admitted)

        before = self.store.get(_KEY)
        after, outcome = step(before)
        answer, ended, admitted = outcome if after == before else self.store.update(_KEY, step)
        for job in ended:
            log.info("job %s %s: %s", job.id, job.status.state, job.status.message)
            if job.process:
                self.launcher.stop(job.process)
        for job in admitted:
            self._start(job)
        return answer

    def _start(self, job: Job) -> None:
        log.info("job %s started: %s", job.id, job.query)
        try:
            self.launcher.start(self, job)
        except LaunchError as error:
            log.error("job %s could not start: %r", job.id, error.__cause__ or error)
            self.report(job, status=Status("failed", str(error)))

    def _limits(self) -> Settings:
        return replace(self.settings, jobs=self.launcher.slots(self.settings))


def _decode(text: bytes | None) -> Board:
    try:
        return msgspec.json.decode(text or b"{}", type=Board)
    except msgspec.ValidationError:  # left by another release
        return Board()
