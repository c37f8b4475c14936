"""Reading is four steps, each entered once and in order."""

import ast
import sys
from itertools import groupby
from pathlib import Path

import pytest
from support import DATA, ROOT

import care
from care.readers.columns.roles import Roles
from care.readers.layouts.answers import Strength
from care.readers.layouts.detection import matches
from care.readers.occasional import occasional_table
from care.readers.options import ReadOptions
from care.readers.read import load_table

READERS = ROOT / "care" / "readers"
STEPS = ["formats", "table", "columns", "layouts"]
SHARED = {"cells", "coded", "limits", "names", "options"}
MAY_IMPORT = {
    "formats": {"formats"},
    "table": {"table", "formats.records"},
    "columns": {"columns", "table.grid", "formats.records"},
    "layouts": {"layouts", "columns"},
    "options": {"layouts.registry"},
}


@pytest.mark.parametrize("part", [*STEPS, *sorted(SHARED)])
def test_a_step_imports_only_what_earlier_steps_deliver(part):
    allowed = tuple(f"care.readers.{name}." for name in MAY_IMPORT.get(part, set()) | SHARED)
    paths = [*READERS.glob(f"{part}/*.py"), *READERS.glob(f"{part}.py")]
    assert paths
    for path in paths:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("care.readers"):
                assert all(f"{node.module}.{a.name}.".startswith(allowed) for a in node.names), path


def steps_entered(action):
    """The steps in the order in which they take charge. Layouts may ask columns for values."""
    entered = []

    def watch(frame, event, _):
        if event == "call":
            folder = Path(frame.f_code.co_filename).parent
            if folder.name in STEPS and frame.f_code.co_name[0] != "<":
                entered.append(folder.name)

    action()  # Imports are not part of it.
    sys.setprofile(watch)
    try:
        action()
    finally:
        sys.setprofile(None)
    if "layouts" in entered:
        start = entered.index("layouts")
        entered[start:] = [step for step in entered[start:] if step != "columns"]
    return [step for step, _ in groupby(entered)]


def test_each_step_is_entered_once():
    assert steps_entered(lambda: care.read(DATA / "example1.dat")) == STEPS


def test_a_doubtful_header_does_not_read_the_file_again(tmp_path):
    path = tmp_path / "weather.txt"
    path.write_text("sky\nwet\ndry\nwet\n")
    assert steps_entered(lambda: occasional_table(path, 3, ReadOptions())) == STEPS[:3]


@pytest.mark.parametrize(
    ("columns", "name", "why"),
    [
        ({"ch": ["011", "110"]}, "string", "ch holds histories"),
        ({"tag": ["a", "a"], "night": [2, 3]}, "log", "tag says who, and night says when"),
        ({"captures": [2, 3]}, "counts", "captures is named as a number of captures"),
    ],
)
def test_each_layout_says_how_well_it_fits_and_why(columns, name, why):
    options = ReadOptions()
    roles = Roles(load_table(columns, options), options)
    answers = {layout.name: match for layout, match in matches(roles, options, False).items()}
    assert answers[name].why == why and answers[name].strength > answers["wide"].strength
    assert answers["times"].strength == Strength.NONE
    assert len(roles.free()) == len(columns)
