"""A bound, from the series, on the wave that each curve could switch on. Lengths are in depths.

A curve that switches a wave on adds B Γ(n + γ)/χ^(n+γ) to the late terms, so |ηₙ| χ^(n+γ)/Γ(n + γ)
on it tends to 2|B| or more. Where its χ is less than that of every active wave, this falls
geometrically unless the curve is active itself.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.special import gammaln

from stokesweb.numerics.arrays import Complexes, Reals
from stokesweb.physics.body import Body
from stokesweb.records import Curve, Table
from stokesweb.solvers.curves.landing import Landing
from stokesweb.solvers.curves.output import DRAWING
from stokesweb.solvers.curves.verdicts import ruled_out
from stokesweb.solvers.rays.layout import SLOPE
from stokesweb.solvers.series.expansion import Box

NEGLIGIBLE = 1e-6
"""A bound below this share of the leading curve's B shows that a curve switches nothing on."""
LATE = 8
"""The first n whose term has its late form."""

_REACH = 3.0  # in x and y: a depth inside the periodic box
_POINTS = 16  # on each curve
_RESOLVED = 0.75  # of the top wavenumber, within which a term keeps its whole peak


@dataclass
class Bounds:
    """Points on the curves, and the bound that each term gives there."""

    gamma: float
    curve: np.ndarray
    """Of each point, counting from 0."""
    x: Reals
    y: Reals
    chi: Reals
    slope: Reals
    """|∂χ/∂x| and |∂χ/∂y|, in rows."""
    rows: list[Reals] = field(default_factory=list)

    @classmethod
    def on(cls, curves: Sequence[Curve], body: Body) -> "Bounds":
        """For the curves of a lone element, with the point nearest to the axis first on each."""
        order, points = body.elements[0].order, [np.zeros((0, 6))]
        for number, curve in enumerate(curves):
            place = np.column_stack([curve.x, curve.y]) / body.scale
            rows = np.flatnonzero((abs(place).max(axis=1) <= _REACH) & (curve.y >= 0))
            if len(rows) and curve.alpha is not None:
                rows = rows[np.argsort(np.hypot(*place[rows].T))]
                rows = rows[np.unique(np.linspace(0, len(rows) - 1, _POINTS).astype(int))]
                chi = curve.chi[rows] / body.scale
                sheets = np.exp(1j * curve.columns["arg_R"][rows, None])
                rays = Landing(body).rays(
                    curve.alpha[rows], sheets, np.log(chi)[:, None], DRAWING, False
                )
                slope = abs(rays.state[:, -1, SLOPE])
                points.append(np.column_stack([0 * chi + number, place[rows], chi, slope]))
        numbers, x, y, chi, *slopes = np.concatenate(points).T
        gamma = 2 - 6 / order if not body.is_linear else 0.5
        return cls(gamma, numbers.astype(int), x, y, chi, np.column_stack(slopes))

    def add(self, box: Box, spectrum: Complexes) -> None:
        """Take the next term. It says nothing where the box could not hold the curve's own."""
        n = len(self.rows) + 1 + self.gamma
        size = abs(np.diagonal(box.signal(spectrum, self.x, self.y)))
        wavenumbers = n * self.slope / self.chi[:, None]
        resolved = (wavenumbers <= _RESOLVED * np.array([box.kx.max(), box.ky.max()])).all(axis=1)
        self.rows.append(
            np.where(resolved, size * np.exp(n * np.log(self.chi) - gammaln(n)) / 2, np.nan)
        )

    def table(self, scale: float) -> Table:
        """A row for each term, and a column for each point."""
        bound = np.array(self.rows)
        n, curve = np.meshgrid(np.arange(1.0, len(bound) + 1), self.curve + 1.0, indexing="ij")
        lengths = {"x": self.x, "y": self.y, "chi": self.chi}
        places = {name: scale * values + 0 * n for name, values in lengths.items()}
        return Table(columns={"n": n, "curve": curve, **places, "bound": bound})

    def judged(self, curves: Sequence[Curve], body: Body) -> tuple[Curve, ...]:
        """The curves, with the verdict of this series on each family that it rules out."""
        families = np.array([curve.family for curve in curves])[self.curve]
        if families[0] != "leading" or len(self.rows) < LATE:
            return tuple(curves)
        shares = np.fmin.reduce(self.rows[LATE - 1 :]) / self.rows[-1][0]
        distances, found = np.hypot(self.x, self.y), []
        for curve in curves:
            if (held := (families == curve.family) & (shares < NEGLIGIBLE)).any():
                part = float(distances[held].min()), float(distances[held].max())
                least, most = shares[held].min(), shares[held].max()
                evidence = f"this series bounds its wave by {least:.0e} to {most:.0e}"
                curve = ruled_out(curve, body, part, evidence)
            found.append(curve)
        return tuple(found)
