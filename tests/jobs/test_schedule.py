from hypothesis import given
from hypothesis import strategies as st

from stokesweb.jobs.schedule import Job, RequestId, Schedule
from stokesweb.jobs.settings import Settings

LIMITS = Settings(jobs=1, queue=8, per_visitor=3, time_limit=5, idle_timeout=10)


def ask(schedule, page, query, visitor=None, serial=1):
    refusal = schedule.join(RequestId(page, serial), Job(query, query, visitor or page), LIMITS, 0)
    schedule.reap(LIMITS, 0, bool)
    schedule.admit(LIMITS, 0)
    return refusal


def finish_one(schedule):
    (job,) = schedule.running()
    job.end("done", "")
    schedule.admit(LIMITS, 0)
    return job.query


def test_visitors_take_turns():
    schedule = Schedule()
    for name in ("a1", "a2", "a3", "b1", "b2", "c1"):
        ask(schedule, name, name, name[0])
    assert [finish_one(schedule) for _ in range(6)] == ["a1", "b1", "c1", "a2", "b2", "a3"]


def test_a_stream_of_newcomers_starves_nobody():
    schedule = Schedule()
    for name in ("a1", "a2", "a3"):
        ask(schedule, name, name, "a")
    order = []
    for number in range(6):
        ask(schedule, f"new{number}", f"new{number}")
        order.append(finish_one(schedule))
    assert "a3" in order


def test_one_visitor_cannot_fill_the_queue_but_can_replace_a_job():
    schedule = Schedule()
    assert [ask(schedule, name, name, "a") for name in "1234"] == [None, None, None, "quota"]
    assert ask(schedule, "3", "other", "a", serial=2) is None


def test_a_request_that_was_overtaken_changes_nothing():
    schedule = Schedule()
    schedule.leave(RequestId("page", 2), 0)
    ask(schedule, "page", "old", serial=1)
    assert not schedule.jobs
    assert schedule.status(RequestId("page", 1)).state == "cancelled"


def test_a_job_that_never_reports_in_fails():
    schedule = Schedule()
    ask(schedule, "page", "query")
    schedule.keep_alive(RequestId("page", 1), LIMITS, 25)
    schedule.reap(LIMITS, 25, bool)
    assert "killed" in schedule.status(RequestId("page", 1)).message


_STEPS = st.tuples(
    st.sampled_from(["join", "join", "join", "leave", "see", "finish"]),
    st.integers(0, 14),
    st.integers(0, 14),
    st.floats(0, 1),
)


@given(st.lists(_STEPS, min_size=20, max_size=80))
def test_limits_hold_whatever_happens(steps):
    schedule, now, processes = Schedule(), 0.0, set()
    for serial, (action, page, query, pause) in enumerate(steps):
        request_id, now = RequestId(str(page), serial), now + pause
        if action == "join":
            schedule.join(request_id, Job(str(serial), str(query), str(page % 4)), LIMITS, now)
        elif action == "leave":
            schedule.leave(request_id, now)
        elif action == "see":
            schedule.keep_alive(request_id, LIMITS, now)
        else:
            for job in schedule.running():
                job.end("done", "")
                processes.remove(job.id)
        processes -= {job.id for job in schedule.reap(LIMITS, now, bool)}
        processes |= {job.id for job in schedule.admit(LIMITS, now)}

        assert processes == {job.id for job in schedule.running()}
        assert len(processes) <= LIMITS.jobs
        assert len(schedule.waiting()) <= LIMITS.queue
        assert len(processes) == LIMITS.jobs or not schedule.waiting()
        assert set(schedule.jobs) == {
            subscriber.query for subscriber in schedule.subscribers.values()
        } - {None}
