"""A plot is drawn from the analysis in hand: it fits nothing again, and changes no report."""

import pickle

import pytest
from support import DATA

import care
from care.models.deferred import in_detail
from care.models.poisson.fitting import PoissonFit

pytest.importorskip("matplotlib")

COMMANDS = [
    "loglinear data/simulated-lists.csv",
    "loglinear data/simulated-lists.csv --search --max-order 2",
    "open data/simulated-open.csv",
    "robust data/simulated-robust.csv --periods 3,4,3,3",
]


@pytest.mark.parametrize("command", COMMANDS)
def test_plot_fits_nothing_twice_and_leaves_the_report(command, cli, tmp_path, monkeypatch):
    solved, build = [], PoissonFit.__init__

    def counted(*arguments, **keywords):
        solved.append(1)
        build(*arguments, **keywords)

    monkeypatch.setattr(PoissonFit, "__init__", counted)
    arguments = [*command.split(), "--format", "json"]
    report = cli(*arguments)[:2]
    alone = len(solved)
    assert cli(*arguments, "--plot", tmp_path / "a.svg")[:2] == report
    assert len(solved) == 2 * alone > 0
    assert "Pearson residuals" in (tmp_path / "a.svg").read_text("utf-8")


def test_the_detail_is_what_the_flags_give_and_stays_out_of_the_result():
    file = DATA / "simulated-lists.csv"
    plain, asked = care.loglinear(file), care.loglinear(file, profile=True, residuals=True)
    before, best = care.report(plain, "json"), plain.ranking[0].model
    assert [fit.cells for fit in in_detail(plain).fits] == [fit.cells for fit in asked.fits]
    assert in_detail(plain)[best].profile == asked[best].profile is not None
    assert care.report(plain, "json") == before
    assert care.plot(pickle.loads(pickle.dumps(plain))).axes
