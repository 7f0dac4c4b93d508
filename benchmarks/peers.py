"""Other integrators on the kernel's own equations, in its own variables."""

import numpy as np
from scipy.integrate import solve_ivp

from stokesweb.physics.eikonal import ray_direction
from stokesweb.physics.potential import element_flow


def rates(u, state, m):
    """d(x, y, P, Q, R)/du of a source at depth 1, where u = χ^(1/8) and (p, q) = u⁶ (P, Q)."""
    x, y, P, Q, R = state
    W = 1 / R
    phi_x, phi_y, bend_x, bend_y = element_flow(x, y, W, P, Q, m, 0.0)
    dx, dy, along = ray_direction(P, Q, phi_x + 1.0, phi_y, None, 8.0 * u)
    decay = -6.0 / u
    return dx, dy, P * decay - along * bend_x, Q * decay - along * bend_y, (x * dx + y * dy) * W


def raw_rates(log_chi, state, m):
    """Charpit's equations as they are first derived, in log χ."""
    x, y, p, q, R = state
    phi_x, phi_y, bend_x, bend_y = element_flow(x, y, 1 / R, p, q, m, 0.0)
    Delta = p * (phi_x + 1) + q * phi_y
    per_chi = np.exp(log_chi).item() / (2 * (p * p + q * q) + 4 * Delta**4)
    along = 4 * Delta**3 * per_chi
    dx, dy = 2 * p * per_chi + along * (phi_x + 1), 2 * q * per_chi + along * phi_y
    return dx, dy, -along * bend_x, -along * bend_y, (x * dx + y * dy) / R


def _scaled(first, start):
    return first / start[:, None] ** np.array([0, 0, 6, 6, 0])


def scipy_rays(first, start, end, m, tolerance, raw=False):
    """The final (x, y) of each ray, from states ``first`` at u = ``start``."""
    function, states = (raw_rates, first) if raw else (rates, _scaled(first, start))
    spans = np.column_stack([start, np.full(len(start), end)])
    ends = []
    for state, span in zip(states, 8 * np.log(spans) if raw else spans, strict=True):
        sizes = abs(state)
        floor = tolerance * np.array([1, 1, *[sizes[2:4].sum()] * 2, sizes[4]])
        path = solve_ivp(
            lambda t, values: function(float(t), values.tolist(), m),
            span,
            state,
            "DOP853",
            rtol=tolerance,
            atol=floor,
        )
        ends.append(path.y[:2, -1])
    return np.array(ends)


class _Split:
    """A complex heyoka expression, as its real and imaginary parts."""

    def __init__(self, re, im):
        self.re, self.im = re, im

    def __add__(self, other):
        if isinstance(other, _Split):
            return _Split(self.re + other.re, self.im + other.im)
        return _Split(self.re + other, self.im)

    def __sub__(self, other):
        return _Split(self.re - other.re, self.im - other.im)

    def __mul__(self, other):
        if not isinstance(other, _Split):
            return _Split(self.re * other, self.im * other)
        if other is self:
            return _Split(self.re**2 - self.im**2, 2 * (self.re * self.im))
        return _Split(
            self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re
        )

    __rmul__ = __mul__

    def __rtruediv__(self, number):
        factor = (1.0 * number) / (self.re**2 + self.im**2)
        return _Split(self.re * factor, -self.im * factor)


def heyoka_integrator(m, tolerance, batch):
    """A function like `scipy_rays`, with its compiling already done."""
    import heyoka

    parts = heyoka.make_vars(*(f"v{index}" for index in range(10)))
    state = [_Split(*parts[index : index + 2]) for index in range(0, 10, 2)]
    sides = [side for rate in rates(heyoka.time, state, m) for side in (rate.re, rate.im)]
    system = list(zip(parts, sides, strict=True))
    solver = heyoka.taylor_adaptive_batch(
        system, np.ones((10, batch)), tol=tolerance, fast_math=True
    )

    def rays(first, start, end):
        states, ends = _scaled(first, start).view(float), []
        for at in range(0, len(start), batch):
            solver.state[:] = states[at : at + batch].T
            solver.set_time(start[at : at + batch])
            solver.propagate_until(end)
            ends.append(solver.state[:4].T.copy())
        return np.vstack(ends).view(complex)

    return rays
