"""rate, from outside."""

import signal
import subprocess
import unittest
from fractions import Fraction

from harness import PROGRAM, ProgramTest


class Rate(ProgramTest):
    def test_the_fit_of_an_expression(self):
        for expression, order, power in [("tau*sum(j, 1, 1/tau, 1/j)", 1, 1), ("1/sqrt(tau)", -0.5, 0), ("norm((flow(tau) - split(tau))*pair(0, surface(x)))", 1.25, 0)]:
            fit = self.json_of("rate", "--expr", expression, "--halvings", "11")["fits"]["value"]
            self.assertAlmostEqual(float(fit["order"]), order, places=4)
            self.assertAlmostEqual(float(fit["log_power"]), power, places=2)

    def test_short_ladders_and_zero_errors_say_so(self):
        fits = self.json_of("rate", "linear", "--halvings", "2")["fits"]
        self.assertEqual([fits["bulk"]["status"], fits["surface"]["status"]], ["too-short", "zero"])
        self.assertEqual(self.json_of("rate", "linear", "--halvings", "0")["fits"], {})

    def test_certified_rows_enclose_more_digits(self):
        row = self.json_of("rate", "linear", "--halvings", "0", "--digits", "10", "--certify")["rows"][0]
        value = self.json_of("rate", "linear", "--halvings", "0")["rows"][0]["errors"]["bulk"]
        self.assertTrue(Fraction(row["lower"]["bulk"]) < Fraction(value) < Fraction(row["upper"]["bulk"]))
        self.assertIn("cannot certify", self.windermere("rate", "mixing", "--certify", status=2).stderr)

    def test_the_verdict_on_theorem_2(self):
        dynamic = self.windermere("rate", "dynamic-mixing", "--digits", "10").stdout
        for words in ["below 1", "bulk 1/2", "dn(u)", "--scheme corrected"]:
            self.assertIn(words, " ".join(dynamic.split()))
        self.assertEqual(self.json_of("rate", "feedback", "--digits", "10")["theorem_2"], {"agrees": True, "broken_assumptions": []})

    def test_a_mesh_does_not_refute_the_theorem(self):
        problem = self.save("mesh.toml", '[model]\ndomain = "mesh"\nrings = 3\n[problem]\nf1 = "sin(u)"\nexact = "exp(-t)*x^2*y^2"\n')
        answer = self.json_of("rate", problem, "--halvings", "10")
        self.assertLess(float(answer["rows"][-1]["orders"]["bulk"]), 0.2)
        self.assertIsNone(answer["theorem_2"]["agrees"])

    def test_a_jump_in_time_needs_an_exact_solution(self):
        problem = self.save("jump.toml", '[problem]\nu0 = 0\nf2 = "sign(t - 0.499)"\n')
        self.assertIn("kink or jump in t", self.windermere("rate", problem, status=2).stderr)

    def test_a_step_must_divide_the_time(self):
        for problem in ["linear", "mixing"]:
            self.assertIn("does not divide", self.windermere("rate", problem, "--tau", "0.3", status=2).stderr)

    def test_a_ladder_past_a_limit_is_refused_before_any_rung(self):
        for words in [["linear"], ["--expr", "sum(j, 1, 1/tau, 1/j)"]]:
            refusal = self.windermere("rate", *words, "--halvings", "45", status=2)
            self.assertEqual(refusal.stdout, "")
            self.assertIn("limit", refusal.stderr)

    def test_finished_rungs_outlive_a_failure(self):
        rows = self.json_of("rate", "--expr", "log(tau - 1/100)", "--halvings", "4", status=2)["rows"]
        self.assertEqual([row["tau"] for row in rows], ["1/16", "1/32", "1/64"])

    def test_finished_rungs_outlive_an_interrupt(self):
        with subprocess.Popen([PROGRAM, "rate", "mixing", "--halvings", "10", "--digits", "30", "--jobs", "1"], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
            while (line := process.stderr.readline()) and "tau = 1/5\n" in line:
                pass  # progress shows once a later rung has begun
            process.send_signal(signal.SIGINT)
            self.assertIn("0.0613814835917077066125473677228", process.stdout.read())
        self.assertEqual(process.returncode, 130)


unittest.main()
