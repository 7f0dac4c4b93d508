from hypothesis import given
from hypothesis import strategies as st

from stokesweb.jobs.board import Board, Job, Ticket
from stokesweb.jobs.settings import Settings

LIMITS = Settings(jobs=1, queue=8, per_visitor=3, time_limit=5, patience=10)


def ask(board, page, query, visitor=None, serial=1):
    refusal = board.join(Ticket(page, serial), Job(query, query, visitor or page), LIMITS, 0)
    board.sweep(LIMITS, 0, bool)
    board.admit(LIMITS, 0)
    return refusal


def finish_one(board):
    (job,) = board.running()
    job.end("done", "")
    board.admit(LIMITS, 0)
    return job.query


def test_visitors_take_turns():
    board = Board()
    for name in ("a1", "a2", "a3", "b1", "b2", "c1"):
        ask(board, name, name, name[0])
    assert [finish_one(board) for _ in range(6)] == ["a1", "b1", "c1", "a2", "b2", "a3"]


def test_a_stream_of_newcomers_starves_nobody():
    board = Board()
    for name in ("a1", "a2", "a3"):
        ask(board, name, name, "a")
    order = []
    for number in range(6):
        ask(board, f"new{number}", f"new{number}")
        order.append(finish_one(board))
    assert "a3" in order


def test_one_visitor_cannot_fill_the_queue_but_can_replace_a_job():
    board = Board()
    assert [ask(board, name, name, "a") for name in "1234"] == [None, None, None, "greedy"]
    assert ask(board, "3", "other", "a", serial=2) is None


def test_a_request_that_was_overtaken_changes_nothing():
    board = Board()
    board.leave(Ticket("page", 2), 0)
    ask(board, "page", "old", serial=1)
    assert not board.jobs
    assert board.status(Ticket("page", 1)).state == "cancelled"


def test_a_job_that_never_reports_in_fails():
    board = Board()
    ask(board, "page", "query")
    board.see(Ticket("page", 1), LIMITS, 25)
    board.sweep(LIMITS, 25, bool)
    assert "killed" in board.status(Ticket("page", 1)).message


_STEPS = st.tuples(
    st.sampled_from(["join", "join", "join", "leave", "see", "finish"]),
    st.integers(0, 14),
    st.integers(0, 14),
    st.floats(0, 1),
)


@given(st.lists(_STEPS, min_size=20, max_size=80))
def test_limits_hold_whatever_happens(steps):
    board, now, processes = Board(), 0.0, set()
    for serial, (action, page, query, pause) in enumerate(steps):
        ticket, now = Ticket(str(page), serial), now + pause
        if action == "join":
            board.join(ticket, Job(str(serial), str(query), str(page % 4)), LIMITS, now)
        elif action == "leave":
            board.leave(ticket, now)
        elif action == "see":
            board.see(ticket, LIMITS, now)
        else:
            for job in board.running():
                job.end("done", "")
                processes.remove(job.id)
        processes -= {job.id for job in board.sweep(LIMITS, now, bool)}
        processes |= {job.id for job in board.admit(LIMITS, now)}

        assert processes == {job.id for job in board.running()}
        assert len(processes) <= LIMITS.jobs
        assert len(board.waiting()) <= LIMITS.queue
        assert len(processes) == LIMITS.jobs or not board.waiting()
        assert set(board.jobs) == {watcher.query for watcher in board.watchers.values()} - {None}
