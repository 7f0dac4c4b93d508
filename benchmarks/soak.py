"""Many users and many jobs against `stokesweb serve` on loopback.

Every job has its own source strength, and its page must show the headline that a direct solve
gives. Exits 1 if a job is lost or mixed up, or if memory, descriptors or processes pile up.
"""

import argparse
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np

import stokesweb
from stokesweb import plotting as figures
from stokesweb.cases import parse

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from web.harness import Server, Tab

ROUNDS = 5
LONGEST_WAIT = 120.0
MEMORY_GROWTH = 1.1


class Answer(NamedTuple):
    seconds: float
    headline: str | None


class Usage(NamedTuple):
    megabytes: float
    descriptors: int
    processes: int


def ask(tab: Tab, query: str) -> Answer:
    """Submit, poll at the page's pace, and fetch the plots."""
    began = time.monotonic()
    state = tab.submit(query).poll()["state"]
    while state in ("queued", "running") and time.monotonic() - began < LONGEST_WAIT:
        time.sleep(0.2 if state == "queued" else 0.04)
        state = tab.poll()["state"]
    report = tab.draw(query) if state == "done" else None
    headline = report["headline"] if report and report["complete"] else None
    return Answer(time.monotonic() - began, headline)


def crowd(tabs: list[Tab], queries: list[str]) -> dict[str, Answer]:
    def user(index: int) -> dict[str, Answer]:
        return {query: ask(tabs[index], query) for query in queries[index :: len(tabs)]}

    with ThreadPoolExecutor(len(tabs)) as pool:
        shares = list(pool.map(user, range(len(tabs))))
    return {query: answer for share in shares for query, answer in share.items()}


def usage(server: Server) -> Usage:
    time.sleep(1)  # the last job exits
    family = server.family()
    memory = sum(process.memory_info().rss for process in family) / 2**20
    return Usage(memory, sum(process.num_fds() for process in family), len(family))


def expected(query: str) -> str:
    return figures.describe(parse(query), stokesweb.solve(query)).headline


def soak(users: int, jobs: int) -> bool:
    queries = [f"families=leading&delta={delta:.6f}" for delta in np.linspace(-0.1, -1.1, jobs)]
    answers: dict[str, Answer] = {}
    usages = []
    program = Path(sys.executable).with_name("stokesweb")
    with tempfile.TemporaryDirectory() as folder, Server(folder, program, cache_mb=64) as server:
        tabs = [Tab(server) for _ in range(users)]
        alone = np.median([ask(tabs[0], f"families=leading&h=1.{n}").seconds for n in range(9)])
        print("jobs   memory/MB  descriptors  processes")
        for turn in range(ROUNDS):
            answers |= crowd(tabs, queries[turn::ROUNDS])
            usages.append(usage(server))
            print("{:4} {:11.0f} {:12} {:10}".format(len(answers), *usages[-1]), flush=True)

    lost = sum(answer.headline is None for answer in answers.values())
    mixed = sum(answer.headline not in (None, expected(query)) for query, answer in answers.items())
    print(f"{users} users, {jobs} jobs: {lost} lost, {mixed} mixed up. One alone: {alone:.3f} s")
    for percent in (50, 90, 99, 100):
        seconds = np.percentile([answer.seconds for answer in answers.values()], percent)
        print(f"p{percent:<3} {seconds:6.2f} s = {seconds / alone:5.1f} × alone")
    first, last = usages[0], usages[-1]
    is_flat = (
        last.megabytes <= MEMORY_GROWTH * first.megabytes
        and last.descriptors <= first.descriptors
        and last.processes <= first.processes
    )
    print("Resources are flat." if is_flat else "Resources grew.")
    return is_flat and not lost and not mixed


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--users", type=int, default=30)
    parser.add_argument("--jobs", type=int, default=1000)
    options = parser.parse_args()
    if not (1 <= options.users <= 60 and ROUNDS <= options.jobs <= 10_000):
        parser.error(f"allowed: 1 to 60 users, and {ROUNDS} to 10000 jobs")
    sys.exit(0 if soak(options.users, options.jobs) else 1)
