"""compare, from outside."""

import csv
import io
import unittest

from harness import ProgramTest
from test_schemes import EXPLICIT, IMPLICIT_BULK, IMPLICIT_SURFACE


def scheme_file(title, lines):
    return f"title = '{title}'\nstep = {lines}\n"


class Compare(ProgramTest):
    def test_the_orders_of_all_built_in_schemes(self):
        """For u = e^(−t) r² the theory of each scheme gives these, in L² and in the gradient."""
        self.save("radial.toml", '[problem]\nexact = "exp(-t)*r^2"\nf2 = "-dn(u)"\n')
        answer = self.json_of("compare", "radial.toml", "--halvings", "9", "--digits", "14")
        orders = {one["scheme"]: [one["fits"][norm]["order_fraction"] for norm in ["bulk", "bulk_gradient"]]
                  for one in answer["schemes"]}
        self.assertEqual(len(orders), 9)
        for scheme, truth in [("lie", ["1/2", "1/2"]), ("lie-implicit", ["1", "1"]),
                              ("implicit-euler", ["1", "1"]),
                              ("delayed-euler", ["1", "3/4"]), ("delayed-bdf2", ["2", "7/4"]),
                              ("corrected2", ["2", "2"])]:
            self.assertEqual(orders[scheme], truth, scheme)

    def test_each_entry_is_what_rate_gives(self):
        options = ["--halvings", "5", "--digits", "8", "--tau", "1/8"]
        for problem in ["allen-cahn", "linear"]:
            answer = self.json_of("compare", problem, "--scheme", "weighted", "--scheme", "lie-implicit",
                                  "--weight", "1/3", *options)
            for entry, more in zip(answer["schemes"], [["--weight", "1/3"], []], strict=True):
                alone = self.json_of("rate", problem, "--scheme", entry["scheme"], *options, *more)
                self.assertEqual([entry["rows"], entry["fits"]], [alone["rows"], alone["fits"]])

    def test_a_failure_leaves_the_other_rows(self):
        self.save("explicit.toml", scheme_file("explicit", EXPLICIT))
        self.save("typo.toml", scheme_file("typo", [IMPLICIT_SURFACE, "u_new = v"]))
        answer = self.json_of("compare", "allen-cahn", "--halvings", "1", "--digits", "6", "--scheme",
                              "explicit.toml",
                              "--scheme", "lie", "--scheme", "typo.toml", status=2)
        self.assertEqual([len(one["rows"]) for one in answer["schemes"]], [0, 2, 0])
        self.assertEqual([one["failure"] is None for one in answer["schemes"]], [False, True, False])
        self.assertEqual(self.windermere("compare", "allen-cahn", "--scheme", "typo.toml", status=2).stdout,
                         "")

    def test_a_built_in_scheme_that_fails_unasked_is_a_result(self):
        answer = self.json_of("compare", "dynamic-mixing", "--halvings", "0", "--digits", "4")
        self.assertEqual([one["scheme"] for one in answer["schemes"] if one["failure"]], ["weighted"])

    def test_titles_stay_text_and_apart(self):
        title = '=1+<b> & "50%" #_'
        for name in ["a.toml", "b.toml"]:
            self.save(name, scheme_file(title, [IMPLICIT_SURFACE, IMPLICIT_BULK]))
        words = ["compare", "allen-cahn", "--halvings", "1", "--digits", "4", "--scheme=a.toml",
                 "--scheme=b.toml"]
        rows = list(csv.reader(io.StringIO(self.windermere(*words, "--format=csv",
                                                           "--report=r.html").stdout)))
        self.assertEqual([row[0] for row in rows[1:]], [f"'{title} (a.toml)", f"'{title} (b.toml)"])
        self.assertNotIn("<b>", self.read("r.html"))
        self.save("table.tex", self.windermere(*words, "--format=latex").stdout)
        self.call(["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "table.tex"])


if __name__ == "__main__":
    unittest.main()
