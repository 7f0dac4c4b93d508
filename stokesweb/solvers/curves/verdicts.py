"""Which curves switch a wave on, as far as the series has tested them.

The series takes seconds, so its verdicts on a range of strengths are recorded here.
`benchmarks/verdicts.py` prints these tables, and the series view tests any one flow afresh.
"""

from bisect import bisect_left

import numpy as np
from msgspec.structs import replace

from stokesweb.numerics.arrays import Flags
from stokesweb.parameters.kinds import rounded
from stokesweb.physics.body import Body
from stokesweb.records import Activity, Curve

Survey = dict[float, tuple[float, float]]
"""For each strength that was tested, the part of a curve on which the test held, in depths."""

SOURCE_LEADING: Survey = {1e-4: (0, 1), 6: (0, 1), 10: (0, 0.5), 16: (0, 0)}
SPHERE_LEADING: Survey = {0.02: (0, 1), 0.6: (0, 1), 0.8: (0, 0.5), 0.95: (0, 0.5)}
"""By |δ|/h² and by radius/h: the |y| at which the late terms give the curve's own χ."""

SOURCE_INACTIVE: dict[str, Survey] = {
    "wings": {
        1e-4: (0.6, 2.5),
        1.2: (0.6, 2.5),
        3: (0.6, 2.2),
        6: (0.6, 1.7),
        10: (0.6, 1.4),
        16: (0.6, 1),
    },
    "wedge": {
        0.01: (1.7, 2),
        0.1: (1.1, 1.8),
        0.4: (0.9, 1.5),
        1.2: (0.8, 1.3),
        3: (0.7, 0.9),
        6: (0.65, 0.75),
    },
    "spikes": {1e-4: (0.6, 2), 3: (0.6, 2), 6: (0.6, 1.8), 10: (0.6, 1.4)},
}
"""By |δ|/h²: the distances from the point above the body at which the bound is negligible."""

_OVER_THE_BODY = 1.5  # depths in x, within which the series is read
_UNTESTED = "It should switch the waves on, but the series has not tested it here."


def judged(curve: Curve, body: Body) -> Curve:
    """The curve with the verdict that applies to it. One that none covers stays undecided."""
    if curve.kind == "anti-stokes":
        return replace(curve, active=Activity.NO)
    if len(body.elements) > 1 or body.tension:
        return curve
    if body.is_linear:  # the saddles of the exact solution decide, everywhere
        is_saddle = curve.family in ("leading", "transverse", "divergent")
        active = Activity.YES if is_saddle else Activity.NO if curve.family == "wings" else None
        return replace(curve, active=active) if active else curve
    (element,), h = body.elements, body.scale
    x, y = curve.x / h - element.x, curve.y / h - element.y
    strength = rounded(np.cbrt(element.d) or 2 * np.pi * abs(element.m))
    if curve.family in ("leading", "transverse"):
        part = _part(SPHERE_LEADING if element.d else SOURCE_LEADING, strength)
        tested = (abs(y) <= (part or (0, -1))[1] + 1e-9) & (abs(x) < _OVER_THE_BODY) & (not curve.z)
        if not (part and tested.any()):
            return replace(curve, standing=_UNTESTED) if curve.family == "leading" else curve
        where = f"within {part[1] * h:.3g} of the body's axis" if part[1] else "on the body's axis"
        evidence = f"Switches the waves on: over many strengths, the series gives its χ {where}."
        return with_verdict(curve, Activity.YES, tested, evidence)
    survey = {} if element.d or curve.z else SOURCE_INACTIVE.get(curve.family, {})
    if (part := _part(survey, strength)) is None:
        return curve
    evidence = "at strengths on both sides of this one, the series bounds its wave below 1e-6"
    return ruled_out(curve, body, part, evidence)


def ruled_out(curve: Curve, body: Body, part: tuple[float, float], evidence: str) -> Curve:
    """The curve as inactive, if it has points at these distances in depths from its element."""
    near, far = (body.scale * distance for distance in part)
    centre = body.scale * body.array[0, :2]
    distances = np.hypot(curve.x - centre[0], curve.y - centre[1])
    if distances.max() < near or far < distances.min():
        return curve
    standing = (
        f"Switches nothing on: {evidence} of the leading curve's prefactor. That is tested from "
        f"{near:.2g} to {far:.2g} away from the point above the body."
    )
    return with_verdict(curve, Activity.NO, (near <= distances) & (distances <= far), standing)


def with_verdict(curve: Curve, active: Activity, tested: Flags, standing: str) -> Curve:
    columns = curve.columns | {"tested": tested.astype(float)}
    return replace(curve, active=active, standing=standing, columns=columns)


def _part(survey: Survey, strength: float) -> tuple[float, float] | None:
    """What the tested strengths on each side have in common."""
    tested = sorted(survey)
    if not tested or not tested[0] <= strength <= tested[-1]:
        return None
    above = bisect_left(tested, strength)
    parts = survey[tested[above]], survey[tested[above - (tested[above] > strength)]]
    return max(part[0] for part in parts), min(part[1] for part in parts)
