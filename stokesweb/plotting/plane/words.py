"""The tables and sentences that go with a two-dimensional result."""

from stokesweb.plotting.plane import parts
from stokesweb.plotting.plane.parts import Scene
from stokesweb.plotting.report import Findings, least
from stokesweb.plotting.style import signed
from stokesweb.records import Curve, Solution

_MAX_ROWS = 12
_SIGNS = {1: "χ₊", -1: "χ₋"}
_ENDINGS = {
    "surface": "meets the surface",
    "other_sheet": "reaches the real axis on another sheet",
    "bottom": "meets the bottom",
    "origin": "returns to where it started",
    "site": "runs into a singular point",
    "edge": "leaves the window",
    "bound": "passes the bound on |p|",
    "stall": "stalls",
    "limit": "is still winding at the step limit",
}


def headline(scene: Scene, result: Solution) -> str:
    if not scene.flow.has_surface:
        return "Ai(x) gains a second exponential across arg x = ±2π/3."
    if first := next((each for each in result.crossings if each.family != "turning"), None):
        equals = least(each for each in result.crossings if each.family == first.family)
        which = "The dominant Stokes line" if result.crossings[1:] else "The Stokes line"
        if scene.is_marched:
            which = f"From ρ = {scene.view.rho:g}, the middle ray"
        elif len(equals) > 1:
            which = f"One of {len(equals)} equally strong Stokes lines"
        return (
            f"{which} meets the surface at {scene.flow.variable} = "
            f"{signed(first.at)}, where χ = {first.chi:#.7g}."
        )
    if "lines" not in result.quantities:  # they are counted only at the end
        return "Looking for Stokes lines…"
    if not result.curves:
        return "No Stokes line starts in this window."
    return "No line that starts a wave meets the surface in this window."


def meaning(scene: Scene, result: Solution) -> str:
    if not scene.flow.has_surface:
        return (
            "Far from the origin, Ai is made of the exponentials exp(±⅔ x^(3/2)). On a Stokes line "
            "one is as small as it can be beside the other, and there it can appear unseen. On an "
            "anti-Stokes line they are equal in size. The same switching starts the waves behind "
            "a body in a slow stream."
        )
    text = (
        "At low Froude number the waves have size exp(−χ/ε), smaller than any power of ε. They "
        "switch on where a Stokes line from a singularity meets the surface, and the line with "
        "the smallest χ gives the largest wave."
    )
    if scene.flow.tension:
        text += (
            " With surface tension there are two roots: long gravity waves, which trail "
            "downstream, and short capillary waves, which run upstream. They merge at turning "
            "points, whose lines carry the difference of the two singulants."
        )
    if distances := [hit.distance for hit in result.hits if hit.distance is not None]:
        text += (
            f" Of {len(result.curves)} rays, {len(result.hits)} land, the furthest "
            f"{signed(max(distances), '.1e')} from a converged crossing. "
            "That gap shrinks with ρ."
        )
    return text


def _crossings(scene: Scene, result: Solution) -> Findings:
    mapped = result.tables.get("crossings")
    header = ("Wave", scene.flow.variable, *(("x",) if mapped else ()), "χ", "Residual")
    rows = tuple(
        (
            crossing.family.capitalize(),
            signed(crossing.at, "#.10g" if abs(crossing.at) > 1e-9 else ".9f"),
            *((signed(mapped.columns["channel_x"][index]),) if mapped else ()),
            f"{crossing.chi:#.10g}",
            signed(crossing.residual, ".0e"),
        )
        for index, crossing in enumerate(result.crossings)
    )
    colours = tuple(parts.colour(crossing.family) for crossing in result.crossings)
    return Findings("Crossings of the surface", header, rows, colours)


def _lines(result: Solution) -> Findings:
    starts, shown = result.tables["starts"].columns, result.curves[:_MAX_ROWS]
    rows = tuple(
        (
            f"{parts.name(curve)} ({_SIGNS[int(sign)]})",
            curve.ends[0].removeprefix("starts from the "),
            parts.angle_text(angle),
            curve.ends[1],
            curve.standing,
        )
        for curve, angle, sign in zip(shown, starts["angle"], starts["sign"], strict=False)
    )
    title = f"The first {_MAX_ROWS} of {len(result.curves)} lines"
    return Findings(
        title if result.curves[_MAX_ROWS:] else "Lines",
        ("Line", "From", "Angle", "End", "Standing"),
        rows,
        tuple(parts.colour(curve.family) for curve in shown),
    )


def _ending(curve: Curve) -> str:
    """Why a ray stops, without the place. Older files have only the sentence."""
    return _ENDINGS[curve.reasons[1]] if curve.reasons else curve.ends[1]


def _rays(result: Solution) -> Findings:
    """How many rays of each branch end in each way."""
    counts: dict[tuple[str, str, str], int] = {}
    for curve in result.curves:
        key = (curve.family, parts.name(curve), _ending(curve))
        counts[key] = counts.get(key, 0) + 1
    rows = tuple((name, end, str(count)) for (_, name, end), count in counts.items())
    colours = tuple(parts.colour(family) for family, _, _ in counts)
    return Findings("Rays", ("Ray", "End", "Number"), rows, colours)


def findings(scene: Scene, result: Solution) -> tuple[Findings, ...]:
    lines = _lines(result) if not scene.is_marched else _rays(result)
    return tuple(table for table in (_crossings(scene, result), lines) if table.rows)
