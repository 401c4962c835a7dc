"""The surface error at t = 1 of the Lie splitting for f2 = −dn(u) and u0 = x² = r² (1 + cos 2θ)/2.

The true solution comes from its Laplace transform, and the scheme's from Fourier–Bessel series.
"""

import mpmath
from mpmath import mpf

NEGLIGIBLE_EXPONENT = 70  # a step leaves e^(−this) of the modes that are dropped


def true_surface(m):
    def transform(s):
        root = mpmath.sqrt(s)
        q = m + root * mpmath.besseli(m + 1, root) / mpmath.besseli(m, root)  # dn of I_m(√s r)/I_m(√s)
        # A particular solution of s u − Δu = r²/2 has this trace, and the normal derivative 1/s.
        trace = 1 / (2 * s) + (2 / s**2 if m == 0 else 0)
        return (mpf(1) / 2 - 1 / s + q * trace) / (s + m * m + q)

    return mpmath.invertlaplace(transform, 1)


def computed_surface(m, steps):
    """u − D0 v is Σ w_k d_k φ_k, where Σ d_k φ_k is D0 1. Each d_k φ_k has the normal derivative −2."""
    tau = mpf(1) / steps
    count = int(mpmath.sqrt(NEGLIGIBLE_EXPONENT * steps) / mpmath.pi) + 2
    rates = [mpmath.besseljzero(m, k + 1) ** 2 for k in range(count)]
    damping = [mpmath.exp(-tau * rate) for rate in rates]
    w = [-2 / rate if m == 0 else 0 for rate in rates]
    v, flux = mpf(1) / 2, 1
    for _ in range(steps):
        moved = v - tau * flux
        following = mpmath.exp(-tau * m * m) * moved
        w = [factor * (share + v - moved + tau * m * m * following) for factor, share in zip(damping, w)]
        v = following
        flux = m * v - 2 * sum(w)
    return v


def surface_error(steps):
    radial, wave = (true_surface(m) - computed_surface(m, steps) for m in (0, 2))
    return mpmath.sqrt(mpmath.pi * (2 * radial**2 + wave**2))
