"""Whatever worked in release 0.1.0 still works, and gives the same answers. See tests/release/README.md."""

import copy
import json
import re
import shutil
import sys
import tomllib
import unittest
from decimal import Decimal
from functools import reduce
from operator import getitem

import jsonschema
from harness import COMMANDS, PROGRAM, ROOT, ProgramTest

RELEASE = ROOT / "tests" / "release"
sys.path.append(str(RELEASE))
import record  # noqa: E402

ANSWERS = {
    answer.pop("command"): answer
    for answer in map(json.loads, (RELEASE / "answers.jsonl").read_text(encoding="utf-8").splitlines())
}
CHANGES, ADDED = map(tomllib.loads((RELEASE / "changes.toml").read_text("utf-8")).get, ["change", "added"])
SCHEMA = jsonschema.Draft202012Validator(json.loads((RELEASE / "output.schema.json").read_text("utf-8")))

# Whole numbers and fractions are exact, so only a number with a point or an exponent may be rounded.
ROUNDED = re.compile(r"-?\d+(\.\d+|(\.\d+)?e[-+]?\d+)")
NUMBER = re.compile(r"-?\d+(\.\d+)?(e[-+]?\d+)?")
# These say which program answered, and how sure a fit is of itself. Only their type is promised.
FREE_VALUE = re.compile(r"version|\w+_uncertainty|log_term_bound")
MISSING = "(missing)"
# What a search for counterexamples comes across depends on the search. Its verdicts and laws do not.
ROW = r"(?:json\.statements|csv\.rows)\.\d+\."
FOUND = re.compile(ROW + r"(cases|skipped|worst_residual|notes\.0|worst_case\..*|\w+\.samples.*)")
WORST = re.compile(ROW + r"(sharpness\.)?(worst_ratio|best_constant|best_found|constant_without_log)")
EXAMPLE = re.compile(ROW + r"counterexample\.(values\..*|left|right|replay|replay_command|eval)")
WORST_SHARE = Decimal("0.99")  # of the release's worst ratio, which the search must reach


def last_place(text):
    return Decimal(1).scaleb(Decimal(text).as_tuple().exponent) if ROUNDED.fullmatch(text) else 0


def numbers_agree(old, new, old_doubt, new_doubt):
    """A fitted value has its ±. Any other is right to a unit in its last place, and must lose no digit."""
    distance = abs(Decimal(old) - Decimal(new))
    if old_doubt and new_doubt:
        return distance <= Decimal(old_doubt) + Decimal(new_doubt)
    return distance < last_place(old) + last_place(new) and 0 < last_place(new) <= last_place(old)


def differences(old, new, path=(), doubts=(None, None)):
    """The path, the old and the new value of each place where `new` does not keep what `old` says."""
    if type(old) is not type(new):
        yield ".".join(path), old, new
    elif isinstance(old, dict):
        for key in old:
            doubts = old.get(f"{key}_uncertainty"), new.get(f"{key}_uncertainty")
            if key in new:
                yield from differences(old[key], new[key], (*path, key), doubts)
            else:
                yield ".".join((*path, key)), old[key], MISSING
    elif path[-1] == "header":
        if new[:len(old)] != old:  # readers of a CSV file may count its columns
            yield ".".join(path), old, new
    elif isinstance(old, list):
        if len(old) != len(new):
            yield ".".join(path), old, new
        for index, (old_item, new_item) in enumerate(zip(old, new)):
            yield from differences(old_item, new_item, (*path, str(index)))
    elif old != new and not FREE_VALUE.fullmatch(path[-1]):
        are_numbers = isinstance(old, str) and NUMBER.fullmatch(old) and NUMBER.fullmatch(new)
        if not (are_numbers and numbers_agree(old, new, *doubts)):
            yield ".".join(path), old, new


def is_found_by_search(command, answer, path, old, new):
    """Whether a difference is only that of two searches. The replay of a single case has none."""
    if not command.startswith("verify") or type(old) is not type(new) or new == MISSING:
        return False
    place = re.match(r"json\.statements\.(\d+)", path)
    row = answer["json"]["statements"][int(place[1])] if place else {}
    replay = "--replay" in command
    if replay and "best_constant" not in row:
        return False
    if WORST.fullmatch(path):
        return "growth" in row or Decimal(new) >= WORST_SHARE * Decimal(old)
    return bool(FOUND.fullmatch(path) or ("growth" in row and not replay and EXAMPLE.fullmatch(path)))


def without_added_statements(answer):
    """A command that names no statement takes the later built-in ones too, after those of the release."""
    names = ADDED["statements"]
    for rows, name_of in [((answer.get("json") or {}).get("statements", []), lambda row: row["name"]),
                          ((answer.get("csv") or {}).get("rows", []), lambda row: row.get("statement"))]:
        if [name_of(row) for row in rows[-len(names):]] == names:
            del rows[-len(names):]
    return answer


def expected(command):
    """The recorded answer, with the values that changes.toml puts in its place."""
    answer = copy.deepcopy(ANSWERS[command])
    for change in CHANGES:
        if change["command"] == command:
            for path, value in {**dict.fromkeys(change.get("null", [])), **change.get("now", {})}.items():
                *parents, last = (int(key) if key.isdigit() else key for key in path.split("."))
                node = reduce(getitem, parents, answer)
                assert node[last] != value, f"{command}: {path} is no change"
                node[last] = value
    return answer


class Release(ProgramTest):
    maxDiff = None

    def test_the_answers_are_those_of_the_release(self):
        folder = shutil.copytree(RELEASE, self.folder / "release")
        for command in ANSWERS:
            with self.subTest(command):
                answer = without_added_statements(record.answer_of(PROGRAM, command, folder))
                old = expected(command)
                changed = [
                    item for item in differences(old, answer) if not is_found_by_search(command, old, *item)
                ]
                self.assertEqual(changed, [])
                if answer.get("json"):
                    SCHEMA.validate(answer["json"])

    def test_the_record_is_complete(self):
        printed = set(record.printed_commands(list(ANSWERS.values())))
        self.assertEqual(set(ANSWERS), printed | set(record.listed_commands()))
        self.assertLessEqual(set(COMMANDS) - set(ADDED["commands"]), {line.split()[0] for line in ANSWERS})
        self.assertLessEqual({change["command"] for change in CHANGES}, set(ANSWERS))

    def test_a_search_may_find_more_but_not_less(self):
        answer = {"json": {"statements": [{}]}}
        for command, key, old, new, free in [
            ("verify", "cases", 200, 300, True),
            ("verify", "cases", 200, "300", False),
            ("verify", "worst_ratio", "0.70", "0.95", True),
            ("verify", "worst_ratio", "0.70", "0.60", False),
            ("verify", "verdict", "holds", "undecided", False),
            ("verify", "counterexample.left", "1.5", "2.5", False),
            ("verify --replay a:1", "worst_ratio", "0.70", "0.95", False),
        ]:
            path = f"json.statements.0.{key}"
            self.assertEqual(is_found_by_search(command, answer, path, old, new), free, key)

    def test_the_comparison_sees_each_kind_of_break(self):
        fit = {"order": "0.753", "order_uncertainty": "0.005"}
        for old, kept, broken in [
            ({"a": 1}, [{"a": 1, "b": 2}], [{}, {"a": "1"}, {"a": True}, {"a": None}, {"a": 2}]),
            ("1.234", ["1.235", "1.23456"], ["1.236", "1.23", "-1.234", "1", "unknown"]),
            ("0", [], ["0.1", "1e-40"]),
            ("1", [], ["2"]),
            (["x"], [], [[], ["y"], ["x", "x"]]),
            (fit, [{"order": "0.75", "order_uncertainty": "0.001"}], [{**fit, "order": "0.764"}]),
            ({"header": ["a", "b"]}, [{"header": ["a", "b", "c"]}], [{"header": ["a", "c", "b"]}]),
        ]:
            for new in kept + broken:
                found = list(differences({"key": old}, {"key": new}))
                self.assertEqual(bool(found), any(new is other for other in broken), (old, new))


if __name__ == "__main__":
    unittest.main()
