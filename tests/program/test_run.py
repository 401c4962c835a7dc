"""The set-up script, against stand-ins for dpkg and apt."""

import shutil
import unittest

from harness import ROOT, ProgramTest


class InstallPackages(ProgramTest):
    def install(self, tools, status):
        for tool in ["bash", "env"]:
            (self.folder / tool).symlink_to(shutil.which(tool))
        for name, body in tools.items():
            (self.folder / self.save(name, f"#!/bin/sh\n{body}\n")).chmod(0o755)
        done = self.call(
            [ROOT / "scripts" / "install-packages", "bench"], status=status, env={"PATH": str(self.folder)}
        )
        self.assertEqual(done.stdout, "")
        return done.stderr

    def test_without_apt_the_packages_are_listed(self):
        self.assertIn("apt-get install libbenchmark-dev python3 python3-scipy", self.install({}, 2))

    def test_only_missing_packages_are_installed(self):
        self.install(
            {
                "dpkg-query": "echo python3 installed; echo python3-scipy not-installed",
                "sudo": '[ "$1" = -n ] || exec "$@"',
                "apt-get": 'echo "$@" >> log',
            },
            0,
        )
        self.assertRegex(
            self.read("log"), r"update\n.*install --no-install-recommends libbenchmark-dev python3-scipy\n"
        )


unittest.main()
