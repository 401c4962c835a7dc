"""`eval` on drawn disks and expressions agrees with tests/oracle. WINDERMERE_STRESS multiplies the draws."""

import os
import random
import subprocess
import unittest
from decimal import Decimal

from harness import ORACLE, ProgramTest

DRAWS = 24 * int(os.environ.get("WINDERMERE_STRESS", "1"))
DIGITS = 30
# Enough beyond DIGITS that the oracle's own rounding cannot decide a comparison.
ORACLE_DIGITS = DIGITS + 5

# The functions of a generator X that are drawn, with a time t and a whole number k.
BULK_FUNCTIONS = ["T0({t})", "T0({t})^{k}", "A0^-{k}", "A0^{k}*T0({t})", "(T0({t}) - I)",
                  "phi1({t}*A0)", "phi1({t}*A0)^{k}", "A0*phi1({t}*A0)"]
SURFACE_FUNCTIONS = ["S({t})", "S({t})^{k}", "B^{k}", "(S({t}) - I)", "(3*I - B)^-{k}",
                     "phi1({t}*B)", "phi1({t}*B)^{k}"]
LIFTS = ["D0", "W({t})", "A0*W({t})", "Q0({t})", "Q({t})", "V({t})"]
STEPS = ["flow({t})", "split({t})", "flow({t})^{k}", "split({t}/{n})^{n}", "(flow({t}) - split({t}/{n})^{n})"]

# In the order of the oracle's columns. The last decay makes an eigenvalue of B one of A0 on the unit disk.
COEFFICIENTS = {
    "radius": ["1", "1", "0.4", "3", "pi/2"],
    "bulk_diffusion": ["1", "1", "1/7", "12"],
    "surface_diffusion": ["1", "0", "0.05", "30"],
    "surface_decay": ["0", "0", "2.5", "-1", "besselj_zero(0, 1)^2"],
    "surface_drift": ["0", "0", "1/3", "-11"],
}
SCHEMES = ["lie", "strang", "weighted", "corrected"]


class Drawer:
    """Expressions of each type. A depth is the number of operators that may still be applied."""

    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.pick = self.rng.choice
        self.disk = {name: self.pick(values) for name, values in COEFFICIENTS.items()}
        self.scheme = self.pick(SCHEMES)
        # Data share their modes, since a wrong sign or phase shows in a norm only where terms meet.
        self.modes = [self.pick([0, 1, 2]), self.pick([1, 2, 3, 8])]

    def operator(self, forms):
        time = f"({self.rng.randint(1, 5)}/{self.pick([5, 16, 70, 300])})"
        return self.pick(forms).format(t=time, k=self.rng.randint(1, 3), n=self.pick([2, 3, 10, 25]))

    def factor(self):
        return self.pick(["2", "-1", "0.3", "-5/7", "pi"])

    def wave(self, m):
        return f"{self.pick(['cos', 'sin']) if m else 'cos'}({m}*theta)"

    def surface(self, depth):
        if depth == 0:
            return f"surface({' + '.join(f'{self.factor()}*{self.wave(m)}' for m in self.modes)})"
        return self.pick([
            lambda: f"{self.operator(SURFACE_FUNCTIONS)}*{self.surface(depth - 1)}",
            lambda: f"({self.operator(SURFACE_FUNCTIONS)}*{self.surface(depth - 1)} + {self.surface(0)})",
            lambda: f"(L*{self.bulk(depth - 1)} - {self.surface(0)})",
            lambda: f"(second({self.pair(depth)}) + {self.surface(0)})",
        ])()

    def bulk_datum(self):
        m = self.pick(self.modes)
        return self.pick([
            f"bulk(r^{m}*{self.wave(m)})",
            f"bulk((r^{m + 2 * self.rng.randint(1, 3)} + {self.factor()}*r^{m})*{self.wave(m)})",
            f"bulk(x^{self.rng.randint(1, 2)}*y + {self.factor()}*x - 1)",
            f"eigenfunction({self.pick([m, -m])}, {self.rng.randint(1, 6)})",
        ])

    def bulk(self, depth):
        if depth == 0:
            return f"({self.bulk_datum()} + {self.factor()}*{self.bulk_datum()})"
        return self.pick([
            lambda: f"{self.operator(BULK_FUNCTIONS)}*{self.bulk(depth - 1)}",
            lambda: f"{self.operator(BULK_FUNCTIONS)}*{self.operator(LIFTS)}*{self.surface(depth - 1)}",
            lambda: f"({self.bulk(depth - 1)} - {self.operator(LIFTS)}*{self.surface(depth - 1)})",
            lambda: f"first({self.pair(depth)})",
        ])()

    def pair(self, depth):
        return f"{self.operator(STEPS)}*pair({self.bulk(depth - 1)}, {self.surface(depth - 1)})"

    def norm(self):
        return f"norm({self.pick([self.bulk, self.bulk, self.surface, self.pair])(self.rng.randint(1, 3))})"


def oracle_values(questions):
    """For each (disk, scheme, expression)."""
    lines = "".join("\t".join([*disk.values(), scheme, text]) + "\n" for disk, scheme, text in questions)
    done = subprocess.run([ORACLE, str(ORACLE_DIGITS)], input=lines, stdout=subprocess.PIPE, text=True,
                          check=True)
    return [Decimal(line) for line in done.stdout.split()]


class Oracle(ProgramTest):
    def compare(self, questions):
        """Every second value is certified. Returns how many are not zero."""
        nonzero = 0
        for index, truth in zip(range(len(questions)), oracle_values(questions), strict=True):
            disk, scheme, text = questions[index]
            certify = ["--certify"] if index % 2 else []
            with self.subTest(text, scheme=scheme, **disk):
                keys = "".join(f"{name} = '{value}'\n" for name, value in disk.items())
                model = self.save("disk.toml", "[model]\ndomain = 'disk'\n" + keys)
                words = ["--model", model, "--scheme", scheme, "--digits", str(DIGITS), "--jobs", "1"]
                answer = self.json_of("eval", text, *words, *certify)
                printed = Decimal(answer["value"])
                last_place = Decimal(1).scaleb(printed.adjusted() + 1 - DIGITS if printed else -DIGITS)
                self.assertLess(abs(printed - truth), last_place, f"{printed}, {truth}")
                if certify:
                    rounding = last_place.scaleb(DIGITS - ORACLE_DIGITS)
                    self.assertLessEqual(Decimal(answer["lower"]) - truth, rounding)
                    self.assertLessEqual(truth - Decimal(answer["upper"]), rounding)
                nonzero += printed != 0
        return nonzero

    def test_each_operator_on_a_disk_with_every_coefficient(self):
        drawer = Drawer("each")
        drawer.disk = dict(zip(COEFFICIENTS, ["1.5", "0.7", "2", "-1/2", "5"]))
        x, y = drawer.bulk(0), drawer.surface(0)
        # The added vector makes the norm depend on the sign.
        vectors = [f"{drawer.operator([form])}*{argument} + {other}" for forms, argument, other in [
            (BULK_FUNCTIONS, f"({x} + D0*{y})", x), (SURFACE_FUNCTIONS, y, y), (LIFTS, y, f"D0*{y}"),
            (STEPS, f"pair({x}, {y})", f"pair({x}, {y})"), (["L"], f"({x} + Q(1/9)*{y})", y),
        ] for form in forms]
        questions = [(drawer.disk, "lie", f"norm({vector})") for vector in vectors]
        questions += [(drawer.disk, scheme, f"norm((V(1/9) + D0)*{y})") for scheme in SCHEMES]
        self.assertEqual(self.compare(questions), len(questions))

    def test_drawn_expressions(self):
        drawers = [Drawer(seed) for seed in range(DRAWS)]
        nonzero = self.compare([(drawer.disk, drawer.scheme, drawer.norm()) for drawer in drawers])
        self.assertGreater(nonzero, 0.9 * DRAWS, "zeros compare no digits")


if __name__ == "__main__":
    unittest.main()
