"""Where a wake is sampled, and how its stages are gathered into one result."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from stokesweb.numerics.arrays import Reals
from stokesweb.records import Grid, Solution, Table
from stokesweb.solvers.maps.singulant import levels
from stokesweb.solvers.wake.switching import FEWEST_POINTS

_MOST_SAMPLES = 4000  # along a cut: 12 to the shortest linear wave in the usual window
_FEWEST_SAMPLES = 400
_PER_WAVELENGTH = 20


class Sampling(NamedTuple):
    """ε, the y of the cut, and the window's half-width and points along a side."""

    epsilon: float
    cut: float
    extent: float
    grid: int

    @property
    def axis(self) -> Reals:
        """Both x and y of the map."""
        return levels(self.extent, self.grid)

    def along(self, is_linear: bool, reach: float = math.inf) -> Reals:
        """x on the cut. A nonlinear flow takes the most points, since slow parts shorten waves."""
        half = min(self.extent, reach)
        count = _PER_WAVELENGTH * half / (math.pi * self.epsilon) if is_linear else math.inf
        return np.linspace(-half, half, int(np.clip(count, _FEWEST_SAMPLES, _MOST_SAMPLES)) + 1)

    def added(
        self,
        result: Solution,
        layers: dict[str, Reals],
        cut: dict[str, Reals],
        quantities: dict[str, float] | None = None,
        warnings: Iterable[str] = (),
    ) -> Solution:
        """The result with more layers on its map, and more columns along its cut."""
        layers = (result.grids["wake"].layers if "wake" in result.grids else {}) | layers
        cut = (result.tables["cut"].columns if "cut" in result.tables else {}) | cut
        return replace(
            result,
            grids={"wake": Grid(x=self.axis, y=self.axis, layers=layers)},
            tables=result.tables | {"cut": Table(columns=cut)},
            quantities=result.quantities | (quantities or {}),
            warnings=tuple(dict.fromkeys([*result.warnings, *warnings])),
        )

    def finished(self, result: Solution) -> Solution:
        """With a warning if the grid is too coarse for some of the waves."""
        layers = result.grids["wake"].layers
        drawn = ("eta", "linear", "remainder", "waves" if "waves" in layers else "pattern")
        share = max(layers[f"{name} aliased"].mean() for name in drawn if name in layers)
        warning = (
            f"With grid = {self.grid}, {max(share, 0.001):.1%} of the map has fewer than "
            f"{FEWEST_POINTS} points to a wavelength. Those waves are not drawn: raise grid or "
            "epsilon, or lower extent."
        )
        return replace(result, warnings=(*result.warnings, warning)) if share else result
