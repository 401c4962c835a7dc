"""Problems with bumps, steps and late modes on any radius, and their closed forms in mpmath."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import count

from mpmath import besselj, besseljzero, cos, erf, exp, fsum, mp, mpc, mpf, pi, sin, sqrt

mp.dps = 60
NEGLIGIBLE = 130  # exp(-130) is below every digit that is drawn


@dataclass
class Case:
    words: list  # with FILE for the problem's file
    problem: str
    truths: dict  # by the path in the JSON
    most_digits: int = 35
    complete: bool = True  # every digit that is asked for must come


def real(x):
    return mpf(x.numerator) / x.denominator


def between(rng, low, high):
    return Fraction(rng.randint(round(1000 * low), round(1000 * high)), 1000)


def length(rng):
    return between(rng, 1, 9) * Fraction(10) ** rng.randint(-3, 3)


def disk(radius):
    return f"[model]\ndomain = 'disk'\nradius = '{radius}'\n"


def edge(size):
    edges = f"edges = [{{from = 1, to = 2, length = '{size}'}}]"
    return f"[model]\ndomain = 'network'\n{edges}\nB = [[0, 0], [0, 0]]\n"


def problem(t, **formulas):
    return f"[problem]\nt_max = '{t}'\n" + "".join(f"{key} = '{text}'\n" for key, text in formulas.items())


def solve(t, steps, point):
    return ["solve", "FILE", "--tau", str(t / steps), "--time", str(t), "--at", point]


def indicator(positive):
    return f"(1 + sign({positive}))/2"


def surviving(rate):
    """The modes 1, 2, ... that exp(-rate(k)) leaves."""
    for k in count(1):
        if rate(k) > NEGLIGIBLE:
            return
        yield k


class Recursion:
    """One mode of the scheme, z <- exp(-rate tau) (z + tau (growth z + source)), where v is 0 or z is v."""

    def __init__(self, rng, t):
        self.t, self.steps = t, rng.randint(1, 4)
        self.tau = real(t) / self.steps
        self.growth = rng.choice([0, between(rng, 0.1, 1)]) / t
        self.source = rng.choice([0, between(rng, 0.1, 1)]) / t

    def reaction(self, unknown, shape):
        return f"{self.growth}*{unknown} + {self.source}*{shape}"

    def factor(self, rate):
        z = 1
        for _ in range(self.steps):
            z = exp(-rate * self.tau) * (z + self.tau * (real(self.growth) * z + real(self.source)))
        return z


def arc_on_the_circle(rng):
    radius, centre, half = length(rng), between(rng, -1.5, 1.5), between(rng, 0.001, 1.5)
    scheme = Recursion(rng, radius**2 * between(rng, 0.3, 1))
    shape, angle = indicator(f"{half} - abs(theta - ({centre}))"), centre + between(rng, -0.5, 0.5)
    R, a = real(radius), real(half)
    modes = {
        m: 2 * sin(m * a) / (m * pi) * scheme.factor((m / R) ** 2)
        for m in surviving(lambda m: (m / R) ** 2 * scheme.tau)
    }
    mean = a / pi * scheme.factor(0)
    return Case(
        solve(scheme.t, scheme.steps, f"theta={angle}"),
        disk(radius) + problem(scheme.t, u0=0, v0=shape, f2=scheme.reaction("v", shape)),
        {
            "times.0.points.0.value": mean
            + fsum(c * cos(m * real(angle - centre)) for m, c in modes.items()),
            "times.0.norms.surface": sqrt(pi * R * (2 * mean**2 + fsum(c**2 for c in modes.values()))),
        },
    )


def late_mode(rng):
    radius, mode, steps = length(rng), rng.randint(6, 70), rng.randint(17, 60)
    t = radius**2 * between(rng, 1, 30) / mode**2
    begin, angle = t * (1 - between(rng, 1.2, 3) / steps), between(rng, -3, 3)
    late = rng.choice([f"max(0, t - {begin})/({t})", indicator(f"t - {begin}"), f"(t/({t}))^40"])
    R, tau, low, high = real(radius), real(t) / steps, 0, 0
    for n in range(steps):
        now = t * n / steps
        size = real(
            max(0, now - begin) / t
            if "max" in late
            else Fraction(now > begin)
            if "sign" in late
            else (now / t) ** 40
        )
        low = exp(-tau / R**2) * (low + tau)
        high = exp(-tau * (mode / R) ** 2) * (high + 100 * tau * size)
    wave = f"cos(theta) + 100*sin({mode}*theta)*{late}"
    return Case(
        solve(t, steps, f"theta={angle}"),
        disk(radius) + problem(t, u0=0, f2=wave),
        {
            "times.0.points.0.value": low * cos(real(angle)) + high * sin(mode * real(angle)),
            "times.0.norms.surface": sqrt(pi * R * (low**2 + high**2)),
        },
        most_digits=20,
    )


def step_on_an_edge(rng):
    size, left, width = length(rng), between(rng, 0.05, 0.6), between(rng, 0.001, 0.3)
    scheme = Recursion(rng, size**2 * between(rng, 0.005, 0.1))
    shape = indicator(f"{width * size / 2} - abs(x - {(left + width / 2) * size})")
    L, a, b, place = real(size), real(left), real(left + width), left + between(rng, 0, 0.1)
    modes = {
        k: 2 * (cos(k * pi * a) - cos(k * pi * b)) / (k * pi) * scheme.factor((k * pi / L) ** 2)
        for k in surviving(lambda k: (k * pi / L) ** 2 * scheme.tau)
    }
    return Case(
        solve(scheme.t, scheme.steps, f"1,{place * size}") + ["--time", "0"],
        edge(size) + problem(scheme.t, u0=shape, f1=scheme.reaction("u", shape)),
        {
            "times.0.points.0.value": fsum(c * sin(k * pi * real(place)) for k, c in modes.items()),
            "times.0.norms.bulk": sqrt(L / 2 * fsum(c**2 for c in modes.values())),
            "times.1.norms.bulk": sqrt(L * (b - a)),
        },
    )


def bump_on_an_edge(rng):
    size, centre = length(rng), between(rng, 0.2, 0.8)
    width = size * between(rng, 1, 9) / 10 ** rng.randint(3, 6)
    t = size**2 * between(rng, 0.002, 0.05)
    L, c, spread = real(size), real(centre * size), real(width**2 + 4 * t)
    images = fsum(
        exp(-((2 * k * L) ** 2) / spread) - exp(-((2 * k * L + 2 * c) ** 2) / spread) for k in range(-9, 10)
    )
    return Case(
        solve(t, 2, f"1,{centre * size}"),
        edge(size) + problem(t, u0=f"1 + exp(-((x - {centre * size})/({width}))^2)"),
        {"times.0.points.0.value": 1 + real(width) / sqrt(spread) * images},
    )


def hot_spot(rng):
    radius, share, place = length(rng), between(rng, 0.002, 0.9), between(rng, 0, 0.5)
    scheme = Recursion(rng, radius**2 * between(rng, 0.05, 0.3))
    shape = indicator(rng.choice([f"{share * radius} - r", f"{(share * radius) ** 2} - x^2 - y^2"]))
    R, a = real(radius), real(share)
    zeros = [besseljzero(0, k) for k in surviving(lambda k: (3 * (k - 1) / R) ** 2 * scheme.tau)]
    modes = {
        j: 2 * a * besselj(1, j * a) / (j * besselj(1, j) ** 2) * scheme.factor((j / R) ** 2) for j in zeros
    }
    return Case(
        solve(scheme.t, scheme.steps, f"0,{place * radius}"),
        disk(radius) + problem(scheme.t, u0=shape, f1=scheme.reaction("u", shape)),
        {
            "times.0.points.0.value": fsum(c * besselj(0, j * real(place)) for j, c in modes.items()),
            "times.0.norms.bulk": R * sqrt(pi * fsum((c * besselj(1, j)) ** 2 for j, c in modes.items())),
        },
    )


def off_the_centre(rng):
    """A bump or a round spot, so early that it feels the boundary only by about exp(-2 * 0.6^2/0.024)."""
    radius, x, y = length(rng), between(rng, -0.2, 0.2), between(rng, 0.02, 0.2)
    t, width, sharp = (
        radius**2 * between(rng, 0.004, 0.005),
        radius * between(rng, 0.02, 0.06),
        rng.random() < 0.5,
    )
    distance = f"((x - ({x * radius}))^2 + (y - {y * radius})^2)/({width**2})"
    ratio = real(width**2 / (4 * t))
    return Case(
        solve(t, 1, f"{x * radius},{y * radius}"),
        disk(radius) + problem(t, u0=indicator(f"1 - {distance}") if sharp else f"exp(-{distance})"),
        {"times.0.points.0.value": 1 - exp(-ratio) if sharp else ratio / (1 + ratio)},
        most_digits=9,
        complete=not sharp,
    )


def forcing_in_time(rng):
    """u' = -u + f(t) from 0, against the scheme in four steps."""
    begin, omega = between(rng, 0.01, 0.9), 2 ** rng.randint(4, 9)
    rate, t0 = mpc(1, 2 * pi * omega), real(begin)
    text, f, u = rng.choice(
        [
            (indicator(f"t - {begin}"), lambda t: (t > t0) + (t == t0) / 2, 1 - exp(t0 - 1)),
            (f"cos(2*pi*{omega}*t)", lambda t: 1, ((1 - exp(-1)) / rate).real),
            (
                f"exp(-({omega}*(t - {begin}))^2)",
                lambda t: exp(-((omega * (t - t0)) ** 2)),
                sqrt(pi)
                / (2 * omega)
                * exp(t0 - 1 + mpf(1) / (4 * omega**2))
                * (erf(omega * (1 - t0) - mpf(1) / (2 * omega)) + erf(omega * t0 + mpf(1) / (2 * omega))),
            ),
        ]
    )
    scheme = fsum(f(mpf(n) / 4) * exp(mpf(n - 4) / 4) for n in range(4)) / 4
    model = "[model]\ndomain = 'matrices'\nA0 = -1\nB = -1\nD0 = 1\n[study]\nerror_at = 'end'\n"
    return Case(
        ["rate", "FILE", "--tau", "1/4", "--halvings", "0"],
        model + problem(1, u0=0, v0=0, f1=text),
        {"rows.0.errors.bulk": abs(u - scheme)},
        complete=False,
    )


def norm_of_a_formula(rng):
    radius, share, angle = length(rng), between(rng, 0.001, 0.9), between(rng, 0.001, 3)
    R, a, width, mode = real(radius), real(share), share * radius / 20, rng.randint(1, 3000)
    w = real(width)
    text, square = rng.choice(
        [
            (f"bulk(1 + exp(-(r/({width}))^2))", pi * (R**2 + 5 * w**2 / 2)),
            (
                f"bulk({indicator(f'r - {share * radius}')}*{indicator(f'{angle} - abs(theta)')})",
                real(angle) * R**2 * (1 - a**2),
            ),
            (f"bulk(max(0, 1 - r/({share * radius})))", pi * (a * R) ** 2 / 6),
            (f"surface({indicator(f'x - {share * radius}')})", 2 * R * mp.acos(a)),
            (f"surface(exp(sin({mode}*theta)))", 2 * pi * R * mp.besseli(0, 2)),
        ]
    )
    return Case(["eval", f"norm({text})", "--model", "FILE"], disk(radius), {"value": sqrt(square)})


KINDS = [
    arc_on_the_circle,
    late_mode,
    step_on_an_edge,
    bump_on_an_edge,
    hot_spot,
    off_the_centre,
    forcing_in_time,
    norm_of_a_formula,
]
