"""Five schemes on the problems of galerkin_disk.py, each written out in double.

A bulk vector is (w, b): the part w in the eigenvectors of A0, and the boundary values b of its harmonic part.
A surface vector may be another than b.
"""

import numpy as np

MOST_ITERATIONS = 200


def phi1(z):
    return np.expm1(z) / np.where(z == 0, 1, z) + (z == 0)


def phi2(z):
    series = 1 / 2 + z / 6 + z**2 / 24 + z**3 / 120 + z**4 / 720
    return np.where(abs(z) < 1e-2, series, (phi1(z) - 1) / np.where(z == 0, 1, z))


class Problem:
    def __init__(self, disk, name, tau):
        self.disk, self.tau = disk, tau
        self.mixing, self.dynamic = name.endswith("mixing"), name.startswith("dynamic")
        self.A, self.B = -disk.rates, -disk.m**2
        radial = (disk.m == 0).astype(int)
        self.v0 = np.pad([1 / 8, -1 / 8], (0, len(disk.m) - 2))
        self.w0 = disk.project(np.outer(radial, (disk.r2**2 - 1) / 8))
        self.sources = (-self.w0 - self.D0(self.v0) - disk.project(np.outer(radial, 2 * disk.r2)),
                        -(self.B + 1) * self.v0)

    def D0(self, v):
        return self.disk.lift * v[:, None]

    def reaction(self, w, b, v):
        disk = self.disk
        trace, surface = disk.waves.T @ b, disk.waves.T @ v
        f1 = disk.project(disk.analysis @ disk.on_grid(w, b) ** 2) if self.mixing else 0 * w
        f2 = disk.analysis @ (surface * trace if self.mixing else surface - surface**3)
        return f1, f2 - disk.normal_derivative(w, b) if self.dynamic else f2

    def F(self, t, w, b, v):
        size = np.exp(-t)
        exact = self.reaction(size * self.w0, size * self.v0, size * self.v0)
        return [f - g + size * source for f, g, source in zip(self.reaction(w, b, v), exact, self.sources)]

    # Each scheme takes the time and the states (w, b, v), the newest last, to the next state.

    def lie_implicit(self, t, states):
        (w, b, v), tau = states[-1], self.tau
        f1, f2 = self.F(t, w, b, v)
        new = (v + tau * f2) / (1 - tau * self.B)
        return (w + tau * f1 + self.D0(b - new)) / (1 - tau * self.A), new, new

    def implicit_euler(self, t, states):
        (w, b, v), tau = states[-1], self.tau
        guess = states[-1]
        for _ in range(MOST_ITERATIONS):
            f1, f2 = self.F(t + tau, *guess)
            new = (v + tau * f2) / (1 - tau * self.B)
            last, guess = guess, ((w + tau * f1 + self.D0(b - new)) / (1 - tau * self.A), new, new)
            if max(abs(one - other).max() for one, other in zip(last, guess)) < 1e-15:
                return guess
        raise ArithmeticError("the iteration does not converge")

    def delayed(self, t, h, start, source, boundary):
        w, b, v = start
        w = (w + h * source + self.D0(b - boundary)) / (1 - h * self.A)
        return w, boundary, (v + h * self.F(t + self.tau, w, boundary, boundary)[1]) / (1 - h * self.B)

    def delayed_euler(self, t, states):
        return self.delayed(t, self.tau, states[-1], self.F(t, *states[-1])[0], states[-1][2])

    def delayed_bdf2(self, t, states):
        if len(states) == 1:
            return self.lie_implicit(t, states)
        old, now = states[-2:]
        source = 2 * self.F(t, *now)[0] - self.F(t - self.tau, *old)[0]
        start = [(4 * new - earlier) / 3 for new, earlier in zip(now, old)]
        return self.delayed(t, 2 * self.tau / 3, start, source, 2 * now[2] - old[2])

    def corrected2(self, t, states):
        (w, _, v), tau = states[-1], self.tau
        a, b = tau * self.A, tau * self.B
        f1, f2 = self.F(t, w, v, v)
        g1, g2, bend = 0, 0, 0
        for turn in range(3):
            new = np.exp(b) * v + tau * (phi1(b) * f2 + phi2(b) * g2)
            if turn > 0:
                bend = tau * (phi2(a) - phi1(a) / 2) * self.D0(self.B * (new - v) + g2)
            inner = np.exp(a) * w + phi1(a) * (tau * f1 - self.D0(new - v)) + tau * phi2(a) * g1 - bend
            g1, g2 = (later - first for later, first in zip(self.F(t + tau, inner, new, new), (f1, f2)))
        return inner, new, new


def largest_errors(disk, name, scheme, steps):
    """Over the steps up to t = 1, by the names of the table's columns."""
    problem = Problem(disk, name, 1 / steps)
    step = getattr(problem, scheme.replace("-", "_"))
    states, errors = [(problem.w0, problem.v0, problem.v0)], []
    for n in range(steps):
        states.append(step(n / steps, states))
        size = np.exp(-(n + 1) / steps)
        w, b, v = (part - size * start for part, start in zip(states[-1], states[0]))
        bulk, _, gradient = disk.norms(w, b)
        errors.append((bulk, disk.norms(w, v)[1], gradient))
    return dict(zip(["bulk", "surface", "bulk_gradient"], map(max, zip(*errors))))
