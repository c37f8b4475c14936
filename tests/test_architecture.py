"""Imports point one way, and the public names are the promised ones."""

import ast
import re
from collections import Counter

import pytest
from support import ROOT

import care

FOLDERS = {"benchmarks", "care", "data", "docs", "sample_outputs", "tests"}
ANYONE = {"arrays", "choices", "display", "errors", "examples", "notes", "version", "words"}
MAY_IMPORT = (
    {
        "captures": set(),
        "numerics": set(),
        "verification": set(),
        "readers": {"captures"},
        "models": {"captures", "numerics"},
        "simulation": {"captures", "numerics", "models"},
        "reports": {"captures", "models", "simulation"},
        "api": {"captures", "numerics", "readers", "models"},
        "cli": {"api", "captures", "readers", "models", "simulation", "reports", "verification"},
    }
    | {name: set() for name in ANYONE}
    | {"notes": {"reports"}, "display": {"reports"}}
)


def imported_parts(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        names = [alias.name for alias in getattr(node, "names", ()) if isinstance(alias, ast.alias)]
        if isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            names = [f"{node.module}.{name}" for name in names]
        yield from (name.split(".")[1] for name in names if name.startswith("care."))


@pytest.mark.parametrize(
    "path",
    sorted(ROOT.glob("care/[a-z]*/**/*.py")) + sorted(ROOT.glob("care/[a-z]*.py")),
    ids=lambda p: p.name,
)
def test_imports_point_one_way(path):
    part = path.relative_to(ROOT / "care").parts[0].removesuffix(".py")
    assert set(imported_parts(path)) <= MAY_IMPORT[part] | ANYONE | {part}


def test_results_reach_the_reports_only_when_a_method_is_called():
    tree = ast.parse((ROOT / "care/display.py").read_text(encoding="utf-8"))
    at_the_top = [node for node in tree.body if isinstance(node, ast.Import | ast.ImportFrom)]
    assert not any("care" in ast.unparse(node) for node in at_the_top)


def test_the_public_names():
    promised = (
        "Estimate Fit InputError Result Status __version__ closed continuous example lists "
        "loglinear markov open_population plot read read_groups removal report robust schnabel "
        "simulate study survival two_sample"
    )
    assert care.__all__ == promised.split()
    assert all(getattr(care, name) for name in care.__all__)


def test_no_folder_is_crowded():
    files = [path for path in ROOT.glob("[a-z]*/**/*.*") if path.parts[len(ROOT.parts)] in FOLDERS]
    sizes = Counter(path.parent for path in files if path.suffix != ".pyc")
    assert [folder for folder, size in sizes.items() if size > 16] == []


def test_the_wording_can_be_imported_from_anywhere():
    for path in ROOT.glob("care/reports/wording/**/*.py"):
        imports = re.findall(r"^\s*(?:from|import) ([\w.]+)", path.read_text("utf-8"), re.M)
        allowed = {"__future__", "collections.abc", "care.words"}
        outside = {name for name in imports if not name.startswith("care.reports.wording")}
        assert outside <= allowed, path


def test_the_citation_names_this_version():
    assert f"\nversion: {care.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
