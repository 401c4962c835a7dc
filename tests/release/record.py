"""Records what a program answers to commands.txt: record.py PROGRAM > answers.jsonl

The stored answers are those of release 0.1.0, so PROGRAM is a build of that release (commit ce721dd).
"""

import csv
import json
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

RELEASE = Path(__file__).resolve().parent
FILE_OPTIONS = ["--csv", "--vtk", "--report", "--plot"]
PRINTED_COMMANDS = ["replay_command", "eval"]
# A hang fails the test instead of blocking it. No command needs a hundredth of this.
TIMEOUT_SECONDS = 900


def listed_commands():
    lines = (RELEASE / "commands.txt").read_text(encoding="utf-8").splitlines()
    return [line for line in lines if line and not line.startswith("#")]


def table_of(text):
    header, *rows = csv.reader(text.splitlines())
    return {"header": header, "rows": [dict(zip(header, row, strict=True)) for row in rows]}


def summary_of(file):
    """A CSV file's header, and of other files the word that tells their format."""
    text = file.read_text(encoding="utf-8", errors="replace")
    if file.suffix == ".csv":
        return {"header": table_of(text)["header"]}
    return next((mark for mark in ["<html", "<svg", "<VTKFile", "# vtk DataFile"] if mark in text), None)


def answer_of(program, command, folder):
    words = shlex.split(command)
    if "--format" not in words:
        words += ["--format", "json"]
    done = subprocess.run([program, *words], cwd=folder, stdin=subprocess.DEVNULL, capture_output=True,
                          encoding="utf-8", timeout=TIMEOUT_SECONDS, check=False)
    answer = {"status": done.returncode}
    form = words[words.index("--format") + 1]
    readers = {"json": json.loads, "csv": table_of, "text": str.strip,
               "latex": lambda text: text.rstrip().endswith("\\end{document}")}
    answer[form] = readers[form](done.stdout) if done.stdout else None
    for option, name in zip(words, words[1:]):
        if option in FILE_OPTIONS and (folder / name).exists():
            answer[option] = summary_of(folder / name)
    return answer


def printed_commands(node):
    """The commands that an answer offers, without the name of the program."""
    if isinstance(node, list):
        for item in node:
            yield from printed_commands(item)
    elif isinstance(node, dict):
        for key, value in node.items():
            if key in PRINTED_COMMANDS and value:
                yield value.split(" ", 1)[1]
            else:
                yield from printed_commands(value)


def record(program):
    with tempfile.TemporaryDirectory() as scratch:
        folder = shutil.copytree(RELEASE, Path(scratch) / "release")
        answers = {}
        for command in listed_commands():
            answers[command] = answer_of(program, command, folder)
            for printed in printed_commands(answers[command]):
                if printed not in answers:
                    answers[printed] = answer_of(program, printed, folder)
    for command, answer in answers.items():
        print(json.dumps({"command": command, **answer}, ensure_ascii=False, separators=(",", ":")))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    record(Path(sys.argv[1]).resolve())
