"""The reference of a problem without `exact`, against Laplace transforms, closed forms and mpmath."""

import unittest

import mpmath
from harness import ProgramTest
from mpmath import mpf
from test_schemes import BDF2, table

mpmath.mp.dps = 35
AT_END = '[study]\nerror_at = "end"\nhalvings = 0\n'
SCALAR = '[model]\ndomain = "matrices"\nA0 = -3\nB = -1\nD0 = 0\n'


def lie_on_the_surface(f, v, steps, rate=1):
    tau = mpf(1) / steps
    for n in range(steps):
        v = mpmath.exp(-rate * tau) * (v + tau * f(n * tau, v))
    return v


class TrueSolution(ProgramTest):
    def surface_error(self, text, tau, digits, *more):
        answer = self.json_of("rate", self.save("problem.toml", text + AT_END), "--tau", tau, "--digits",
                              str(digits),
                              *more)
        return mpf(answer["rows"][0]["errors"]["surface"])

    def assert_digits(self, value, truth, digits):
        self.assertLess(abs(value / abs(truth) - 1), mpf(10) ** (1 - digits))

    def test_a_dynamic_boundary_condition(self):
        for row in table("unforced.tsv"):
            error = self.surface_error(f'[problem]\nu0 = "{row["u0"]}"\nf2 = "-dn(u)"\n', row["tau"], 13)
            self.assert_digits(error, mpf(row["surface"]), 13)

    def test_a_nonlinear_system_to_many_digits(self):
        def f(t, v):
            return mpmath.sin(3 * t) - v**3
        truth = mpmath.odefun(lambda t, v: f(t, v) - v, 0, 2)(1) - lie_on_the_surface(f, mpf(2), 8)
        text = SCALAR + '[problem]\nu0 = "2"\nf2 = "sin(3*t) - v^3"\n'
        self.assert_digits(self.surface_error(text, "1/8", 25), truth, 25)

    def test_sources_with_jumps_roots_and_pulses(self):
        third = mpf(1) / 3
        for formula, f, points in [
            ("sign(t - 1/3)", lambda t: mpmath.sign(t - third), [0, third, 1]),
            ("sqrt(t)", mpmath.sqrt, [0, 1]),
            ("sqrt(abs(t - 1/3))", lambda t: mpmath.sqrt(abs(t - third)), [0, third, 1]),
            ("exp(-1e5*(t - 0.57)^2)", lambda t: mpmath.exp(-10**5 * (t - mpf("0.57")) ** 2),
             [0, 0.54, 0.57, 0.6, 1]),
        ]:
            with self.subTest(formula):
                truth = mpmath.quad(lambda t: mpmath.exp(t - 1) * f(t), points)
                truth -= lie_on_the_surface(lambda t, v: f(t), 0, 4)
                text = SCALAR + f'[problem]\nu0 = "0"\nf2 = "{formula}"\n'
                self.assert_digits(self.surface_error(text, "1/4", 14), truth, 14)

    def test_a_mesh_and_the_disk_with_a_constant_state(self):
        """v′ = −v² from 1 gives 1/2 at t = 1, whatever the bulk does. The hexagon's perimeter is 6."""
        truth = mpf(1) / 2 - lie_on_the_surface(lambda t, v: -v * v, mpf(1), 8, rate=0)
        problem = '[problem]\nu0 = "1"\nf1 = "u"\nf2 = "-v^2"\n'
        self.assert_digits(self.surface_error(problem, "1/8", 12), truth * mpmath.sqrt(2 * mpmath.pi), 12)
        mesh = '[model]\ndomain = "mesh"\nrings = 1\n'
        self.assert_digits(self.surface_error(mesh + problem, "1/8", 8), truth * mpmath.sqrt(6), 8)

    def test_a_solution_that_sinks_below_the_tolerance_and_returns(self):
        """v′ = −a cos(πt) v has v(1) = v(0), after it has fallen by the factor e^(−a/π)."""
        matrices = SCALAR.replace("B = -1", "B = 0")
        mesh = '[model]\ndomain = "mesh"\nrings = 1\n'
        for model, size, a, digits in [(matrices, 1, 300, 8), (matrices, 1, 200, 3), (mesh, 6, 60, 8),
                                       (mesh, 6, 100, 8)]:
            truth = 1 - lie_on_the_surface(lambda t, v: -a * mpmath.cospi(t) * v, 1, 512, rate=0)
            text = model + f'[problem]\nu0 = "1"\nf2 = "-{a}*cos(pi*t)*v"\n'
            self.assert_digits(self.surface_error(text, "1/512", digits), truth * mpmath.sqrt(size), digits)

    def test_a_deviation_that_rounding_would_take_away(self):
        """v − 1 falls to e^(−64) and returns, so v(1) = 2."""
        text = SCALAR.replace("B = -1", "B = 0") + '[problem]\nu0 = "2"\nf2 = "-200*sin(2*pi*t)*(v - 1)"\n'
        with mpmath.workdps(100):
            truth = 2 - lie_on_the_surface(lambda t, v: -200 * mpmath.sinpi(2 * t) * (v - 1), 2, 256, rate=0)
        self.assert_digits(self.surface_error(text, "1/256", 4), truth, 4)

    def test_a_start_next_to_an_unstable_equilibrium(self):
        text = SCALAR.replace("B = -1", "B = 0") + '[problem]\nu0 = "1 + 1e-43"\nf2 = "100*(v - 1)*(2 - v)"\n'
        answer = self.json_of("solve", self.save("seed.toml", text), "--tau", "1/1024", "--time", "1",
                              "--digits", "10")
        with mpmath.workdps(100):
            truth = lie_on_the_surface(lambda t, v: 100 * (v - 1) * (2 - v), 1 + mpf("1e-43"), 1024, rate=0)
        self.assert_digits(mpf(answer["times"][0]["norms"]["surface"]), truth, 10)

    def test_it_starts_a_multistep_scheme(self):
        def true(t):  # of v′ = −v − v², from 1
            return 1 / (2 * mpmath.exp(t) - 1)
        h, states = mpf(1) / 6, [true(0), true(mpf(1) / 4)]
        for _ in range(3):
            known = (4 * states[-1] - states[-2]) / 3
            states.append((mpmath.sqrt((1 + h) ** 2 + 4 * h * known) - 1 - h) / (2 * h))
        scheme = self.save("bdf2.toml", f'start = "exact"\nstep = {BDF2}\n')
        error = self.surface_error(SCALAR + '[problem]\nu0 = "1"\nf2 = "-v^2"\n', "1/4", 20, "--scheme",
                                   scheme)
        self.assert_digits(error, true(1) - states[-1], 20)

    def test_a_solution_that_ends_is_named_with_its_time(self):
        """v′ = v² − v from 4 ends at t = log(4/3)."""
        done = self.windermere("rate",
                               self.save("ends.toml", SCALAR + '[problem]\nu0 = "4"\nf2 = "v^2"\n' + AT_END),
                               "--digits", "6", status=2)
        self.assertIn(f"blows up: by t = {mpmath.nstr(mpmath.log(mpf(4) / 3), 6)}", done.stderr)


if __name__ == "__main__":
    unittest.main()
