"""verify, list and explain, from outside."""

import os
import shlex
import shutil
import unittest
from fractions import Fraction

from harness import PROGRAM, ROOT, ProgramTest

TOO_SMALL = 'claim = "norm(t*A0*T0(t)*x) <= 0.367*norm(x)"\n[for_all]\nt = "time"\nx = "bulk"\n'
MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--mca", "btl", "self,vader"]
CONTRACTION = 'claim = "norm(T0(t)*x) <= norm(x)"\n[for_all]\nt = "time"\nx = "bulk"\n'


class Verify(ProgramTest):
    def shown(self, command, **options):
        return self.json_of(*shlex.split(command)[1:], **options)

    def test_every_built_in_statement_holds_on_the_disk(self):
        statements = self.json_of("verify")["statements"]
        self.assertEqual(
            [row["name"] for row in statements], [row["name"] for row in self.json_of("list")["statements"]]
        )
        for row in statements:
            self.assertEqual(row["verdict"], "holds", row)
            self.assertGreaterEqual(row["cases"], 200)
        # From x = 0 and y = 1 the bulk fills up to D0 y, so the ratio nears (1 + d)/(1 + 2d).
        without = next(row for row in statements if row["name"] == "stability")["worst_ratio_without"]
        self.assertAlmostEqual(float(without["y"]), 1, places=4)
        self.assertAlmostEqual(float(without["x"]), (1 + 0.5**0.5) / (1 + 2**0.5), places=2)
        self.assertGreaterEqual(
            sum(0.999 < float(row["worst_ratio"]) and not row["worst_residual"] for row in statements), 7
        )

    def test_a_counterexample_shows_and_replays(self):
        random = self.save("random.toml", '[model]\ndomain = "random"\nsize = 5\n')
        for claim, more in [(TOO_SMALL, []), (TOO_SMALL, ["--certify"]), (CONTRACTION, ["--model", random])]:
            found = self.json_of("verify", self.save("my claim.toml", claim), *more, status=1)["statements"][
                0
            ]["counterexample"]
            sides = self.shown(found["eval"])
            self.assertGreater(Fraction(sides["left"]), Fraction(sides["right"]))
            self.assertEqual(
                self.shown(found["replay_command"], status=1)["statements"][0]["counterexample"]["left"],
                sides["left"],
            )
            self.assertEqual(found["certified"], "--certify" in more)

    def test_the_exit_status_follows_the_verdict(self):
        self.windermere("verify", self.save("rare.toml", 'where = ["t > 2"]\n' + CONTRACTION), status=3)
        self.assertIn(
            "not-applicable", self.windermere("verify", "stability-log", "--scheme", "strang").stdout
        )
        self.assertIn("did you mean 'smoothing'", self.windermere("verify", "smothing", status=2).stderr)
        self.assertIn(
            "cannot certify", self.windermere("verify", "local-order-two", "--certify", status=2).stderr
        )

    def test_explain_gives_the_constants(self):
        self.assertAlmostEqual(
            float(self.json_of("explain", "local-error")["constants"]["d"]) ** 2, 0.5, places=14
        )

    def test_the_guarantees_are_current(self):
        self.call(
            [ROOT / "scripts" / "write-guarantees", "--check"], env={**os.environ, "WINDERMERE": PROGRAM}
        )

    def test_threads_and_ranks_give_the_same_output(self):
        self.assertIsNotNone(shutil.which("mpirun"))
        launcher = [*MPIRUN, "-n", "2", PROGRAM]
        for words in [
            ["verify", "smoothing", "powers", "local-error", "--cases", "30"],
            ["rate", "mixing", "--halvings", "4", "--digits", "12"],
        ]:
            alone = self.windermere(*words, "--jobs", "1").stdout
            self.assertEqual(self.windermere(*words, "--jobs", "2").stdout, alone)
            self.assertEqual(self.call(launcher + words).stdout, alone)
        self.call(launcher + ["verify", self.save("claim.toml", TOO_SMALL)], status=1)

    def test_a_rank_left_in_the_environment_loses_no_refutation(self):
        for name in ["PMIX_RANK", "PMI_RANK", "OMPI_COMM_WORLD_RANK"]:
            file = self.save("claim.toml", TOO_SMALL)
            done = self.windermere("verify", file, env={**os.environ, name: "1"}, status=1)
            self.assertIn("refuted", done.stdout)

    def test_an_error_on_one_rank_ends_all(self):
        words = [PROGRAM, "verify", self.save("claim.toml", TOO_SMALL)]
        (self.folder / "empty").mkdir()
        sees, blind = (["-n", "1", "-wdir", str(self.folder / name), *words] for name in (".", "empty"))
        for first, second in [(sees, blind), (blind, sees)]:
            done = self.call([*MPIRUN, *first, ":", *second], status=2)
            self.assertIn("claim.toml", done.stderr)
            self.assertEqual("on rank 1" in done.stderr, second is blind)

    def test_ranks_with_different_commands_each_report(self):
        first = ["-n", "1", PROGRAM, "eval", "1"]
        second = ["-n", "1", PROGRAM, "verify", self.save("claim.toml", TOO_SMALL)]
        self.assertIn("refuted", self.call([*MPIRUN, *first, ":", *second], status=1).stdout)

    def test_a_verdict_says_what_was_searched(self):
        claim = 'claim = "k*t/(1 + k*t) <= C"\nexists = ["C"]\nfor_all = { t = "time", k = "count" }\n'
        row = self.json_of("verify", self.save("claim.toml", claim))["statements"][0]
        self.assertRegex(row["searched"]["times"]["t"], r"^2\^-\d{4}\*t_max$")
        self.assertGreaterEqual(row["searched"]["every_count"]["k"], 1000)
        self.assertAlmostEqual(float(row["constants"]["C"]["settled"]), 1, places=5)
        text = self.windermere("verify", "claim.toml").stdout
        self.assertIn("The best C is at least", text)
        self.assertRegex(text, r"t down to 2\^-\d+\*t_max, k up to 2\^\d+")


unittest.main()
