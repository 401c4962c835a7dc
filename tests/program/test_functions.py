"""Functions of a generator on matrices, against their power series. test_oracle.py has them on the disk."""

import unittest

import mpmath

from harness import ProgramTest

mpmath.mp.dps = 80
DIGITS = 30
# The coefficient of z^n.
SERIES = {
    "exp": lambda n: 1 / mpmath.factorial(n),
    "phi1": lambda n: 1 / mpmath.factorial(n + 1),
    "phi2": lambda n: 1 / mpmath.factorial(n + 2),
}
A0 = [[-2, 10], [0, -2]]
B = [[0, 1, 0], [0, 0, 0], [3, -4, -5]]  # singular and defective
MATRICES = f"[model]\ndomain = 'matrices'\nA0 = {A0}\nB = {B}\nD0 = [[1, 0, 0], [0, 1, 1]]\n"
NETWORK = (f"[model]\ndomain = 'network'\nB = {B}\n"
           "edges = [{from = 1, to = 2, length = 1}, {from = 2, to = 3, length = 2}]\n")


def of_matrix(coefficient, matrix):
    return sum((coefficient(n) * matrix ** n for n in range(120)), mpmath.zeros(matrix.rows))


class Functions(ProgramTest):
    def check(self, text, truth, *options):
        with self.subTest(text):
            printed = mpmath.mpf(self.json_of("eval", text, "--digits", str(DIGITS), *options)["value"])
            self.assertLess(abs(printed / truth - 1), mpmath.mpf(10) ** (1 - DIGITS))

    def test_vectors_and_norms_of_matrices(self):
        for model, generator, entries, part in [(MATRICES, "A0", A0, "bulk"), (MATRICES, "B", B, "surface"),
                                                (NETWORK, "B", B, "surface")]:
            options = ["--model", self.save("model.toml", model), "--certify"]
            x = [1, -2, 3][:len(entries)]
            for name, coefficient in SERIES.items():
                f = of_matrix(coefficient, mpmath.matrix(entries) * 3 / 4)
                self.check(f"norm({name}(3*{generator}/4))", max(mpmath.svd_r(f, compute_uv=False)), *options)
                self.check(f"norm(({name}({generator}*0.75) + I)*{part}({x}))",
                           mpmath.norm(f * mpmath.matrix(x) + mpmath.matrix(x)), *options)

    def test_numbers_and_the_norm_on_the_disk(self):
        lowest = mpmath.besseljzero(0, 1) ** 2
        for name, coefficient in SERIES.items():
            def f(z):
                return of_matrix(coefficient, mpmath.matrix([[z]]))[0]
            self.check(f"{name}(-1e-20)", f(mpmath.mpf("-1e-20")))
            self.check(f"norm({name}(A0/2))", f(-lowest / 2))
            self.check(f"norm({name}(B/2))", f(0))
            self.check(f"norm({name}((1 - 1)*B)*surface(1))", f(0) * mpmath.sqrt(2 * mpmath.pi))

    def test_a_time_of_zero_keeps_the_type(self):
        self.check("norm(phi2(t*A0/2) + T0(t))", mpmath.mpf(1.5), "--let", "t=0")

    def test_a_slow_mesh_steps_as_with_the_power_series(self):
        problem = self.save("slow.toml", "[model]\ndomain = 'mesh'\nrings = 2\nbulk_diffusion = 1e-9\n"
                                         "[problem]\nu0 = '1 + x*y'")

        def norm_with(function):
            scheme = self.save("scheme.toml", f"coupling = '-tau*{function}*D0*B'")
            answer = self.json_of("solve", problem, "--scheme", scheme, "--tau", "1/256", "--time", "1")
            return float(answer["times"][0]["norms"]["bulk"])
        for name in ["phi1", "phi2"]:
            series = f"({SERIES[name](0)}*I + {mpmath.nstr(SERIES[name](1), 20)}*tau*A0)"
            self.assertAlmostEqual(norm_with(f"{name}(tau*A0)"), norm_with(series), delta=1e-9)

    def test_a_norm_under_pure_drift_is_not_taken_from_the_first_modes(self):
        drift = ["--model", self.save("drift.toml", "[model]\nsurface_diffusion = 0\nsurface_drift = 2")]
        # The first is 23.4 at mode 355, and below 1.3 up to mode 128. The last peaks at mode 4369257.
        for text in ["phi1(B)^-1*(I - B)^-2", "B*(1.000001*I - S(1))^-1*(I - B)^-2", "D0*B*phi1(355/113*B)"]:
            done = self.windermere("eval", f"norm({text})", "--digits", "6", *drift, status=3)
            self.assertEqual(done.stdout, "")
            self.assertIn("under pure drift", done.stderr)
        self.check("norm(D0*(2*I - S(1))^-1)", mpmath.sqrt(0.5), *drift)

    def test_other_arguments_are_refused(self):
        for text, cause in [("phi1(D0)", "an operator from a space to itself"), ("phi1(B^2)", "unbounded"),
                            ("phi1(-A0)", "unbounded"), ("exp(D0*L)", "not for this operator"),
                            ("phi1(A0, 2)", "takes 1 argument"), ("bulk(phi1(x))", "coordinate")]:
            self.assertIn(cause, self.windermere("eval", f"norm({text})", status=2).stderr)

    def test_a_users_name_comes_first(self):
        done = self.windermere("eval", "phi1 + 1", "--let", "phi1=2", "--digits", "2")
        self.assertEqual(done.stdout, "3.0\n")


if __name__ == "__main__":
    unittest.main()
