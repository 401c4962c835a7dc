"""What eval prints, against Python's decimal arithmetic and closed forms."""

import decimal
import math
import unittest
from decimal import Decimal

from harness import ProgramTest


class Eval(ProgramTest):
    def test_a_scalar_stands_alone(self):
        done = self.windermere("eval", "sqrt(2)", "--digits", "1000")
        self.assertEqual(done.stdout, f"{decimal.Context(prec=1000).sqrt(2)}\n")
        self.assertEqual(done.stderr, "")

    def test_an_expression_may_start_with_a_minus(self):
        done = self.windermere("eval", "-1+2*a", "--let", "a=-0.1", "--digits", "3")
        self.assertEqual(done.stdout, "-1.20\n")

    def test_an_enclosure_holds_the_value(self):
        answer = self.json_of("eval", "-exp(1)", "--certify", "--digits", "20")
        lower, upper = Decimal(answer["lower"]), Decimal(answer["upper"])
        self.assertTrue(lower < -Decimal(1).exp() < upper)
        self.assertLessEqual(upper - lower, Decimal("2e-19"))

    def test_a_ball_around_zero_is_zero_with_a_note(self):
        done = self.windermere("eval", "sin(1)^2 + cos(1)^2 - 1")
        self.assertEqual(done.stdout, "0\n")
        self.assertIn("cannot be told from zero", done.stderr)

    def test_a_proven_zero_has_no_note(self):
        done = self.windermere("eval", "sin(pi)")
        self.assertEqual((done.stdout, done.stderr), ("0\n", ""))

    def test_a_pair_is_shown_by_its_norms(self):
        answer = self.json_of("eval", "pair(bulk(1), surface(1))")
        self.assertAlmostEqual(float(answer["bulk_norm"]), math.sqrt(math.pi), 14)
        self.assertAlmostEqual(float(answer["surface_norm"]), math.sqrt(2 * math.pi), 14)

    def test_a_mesh_gives_only_the_digits_of_double(self):
        model = self.save("m.toml", "[model]\ndomain = 'mesh'\nrings = 4")
        words = ["eval", "norm(T0(0.1) * bulk(1))", "--model", model]
        self.assertLessEqual(len(Decimal(self.windermere(*words).stdout).as_tuple().digits), 15)
        self.assertIn("of 30 digits", self.windermere(*words, "--digits", "30", status=3).stderr)

    def test_bad_input_has_a_caret_and_no_result(self):
        done = self.windermere("eval", "norm(D0 * bulk(1))", status=2)
        self.assertEqual(done.stdout, "")
        line, caret = done.stderr.splitlines()[-2:]
        self.assertEqual(caret.index("^"), line.index("bulk"))

    def test_saved_and_pasted_files_give_the_same_value(self):
        typed = "[Model]\r\nDomain = “Disk” # Kovács\r\nRADIUS = .5\r\nsurface_decay = \"−2·3²\"\r\n"
        for encoding in ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"]:
            (self.folder / "m.toml").write_bytes(typed.encode(encoding))
            value = self.json_of("eval", "norm(B * surface(1))", "--model", "m.toml")["value"]
            self.assertAlmostEqual(float(value), 18 * math.sqrt(math.pi), 12)


unittest.main()
