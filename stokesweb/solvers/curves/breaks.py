"""Warnings for a leading curve that does not run unbroken across the window."""

from stokesweb.physics.body import Body
from stokesweb.records import Curve
from stokesweb.solvers.curves.tracks import Finish


def breaks(curves: list[Curve], body: Body, element: int, was_found: bool) -> list[str]:
    """What to say of one element's leading curve, whose pieces are among ``curves``."""
    whose = f" for element {element + 1}" if len(body.elements) > 1 else ""
    if not was_found:
        return [f"No leading curve was found{whose}."]
    name = f"The leading curve{whose}"
    pieces = [c for c in curves if (c.family, c.element) == ("leading", element + 1)]
    ends = [(c, end) for c in pieces for end in (0, -1) if c.reasons[end] != Finish.EDGE.reason]
    if ends and pieces[0].z:
        return [
            f"{name} is broken at this level. Where a piece runs on behind a branch point, "
            "towards the body, it is not shown to switch a wave on."
        ]
    warnings, inner = [], set[float]()
    for curve, end in ends:
        x, y = curve.x[end], curve.y[end]
        sense = y - curve.y[-1 - end]
        if any(((other.y - y) * sense > 0).any() for other in pieces if other is not curve):
            inner.add(float(f"{y:.3g}"))
        else:
            warnings.append(
                f"{name} stops short of the window's edge, at x = {x:.4g}, |y| = {abs(y):.4g}: "
                f"it {curve.ends[end]}. The singulant view shows where Im χ = 0 beyond it."
            )
    if inner:
        warnings.append(
            f"{name} is in {len(pieces)} pieces, which end at y = "
            f"{', '.join(f'{y:g}' for y in sorted(inner))}. Their rays pass on different sides of "
            "a singularity, so χ differs between them, and the singulant view may show another "
            "side's value."
        )
    return warnings
