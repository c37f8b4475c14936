"""The examples in the README, the manual and --help run, and their links lead somewhere.

In a page, `sh` and `python` blocks are run; a `text` block with a title is a file to write, or, if
titled `output`, lines that the last command printed. `shell` blocks install or take minutes.
A `python` block with a title is a program of its own, which needs the package of that name.
"""

import importlib.util
import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys

import pytest
from support import DATA, ROOT, run

from care.cli.parser import build_parser, command_names

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
PROGRAMS = [
    pytest.param(package, body, id=f"{page.name}-{package}")
    for page in PAGES
    for package, body in re.findall(
        r"```python title=(\S+)\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL
    )
]


@pytest.fixture
def shell(tmp_path, cli, monkeypatch):
    shutil.copytree(DATA, tmp_path / "data")
    monkeypatch.chdir(tmp_path)

    def execute(line):
        if piped := re.fullmatch(r"printf '(.*)' \| (\w+)", line):
            done = run(program=piped[2], answers=piped[1].replace(r"\n", "\n"), cwd=tmp_path)
        elif redirected := re.fullmatch(r"(\w+) < (.*)", line):
            done = run(
                program=redirected[1], answers=(ROOT / redirected[2]).read_bytes(), cwd=tmp_path
            )
        else:
            program, *arguments = shlex.split(line)
            assert program == "care"
            done = subprocess.CompletedProcess(line, *cli(*arguments))
        assert done.returncode == 0, (line, done.stderr)
        return done.stdout

    return execute


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_and_links(page, shell, tmp_path):
    text, printed, script = page.read_text(encoding="utf-8"), "", ""
    for kind, title, body in re.findall(r"```(\w+)(?: title=(\S+))?\n(.*?)```", text, re.DOTALL):
        if kind == "sh":
            *_, printed = map(shell, body.splitlines())
        elif kind == "shell":
            for line in re.findall(r"^care (.*)", body, re.MULTILINE):
                build_parser().parse_args(shlex.split(line))
        elif title == "output":
            assert [
                line for line in body.splitlines() if line != "..." and line not in printed
            ] == []
        elif kind == "text":
            (tmp_path / title).write_text(body)
        elif not title:
            script += body
    (tmp_path / "examples.py").write_text(script)
    runpy.run_path("examples.py")
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text):
        path = page.parent / (target or page.name)
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            # As GitHub makes anchors: without punctuation.
            plain = [re.sub(r"[^\w -]", "", heading.lower()) for heading in headings]
            assert anchor in [heading.replace(" ", "-") for heading in plain]


@pytest.mark.parametrize(("package", "body"), PROGRAMS)
def test_examples_that_need_another_package(package, body, tmp_path):
    if not importlib.util.find_spec(package):
        reason = f'{package} is not installed: pip install ".[{package}]"'
        if os.environ.get("CI") == "true":
            pytest.fail(reason)
        pytest.skip(reason)
    (tmp_path / "alone.py").write_text(body, encoding="utf-8")
    done = subprocess.run(
        [sys.executable, "alone.py"], cwd=tmp_path, capture_output=True, text=True, timeout=300
    )
    assert done.returncode == 0, done.stderr
    assert done.stdout.strip()


@pytest.mark.parametrize(
    "words",
    [
        "care",
        "care3",
        "care4",
        *(f"care {name}" for name in command_names()),
    ],
)
def test_each_help_fits_80_columns_and_shows_a_working_example(words, shell):
    program, *arguments = words.split()
    text = run(*arguments, "--help", program=program, COLUMNS="80").stdout
    assert max(map(len, text.splitlines())) <= 80
    assert shell(text.split("example:\n")[1].splitlines()[0].strip())
