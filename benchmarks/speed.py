"""The solvers' speed and memory, as ratios within one run on one core.

python benchmarks/speed.py [rays] [solves] [maps] [elements] [memory] [starts]
"""

import os
import subprocess
import sys
import tempfile
import time
from functools import partial

import numpy as np
from peers import heyoka_integrator, scipy_rays

import stokesweb
from stokesweb.case import parse
from stokesweb.flows.bodies import body_of
from stokesweb.rays.bundle import Limits, shoot
from stokesweb.solvers.field.seeds import transverse
from stokesweb.solvers.field.wavemap import WaveMap

BODY = body_of(parse(""))
STRENGTH = BODY.elements[0].m
RAYS, SAMPLE = 256, slice(None, None, 16)  # SciPy is timed on a sample of the rays
ALPHA = np.linspace(0.05j, 0.65j, RAYS)
CHI = 2.0
ERROR = 2e-11
TOLERANCES = 10 ** -np.arange(9, 14.1, 0.25)


def best(function, repeats=5):
    """The least processor time of several calls."""
    times = []
    for _ in range(repeats):
        before = time.process_time()
        function()
        times.append(time.process_time() - before)
    return min(times)


def kernel(tolerance, tangents=False):
    sheets = np.full((RAYS, 1), np.exp(1j * np.pi / 8))
    path = np.full((RAYS, 1), np.log(CHI))
    return shoot(BODY, 0, ALPHA, sheets, path, Limits(tolerance), tangents=tangents)


class Race:
    """Each integrator at the loosest tolerance that keeps its error within `ERROR`."""

    def __init__(self):
        exact = kernel(1e-15)
        self.first, self.exact = exact.state[:, 0], exact.state[:, 1, :2]
        self.start = abs(self.first[:, 4]) / (8 * STRENGTH**2) ** (1 / 8)
        self.end = CHI ** (1 / 8)

    def enter(self, make, rows=slice(None), repeats=20):
        """Seconds a ray, and the error, for ``make(tolerance)()``."""
        for tolerance in TOLERANCES:
            run = make(tolerance)
            if (error := abs(run() - self.exact[rows]).max()) <= ERROR:
                break
        return best(run, repeats) / len(self.exact[rows]), error

    def scipy(self, raw=False):
        given = self.first[SAMPLE], self.start[SAMPLE], self.end, STRENGTH
        return self.enter(lambda tol: partial(scipy_rays, *given, tol, raw), SAMPLE, 5)

    def ours(self, tangents):
        return self.enter(lambda tol: lambda: kernel(tol, tangents).state[:, 1, :2])

    def heyoka(self, batch):
        given = self.first, self.start, self.end
        return self.enter(lambda tol: partial(heyoka_integrator(STRENGTH, tol, batch), *given))


def rays(race, unit):
    print(f"\n{RAYS} rays of the default source to χ = {CHI} h")
    entries = {
        "stokesweb": race.ours(False),
        "stokesweb, with tangents": race.ours(True),
        "SciPy DOP853, same equations": race.scipy(),
        "SciPy DOP853, raw equations in log χ": race.scipy(raw=True),
    }
    try:
        entries["heyoka, same equations, best batch"] = min(map(race.heyoka, (8, 16)))
    except ImportError:
        print("  heyoka is not installed")
    for name, (seconds, error) in entries.items():
        ratio = seconds / entries["stokesweb"][0]
        print(f"  {name:38} {seconds * 1e6:8.1f} µs a ray  error {error:.0e}  {ratio:7.1f}× ours")


def report(name, seconds, unit):
    print(f"  {name:38} {seconds:8.3f} s  {seconds / unit:7.1f} SciPy rays")


def solves(race, unit):
    print("\nsolve, warm")
    for query, repeats in (("families=leading", 20), ("families=all", 5)):
        report(query, best(partial(stokesweb.solve, query), repeats), unit)


def maps(race, unit):
    print("\nThe transverse χ over the default source's window of six depths")
    times = {}
    for size, repeats in ((200, 3), (632, 1)):
        levels = 6 * np.arange(1 - size, size, 2) / (size - 1)
        times[size] = best(partial(WaveMap, transverse(BODY, 0), levels), repeats)
        report(f"{size} × {size}", times[size], unit)
    print(f"  ten times the points take {times[632] / times[200]:.1f} times as long")


def elements(race, unit):
    print("\nLeading curves of a row of alternating sources and sinks, in one window")
    times = {}
    for count in (3, 30):
        rows = (
            f"{1.5 * (j - count // 2)},{0.2 * (j % 3)},1,{0.4 * (-1) ** j}" for j in range(count)
        )
        query = f"geometry=sources&sources={';'.join(rows)}&extent=30&families=leading"
        times[count] = best(partial(stokesweb.solve, query), 2)
        report(f"{count} elements", times[count], unit)
    print(f"  time grows like the power {np.log10(times[30] / times[3]):.2f} of the count")


def child(code, **environment):
    """Wall time and peak memory in MB of a fresh interpreter."""
    peak = "print(next(line for line in open('/proc/self/status') if 'VmHWM' in line).split()[1])"
    before = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-c", f"{code}\n{peak}"],
        env=os.environ | environment,
        capture_output=True,
        check=True,
    )
    return time.perf_counter() - before, int(done.stdout.split()[-1]) / 1024


def memory(race, unit):
    print("\nPeak memory of a process that solves and writes JSON")
    for query in ("families=all", "view=singulant"):
        _, peak = child(f"import stokesweb; stokesweb.solve('{query}').to_json()")
        print(f"  {query:38} {peak:8.0f} MB")


def starts(race, unit):
    print("\nA fresh process")
    solve = "import stokesweb; stokesweb.solve('families=leading')"
    with tempfile.TemporaryDirectory() as empty:
        for name in ("first ever solve, compiling", "later first solves"):
            print(f"  {name:38} {child(solve, NUMBA_CACHE_DIR=empty)[0]:8.2f} s")
    code = "from stokesweb.cli import commands; commands(['--help'], standalone_mode=False)"
    print(f"  {'--help':38} {child(code)[0]:8.2f} s")


def main():
    parts = {part.__name__: part for part in (rays, solves, maps, elements, memory, starts)}
    if unknown := set(sys.argv[1:]) - set(parts):
        sys.exit(f"Unknown: {', '.join(unknown)}. The parts are {', '.join(parts)}.")
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    race = Race()
    unit = race.scipy()[0]
    print(f"One SciPy ray, on the same equations, takes {unit * 1e3:.1f} ms")
    for name in sys.argv[1:] or parts:
        parts[name](race, unit)


if __name__ == "__main__":
    main()
