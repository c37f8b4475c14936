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


TOY_MODEL = """
from care.models import estimates
from care.models.closed.sample import ClosedModel
from care.models.results import Effects, Fit, Status


def fit(sample):
    caught = sample.data.animals
    size = estimates.abundance(caught, unseen=caught / 4, variance=caught, level=sample.level)
    return Fit(status=Status.CONVERGED, abundance=size)


QUARTER = ClosedModel(
    name="Mquarter",
    description="a quarter more than were caught",
    family="FAMILY",
    effects=Effects(heterogeneity=True),
    fit=fit,
)
MODELS = (QUARTER,)
"""
TOY_LOGLINEAR = """
import numpy as np

from care.models.closed.loglinear.models import loglinear_model
from care.models.closed.loglinear.specification import Specification


def columns(histories):
    runs = (histories[:, 1:] * histories[:, :-1]).sum(axis=1)
    return np.column_stack([histories, runs])


MODELS = (loglinear_model(Specification("Mruns", design=columns), "captures in a row"),)
"""


def add_model(copy, source):
    copy.write("care/models/closed/toy.py", source)
    copy.insert("care/models/closed/registry.py", '    "toy",', after='    "loglinear.models",')


@pytest.mark.parametrize("family", ["markov", "loglinear"])
def test_a_new_model_is_one_file_and_one_line(copy, family):
    add_model(copy, TOY_MODEL.replace("FAMILY", family))
    assert "a quarter more than were caught" in flat(copy.run(family, "--help"))
    assert "Mquarter 130.0" in flat(copy.run(family, "data/example1.dat"))  # 104 were caught.
    report = json.loads(copy.run(family, "data/example1.dat", "--format", "json"))
    fit = report["fits"][-1]
    assert (fit["model"], fit["abundance"]["value"]) == ("Mquarter", 130)
    assert fit["effects"]["heterogeneity"]
    flags = ["--estimators", "Mquarter", "--replicates", 5, "--format", "json"]
    (study,) = json.loads(copy.run("simulate", "markov", *flags))["scenarios"]
    assert study["estimators"][0]["mean"] == pytest.approx(1.25 * study["mean_animals"])


def test_a_new_loglinear_model_is_ranked_and_has_every_extra(copy):
    add_model(copy, TOY_LOGLINEAR)
    flags = ["--model", "Mt,Mruns", "--profile", "--residuals", "--format", "json"]
    report = json.loads(copy.run("loglinear", "data/example1.dat", *flags))
    mt, toy = report["fits"]
    assert toy["df"] == mt["df"] - 1 and toy["deviance"] < mt["deviance"]
    assert toy["profile"] and len(toy["cells"]) == 31
    assert {rank["model"] for rank in report["ranking"]} == {"Mt", "Mruns"}
