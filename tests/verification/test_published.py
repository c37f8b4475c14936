"""`--tables-only` differs from the guides' printed tables in the known lines, and in no other."""

import io
import runpy
import shutil
import sys

import pytest
from support import DATA, ROOT, run, sample

from care.cli import main
from care.verification.compare import published, transcribed

FOLDER = ROOT / "sample_outputs" / "published"
MAKE = runpy.run_path(str(FOLDER / "make.py"))
LINES_THAT_DIFFER = {"care4-example1": 10, "care4-example2": 16, "care3-example2": 9}
"""The rows of the transcribed tables that hold a figure marked `printed>right`."""


def figures(line):
    return [word for word in line.split() if word not in "(,)|"]


@pytest.mark.parametrize("name", LINES_THAT_DIFFER)
def test_the_files_are_what_the_transcriptions_give(name):
    assert (FOLDER / f"{name}.txt").read_text() == MAKE["text"](name)


@pytest.mark.parametrize("name", LINES_THAT_DIFFER)
def test_only_the_known_lines_differ(name, tmp_path):
    shutil.copytree(DATA, tmp_path / "data")
    answers = sample(f"{name}.answers").read_text().replace("\n", "\r\n")  # As Notepad saves.
    done = run("--tables-only", program=name[:5], answers=answers, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "out.txt").read_bytes().decode() == done.stdout
    printed = (FOLDER / f"{name}.txt").read_text().split("\n")
    changed = [(a, b) for a, b in zip(printed, done.stdout.split("\n"), strict=True) if a != b]
    known = [
        (label, entries)
        for table in transcribed(published(name))
        for label, entries in table.rows
        if any(entry.reason for entry in entries) and " vs " not in label
    ]
    assert len(changed) == LINES_THAT_DIFFER[name]
    if f"published/{name}.txt" in (readme := (ROOT / "README.md").read_text("utf-8")):
        assert "    < {}\n    ---\n    > {}\n".format(*changed[0]) in readme
    for (theirs, ours), (label, entries) in zip(changed, known, strict=True):
        start, end = label.split(), ["Converge"] * ("Converge" in ours)
        assert figures(theirs) == [*start, *(entry.printed for entry in entries), *end]
        assert figures(ours) == [*start, *(entry.right for entry in entries), *end]


def test_windows_gets_the_line_endings_of_the_published_files(monkeypatch):
    screen = io.TextIOWrapper(io.BytesIO(), newline="\r\n")
    monkeypatch.setattr(sys, "stdout", screen)
    assert main.care(["continuous", str(DATA / "coul2.dat"), "--tables-only"]) == 0
    assert b"model ===\n" in screen.buffer.getvalue() and b"\r" not in screen.buffer.getvalue()


def test_groups_keep_their_tables(cli):
    status, out, err = cli("markov", "data/simulated-closed.csv", "--by", "sex", "--tables-only")
    assert status == 0 and out.count("Group: sex") == out.count("Summary Statistics") == 2
    assert "simulated-closed" not in out and "leaves out the notes and warnings" in err


def test_tables_are_text(cli):
    status, out, err = cli("markov", "data/example1.dat", "--tables-only", "--format", "json")
    assert (status, out) == (2, "") and "--tables-only" in err
