"""Queueing, sharing and faults, against real gunicorn."""

import shutil
import signal

import psutil
import pytest
from web.harness import Server, Tab, is_alive, session, until

import stokesweb
from stokesweb import plotting as figures
from stokesweb.cases import parse

pytestmark = pytest.mark.slow


def assert_right(tab, query):
    assert tab.finish()["state"] == "done"
    report = tab.draw(query)
    assert report["complete"]
    assert report["headline"] == figures.describe(parse(query), stokesweb.solve(query)).headline


def start_held(server, query):
    """A tab whose job stands at the gate, and that job's process."""
    server.hold()
    others = server.held()
    tab = Tab(server).submit(query)
    tab.wait(lambda _: len(server.held()) > len(others))
    (job,) = set(server.held()) - set(others)
    return tab, job


def test_a_second_request_is_answered_from_the_cache(server, fresh):
    query = fresh()
    assert Tab(server).submit(query).finish()["message"].startswith("Computed")
    tab = Tab(server).submit(f"h=0,50&vertical=im-x&{query}")
    assert tab.poll()["message"] == "From the cache"
    assert_right(tab, query)


def test_every_poll_can_be_repeated(server, fresh):
    tab, _ = start_held(server, fresh())
    assert tab.poll() == tab.poll()
    assert tab.poll()["frames"] > 0
    server.release()
    assert tab.finish() == tab.poll()


def test_the_queue_is_fair_and_bounded(server, fresh):
    running = [start_held(server, fresh())[0] for _ in range(2)]
    eager = [Tab(server, "eager").submit(fresh()) for _ in range(3)]
    late = Tab(server, "late").submit(fresh())
    places = [tab.poll()["message"] for tab in (eager[0], late, eager[1], eager[2])]
    assert places == [f"Number {place} of 4 in the queue" for place in (1, 2, 3, 4)]
    assert len(server.family()) == 1 + 2 + 2

    refused = Tab(server).submit(fresh()).poll()
    assert refused["state"] == "failed"
    assert "queue is full" in refused["message"]

    running[0].submit(None)
    assert eager[0].poll()["state"] == "running"
    assert late.poll()["message"] == "Number 1 of 3 in the queue"
    server.release()
    assert {tab.finish()["state"] for tab in (running[1], *eager, late)} == {"done"}


def test_identical_requests_share_a_job_that_survives_one_cancel(server, fresh):
    query = fresh()
    first, job = start_held(server, query)
    second = Tab(server).submit(query)
    assert second.poll()["frames"] > 0
    assert first.submit(None).poll()["state"] == "cancelled"
    assert server.held() == [job]
    server.release()
    assert_right(second, query)
    assert server.log.count(f"started: {parse(query).query}") == 1


def test_a_new_request_kills_the_pages_old_job(server, fresh):
    old, new = fresh(), fresh()
    tab, job = start_held(server, old)
    tab.submit(new)
    until(lambda: not job.is_running())
    server.release()
    assert_right(tab, new)
    assert not tab.draw(old)["complete"]


def test_reading_a_link_replaces_the_pages_job_only_with_a_new_one(server, fresh):
    old, new = fresh(), fresh()
    tab, job = start_held(server, old)
    assert tab.read("h=-1").ok
    assert tab.read(f"{old}&vertical=im-x", unless=[parse(old).query]).ok
    assert (tab.poll()["state"], server.held()) == ("running", [job])
    tab.read(new)
    until(lambda: not job.is_running() and server.held())
    server.release()
    until(lambda: tab.draw(new)["complete"])
    assert tab.submit(new).finish()["message"].startswith("Computed")
    assert server.log.count(f"started: {parse(new).query}") == 1


def test_reading_a_link_cannot_jump_a_full_queue(server, fresh):
    tabs = [start_held(server, fresh())[0] for _ in range(2)]
    tabs += [Tab(server).submit(fresh()) for _ in range(4)]
    late, query = Tab(server), fresh()
    assert late.read(query).json()["query"] == parse(query).query
    assert "queue is full" in late.submit(query).poll()["message"]
    server.release()
    assert {tab.finish()["state"] for tab in tabs} == {"done"}


def test_a_job_holds_none_of_the_servers_sockets(server, fresh):
    _, job = start_held(server, fresh())
    assert job.net_connections("all") == []


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGTERM])
def test_a_killed_job_says_so_and_can_be_retried(server, fresh, how):
    query = fresh()
    tab, job = start_held(server, query)
    job.send_signal(how)
    assert tab.finish()["message"] == "The job was killed before it finished."
    server.release()
    assert_right(tab.submit(query), query)


def test_an_exception_is_logged_and_neither_shown_nor_cached(server, fresh):
    query = fresh()
    (server.gates / "raise").touch()
    status = Tab(server).submit(query).finish()
    assert status["state"] == "failed"
    assert "ZeroDivisionError" in status["message"]
    assert "private detail" not in status["message"]
    assert "private detail" in server.log
    server.release()
    assert_right(Tab(server).submit(query), query)


def test_a_job_outlives_the_web_worker_that_started_it(server, fresh):
    query = fresh()
    tab, job = start_held(server, query)
    worker = job.parent()
    worker.kill()
    until(lambda: len(server.workers()) == 2 and worker not in server.workers())
    assert tab.poll()["state"] == "running"
    (server.gates / "hold").unlink()
    assert_right(tab, query)
    server.release()


def _garble(path):
    path.write_bytes(b"\xff" * path.stat().st_size)


def _truncate(path):
    path.write_bytes(path.read_bytes()[:9000])


def _change_digits(path):
    path.write_bytes(path.read_bytes().replace(b"0.1", b"0.7"))


def _remove(path):
    shutil.rmtree(path.parent)


@pytest.mark.parametrize("damage", [_garble, _truncate, _change_digits, _remove])
def test_a_damaged_cache_gives_the_right_result(server, fresh, damage):
    query = fresh()
    tab = Tab(server).submit(query)
    tab.finish()
    until(lambda: len(server.family()) == 3)
    for path in list(server.cache.glob("*/cache.db")):
        damage(path)
    assert tab.submit(query).finish()["message"].startswith("Computed")
    assert_right(tab, query)


@pytest.mark.skipif(not hasattr(psutil, "RLIMIT_FSIZE"), reason="needs Linux")
def test_a_full_disk_is_reported_and_the_cache_still_answers(server, fresh):
    old, new = fresh(), fresh()
    Tab(server).submit(old).finish()
    unlimited = psutil.RLIM_INFINITY
    try:
        for worker in server.workers():
            worker.rlimit(psutil.RLIMIT_FSIZE, (0, unlimited))
        assert "disk may be full" in Tab(server).submit(new).finish()["message"]
        assert_right(Tab(server).submit(old), old)
    finally:
        for worker in server.workers():
            worker.rlimit(psutil.RLIMIT_FSIZE, (unlimited, unlimited))
    assert_right(Tab(server).submit(new), new)


def test_a_restart_keeps_the_cache_and_ends_running_jobs_clearly(tmp_path, fresh):
    old, new = fresh(), fresh()
    with Server(tmp_path, idle_timeout=300) as server:
        Tab(server).submit(old).finish()
        tab, _ = start_held(server, new)
        server.kill()
        server.release()
        server.start()
        assert "killed" in tab.finish()["message"]
        assert_right(tab.submit(new), new)
        assert Tab(server).submit(old).poll()["message"] == "From the cache"


def test_a_job_stops_when_nobody_watches_even_with_no_server_left(tmp_path, fresh):
    with Server(tmp_path, idle_timeout=3) as server:
        tab, job = start_held(server, fresh())
        until(lambda: not is_alive(job))
        assert tab.poll()["state"] == "lost"
        assert "Nobody is watching" in server.log

        _, job = start_held(server, fresh())
        server.kill(spare=[job])
        until(lambda: not is_alive(job))


def test_the_time_limit_keeps_a_partial_result_out_of_the_cache(tmp_path, fresh):
    query = fresh()
    with Server(tmp_path, time_limit=3) as server:
        tab, job = start_held(server, query)
        status = tab.finish()
        assert (status["state"], status["frames"] > 0) == ("failed", True)
        assert "time limit of 3 s" in status["message"]
        until(lambda: not is_alive(job))
        assert tab.draw(query)["complete"] is False
        server.release()
        assert tab.submit(query).finish()["message"].startswith("Computed")


@pytest.mark.parametrize(
    "request_", [None, 7, {"page": "x", "serial": 1, "query": ""}, {"serial": "1", "query": []}]
)
def test_callbacks_check_the_shape_of_what_they_are_sent(server, request_):
    tab = Tab(server)
    tab.handles = tab.post("solve", request_).json()
    assert tab.poll()["state"] == "invalid"
    assert tab.ask("_read", json={"query": "", "edits": [request_]}).status_code == 400
    assert tab.ask("_read", json={"query": "", "edits": {"h": [request_]}}).status_code == 400


def test_callbacks_check_values_and_sizes(server):
    tab = Tab(server)
    assert tab.submit("h=-1").poll()["state"] == "invalid"
    assert tab.ask("_draw?h=-1").status_code == 400
    assert tab.ask("_read", json={"query": "h" * 300_000}).status_code == 413


def test_security_headers_and_a_private_cache(server):
    headers = session().get(server.url).headers
    policy = dict(
        part.strip().split(" ", 1) for part in headers["Content-Security-Policy"].split(";")
    )
    assert policy["default-src"] == "'self'"
    assert "unsafe" not in policy["script-src"]
    assert headers["X-Content-Type-Options"] == "nosniff"
    assert "HttpOnly" in headers["Set-Cookie"]
    assert {path.stat().st_mode & 0o777 for path in server.cache.iterdir()} == {0o700}
