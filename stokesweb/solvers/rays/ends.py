"""Why a ray ends."""

from enum import IntEnum


class End(IntEnum):
    ARRIVED = 0
    STAGNATION = 1
    ESCAPED = 2
    SINGULARITY = 3
    STALLED = 4
    STEP_LIMIT = 5

    @property
    def message(self) -> str:
        return _MESSAGES[self]


_MESSAGES = {
    End.ARRIVED: "reaches the end of its path",
    End.STAGNATION: "runs into a complex stagnation point, where ∇χ is unbounded",
    End.ESCAPED: "leaves the region searched",
    End.SINGULARITY: "runs back into a singular curve",
    End.STALLED: "meets a branch point of χ, where the step size collapses",
    End.STEP_LIMIT: "uses up its allowance of steps",
}
