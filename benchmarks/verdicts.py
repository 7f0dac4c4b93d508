"""The survey behind stokesweb/solvers/curves/verdicts.py: the series' test at many strengths.

python benchmarks/verdicts.py
"""

import numpy as np

import stokesweb as sw
from stokesweb.solvers.series.bounds import LATE, NEGLIGIBLE

STRENGTHS = (1e-4, 1e-3, 0.01, 0.1, 0.4, 1.2, 3, 6, 10, 16)
RADII = (0.02, 0.1, 0.2, 0.4, 0.6, 0.8, 0.95)


def survey(geometry):
    result = sw.solve(geometry, sw.Series(terms=18))
    found, bounds = (result.tables[name].columns for name in ("estimates", "bounds"))
    agrees = [
        abs(found[name] - found[f"ray {name}"]) <= found[f"{name} error"] for name in ("x", "chi")
    ]
    print(
        f"{geometry}\n  leading: the late terms agree at y = {found['y'][np.all(agrees, axis=0)]}"
    )
    shares = np.fmin.reduce(bounds["bound"][LATE - 1 :]) / bounds["bound"][-1, 0]
    distances = np.hypot(bounds["x"][0], bounds["y"][0])
    families = np.array([result.curves[int(number) - 1].family for number in bounds["curve"][0]])
    for family in list(dict.fromkeys(families))[1:]:
        held = distances[(families == family) & (shares < NEGLIGIBLE)]
        part = f"inactive from {held.min():.2f} to {held.max():.2f}" if len(held) else "undecided"
        print(f"  {family}: least bound {np.nanmin(shares[families == family]):.0e}, {part}")


if __name__ == "__main__":
    for strength in STRENGTHS:
        survey(sw.Source(h=1, delta=-strength))
    for radius in RADII:
        survey(sw.Sphere(h=1, radius=radius))
