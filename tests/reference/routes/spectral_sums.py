"""Functions of A0 on D0 cos(m theta), as sums over the zeros of J_m.

The first thousand terms are added one by one, and the rest by Euler and Maclaurin's formula along
McMahon's zeros.
"""

import re
from functools import cache

import mpmath
from mpmath import mpf

HEAD = 1000
DIGITS = 45


def mcmahon(m, k):
    mu, a = 4 * m * m, 8 * (k + mpf(m) / 2 - 0.25) * mpmath.pi
    return a / 8 - (mu - 1) * (
        1 / a
        + 4 * (7 * mu - 31) / (3 * a**3)
        + 32 * (83 * mu**2 - 982 * mu + 3779) / (15 * a**5)
        + 64 * (6949 * mu**3 - 153855 * mu**2 + 1585743 * mu - 6277237) / (105 * a**7)
    )


@cache
def eigenvalues(m):
    def zero(k):
        x = mpmath.besseljzero(m, k) if k < 20 else mcmahon(m, k)
        for _ in range(2 if k < 100 else 1):
            value = mpmath.besselj(m, x)
            x -= value / (m / x * value - mpmath.besselj(m + 1, x))
        return x

    return [zero(k) ** 2 for k in range(1, HEAD)]


def total(m, h):
    """The sum of h over the eigenvalues of the mode m."""

    def term(k):
        return h(mcmahon(m, k) ** 2)

    rest = mpmath.quad(
        lambda x: term(HEAD * mpmath.exp(x)) * HEAD * mpmath.exp(x),
        [0, 1, 2, 4, 8, 16, 32, 64, 128, 256, 512],
        method="gauss-legendre",
        maxdegree=5,
    )
    slopes = list(mpmath.diffs(term, HEAD, 11))
    rest += slopes[0] / 2 - sum(
        mpmath.bernoulli(n) / mpmath.factorial(n) * slopes[n - 1] for n in range(2, 13, 2)
    )
    return mpmath.fsum(map(h, eigenvalues(m))) + rest


def phi(k, z):
    return (mpmath.exp(z) - sum(z**n / mpmath.factorial(n) for n in range(k))) / z**k


def symbol(text):
    """A function of A0 in the language, as a function of the eigenvalue of -A0."""
    code = compile(re.sub(r"(?<![\w.])(\d+(\.\d+)?)", r"mpf('\1')", text).replace("^", "**"), text, "eval")

    def value(lam):
        with mpmath.extradps(30):
            return eval(
                code,
                {
                    **vars(mpmath),
                    "I": 1,
                    "A0": -lam,
                    "i": 1j,
                    "T0": lambda t: mpmath.exp(-t * lam),
                    "phi1": lambda z: phi(1, z),
                    "phi2": lambda z: phi(2, z),
                    "phi": lambda k, z: phi(int(k), z),
                },
            )

    return value


def product(m, h):
    """The inner product of h(-A0) D0 y with D0 y, for y = cos(m theta)."""
    return (2 if m == 0 else 1) * mpmath.pi * total(m, lambda lam: 2 * h(lam) / lam)


def norm_of_image(text, m):
    f = symbol(text)
    return mpmath.sqrt(product(m, lambda lam: abs(f(lam)) ** 2))


def operator_norm(text, below):
    """For a function that peaks below this eigenvalue. Doubles pick the eigenvalue that wins."""
    from scipy.special import jn_zeros

    f, top = symbol(text), below**0.5
    m, k = max(
        (
            (m, k + 1, x)
            for m in range(int(top))
            for k, x in enumerate(jn_zeros(m, int(top / 3) + 1))
            if x < top
        ),
        key=lambda zero: abs(f(mpf(zero[2]) ** 2)),
    )[:2]
    return abs(f(mpmath.besseljzero(m, k) ** 2))


def value_of(expression):
    """Of a row of calculus.tsv."""
    with mpmath.workdps(DIGITS):
        mode = re.search(r"cos\((\d+)\*theta", expression)
        if not mode:
            return operator_norm(expression.removeprefix("norm(")[:-1], 2000)
        m = int(mode[1])
        text = expression.replace(f"D0*surface(cos({m}*theta))", "x")
        circle = mpmath.sqrt((2 if m == 0 else 1) * mpmath.pi)
        if text == "norm(adjoint(D0)*x)":
            return product(m, lambda lam: 1) / circle
        if found := re.fullmatch(r"norm\(dn\((.*)\*x\)\)", text):
            f = symbol(found[1])  # it tends to 1, and each term of the rest has the slope -2
            return abs(m - 2 * total(m, lambda lam: f(lam) - 1)) * circle
        if found := re.fullmatch(r"inner\((.*)\*x, x\)", text):
            return product(m, symbol(found[1]))
        if found := re.fullmatch(r"integrate\(s, 0, (.*), gradient_norm\(T0\(s\)\*x\)\^2\)", text):
            return product(m, symbol(f"(I - T0(2*{found[1]}))/2"))
        return norm_of_image(re.fullmatch(r"norm\((.*)\*x\)", text)[1], m)
