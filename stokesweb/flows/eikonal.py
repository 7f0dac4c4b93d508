"""The three-dimensional eikonal equation and its rays.

    F = K (1 − T K)² + Δ⁴ = 0,      K = p² + q²,      Δ = p φ_x + q φ_y,      (p, q) = ∇χ

These functions use arithmetic alone, so they serve Python numbers, numpy arrays and the
kernel's vector types alike.
"""

from stokesweb.potential import Number


def ray_direction(
    p: Number, q: Number, phi_x: Number, phi_y: Number, tension: float
) -> tuple[Number, Number, Number]:
    """dx/dχ, dy/dχ, and the factor c in d(p, q)/dχ = −c (Hess φ)(p, q).

    These are Charpit's equations with F = 0 used to cancel the powers of Δ. Near a singularity
    they are far less nonlinear than the raw ones, and need under half as many steps.
    """
    K = p * p + q * q
    radial, along = -1.0 / K, 2.0 / (p * phi_x + q * phi_y)
    if tension != 0.0:
        capillary = 1.0 / (1.0 + tension * K)
        radial = radial * (1.0 - (3.0 * tension) * K) * capillary
        along = along * (1.0 - tension * K) * capillary
    return radial * p + along * phi_x, radial * q + along * phi_y, along


def vertical_slope(p: Number, q: Number, phi_x: Number, phi_y: Number, tension: float) -> Number:
    """χ_z = Δ²/(1 − T K). The eikonal equation says that K + χ_z² = 0."""
    Delta = p * phi_x + q * phi_y
    return Delta * Delta / (1.0 - tension * (p * p + q * q))
