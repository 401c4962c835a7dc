"""Functions of operators, integrals, suprema and matrices, against mpmath, NumPy and closed forms."""

import csv
import itertools
import os
import random
import sys
import unittest

import mpmath
import numpy
import scipy.integrate
import scipy.linalg
import scipy.optimize
import scipy.special
from mpmath import besseli, besselj, besseljzero, exp, mpf, pi, sqrt

from harness import ROOT, ProgramTest

sys.path.append(str(ROOT / "tests" / "reference" / "routes"))
import spectral_sums  # noqa: E402
from dense_mesh import Mesh  # noqa: E402

mpmath.mp.dps = spectral_sums.DIGITS
STRESS = int(os.environ.get("WINDERMERE_STRESS", "1"))
INTERVAL = "[model]\ndomain = 'network'\nB = [[-1, 1], [0, -1]]\nedges = [{from = 1, to = 2, length = 2}]\n"
NORMS = {"l1": 1, "l2": 2, "linf": numpy.inf}


class Calculus(ProgramTest):
    def check(self, text, truth, *options, digits=30):
        """Every digit that was asked for is there, and right."""
        with self.subTest(text):
            answer = self.json_of("eval", text, "--digits", str(digits), *options)
            key = "value" if "value" in answer else "norm"
            self.assertLess(abs(mpf(answer[key]) / truth - 1), mpf(10) ** (1 - digits), answer[key])

    def refused(self, text, cause, *options):
        with self.subTest(text):
            done = self.windermere("eval", text, *options, status=2)
            self.assertEqual(done.stdout, "")
            self.assertIn(cause, done.stderr)

    def model(self, text):
        return "--model", self.save("model.toml", text)


class OnTheDisk(Calculus):
    def test_the_reference_table(self):
        with open(ROOT / "tests" / "reference" / "calculus.tsv", encoding="utf-8") as file:
            for row in csv.DictReader(file, delimiter="\t"):
                self.check(row["expression"], mpf(row["value"]))
                self.check(row["expression"], mpf(row["value"]), "--certify")

    def test_drawn_functions_against_sums_over_the_zeros(self):
        draw = random.Random(1)
        for _ in range(6 * STRESS):
            shift, a = draw.randint(1, 300), f"({draw.randint(-9, 3)}/20)"
            factors = [
                f"(-A0)^{a}",
                f"({shift}*I - A0)^{a}",
                f"(({shift} + 30*i)*I + A0)^-1*A0",
                f"phi({draw.randint(1, 4)}, A0/{shift})",
                f"(I - T0(1/{shift}))",
                "(I + sqrt(-A0))^-1",
                f"exp(-sqrt(-A0)/{draw.randint(1, 9)})",
                f"cos({shift}*A0^-1)",
                "log(-A0)*(-A0)^(-1/4)",
            ]
            text, m = "*".join(draw.sample(factors[:2], 1) + draw.sample(factors[2:], 1)), draw.choice([0, 3])
            self.check(
                f"{text}*D0*surface(cos({m}*theta))",
                spectral_sums.norm_of_image(text, m),
                "--certify",
                digits=25,
            )

    def test_a_high_mode_needs_no_zeros(self):
        m = 20000  # the sum of 1/j^4 over the zeros is 1/(16(m + 1)^2(m + 2))
        self.check(f"sqrt(-A0)^-1*D0*surface(cos({m}*theta))", sqrt(2 * pi / (16 * (m + 1) ** 2 * (m + 2))))
        self.check(
            "inner((-A0)^-0.3*D0*y, (-A0)^-0.7*D0*y)",
            2 * pi / (16 * (m + 1) ** 2 * (m + 2)),
            "--let",
            f"y=surface(cos({m}*theta))",
            digits=25,
        )

    def test_norms_against_a_list_of_eigenvalues(self):
        for text in [
            "(130*I + A0)^-1",
            "((300 + i/100)*I + A0)^-1",
            "(-A0)^0.3*T0(1/900)",
            "(I - A0/5000)^-40 - T0(40/5000)",
            "sin(sqrt(-A0)/3)*T0(1/2000)*log(-A0)^2*A0^-1",
        ]:
            self.check(f"norm({text})", spectral_sums.operator_norm(text, 3000), "--certify")

    def test_a_norm_that_is_a_limit(self):
        self.check("norm(((I + A0/10)*(I - A0/10)^-1)^7)", 1, "--certify")
        self.check("norm(3*A0*(i*I - A0)^-1)", 3, "--certify")

    def test_functions_of_the_surface_operator(self):
        self.check("norm(sqrt(-B)*S(1/100))", 7 * exp(-mpf(49) / 100), "--certify")
        self.check("norm(((10 + i)*I + B)^-1)", 1 / sqrt(2), "--certify")
        drift = self.model("[model]\nradius = 2\nsurface_drift = 2")  # mode m has the eigenvalue -m^2/4 + 2im
        self.check("norm((2*i*I - B)^-1)", 4, *drift)
        self.check(
            "inner(sqrt(-B)*surface(cos(theta)), surface(sin(theta)))", 2 * pi * sqrt(0.25 + 2j).imag, *drift
        )
        self.check("exp(B - dn(D0))*surface(cos(2*theta))", sqrt(pi) * exp(-6))

    def test_the_normal_derivative_and_its_norm(self):
        wide = self.model("[model]\nradius = 2\nbulk_diffusion = 3")
        self.check("dn(bulk(r^4*cos(2*theta)))", 32 * sqrt(2 * pi), *wide)
        self.check(
            "dn((I - 12*(12*I - A0)^-1)*D0*surface(1))",
            2 * besseli(1, 4) / besseli(0, 4) * sqrt(4 * pi),
            *wide,
        )
        self.check("norm(dn(A0^-1))", mpf(1) / 3, *wide)  # that of D0, over the diffusion

    def test_the_maximum_norm(self):
        self.check("max_norm(bulk(x*y + x))", 3 * sqrt(3) / 4)
        self.check("max_norm(bulk(r^40*(1 - r^2)*cos(40*theta)))", (mpf(20) / 21) ** 20 / 21)
        self.check("max_norm(surface(2*cos(theta) + sin(2*theta)))", 3 * sqrt(3) / 2)
        self.check("max_norm((I - A0/100)^-1*bulk(1))", 1 - 1 / besseli(0, 10))
        zeros = [besseljzero(0, k) for k in range(1, 60)]
        # The middle of this plateau is higher than the rest only in the 22nd digit.
        self.check(
            "max_norm(T0(1/200)*bulk(1))", sum(2 * exp(-j * j / 200) / (j * besselj(1, j)) for j in zeros)
        )
        self.check("max_norm(bulk(x*(2 - x)^2))", mpf(32) / 27, *self.model(INTERVAL))
        self.check("max_norm(bulk(abs(x - 1/3)))", mpf(5) / 3, *self.model(INTERVAL), digits=6)

    def test_maxima_of_series_that_cancel(self):
        for shift in [10, 100]:
            self.check(
                f"max_norm(({shift}*I - A0)^-1*bulk(1))", (1 - 1 / besseli(0, sqrt(shift))) / shift, digits=15
            )
        draw = random.Random(2)
        for _ in range(4 * STRESS):
            a, b = mpf(draw.randint(1, 24)), mpf(draw.randint(1, 24))
            self.check(
                f"max_norm(bulk(x^{int(a)}*y^{int(b)}))",
                sqrt(a**a * b**b / (a + b) ** (a + b)),
                digits=15,
            )
            self.check(
                f"max_norm(bulk(x^{int(a)}*(2 - x)^{int(b)}))",
                a**a * b**b * (2 / (a + b)) ** (a + b),
                *self.model(INTERVAL),
                digits=15,
            )
        self.check("max_norm(bulk(r^20))", 1)
        self.check("max_norm(bulk(exp(5*x)*(2 - x)))", exp(9) / 5, *self.model(INTERVAL), digits=20)

    def test_a_norm_that_peaks_at_a_resonant_mode(self):
        def of_mode(m):
            """(I + A0/z)^-1 takes r^m to r^m - J_m(kr)/J_m(k), with k^2 = z."""

            def square(r):
                return (
                    r
                    * (r**m - scipy.special.jv(m, 4560**0.5 * r) / scipy.special.jv(m, 4560**0.5)) ** 2
                )

            return scipy.integrate.quad(square, 0, 1, limit=200, epsabs=0, epsrel=1e-11)[0] ** 0.5 / 4560

        self.check("norm((4560*I + A0)^-1*D0)", max(map(of_mode, range(75))), digits=9)

    def test_modes_that_a_sampled_formula_lacks(self):
        self.refused("(B + 10000*I)^-1*surface(exp(cos(theta)))", "on the spectrum")
        self.refused("exp(-B/100)*surface(exp(cos(theta)))", "domain")
        self.check(
            "(B + 10001*I)^-1*surface(exp(cos(theta)))",
            sqrt(2 * pi * sum((besseli(m, 1) / (10001 - m * m)) ** 2 for m in range(-40, 41))),
        )

    def test_a_network_against_sine_series(self):
        interval = self.model(INTERVAL)
        # The constant 1 has the coefficients 4/(k pi) for odd k, with the eigenvalues (k pi/2)^2.
        self.check(
            "(-A0)^(1/8)*bulk(1)",
            sqrt(16 / pi**2 * sqrt(pi / 2) * (1 - 2 ** mpf(-1.5)) * mpmath.zeta(1.5)),
            "--certify",
            *interval,
        )
        self.check(
            "inner(dn((9*I - A0)^-1*bulk(1)), surface([1, 0]))", -mpmath.tanh(3) / 3, "--certify", *interval
        )
        self.check("norm((20*I + A0)^-1)", 1 / (9 * pi**2 / 4 - 20), "--certify", *interval)

    def test_what_does_not_exist_is_refused(self):
        for text in [
            "(-A0)^(1/4)*D0*surface(1)",
            "sqrt(-A0)*bulk(1)",
            "exp(-A0)*bulk(1 - r^2)",
            "A0*((-A0)^(-1/2)*bulk(1))",
        ]:
            self.refused(text, "domain")
        self.refused("(besselj_zero(0, 1)^2*I + A0)^-1*D0*surface(cos(theta))", "on the spectrum")
        self.refused("(pi^2*I + A0)^-1*bulk(x)", "on the spectrum", *self.model(INTERVAL))
        self.refused("log(-B)*surface(1)", "on the spectrum")
        self.refused("sqrt(A0)*bulk(1 - r^2)", "such as -A0")
        self.refused("norm(sqrt(-A0))", "unbounded")
        self.refused("norm(D0*(-B)^0.251)", "unbounded")
        self.refused("gradient_norm((-A0)^(-1/4)*bulk(1))", "infinite")
        self.refused("dn((-A0)^(-1/2)*bulk(1))", "infinite")
        self.refused("max_norm((-A0)^(1/8)*bulk(1))", "infinite")
        self.refused("adjoint(L)*surface(1)", "no adjoint")
        self.refused("i <= 1", "no order")
        self.refused("T0(i)", "must be real")
        self.refused("bulk(i*x)", "bulk(f) + i*bulk(g)")
        self.refused("sup(s, 0, 1, sin(s))", "cannot certify", "--certify")

    def test_a_swinging_function_gives_only_the_digits_it_has(self):
        done = self.windermere("eval", "norm(exp(i*A0)*bulk(1 - r^2))", status=3)
        digits = len(done.stdout.strip()) - 1
        self.assertGreater(digits, 8)
        self.assertLess(abs(mpf(done.stdout) - sqrt(pi / 3)), mpf(10) ** (1 - digits))

    def test_a_users_name_comes_first(self):
        self.check("i + dim", 5, "--let", "i=2", "--let", "dim=3")
        self.check("sum(i, 1, 3, i^2) + abs(3 + 4*i)", 19)


class OverRanges(Calculus):
    def test_numbers(self):
        self.check(
            "binomial(10, 3) + binomial(1/2, 3) + factorial(20) + gamma(1/2)^2",
            120 + mpf(1) / 16 + mpmath.factorial(20) + pi,
            "--certify",
        )
        self.check("im(product(j, 1, 3, j + i))", 10, "--certify")
        self.check("im(phi(2, i*pi))", ((exp(1j * pi) - 1 - 1j * pi) / (1j * pi) ** 2).imag)
        self.check("re(i^i) + im(log(-1 + i))", exp(-pi / 2) + 3 * pi / 4)

    def test_closed_integrals_are_certified(self):
        self.check(
            "integrate(s, 1, 3, (s - 2)^3*exp(-s)*cos(2*s))",
            mpmath.quad(lambda s: (s - 2) ** 3 * exp(-s) * mpmath.cos(2 * s), [1, 3]),
            "--certify",
        )
        lowest = besseljzero(0, 1) ** 2
        self.check(
            "integrate(s, 1/2, 0, s*norm(A0*T0(s)*eigenfunction(0, 1))^2)",
            -mpmath.quad(lambda s: s * lowest**2 * exp(-2 * s * lowest), [0, 0.5]),
            "--certify",
        )
        self.check("norm(integrate(s, 0, 1/10, T0(s)))", (1 - exp(-lowest / 10)) / lowest, "--certify")

    def test_sampled_integrals(self):
        for term, truth in [
            ("exp(-1e6*(s - 0.3)^2)", sqrt(pi) / 1000),
            ("log(s)", -1),
            ("1/sqrt(1 - s)", 2),
            ("abs(s - 1/3)", mpf(5) / 18),
            ("1/(s + 1e-40)", mpmath.log(10**40 + 1)),
            ("norm(exp(s*[[-1e9, 0], [0, -1]])*[1, 0])", mpf("1e-9")),
        ]:
            self.check(f"integrate(s, 0, 1, {term})", truth, digits=20)
        self.refused("integrate(s, 0, 1, 1/s)", "diverge")

    def test_a_heat_flow_whose_time_vanishes(self):
        """The same integral in closed form, and with S hiding the exponential from the rules."""
        closed = self.json_of(
            "eval", "integrate(s, 0, 1/4, s*exp(-4*s)*T0(1/4 - s)*D0*surface(x*y))", "--certify"
        )
        self.check("integrate(s, 0, 1/4, s*T0(1/4 - s)*D0*S(s)*surface(x*y))", mpf(closed["norm"]), digits=25)

    def test_suprema(self):
        self.check("sup(s, 0, 5, s^2*exp(-s))", 4 * exp(-2))
        self.check("sup(s, -1, 2, min(s, 1/3 - s))", mpf(1) / 6, digits=20)
        self.check("sup(s, 0, 3, s/3 + 2*exp(-1e12*(s - 1)^2))", mpf(7) / 3, digits=10)
        self.check(
            "sup(s, 0, 1, norm(exp(s*[[-1e7, 1e8], [0, -1e7]])*[0, 1] - exp(-1e7*s)*[0, 1]))",
            10 / exp(1),
            digits=20,
        )

    def test_features_that_operators_hide(self):
        self.check(
            "sup(w, 0, 100, norm((i*w*I - [[-1e-2, 0, 0], [0, -1e-3, 37.3], [0, -37.3, -1e-3]])^-1))",
            1000,
            digits=20,
        )
        self.check(
            "integrate(t, 0, 1, norm(exp(t*[[-1e12, 0], [0, 0]])*[1, 1])^2)", 1 + mpf("5e-13"), digits=20
        )
        term = "norm(S(1e10*(t - 0.3137)^2)*surface(1 + x))"
        self.check(f"sup(t, 0, 1, {term})", sqrt(3 * pi), digits=20)
        self.check(f"integrate(t, 0, 1, {term}^2)", 2 * pi + pi * sqrt(pi / 2e10), digits=20)
        self.refused("sup(t, 0, 1, 1 - sign(t - 1/3)^2)", "at one point")
        self.refused("sup(w, 2, 6, norm((w*I + B)^-1*surface(1 + 1e-12*cos(2*theta))))", "no inverse")


class OfMatrices(Calculus):
    def test_drawn_matrices_against_scipy(self):
        draw = numpy.random.default_rng(1)
        for size in [2, 3, 5] * STRESS:
            x = draw.integers(-4, 5, (size, size))
            p = x + 5 * size * numpy.eye(size, dtype=int)  # its spectrum lies in the right half plane
            one = numpy.eye(size)
            lets = ["--let", f"X={x.tolist()}", "--let", f"P={p.tolist()}"]
            for text, value in [
                ("sqrt(P) - X", scipy.linalg.sqrtm(p) - x),
                ("log(P)*X", scipy.linalg.logm(p) @ x),
                ("P^(-2/3) + X", scipy.linalg.fractional_matrix_power(p, -2 / 3) + x),
                ("sin(X) + adjoint(exp(i*X))", scipy.linalg.sinm(x) + scipy.linalg.expm(-1j * x.T)),
                ("((1 + 7*i/2)*I - X)^-2*dim", size * numpy.linalg.matrix_power((1 + 3.5j) * one - x, -2)),
                ("product(j, 1, 2, X + j*adjoint(P))", (x + 2 * p.T) @ (x + p.T)),
            ]:
                space = draw.choice(list(NORMS))
                self.check(
                    text,
                    numpy.linalg.norm(value, NORMS[space]),
                    *lets,
                    "--space",
                    space,
                    "--certify",
                    digits=9,
                )

    def test_singular_and_defective_matrices(self):
        self.check("[[1, 1], [1, 1]]^(1/3)", mpmath.cbrt(2), "--certify")
        self.check("inner(sqrt([[4, 1], [0, 4]])*[0, 1], [1, 0])", mpf(1) / 4, "--certify")
        self.refused("sqrt([[0, 1], [0, 0]])", "Jordan block")
        self.refused("log([[-1, 0], [0, 1]])", "negative real axis")
        self.refused("[[1, 2], [2, 4]]^-1", "no inverse")
        self.refused("[[1, 2], [3]]", "square")
        self.refused("[[1, 2], [3, 4]]*[1, 2, 3]", "do not fit")
        self.refused("A0*[1, 2]", "cannot act on")

    def test_norms_and_constants_in_banach_spaces(self):
        a, b, d = (
            numpy.array([[-2, 10], [0, -3]]),
            numpy.array([[0, 1, 0], [-4, 0, 0], [3, -4, -5]]),
            [[1, 2, 0], [0, -1, 3]],
        )
        q = scipy.linalg.expm(numpy.block([[a, -a @ d], [numpy.zeros((3, 2)), b]]) / 2)
        for bulk, surface in itertools.product(NORMS, repeat=2):
            model = self.model(
                f"[model]\ndomain = 'matrices'\nA0 = {a.tolist()}\nB = {b.tolist()}\nD0 = {d}\n"
                f"bulk_norm = '{bulk}'\nsurface_norm = '{surface}'"
            )

            def gain(y):
                image = q[:, 2:] @ y
                total = numpy.linalg.norm(image[:2], NORMS[bulk]) + numpy.linalg.norm(
                    image[2:], NORMS[surface]
                )
                return total / numpy.linalg.norm(y, NORMS[surface])

            corners = [numpy.array(y) for y in itertools.product([-1, 0, 1], repeat=3) if any(y)]
            truth = max(
                -scipy.optimize.minimize(lambda y: -gain(y), y, method="BFGS").fun
                if surface == "l2"
                else gain(y)
                for y in corners
            )
            self.check("block(0, Q(1/2), 0, S(1/2))", truth, *model, digits=7)
            for name, generator, norm in [("T", a, bulk), ("S", b, surface)]:
                flows = [(t, scipy.linalg.expm(t * generator)) for t in numpy.linspace(0, 1, 400)]
                for constant, values in [
                    ("M", [flow for _, flow in flows]),
                    ("N", [t * generator @ flow for t, flow in flows]),
                ]:
                    seen = max(numpy.linalg.norm(value, NORMS[norm]) for value in values)
                    bound = float(self.json_of("eval", f"{constant}_{name}", *model)["value"])
                    self.assertTrue(seen <= bound < 1.01 * seen, (constant, name, norm, seen, bound))

    def test_a_mesh_against_dense_matrices(self):
        file = ROOT / "tests" / "release" / "inputs" / "plate-4.1.toml"
        mesh = Mesh(file.with_suffix(".msh"))
        one = numpy.ones(len(mesh.A0))
        for text, f in [
            ("sqrt(-A0)", scipy.linalg.sqrtm(-mesh.A0)),
            ("(3*i*I - A0)^-1", numpy.linalg.inv(3j * numpy.diag(one) - mesh.A0)),
        ]:
            self.check(
                f"{text}*bulk(1)",
                numpy.sqrt(mesh.bulk_weights**2 @ abs(f @ one) ** 2),
                "--model",
                file,
                digits=9,
            )
            self.check(f"norm({text})", max(abs(numpy.linalg.eigvals(f))), "--model", file, digits=9)


if __name__ == "__main__":
    unittest.main()
