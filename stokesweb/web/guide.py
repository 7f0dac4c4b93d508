"""What a newcomer is told above the plots of each view."""

from typing import NamedTuple

from stokesweb.cases import Case
from stokesweb.geometries.airy import Airy
from stokesweb.geometries.planar import Planar
from stokesweb.parameters.fields import summary
from stokesweb.views import Drag, Fluid, Plane, Rays, Series, Singulant, Sweep, View, Wake


class Guide(NamedTuple):
    lead: str
    """One plain sentence on what is shown."""
    terms: str
    """The symbols that the headline and the plots use."""
    manual: str
    """The page of the manual, with any anchor."""


_EPSILON = "ε = U²/g measures the stream’s speed U"
_CHI = f"χ, the singulant, says how small a wave is: its size is exp(−χ/ε), where {_EPSILON}."
_ETA = f"η is the height of the surface, and {_EPSILON}."
_LINE = "Waves switch on across a Stokes line."

_VIEWS: dict[type[View], Guide] = {
    Rays: Guide(
        "A slow stream past a body makes waves only behind its Stokes line, which rays find.",
        f"{_CHI} Faint curves are not known to switch any wave on.",
        "page#reading-the-rays-view",
    ),
    Plane: Guide(
        "Waves start where a Stokes line, leaving a singularity of the flow, meets the surface.",
        _CHI,
        "two-dimensions",
    ),
    Singulant: Guide(
        "These maps show how small each wave is, and where its crests lie.",
        f"{_CHI} Im χ places its crests.",
        "method#χ-on-the-whole-surface",
    ),
    Wake: Guide(
        "This is the surface of the water at one speed, with its waves.", f"{_ETA} {_LINE}", "wake"
    ),
    Drag: Guide(
        "This is the force that it takes to make the waves, at each speed.",
        f"{_EPSILON}, Fr = √(ε/h) is the Froude number on the depth h, and ρ is the density.",
        "wake#the-drag-curve",
    ),
    Fluid: Guide(
        "Under the water the Stokes line becomes a sheet, and there are waves only behind it.",
        _CHI,
        "method#in-the-fluid",
    ),
    Series: Guide(
        "The late terms of the series in ε point to the same Stokes line, with no rays at all.",
        _CHI,
        "series",
    ),
    Sweep: Guide(
        "The crossing, where waves switch on, moves as one parameter varies.",
        _CHI,
        "sweeps#sweeping-a-parameter",
    ),
}
_ALGORITHM = Guide(
    "The dissertation’s algorithm fires complex rays, and marks each hit on the real surface.",
    f"{_LINE} {_CHI}",
    "algorithms",
)
_AIRY = Guide(
    "In the simplest example, the Airy function gains a second exponential across a Stokes line.",
    "χ, the singulant, is the difference between the two exponents.",
    "two-dimensions#geometries",
)


def guide_to(case: Case) -> Guide:
    view = case.view
    if isinstance(case.geometry, Airy):
        return _AIRY
    if isinstance(view, Rays) and view.method != "continuation":
        return _ALGORITHM
    guide = _VIEWS.get(type(view)) or Guide(summary(type(view)), _CHI, "page")
    if isinstance(view, Rays | Fluid) and case.geometry.tension:  # ripples run upstream
        guide = guide._replace(lead="Waves switch on across Stokes lines, which complex rays find.")
    if isinstance(view, Wake) and isinstance(case.geometry, Planar):
        guide = guide._replace(manual="two-dimensions#the-steps-full-surface")
    if case.geometry.domain.variable == "ξ":
        guide = guide._replace(terms=f"{guide.terms} The surface is mapped to ξ > 0.")
    return guide
