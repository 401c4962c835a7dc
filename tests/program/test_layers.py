"""Each folder includes only those below it, as docs/architecture.md says."""

import re
import unittest

from harness import ROOT

MODELS_AND_LEMMAS = {"core", "spectral", "discrete", "properties"}
BELOW = {"core": set(), "spectral": {"core"}, "discrete": {"core"}, "properties": {"core"},
         "studies": MODELS_AND_LEMMAS, "cli": MODELS_AND_LEMMAS | {"studies"}}


class Layers(unittest.TestCase):
    def test_no_folder_includes_one_above_or_beside_it(self):
        for layer, below in BELOW.items():
            included = {folder for file in (ROOT / layer).rglob("*.?pp")
                        for folder in re.findall(r'#include "(\w+)/', file.read_text(encoding="utf-8"))}
            self.assertIn(layer, included)
            self.assertEqual(included - below - {layer, "windermere"}, set(), layer)


if __name__ == "__main__":
    unittest.main()
