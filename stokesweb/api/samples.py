"""What `probe` gives: the waves at some points, as arrays."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from stokesweb.errors import InputError
from stokesweb.numerics.arrays import Complexes, Reals
from stokesweb.records import Probed

_MOST_POINTS = 250_000  # each is walked to by itself: some minutes' work for one element
_BLANK = complex(math.nan, math.nan)


@dataclass(frozen=True, eq=False, repr=False)
class Samples:
    """The waves at some points. Each array has the points' shape, and is NaN where it is unknown.

    For a single point they are numbers. Waves are named ``transverse`` and ``divergent``, followed
    by the element's number if there are several.
    """

    x: Reals
    y: Reals
    chi: dict[str, Complexes]
    """Each wave's singulant, for the twin whose Im χ rises downstream."""
    on: dict[str, Reals]
    """1 where a wave has been switched on, and 0 where it has not."""
    amplitude: dict[str, Complexes]
    """The A of each wave Re[A exp(−χ/ε)], for one source, sink or sphere at a given speed."""
    residual: dict[str, Reals]
    """How far from its point each wave's ray lands, in depths."""
    eta: Reals
    """The height of the surface at ``epsilon``. For a nonlinear flow it needs the view `Wake`."""
    error: Reals
    """The estimated error of ``eta``: the greatest in the rectangle that holds the points."""
    epsilon: float | None
    warnings: tuple[str, ...]

    @classmethod
    def _of(cls, probed: Probed, points: Reals) -> Self:
        probes = probed.points

        def gathered(values: list[Any], blank: complex = math.nan) -> Any:
            known = [blank if value is None else value for value in values]
            return np.array(known, type(blank)).reshape(points.shape[:-1])[()]

        waves = {row[0].name: row for row in zip(*(each.waves for each in probes), strict=True)}
        return cls(
            x=points[..., 0][()],
            y=points[..., 1][()],
            chi={name: gathered([w.chi for w in row], _BLANK) for name, row in waves.items()},
            amplitude={
                name: gathered([w.amplitude for w in row], _BLANK) for name, row in waves.items()
            },
            on={name: gathered([w.on for w in row]) for name, row in waves.items()},
            residual={name: gathered([w.residual for w in row]) for name, row in waves.items()},
            eta=gathered([each.eta for each in probes]),
            error=gathered([each.error for each in probes]),
            epsilon=probes[0].epsilon,
            warnings=probed.warnings,
        )

    def __repr__(self) -> str:
        if np.ndim(self.x):
            where, waves = f"{' × '.join(map(str, self.x.shape))} points", ", ".join(self.chi)
        else:
            where = f"x = {self.x:g}, y = {self.y:g}"
            waves = ", ".join(f"{name} {chi:.7g}" for name, chi in self.chi.items())
        eta = "" if np.ndim(self.x) or np.isnan(self.eta) else f"; η = {self.eta:.7g}"
        notes = f"; warnings: {len(self.warnings)}" if self.warnings else ""
        return f"<Samples at {where}{eta}; χ: {waves}{notes}>"


def points_of(x: ArrayLike, y: ArrayLike) -> Reals:
    """x and y broadcast together, along a new last axis. Raises `InputError`."""
    across, up = _reals("x", x), _reals("y", y)
    try:
        shape = np.broadcast_shapes(across.shape, up.shape)
    except ValueError:
        shapes = f"x has the shape {across.shape} and y {up.shape}, which do not broadcast."
        raise InputError({"y": f"{shapes} For a grid, give x and y[:, None]."}) from None
    if not 1 <= math.prod(shape) <= _MOST_POINTS:
        allowed = f"Allowed: 1 to {_MOST_POINTS}. For a fine map, solve Singulant or Wake."
        raise InputError({"x": f"x and y make {math.prod(shape)} points. {allowed}"})
    return np.stack(np.broadcast_arrays(across, up), axis=-1)


def _reals(name: str, values: ArrayLike) -> Reals:
    try:
        array = np.asarray(values)
        if array.dtype.kind in "iufO" and not np.ma.is_masked(values):
            return array.astype(float)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError({name: f"{name} is not a real number, or an array of them."})
