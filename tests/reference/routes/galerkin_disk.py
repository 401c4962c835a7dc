"""The paper's four problems on the unit disk, by a Galerkin method in Zernike polynomials.

Their solution is e^(−t) x² y² = e^(−t) r⁴ (1 − cos 4θ)/8, so only the modes cos 4lθ occur. On the mode m,
Z_n = r^m P_n^(0,m)(2r² − 1) are orthogonal in L², and Z_(n+1) − Z_n vanish on the boundary and have
orthogonal gradients. A state is u = w + r^m v, with w in the eigenvectors of the Galerkin matrix of A0.
"""

import mpmath
import numpy as np


class Doubles:
    number, pi = float, np.pi
    sqrt, exp, expm1, cos, eigh = np.sqrt, np.exp, np.expm1, np.cos, staticmethod(np.linalg.eigh)
    gauss = staticmethod(np.polynomial.legendre.leggauss)


class ManyDigits:
    """Arrays of mpmath's numbers, at its current precision."""

    number, pi = mpmath.mpf, mpmath.pi
    sqrt, exp, expm1, cos = (np.frompyfunc(function, 1, 1)
                             for function in [mpmath.sqrt, mpmath.exp, mpmath.expm1, mpmath.cos])

    @staticmethod
    def eigh(matrix):
        values, vectors = mpmath.eigsy(mpmath.matrix(matrix.tolist()))
        return np.array(list(values)), np.array(vectors.tolist())

    @staticmethod
    def gauss(count):
        return [np.array(list(part)) for part in mpmath.mp.gauss_quadrature(count, "legendre")]


def jacobi_table(m, count, x):
    """P_n^(0,m)(x) for n < count, by rows."""
    rows = [x * 0 + 1, ((m + 2) * x - m) / 2]
    for n in range(2, count):
        c = 2 * n + m
        linear = (x * (c * (c - 2)) - m * m) * (c - 1)
        lagged = 2 * (n - 1) * (n + m - 1) * c
        rows.append((linear * rows[-1] - lagged * rows[-2]) / (2 * n * (n + m) * (c - 2)))
    return np.array(rows)


class Disk:
    """Arrays have the mode as their first index, and then the eigenvector or the radial node."""

    def __init__(self, numbers, modes, degree):
        self.numbers = numbers
        # Gauss' rule in r² and the midpoint rule in θ. The radial one is exact for products of two functions.
        x, weights = numbers.gauss(degree + 2 * modes + 1)
        self.r2, self.weights = (x + 1) / 2, weights / 4
        self.m = np.array([numbers.number(4 * index) for index in range(modes)])
        count = 2 * modes
        self.angles = np.array([numbers.pi * (2 * i + 1) / (8 * count) for i in range(count)])
        self.waves = numbers.cos(np.outer(self.m, self.angles))
        self.mass = np.array([numbers.pi * (2 if m == 0 else 1) for m in self.m])
        self.analysis = self.waves * (2 * numbers.pi / count) / self.mass[:, None]
        self.harmonics = np.array([self.r2 ** (2 * index) for index in range(modes)])
        parts = zip(*(self.eigenpairs(4 * index, degree, x) for index in range(modes)))
        self.rates, self.shapes, self.slopes = (np.array(part) for part in parts)
        self.lift = self.project(self.harmonics)

    def eigenpairs(self, m, degree, x):
        """The eigenvalues of −A0, and its eigenvectors at the nodes and by their slopes at r = 1."""
        numbers = self.numbers
        squares = np.array([numbers.number(1) / (2 * (2 * n + m + 1)) for n in range(degree + 1)])
        energies = np.array([numbers.number(2 * (2 * n + m + 2)) for n in range(degree)])  # and slopes
        scale = 1 / numbers.sqrt(energies)
        mass = np.diag(squares[:-1] + squares[1:]) - np.diag(squares[1:-1], 1) - np.diag(squares[1:-1], -1)
        inverse_rates, vectors = numbers.eigh(mass * np.outer(scale, scale))
        vectors = (vectors * np.outer(scale, 1 / numbers.sqrt(inverse_rates))).T
        zernike = jacobi_table(m, degree + 1, x) * self.r2 ** (m // 2)
        return 1 / inverse_rates, vectors @ (zernike[1:] - zernike[:-1]), vectors @ energies

    def project(self, profiles):
        return np.array([shapes @ (profile * self.weights) for shapes, profile in zip(self.shapes, profiles)])

    def on_grid(self, w, v):
        profiles = np.array([row @ shapes for row, shapes in zip(w, self.shapes)])
        return self.waves.T @ (profiles + self.harmonics * v[:, None])

    def normal_derivative(self, w, v):
        return (w * self.slopes).sum(axis=1) + self.m * v

    def norms(self, w, v):
        """Of u and of v in L², and of the gradient of u."""
        bulk = (w * w).sum(axis=1) + 2 * v * (w * self.lift).sum(axis=1) + v * v / (2 * self.m + 2)
        gradient = (self.rates * w * w).sum(axis=1) + self.m * v * v
        return [self.numbers.sqrt(self.mass @ squares) for squares in (bulk, v * v, gradient)]


def largest_errors(disk, problem, scheme, steps):
    """Over the steps up to t = 1, by the names of the tables' columns."""
    numbers = disk.numbers
    mixing, dynamic = problem.endswith("mixing"), problem.startswith("dynamic")

    def nonlinearity(w, v):
        trace = disk.waves.T @ v
        f1 = disk.project(disk.analysis @ disk.on_grid(w, v) ** 2) if mixing else 0 * w
        f2 = disk.analysis @ (trace**2 if mixing else trace - trace**3)
        return f1, f2 - disk.normal_derivative(w, v) if dynamic else f2

    # The solution at t = 0, and its linear sources U′ − ΔU and V′ − B V.
    radial = np.array([index == 0 for index in range(len(disk.m))]).astype(int)
    v0 = 0 * disk.m
    v0[:2] = numbers.number(1) / 8, numbers.number(-1) / 8
    w0 = disk.project(np.outer(radial, (disk.r2**2 - 1) / 8))
    source1 = -w0 - disk.lift * v0[:, None] - disk.project(np.outer(radial, 2 * disk.r2))
    source2 = (disk.m**2 - 1) * v0

    tau = numbers.number(1) / steps
    mu = disk.m**2
    T0, S = numbers.exp(-disk.rates * tau), numbers.exp(-mu * tau)
    integral_of_T0 = -numbers.expm1(-disk.rates * tau) / disk.rates
    integral_of_S = np.array([tau if rate == 0 else -numbers.expm1(-rate * tau) / rate for rate in mu])

    w, v, errors = w0, v0, []
    for n in range(steps):
        size = numbers.exp(-tau * n)
        (f1, f2), (g1, g2) = nonlinearity(w, v), nonlinearity(w0 * size, v0 * size)
        f1, f2 = f1 - g1 + source1 * size, f2 - g2 + source2 * size
        if scheme == "lie":
            following = S * (v + f2 * tau)
            w = T0 * (w + (f1 - disk.lift * (f2 - mu * following)[:, None]) * tau)
        else:
            following = S * v + integral_of_S * f2
            w = T0 * w + integral_of_T0 * (f1 - disk.lift * (following - v)[:, None] / tau)
        v = following
        size = numbers.exp(-tau * (n + 1))
        errors.append(disk.norms(w - w0 * size, v - v0 * size))
    return dict(zip(["bulk", "surface", "bulk_gradient"], map(max, zip(*errors))))
