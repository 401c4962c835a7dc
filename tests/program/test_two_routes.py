"""Seeded identities between functions of operators, whose two sides take different routes.

A product of functions of one generator is fused into one, so the brackets below apply them in turn.
"""

import os
import random
import unittest

from mpmath import mp, mpf

from harness import ROOT, ProgramTest

mp.dps = 40
DRAWS = 2 * int(os.environ.get("WINDERMERE_STRESS", "1"))
MATRICES = """[model]
domain = "matrices"
A0 = [[-2, 30, 1], [0, -2, 5], [0, -1, -40]]
B = [[-1, 3], [-2, -1]]
D0 = [[1, 0], [2, -1], [0, 3]]
bulk_mass = [1, 2, "1/3"]
"""
PLANE = (["1 - r^2", "x*y", "1", "r^4*cos(2*theta)"], ["1", "cos(theta)", "sin(theta)", "sin(3*theta)"])


class TwoRoutes(ProgramTest):
    def cases(self, name):
        """Options that give drawn vectors x, z in the bulk and y, v on the surface, and the digits to ask."""
        models = {
            "disk": (self.save("disk.toml", "[model]\nradius = 2\nbulk_diffusion = 3\n"), PLANE, 22),
            "drift": (self.save("drift.toml", "[model]\nsurface_drift = 2\nsurface_decay = 1\n"), PLANE, 22),
            "network": (
                ROOT / "examples" / "star.toml",
                (["1", "x", "[x^2, 0, 1]"], ["1", "[1, 0, -1, 2]", "[0, 1, 0, 0]"]),
                22,
            ),
            "matrices": (
                self.save("matrices.toml", MATRICES),
                (["[1, 0, 2]", "[0, 1, 0]", "1"], ["[1, 0]", "[1, -3]"]),
                22,
            ),
            "mesh": (self.save("mesh.toml", "[model]\ndomain = 'mesh'\nrings = 3\n"), PLANE, 7),
        }
        for model, (file, (bulk, surface), digits) in models.items():
            draw = random.Random(f"{name} {model}")
            for _ in range(DRAWS):
                options = ["--model", file]
                for variable in "xzyv":
                    space, pool = ("bulk", bulk) if variable in "xz" else ("surface", surface)
                    terms = [f"{draw.randint(1, 9)}*{space}({term})" for term in draw.sample(pool, 2)]
                    options += ["--let", f"{variable}={' - '.join(terms)}"]
                yield draw, [*options, "--digits", str(digits)], digits

    def agree(self, left, right, options, digits):
        """By the norm of their difference, beside that of a side."""
        with self.subTest(f"{left} == {right}", options=options):
            share = self.json_of("eval", f"1 + norm(({left}) - ({right}))/norm({left})", *options)["value"]
            self.assertLess(mpf(share) - 1, mpf(10) ** (2 - digits))

    def test_the_resolvent_identity_and_equation(self):
        for draw, options, digits in self.cases("resolvent"):
            a, b = f"({draw.randint(1, 60)} + {draw.randint(-9, 9)}*i)", f"({draw.randint(61, 300)}/7)"
            for g, w in [("A0", "x"), ("B", "y")]:
                first, second = f"({a}*I - {g})^-1", f"({b}*I - {g})^-1"
                self.agree(
                    f"{first}*{w} - {second}*{w}", f"({b} - {a})*({first}*({second}*{w}))", options, digits
                )
                self.agree(w, f"{a}*({first}*{w}) - {g}*({first}*{w})", options, digits)

    def test_the_laplace_transform(self):
        for draw, options, digits in self.cases("laplace"):
            a, t = f"({draw.randint(1, 40)}/3)", f"({draw.randint(1, 9)}/8)"
            for g, flow, w in [("A0", "T0", "x"), ("B", "S", "y")]:
                # The sine hides the exponential from the closed forms, so the flow is sampled.
                weight = f"exp(-{a}*s)*(sin(s + 1/(1 + s))^2 + cos(s + 1/(1 + s))^2)"
                ends = f"(exp(-{a}*{t})*{flow}({t})*{w} - exp(-2*{a}*{t})*{flow}(2*{t})*{w})"
                self.agree(
                    f"({a}*I - {g})^-1*{ends}",
                    f"integrate(s, {t}, 2*{t}, {weight}*{flow}(s)*{w})",
                    options,
                    digits,
                )

    def test_powers_add(self):
        for draw, options, digits in self.cases("powers"):
            p, whole = f"({draw.randint(1, 19)}/20)", draw.randint(1, 2)
            self.agree(
                f"(-A0)^-{p}*((-A0)^({p} - {whole})*x)", f"(-1)^{whole}*A0^-{whole}*x", options, digits
            )
            self.agree(f"(3*I - B)^{p}*((3*I - B)^(1 - {p})*y)", "3*y - B*y", options, digits)

    def test_the_phi_functions_recur(self):
        for draw, options, digits in self.cases("phi"):
            k, t = draw.randint(2, 5), f"(1/{draw.randint(1, 50)})"
            self.agree(
                f"{t}*A0*(phi({k + 1}, {t}*A0)*x) + x/factorial({k})", f"phi({k}, {t}*A0)*x", options, digits
            )

    def test_adjoints(self):
        for draw, options, digits in self.cases("adjoint"):
            a, t = f"({draw.randint(1, 60)} + {draw.randint(1, 9)}*i)", f"(1/{draw.randint(2, 30)})"
            for operator, source, target in [
                (f"({a}*I - A0)^-1*T0({t})", "x", "z"),
                (f"S({t})*B", "y", "v"),
                (f"({a}*I - B)^-1", "y", "v"),
                (f"(-A0)^(-1/3)*D0*S({t})", "y", "x"),
                (f"Q({t})", "y", "x"),
            ]:
                # With a term that keeps the product away from zero.
                self.agree(
                    f"pi*norm({source}) + inner(({operator})*{source}, {target})",
                    f"pi*norm({source}) + inner({source}, adjoint({operator})*{target})",
                    options,
                    digits,
                )


if __name__ == "__main__":
    unittest.main()
