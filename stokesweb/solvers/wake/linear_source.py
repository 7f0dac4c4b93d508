"""The linearised source's asymptotic waves, beside its exact ones."""

import math

import numpy as np
from msgspec.structs import replace

from stokesweb.geometries.submerged import PointSource
from stokesweb.numerics.arrays import Reals
from stokesweb.physics import linear
from stokesweb.physics.linear_map import elevation_map
from stokesweb.physics.potential import Element
from stokesweb.records import Solution, Table
from stokesweb.solvers.wake.sampling import Sampling
from stokesweb.solvers.wake.switching import Switched, aliased, linear_waves, total, unresolved

MOST_TERMS = 60
"""That are subtracted inside the exact integral, whose cost grows with their square."""

_CLOSE_UP = 60  # half-width in units of ε: about ten wavelengths
_DEEPEST = 1e9  # how far below the series' terms on the axis the remainder is still resolved
_UNDERFLOW = -650  # log of a size near the smallest float


def add_saddles(source: PointSource, sampling: Sampling, result: Solution) -> Solution:
    epsilon, axis, cut = sampling.epsilon, sampling.axis, result.tables["cut"].columns
    pair = _waves(source, sampling, axis, axis[:, None])
    waves = total([pair], epsilon).real
    layers = {"waves": waves, "waves aliased": aliased(unresolved(pair, epsilon), waves)}
    result = sampling.added(result, layers, _compared(source, sampling, cut["x"], cut["exact"]))
    return _with_remainder(source, sampling, result)


def _waves(source: PointSource, sampling: Sampling, x: Reals, y: Reals | float) -> list[Switched]:
    return linear_waves(Element(0, 0, source.h, source.delta / math.tau), x, y, sampling.epsilon)


def _compared(source: PointSource, sampling: Sampling, x: Reals, exact: Reals) -> dict[str, Reals]:
    waves = total([_waves(source, sampling, x, sampling.cut)], sampling.epsilon).real
    return {"x": x, "exact": exact, "waves": waves, "difference": exact - waves}


def _with_remainder(source: PointSource, sampling: Sampling, result: Solution) -> Solution:
    """Add what is left when the series stops at its smallest term: the waves and nothing else."""
    h, epsilon, cut = source.h, sampling.epsilon, sampling.cut
    chi = float(linear.waves(0, cut, h)[0].real)
    terms = round(chi / epsilon)
    log_size = math.log(abs(source.delta)) - math.log(h) - terms
    if (
        terms > MOST_TERMS
        or terms * math.log(chi / h) > math.log(_DEEPEST)
        or log_size < _UNDERFLOW
    ):
        warning = (
            f"At cut = {cut:g} the waves switch on at a size of about exp({log_size:.0f}), "
            "too faint to be separated from round-off. Move the cut towards 0, or raise epsilon."
        )
        return replace(result, warnings=(*result.warnings, warning))
    x = sampling.along(True, _CLOSE_UP * epsilon)
    (exact,) = elevation_map(x, np.array([cut]), h, source.delta, epsilon, terms)
    columns = _compared(source, sampling, x, exact)
    error = float(abs(columns["difference"]).max() / abs(exact).max())
    return replace(
        result,
        tables=result.tables | {"remainder": Table(columns=columns)},
        quantities=result.quantities | {"terms removed": float(terms), "relative error": error},
    )
