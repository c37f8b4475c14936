"""A new part is one file and one registry line, tried for real on a copy of the package."""

import json
import shutil

import pytest
from support import DATA, ROOT, flat, run


class Copy:
    def __init__(self, folder):
        self.folder = folder
        shutil.copytree(ROOT / "care", folder / "care")
        shutil.copytree(DATA, folder / "data")

    def write(self, path, text):
        (self.folder / path).write_text(text, encoding="utf-8")

    def insert(self, path, line, after):
        """Put `line` below the one line of the file that begins with `after`."""
        lines = (self.folder / path).read_text(encoding="utf-8").split("\n")
        (place,) = (i for i, text in enumerate(lines) if text.startswith(after))
        lines.insert(place + 1, line)
        self.write(path, "\n".join(lines))

    def run(self, *arguments):
        done = run(*arguments, cwd=self.folder, PYTHONPATH=str(self.folder))
        assert done.returncode == 0, done.stderr
        return done.stdout


@pytest.fixture
def copy(tmp_path):
    return Copy(tmp_path)


TOY_LAYOUT = """
import numpy as np

from care.readers.layouts.answers import Animals, Match, Strength


def match(roles, options, want_times):
    if roles.named(["nights"]):
        return Match(Strength.DISTINCTIVE, "a column is named nights")
    return Match(Strength.NONE, "no column is named nights")


def read(roles, options, want_times):
    (column,) = roles.named(["nights"])
    roles.assign([column], "nights caught")
    caught = np.array([[night in cell for night in "abc"] for cell in column.levels])
    return [Animals(roles.table, np.ones(len(roles.table), dtype=int), caught[column.codes])]
"""


def test_a_new_layout_is_one_file_and_one_line(copy):
    copy.write("care/readers/layouts/letters.py", TOY_LAYOUT)
    line = '    Layout("letters", "nights as letters", "letters"),'
    copy.insert("care/readers/layouts/registry.py", line, after="LAYOUTS = (")
    nights = ["a", "ab", "b", "c", "ac", "abc", "bc", "a", "c", "b"]
    copy.write("toy.csv", "id,nights\n" + "".join(f"{i},{n}\n" for i, n in enumerate(nights)))
    rows = (",".join(str(int(night in cell)) for night in "abc") for cell in nights)
    copy.write("wide.csv", "\n".join(["n1,n2,n3", *rows]))

    assert "letters (nights as letters)" in flat(copy.run("markov", "--help"))
    text = copy.run("markov", "toy.csv")
    assert "nights as letters" in flat(text)
    assert copy.run("markov", "toy.csv", "--layout", "letters") == text
    toy, wide = (
        json.loads(copy.run("markov", name, "--format", "json")) for name in ("toy.csv", "wide.csv")
    )
    assert (toy["data"]["layout"], toy["data"]["animals"]) == ("nights as letters", 10)
    assert toy["fits"] == wide["fits"]
