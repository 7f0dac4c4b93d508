"""The choices that the dissertation's 3D algorithms leave to the user."""

from typing import NamedTuple

MOST_HITS = 5000
"""More would slow the page, and show nothing new."""


class Start(NamedTuple):
    """The discrete choices in a ray's first state. Branch 1 is the plus sign, and 2 the minus."""

    branch_y: int
    branch: int
    nu: float = 0.0
    theta: float = 0.0


class Firing(NamedTuple):
    """Which rays are fired, and which of them count as hits. Lengths are in the user's units."""

    extent: float
    kinds: tuple[str, ...]
    starts: list[Start]
    re_s: tuple[float, float]
    im_s: tuple[float, float]
    nodes: int
    reach: float
    miss: float
    rho: float = 0.0
    bound: float = float("inf")
    tolerance: float | None = None
    """None for straight rays, which take no steps."""
    refinements: int = 0
    target: int = MOST_HITS
