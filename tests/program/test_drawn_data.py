"""No printed digit is wrong, on drawn data at drawn --digits. WINDERMERE_DRAWS sets how many of each kind."""

import json
import os
import random
import unittest
from decimal import Decimal
from functools import reduce

from drawn_data import KINDS
from harness import ProgramTest
from mpmath import mpf

DRAWS = int(os.environ.get("WINDERMERE_DRAWS", "3"))


def at_path(answer, path):
    return reduce(lambda node, key: node[int(key)] if key.isdigit() else node[key], path.split("."), answer)


class DrawnData(ProgramTest):
    def check(self, case, digits):
        name = self.save("p.toml", case.problem)
        words = [name if word == "FILE" else word for word in case.words]
        done = self.windermere(*words, "--digits", str(digits), "--format", "json", status=None)
        self.assertIn(done.returncode, [0] if case.complete else [0, 3], done.stderr)
        for path, truth in case.truths.items():
            printed = at_path(json.loads(done.stdout), path)
            _, figures, exponent = Decimal(printed).as_tuple()
            self.assertLessEqual(
                abs(mpf(printed) - truth), mpf(10) ** exponent, f"{path}: {printed}, {truth}"
            )
            self.assertGreaterEqual(len(figures), digits if case.complete else min(digits, 3), path)

    def test_no_digit_is_wrong(self):
        for kind in KINDS:
            for seed in range(DRAWS):
                rng = random.Random(f"{kind.__name__} {seed}")
                case = kind(rng)
                digits = rng.randint(2, case.most_digits)
                with self.subTest(words=case.words, problem=case.problem, digits=digits):
                    self.check(case, digits)


if __name__ == "__main__":
    unittest.main()
