"""Who waits for what, and whose turn it is. These rules touch no clock, disk or process."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from msgspec import Struct

from stokesweb.jobs.settings import Settings

State = Literal["queued", "running", "done", "cancelled", "failed", "invalid", "lost"]
"""A ``lost`` request is one that the server has forgotten. The page sends it again."""

MAX_PAGES = 2000
_START_TIMEOUT = 20.0  # seconds that a started job may take to report in
KILLED = "The job was killed before it finished."


class RequestId(NamedTuple):
    """The ``serial``-th request of one open page. Each replaces the one before."""

    page: str
    serial: int


class Status(NamedTuple):
    """What a page is told. ``frames`` counts the snapshots that have been saved."""

    state: State
    message: str = ""
    fraction: float = 0.0
    frames: int = 0

    @property
    def active(self) -> bool:
        return self.state in ("queued", "running")


class Job(Struct):
    """One computation, shared by every page that asks for its query."""

    id: str
    query: str
    visitor: str
    rank: tuple[int, int] = (0, 0)
    status: Status = Status("queued")
    started: float = 0.0
    process: str | None = None
    """How the executor finds the job, once it has reported in."""

    def end(self, state: State, message: str) -> None:
        self.status = self.status._replace(state=state, message=message)


class Subscriber(Struct):
    serial: int
    query: str | None
    seen: float


class Schedule(Struct):
    """Jobs by query, in order of arrival, and subscribers by page."""

    jobs: dict[str, Job] = {}
    subscribers: dict[str, Subscriber] = {}
    round: int = 0

    def running(self) -> list[Job]:
        return [job for job in self.jobs.values() if job.status.state == "running"]

    def waiting(self) -> list[Job]:
        queued = (job for job in self.jobs.values() if job.status.state == "queued")
        return sorted(queued, key=lambda job: job.rank)

    def leave(self, request_id: RequestId, now: float) -> bool:
        """Stop watching. False if the page has already sent something newer."""
        old = self.subscribers.get(request_id.page)
        if old.serial > request_id.serial if old else len(self.subscribers) >= MAX_PAGES:
            return False
        self.subscribers[request_id.page] = Subscriber(request_id.serial, None, now)
        return True

    def join(
        self, request_id: RequestId, job: Job, limits: Settings, now: float
    ) -> Literal["full", "quota"] | None:
        """Watch the job with this query, adding it if there is none. Or say why not."""
        if not self.leave(request_id, now):
            return None if request_id.page in self.subscribers else "full"
        same = self.jobs.get(job.query)
        if not (same and same.status.active):
            watched = self._watched()
            active = [one for one in self.running() + self.waiting() if one.query in watched]
            own = [one.rank[0] for one in active if one.visitor == job.visitor]
            if len(own) >= limits.per_visitor:
                return "quota"
            if len(active) >= limits.jobs + limits.queue:
                return "full"
            # A visitor has one job in each round, and in a round the least busy go first.
            job.rank = (max([self.round, *own]) + 1, len(own))
            self.jobs.pop(job.query, None)
            self.jobs[job.query] = job
        self.subscribers[request_id.page].query = job.query
        return None

    def has_joined(self, request_id: RequestId, query: str) -> bool:
        subscriber = self.subscribers.get(request_id.page)
        return subscriber is not None and (subscriber.serial, subscriber.query) == (
            request_id.serial,
            query,
        )

    def keep_alive(self, request_id: RequestId, limits: Settings, now: float) -> None:
        """Note that a page still watches: seldom, so that most polls write nothing."""
        subscriber = self.subscribers.get(request_id.page)
        if subscriber and abs(now - subscriber.seen) > limits.idle_timeout / 5:
            subscriber.seen = now

    def status(self, request_id: RequestId) -> Status:
        subscriber = self.subscribers.get(request_id.page)
        if subscriber is None or subscriber.serial < request_id.serial:
            return Status("lost")
        if subscriber.serial > request_id.serial or subscriber.query is None:
            return Status("cancelled")
        job = self.jobs[subscriber.query]
        if job.status.state != "queued":
            return job.status
        line = self.waiting()
        return Status("queued", f"Number {line.index(job) + 1} of {len(line)} in the queue")

    def reap(self, limits: Settings, now: float, alive: Callable[[str], bool]) -> list[Job]:
        """Forget silent pages, and end what is unwatched, dead or late. Gives the jobs to kill."""
        self.subscribers = {
            page: subscriber
            for page, subscriber in self.subscribers.items()
            if abs(now - subscriber.seen) <= limits.idle_timeout
        }
        watched, running = self._watched(), self.running()
        for job in running:
            if job.query not in watched:
                job.end("cancelled", "Nobody is watching.")
            elif not (alive(job.process) if job.process else now - job.started < _START_TIMEOUT):
                job.end("failed", KILLED)
            elif now - job.started > limits.time_limit:
                job.end("failed", f"The job reached its time limit of {limits.time_limit:g} s.")
        self.jobs = {query: job for query, job in self.jobs.items() if query in watched}
        return [job for job in running if not job.status.active]

    def admit(self, limits: Settings, now: float) -> list[Job]:
        """Give the free slots to the head of the queue. Gives the jobs to start."""
        admitted = self.waiting()[: max(0, limits.jobs - len(self.running()))]
        for job in admitted:
            job.status, job.started = Status("running", "Starting"), now
            self.round = max(self.round, job.rank[0])
        return admitted

    def _watched(self) -> set[str | None]:
        return {subscriber.query for subscriber in self.subscribers.values()}
