"""No number for a value that does not exist, and no certificate for one that is not proven to."""

import unittest

from harness import ProgramTest

ONE = "(sin(1)^2 + cos(1)^2)"  # which no precision and no rule of the program shows to be 1


class Existence(ProgramTest):
    def test_values_just_outside_a_domain_get_no_number(self):
        self.save("mesh.toml", '[model]\ndomain = "mesh"\nrings = 2')
        self.save("root.toml", '[model]\nradius = "1 + sqrt(1 - exp(1e-300))/1e99"')
        for words in (["1 + sqrt(1 - exp(1e-300))/1e99"], ["1 + (1 - exp(1e-300))^(2/3)/1e99"],
                      ["1 + sqrt(norm(T0(1e-300)) - 1)/1e99"], ["acos(exp(1e-300))"],
                      ["sum(j, 1, 3 + sin(1e-300), j)"], ["norm(A0*bulk(1 - r^2 + sin(1e-300)))"],
                      ["norm(L*bulk([1, 1 + 1e-300, 1]))", "--model", "star"],
                      ["norm(D0) + sqrt(1 - exp(1e-300))", "--model", "mesh.toml"],
                      ["norm(D0)", "--model", "root.toml"]):
            for certify in ([], ["--certify"]):
                self.assertEqual(self.windermere("eval", *words, *certify, status=2).stdout, "")

    def test_what_stays_in_doubt_is_said_and_not_certified(self):
        for status, *words in ([3, f"1 + sqrt(1 - {ONE})"], [3, f"1 + (1 - {ONE})^0.5"],
                               [2, f"sum(j, 1, {ONE}, j)"],
                               [2, f"norm(L*bulk([1, {ONE}, 1]))/2", "--model", "star"]):
            result = self.json_of("eval", *words, "--digits", "5")
            self.assertEqual(result["value"], "1.0000")
            self.assertIn("not proven to exist", result["warnings"][0])
            refusal = self.windermere("eval", *words, "--certify", status=status)
            self.assertIn("cannot certify", refusal.stderr)
            self.assertEqual(refusal.stdout, "")
        # The power is whole, so it exists, although nothing shows that.
        self.assertIn("undecided", self.windermere("eval", f"(1 - exp(1e-80))^{ONE}", status=3).stderr)
        refusal = self.windermere("rate", "linear", "--tau", "1/8 + pi/1e300", "--halvings", "0", "--certify",
                                  status=2)
        self.assertIn("not proven to divide", refusal.stderr)

    def test_what_is_proven_to_exist_is_certified(self):
        star = ["--model", "star"]
        for value, words in ((1, ["1 + sqrt(exp(1e-300) - 1)"]), (1, [f"1 + sqrt(abs(1 - {ONE}))"]),
                             (6, ["floor(log10(1000)) + ceil(log2(8))"]),
                             (192, ["sum(j, 1, 100, floor(log(10*j)/log(10)))"]),
                             (2, ["norm(L*bulk([0.1, 1/10, 0.1]))*10", *star]),
                             (2, ["norm(L*bulk(pi))/pi", *star]),
                             (5, ["norm(L*D0*surface([0.3, 0, 0.4, 0]))*10", *star]),
                             (1, ["1 + norm((L*Q(1) - S(1))*surface([0.3, 0, 1, 0]))", *star])):
            result = self.json_of("eval", *words, "--certify", "--digits", "8")
            self.assertEqual((float(result["value"]), result["warnings"]), (value, []), words)
        jump = "norm(L*Am*bulk([x^2*pi, x^2*pi + x^2/1e300, x^2*pi]))"
        self.assertIn("cannot certify", self.windermere("eval", jump, *star, "--certify", status=2).stderr)


if __name__ == "__main__":
    unittest.main()
