"""The routes of scripts/write-reference still give the stored tables."""

import sys
import unittest

from harness import ORACLE, ROOT, ProgramTest

ROUTES = ROOT / "tests" / "reference" / "routes"
sys.path.append(str(ROUTES))
from dense_mesh import Mesh  # noqa: E402

MESH_DIGITS = 9  # those of meshes.tsv


class Reference(ProgramTest):
    def test_the_quick_part_agrees_with_the_stored_tables(self):
        words = [sys.executable, "-B", ROUTES / "tables.py", "--oracle", ORACLE, "--quick", "--into", "new"]
        self.call(words)
        stored = {table.name for table in ROUTES.parent.glob("*.tsv")}
        self.assertEqual({table.name for table in (self.folder / "new").iterdir()}, stored - {"meshes.tsv"})

    def test_the_route_for_meshes_agrees_with_the_program(self):
        """The meshes of meshes.tsv belong to other projects, so one of our own stands in."""
        model = ROOT / "tests" / "release" / "inputs" / "plate-4.1.toml"
        for text, truth in Mesh(model.with_suffix(".msh")).values().items():
            value = self.json_of("eval", text, "--model", model, "--digits", str(MESH_DIGITS))["value"]
            self.assertAlmostEqual(float(value) / truth, 1, delta=10 ** (1 - MESH_DIGITS), msg=text)


if __name__ == "__main__":
    unittest.main()
