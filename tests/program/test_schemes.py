"""Scheme files with a step, against the stored tables and against steps written out in NumPy."""

import csv
import sys
import unittest
from decimal import Decimal
from fractions import Fraction

import numpy as np
from harness import ROOT, ProgramTest
from scipy.linalg import expm
from scipy.optimize import fsolve
from scipy.special import jn_zeros

sys.path.append(str(ROOT / "tests" / "reference" / "routes"))
from dense_mesh import Mesh  # noqa: E402

A0, B, D0 = np.array([[-2.0, 1], [0, -7]]), np.array([[-1.5]]), np.array([[1.0], [-0.5]])
SMALL = """
[model]
domain = "matrices"
A0 = [[-2, 1], [0, -7]]
B = -1.5
D0 = [1, -0.5]
[problem]
u0 = "index/2"
v0 = "1/4"
f1 = "sin(t) - u^3 + integral(v)"
f2 = "integral(u^2) - u*v"
"""
GENERATOR = np.block([[A0, -A0 @ D0], [np.zeros((1, 2)), B]])
START = np.array([0.5, 1, 0.25])

IMPLICIT_SURFACE = "v_new = (I - tau*B)^-1*(v + tau*F2(t, u, v))"
IMPLICIT_BULK = "u_new = (I - tau*A0)^-1*(u - D0*v_new + tau*F1(t, u, v)) + D0*v_new"
EXPLICIT = ["u_new = u + tau*(Am*u + F1(t, u, v))", "v_new = S(tau)*(v + tau*F2(t, u, v))"]
STIFF_EULER = ["v_new = v + tau*(B*v_new + F2(t + tau, u_new, v_new))",
               "u_new = u + tau*(A0*(u_new - D0*v_new) + F1(t + tau, u_new, v_new))"]
TRAPEZOID = ["v_new = v + tau/2*(B*(v + v_new) + F2(t, u, v) + F2(t + tau, u_new, v_new))",
             "g = tau/2*(F1(t, u, v) + F1(t + tau, u_new, v_new)) + D0*(v - v_new)",
             "u_new = (I - tau/2*A0)^-1*((I + tau/2*A0)*(u - D0*v) + g) + D0*v_new"]
BDF2 = ["h = 2*tau/3", "v_new = (I - h*B)^-1*((4*v - v[-1])/3 + h*F2(t + tau, u_new, v_new))",
        "u_new = (I - h*A0)^-1*((4*u - u[-1])/3 - D0*v_new + h*F1(t + tau, u_new, v_new)) + D0*v_new"]

TABLEAUS = {name: [[Fraction(a) for a in row.split()] for row in rows.split(";")] for name, rows in {
    "classical": "0 0 0 0; 1/2 0 0 0; 0 1/2 0 0; 0 0 1 0; 1/6 1/3 1/3 1/6",
    "diagonal": "1/3 0 0; 1/4 1/3 0; 1/6 1/2 1/3; 1/6 1/2 1/3",
    "radau": "5/12 -1/12; 3/4 1/4; 3/4 1/4",
    "lobatto": "1/2 -1/2; 1/2 1/2; 1/2 1/2",
}.items()}  # the last row holds the weights


def forcing(t, z, trace=None):
    u, v = z[:2], z[2]
    return np.append(np.sin(t) - u**3 + v, u @ u - (v if trace is None else trace) * v)


def slope(t, z):
    return GENERATOR @ z + forcing(t, z)


def root(equation, guess):
    return fsolve(equation, guess, xtol=1e-13)


def runge_kutta_step(name, f, t, z, tau):
    *butcher, weights = np.array(TABLEAUS[name], dtype=float)

    def residual(k):
        stages = z + tau * (butcher @ k.reshape(-1, len(z)))
        return k - np.concatenate([f(t + tau * row.sum(), stage) for row, stage in zip(butcher, stages)])
    return z + tau * weights @ root(residual, np.zeros(len(weights) * len(z))).reshape(-1, len(z))


def runge_kutta(name):
    """The lines of a tableau, as a textbook writes them."""
    *butcher, weights = TABLEAUS[name]

    def state(names, row):
        return [f"{name} = {old}" + "".join(f" + tau*({a})*{slope}{j}" for j, a in enumerate(row) if a)
                for name, old, slope in zip(names, "uv", "kl")]
    lines = state(["u_new", "v_new"], weights)
    for i, row in enumerate(butcher):
        arguments = f"(t + ({' + '.join(map(str, row))})*tau, U{i}, V{i})"
        lines += state([f"U{i}", f"V{i}"], row)
        lines += [f"k{i} = A0*(U{i} - D0*V{i}) + F1{arguments}", f"l{i} = B*V{i} + F2{arguments}"]
    return lines


def table(name):
    with open(ROOT / "tests" / "reference" / name, encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


class SchemeTest(ProgramTest):
    def scheme(self, lines, more="", name="mine.toml"):
        return self.save(name, more + "\nstep = [\n" + "".join(f'  "{line}",\n' for line in lines) + "]\n")

    def errors(self, problem, scheme, *more):
        return {row["tau"]: row["errors"]
                for row in self.json_of("rate", problem, "--scheme", scheme, *more)["rows"]}


class Steps(SchemeTest):
    def test_the_built_in_schemes_give_the_stored_table(self):
        rows = table("schemes.tsv")
        for problem in {row["problem"] for row in rows}:
            names = sorted({row["scheme"] for row in rows})
            answer = self.json_of("compare", problem, "--halvings", "4", "--digits", "8",
                                  *(f"--scheme={name}" for name in names))
            found = {(one["scheme"], row["tau"]): row["errors"] for one in answer["schemes"]
                     for row in one["rows"]}
            for row in (row for row in rows if row["problem"] == problem):
                for norm in ["bulk", "surface", "bulk_gradient"]:
                    ratio = float(found[row["scheme"], row["tau"]][norm]) / float(row[norm])
                    self.assertAlmostEqual(ratio, 1, delta=1e-6, msg=(row, norm))

    def test_a_copy_of_each_built_in_file_is_accepted_and_runs_alike(self):
        """A copy passes the checks that the built-in ones are spared."""
        for file in (ROOT / "core" / "schemes" / "builtin").glob("*.toml"):
            copy = self.save("copy.toml", file.read_text(encoding="utf-8").replace("Theta", "(1/2)"))
            options = ["--halvings", "0", "--digits", "12"]
            self.assertEqual(self.errors("mixing", copy, *options),
                             self.errors("mixing", file.stem, *options))

    def assert_ends_at(self, scheme, truth, steps=4):
        answer = self.json_of("solve", self.save("small.toml", SMALL), "--scheme", scheme, "--tau",
                              f"1/{steps}",
                              "--time", "1", "--digits", "20")["times"][0]["norms"]
        self.assertAlmostEqual(float(answer["bulk"]), np.linalg.norm(truth[:2]), delta=1e-11)
        self.assertAlmostEqual(float(answer["surface"]), abs(truth[2]), delta=1e-11)

    def test_equations_with_stiff_terms(self):
        euler = trapezoid = START
        for t in np.arange(4) / 4:
            euler = root(lambda z: z - euler - slope(t + 1 / 4, z) / 4, euler)
            trapezoid = root(lambda z: z - trapezoid - (slope(t, trapezoid) + slope(t + 1 / 4, z)) / 8,
                             trapezoid)
        self.assert_ends_at(self.scheme(STIFF_EULER), euler)
        self.assert_ends_at("implicit-euler", euler)
        self.assert_ends_at(self.scheme(TRAPEZOID), trapezoid)

    def test_tableaus_whose_lines_stand_in_any_order(self):
        for name in TABLEAUS:
            z = START
            for t in np.arange(4) / 4:
                z = runge_kutta_step(name, slope, t, z, 1 / 4)
            self.assert_ends_at(self.scheme(runge_kutta(name)), z)

    def test_coupled_stages_on_the_disk(self):
        """Radau IIA has the stage order 2, so it is exact for a solution that is quadratic in t."""
        problem = self.save("square.toml", '[problem]\nexact = "(1 + t^2)*(r^2 + x)"\nf1 = "-u^3"\n'
                                           'f2 = "-dn(u) - v^2"\n[study]\ntau = "1/8"\nhalvings = 0\n')
        errors = self.errors(problem, self.scheme(runge_kutta("radau")), "--digits", "4")
        self.assertEqual(set(errors["1/8"].values()), {"0"})

    def test_the_flow_before_the_forcing(self):
        z = START
        for t in np.arange(4) / 4:
            z = expm(GENERATOR / 4) @ z
            z = z + forcing(t, z) / 4
        self.assert_ends_at(self.scheme([
            "z = flow(tau)*pair(u, v)", "u_new = first(z) + tau*F1(t, first(z), second(z))",
            "v_new = second(z) + tau*F2(t, first(z), second(z))"]), z)

    def test_high_modes_that_are_not_damped(self):
        """1 − r² has the squared coefficients 64π/j⁶, at the zeros j of J0."""
        steps, j = 1280, jn_zeros(0, 20000)
        errors = ((2 * steps - j**2) / (2 * steps + j**2)) ** steps - np.exp(-j**2)
        problem = self.save("cap.toml",
                            '[problem]\nu0 = "1 - r^2"\n[study]\nerror_at = "end"\nhalvings = 0\n')
        found = self.errors(problem, self.scheme(TRAPEZOID), "--tau", f"1/{steps}", "--digits", "7")
        truth = np.sqrt(64 * np.pi * np.sum(errors**2 / j**6))
        self.assertAlmostEqual(float(found[f"1/{steps}"]["bulk"]) / truth, 1, delta=1e-6)

    def test_a_chain_of_starts(self):
        states = [START]
        for n, (weights, h) in enumerate([([1], 1), ([4 / 3, -1 / 3], 2 / 3)]
                                         + 2 * [([18 / 11, -9 / 11, 2 / 11], 6 / 11)]):
            known = sum(weight * state for weight, state in zip(weights, reversed(states)))
            states.append(root(lambda z: z - known - h / 4 * slope((n + 1) / 4, z), known))
        (self.folder / "more").mkdir()
        self.scheme(BDF2, 'start = "implicit-euler"', "more/second.toml")
        third = [line.replace("2*tau/3", "6*tau/11").replace("(4*v - v[-1])/3",
                                                             "(18*v - 9*v[-1] + 2*v[-2])/11")
                 .replace("(4*u - u[-1])/3", "(18*u - 9*u[-1] + 2*u[-2])/11") for line in BDF2]
        self.assert_ends_at(self.scheme(third, 'start = "second.toml"', "more/third.toml"), states[-1])

    def test_pairs_sums_and_coefficients_in_t(self):
        z = START
        for t in np.arange(4) / 4:
            z = expm(GENERATOR / 4) @ (z + (1 + t / 4) / 4 * (forcing(t, z) + forcing(t + 1 / 4, z)) / 2)
        self.assert_ends_at(self.scheme([
            "f = sum(j, 0, 1, pair(F1(t + j*tau, u, v), F2(t + j*tau, u, v)))/2",
            "z = flow(tau)*(pair(u, v) + tau*(1 + t*tau)*f)", "u_new = first(z)", "v_new = second(z)"]), z)

    def test_the_trace_of_the_bulk_need_not_be_the_surface(self):
        z, trace = START, START[2]
        for t in np.arange(4) / 4:
            f, lifted = forcing(t, z, trace), D0[:, 0] * z[2]
            u = np.linalg.solve(np.eye(2) - A0 / 4, z[:2] - lifted + f[:2] / 4) + lifted
            z, trace = np.append(u, (z[2] + f[2] / 4) / (1 - B[0, 0] / 4)), z[2]
        self.assert_ends_at(self.scheme([IMPLICIT_SURFACE, IMPLICIT_BULK.replace("D0*v_new", "D0*v")]), z)
        equation = "u_new = u + tau*(A0*(u_new - D0*v) + F1(t, u, v))"
        self.assert_ends_at(self.scheme([IMPLICIT_SURFACE, equation]), z)

    def test_a_step_that_magnifies_the_trace_does_not_magnify_its_rounding(self):
        z, steps = START, 64
        for t in np.arange(steps) / steps:
            known = z + 3 / 4 * slope(t, z) / steps
            z = root(lambda z: z - known - slope(t + 1 / steps, z) / 4 / steps, z)
        self.assert_ends_at(self.scheme([
            "k = A0*(u - D0*v) + F1(t, u, v)", "l = B*v + F2(t, u, v)",
            "u_new = u + tau/4*(3*k + A0*(u_new - D0*v_new) + F1(t + tau, u_new, v_new))",
            "v_new = v + tau/4*(3*l + B*v_new + F2(t + tau, u_new, v_new))"]), z, steps)

    def test_a_trace_that_is_read_off_the_grid_is_the_carried_one(self):
        """A0 as the last factor makes the program lose track of the trace."""
        options = ["--halvings", "1", "--digits", "15"]
        lines = [STIFF_EULER[0], "w = u - D0*v_new + tau*F1(t + tau, u_new, v_new)",
                 "u_new = w + tau*A0*((I - tau*A0)^-1*w) + D0*v_new"]
        self.assertEqual(self.errors("dynamic-mixing", self.scheme(lines), *options),
                         self.errors("dynamic-mixing", "implicit-euler", *options))

    def test_resolvents_on_a_mesh(self):
        model = ROOT / "tests" / "release" / "inputs" / "plate-4.1.msh"
        mesh = Mesh(model)
        problem = self.save("plate.toml", f'[model]\ndomain = "mesh"\nfile = "{model}"\n[problem]\n'
                                          'u0 = "0"\nv0 = "(x*y + x)/8"\nf1 = "1 - u^2"\nf2 = "-v^3"\n')
        u, v = np.zeros(len(mesh.A0)), (mesh.boundary.prod(axis=1) + mesh.boundary[:, 0]) / 8
        for _ in range(8):
            v = np.linalg.solve(np.eye(len(v)) - mesh.B / 8, v - v**3 / 8)
            u = np.linalg.solve(np.eye(len(u)) - mesh.A0 / 8, u - mesh.D0 @ v + (1 - u**2) / 8) + mesh.D0 @ v
        answer = self.json_of("solve", problem, "--scheme", "lie-implicit", "--tau", "1/8", "--time",
                              "1")["times"][0]
        self.assertAlmostEqual(float(answer["norms"]["bulk"]) / np.linalg.norm(mesh.bulk_weights * u), 1,
                               delta=1e-8)

    def test_phi_functions_on_a_mesh_with_drift(self):
        problem = self.save("drift.toml", '[model]\ndomain = "mesh"\nrings = 4\nsurface_drift = 3\n'
                                          '[problem]\nexact = "exp(-t)*x*y"\nf2 = "-v^3"\n')
        taylor = self.scheme(["b = v + tau*F2(t, u, v)", "v_new = b + tau*B*b + tau^2*B*B*(phi2(tau*B)*b)",
                              "u_new = T0(tau)*(u + tau*F1(t, u, v) - D0*(b + tau*B*v_new)) + D0*v_new"])
        options = ["--halvings", "0", "--digits", "7"]
        self.assertEqual(self.errors(problem, taylor, *options), self.errors(problem, "lie", *options))

    def test_a_file_comes_before_a_later_built_in_name(self):
        self.save("corrected2", 'coupling = "-tau * T0(tau/2) * D0 * B * S(tau/2)"')
        options = ["--halvings", "0", "--digits", "8"]
        self.assertEqual(self.errors("mixing", "corrected2", *options),
                         self.errors("mixing", "strang", *options))


class Split(SchemeTest):
    def test_it_is_the_step_without_forcing(self):
        self.save("small.toml", SMALL)
        truth = np.linalg.matrix_power(np.linalg.inv(np.eye(3) - GENERATOR / 8), 7) @ START
        for scheme in ["implicit-euler", self.scheme(STIFF_EULER)]:
            answer = self.json_of("eval", "split(1/8)^7*pair(bulk(index/2), surface(1/4))", "--model",
                                  "small.toml",
                                  "--scheme", scheme)
            self.assertAlmostEqual(float(answer["bulk_norm"]), np.linalg.norm(truth[:2]), delta=1e-14)

    def test_a_later_stage_uses_the_slope_of_an_implicit_one(self):
        self.save("small.toml", SMALL)
        truth = runge_kutta_step("diagonal", lambda t, z: GENERATOR @ z, 0, START, 1)
        answer = self.json_of("eval", "split(1)*pair(bulk(index/2), surface(1/4))", "--model", "small.toml",
                              "--scheme", self.scheme(runge_kutta("diagonal")))
        self.assertAlmostEqual(float(answer["bulk_norm"]), np.linalg.norm(truth[:2]), delta=1e-11)
        self.assertAlmostEqual(float(answer["surface_norm"]), abs(truth[2]), delta=1e-11)

    def test_a_function_that_overflows_in_the_high_modes(self):
        self.save("small.toml", SMALL)
        scheme = self.scheme(["v_new = v + tau*phi1(-tau*B)*B*v_new + tau*F2(t, u, v)",
                              "u_new = u + tau*phi1(-tau*A0)*A0*(u_new - D0*v_new) + tau*F1(t, u, v)"])
        answer = self.json_of("eval", "split(1/2)*pair(bulk(index/2), surface(0))", "--model", "small.toml",
                              "--scheme", scheme)
        self.assertAlmostEqual(float(answer["bulk_norm"]), np.linalg.norm(expm(A0 / 2) @ START[:2]),
                               places=13)
        self.windermere("verify", "local-error", "--model", "small.toml", "--scheme", scheme, "--cases", "5")

    def test_its_powers_on_the_disk_are_the_steps_on_the_grid(self):
        problem = self.save("free.toml", '[problem]\nu0 = "x^2"\n')
        for scheme in ["delayed-euler", self.scheme(STIFF_EULER)]:
            options = ["--scheme", scheme, "--digits", "15"]
            series = self.json_of("eval", "split(1/300)^300*pair(bulk(x^2), surface(x^2))", *options)
            grid = self.json_of("solve", problem, "--tau", "1/300", "--time", "1", *options)["times"][0]
            self.assertAlmostEqual(Decimal(series["bulk_norm"]), Decimal(grid["norms"]["bulk"]), places=13)

    def test_statements_run_or_are_not_applicable(self):
        self.save("small.toml", SMALL)
        for scheme, status, verdicts in [
            ("corrected2", 0, ["holds", "holds", "not-applicable"]),
            ("lie-implicit", 1, ["not-applicable", "refuted", "not-applicable"]),  # T0 is no longer exact
            ("delayed-bdf2", 0, 3 * ["not-applicable"]),
        ]:
            answer = self.json_of("verify", "powers", "local-error", "fan-identity", "--scheme", scheme,
                                  "--model", "small.toml", "--cases", "10", status=status)
            self.assertEqual([row["verdict"] for row in answer["statements"]], verdicts, scheme)
        self.assertIn("earlier states",
                      self.windermere("eval", "split(1)", "--scheme", "delayed-bdf2", status=2).stderr)


class Slips(SchemeTest):
    def refusal(self, lines, more="", problem="mixing", *options):
        done = self.windermere("rate", problem, "--scheme", self.scheme(lines, more), "--halvings", "1",
                               *options,
                               status=2)
        self.assertEqual(done.stdout, "")
        self.assertIn("mine.toml:", done.stderr)
        return done.stderr

    def test_a_fault_in_a_line_has_a_caret(self):
        for line, cause, culprit in [
            ("u_new = T0(tau)*u + v", "cannot add", "v"),
            ("u_new = S(tau)*v", "must be a bulk vector", "S(tau)*v"),
            ("u_new = u + tau*F1(t, v, u)", "second argument", "v"),
            ("u_new = u + tau*F1(t, u)", "takes a time", "F1(t, u)"),
            ("u_new = T0(t)*u", "prepared once", "T0(t)"),
            ("u_new = norm(u)*u", "cannot stand in a step", "n"),
            ("u_new = u[1]", "u[-1]", "["),
            ("u_new = u[-99]", "limit", "u[-99]"),
            ("u_new = u + tau*Am*u_new", "many solutions", "Am"),
            ("v_new = v", "defined twice", "v_new"),
            ("u = u", "is given", "u"),
            ("u_new == u", "name = expression", "u"),
        ]:
            with self.subTest(line):
                *message, shown, caret = self.refusal([IMPLICIT_SURFACE, line]).splitlines()
                self.assertIn(cause, message[0])
                self.assertEqual(shown[caret.index("^"):len(caret)], culprit)

    def test_a_file_that_is_not_whole(self):
        for lines, more, cause in [
            ([IMPLICIT_SURFACE], "", "no line defines u_new"),
            (BDF2, "", "needs 'start'"),
            (BDF2, 'start = "mine.toml"', "circle"),
            (BDF2, 'start = "none.toml"', "there is no file"),
            (BDF2, 'start = "lei"', "did you mean 'lie'"),
            ([IMPLICIT_SURFACE, IMPLICIT_BULK], 'coupling = "-tau*T0(tau)*D0*B*S(tau)"', "not the coupling"),
            ([IMPLICIT_SURFACE, "u_new = sum(j, 1, 10^9, u)"], "", "limit"),
            ([IMPLICIT_SURFACE, "u_new = T0(tau)^(10^9)*u"], "", "limit"),
        ]:
            self.assertIn(cause, self.refusal(lines, more))

    def test_a_step_that_is_not_consistent(self):
        for surface, bulk, cause in [
            (IMPLICIT_SURFACE.replace("tau*F2", "tau/2*F2"), IMPLICIT_BULK, "weights of F2"),
            (IMPLICIT_SURFACE.replace("(t, u, v)", "(t, u, 2*v)"), IMPLICIT_BULK, "arguments of F"),
            (IMPLICIT_SURFACE, IMPLICIT_BULK.replace("I - tau", "I - 2*tau"), "even with F = 0"),
            (IMPLICIT_SURFACE, IMPLICIT_BULK.replace("- D0*v_new", ""), "u_new does not tend to u"),
            (IMPLICIT_SURFACE, "u_new = u + tau*phi1(tau*A0)*(Am*u + F1(t, u, v))", "drift away"),
            (IMPLICIT_SURFACE, "u_new = u + tau*(A0*(u_new - D0*(L*u)) + F1(t, u, v))", "drift away"),
        ]:
            self.assertRegex(self.refusal([surface, bulk]), "not consistent: .*" + cause)

    def test_a_step_may_leave_out_what_the_problem_lacks(self):
        lines = ["v_new = (I - tau*B)^-1*v", "u_new = (I - tau*A0)^-1*(u - D0*v_new) + D0*v_new"]
        options = ["--halvings", "0", "--digits", "8"]
        self.assertEqual(self.errors("linear", self.scheme(lines), *options),
                         self.errors("linear", "implicit-euler", *options))
        self.assertIn("not consistent", self.refusal(lines))

    def test_a_scheme_that_is_unstable_at_every_step_size(self):
        theta = ["v_new = S(tau)*(v + tau*F2(t, u, v))",
                 "u_new = u + tau*(A0*(0.49*(u_new - D0*v_new) + 0.51*(u - D0*v)) + F1(t, u, v))"]
        for lines, more, cause in [
            (EXPLICIT, "", "high modes of the bulk"),
            (theta, "", "high modes of the bulk"),
            (["v_new = v + tau*(B*v + F2(t, u, v))", IMPLICIT_BULK], "", "high modes of the surface"),
            (["v_new = 2*v[-1] - v + 3*tau*(B*v_new + F2(t, u, v))", IMPLICIT_BULK], 'start = "lie"',
             "zero-stable"),
            (["v_new = 2*v - v[-1]", IMPLICIT_BULK], 'start = "lie"', "zero-stable"),
            (runge_kutta("classical"), "", "high modes of the bulk"),
            ([line.replace("A0*(U1 - D0*V1)", "Am*U1") for line in runge_kutta("classical")], "",
             "high modes"),
        ]:
            self.assertIn(cause, self.refusal(lines, more, "mixing", "--tau", "1/100000"))
        self.assertIn("high modes",
                      self.windermere("rate", "dynamic-mixing", "--scheme", "weighted", status=2).stderr)

    def test_an_explicit_scheme_keeps_its_stable_rungs_on_a_mesh(self):
        problem = self.save("mesh.toml", '[model]\ndomain = "mesh"\nrings = 3\n[problem]\nu0 = "x*y"\n')
        answer = self.json_of("rate", problem, "--scheme", self.scheme(EXPLICIT), "--tau", "1/8",
                              "--halvings", "4",
                              status=2)
        self.assertEqual([row["tau"] for row in answer["rows"]], ["1/32", "1/64", "1/128"])
        self.assertIn("unstable in the high modes", answer["warnings"][-1])

    def test_an_equation_without_a_solution(self):
        problem = self.save("square.toml", '[problem]\nu0 = "2"\nf1 = "u^2"\nf2 = "v^2"\nt_max = 0.4\n')
        done = self.windermere("solve", problem, "--scheme", "implicit-euler", "--tau", "0.2", status=2)
        self.assertIn("does not converge in the step from t = 0", done.stderr)


if __name__ == "__main__":
    unittest.main()
