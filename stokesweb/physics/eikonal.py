"""The three-dimensional eikonal equation and its rays.

    F = K (1 − T K)² + Δ⁴ = 0,      K = p² + q²,      Δ = p φ_x + q φ_y,      (p, q) = ∇χ

These functions use arithmetic alone, so they serve Python numbers, numpy arrays and the
kernel's vector types alike.
"""

from stokesweb.physics.potential import Number


def ray_direction(
    p: Number, q: Number, phi_x: Number, phi_y: Number, tension: Number | None, pace: Number
) -> tuple[Number, Number, Number]:
    """The changes in x and y, and the c in d(p, q) = −c (Hess φ)(p, q), for dχ = ``pace``.

    These are Charpit's equations with F = 0 used to cancel the powers of Δ. Near a singularity
    they are far less nonlinear than the raw ones, and need under half as many steps.
    A tension of None is zero, and spares the arithmetic.
    """
    K = p * p + q * q
    inward, along = pace / K, (pace + pace) / (p * phi_x + q * phi_y)
    if tension is not None:
        TK = tension * K
        capillary = 1.0 / (1.0 + TK)
        inward = inward * ((1.0 - 3.0 * TK) * capillary)
        along = along * ((1.0 - TK) * capillary)
    return along * phi_x - inward * p, along * phi_y - inward * q, along


def vertical_slope(p: Number, q: Number, phi_x: Number, phi_y: Number, tension: float) -> Number:
    """χ_z = Δ²/(1 − T K). The eikonal equation says that K + χ_z² = 0."""
    Delta = p * phi_x + q * phi_y
    return Delta * Delta / (1.0 - tension * (p * p + q * q))
