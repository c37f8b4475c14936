"""Plots as a journal would see them: titles, labels, the chosen model, resolution and fonts."""

import io
import warnings

import numpy as np
import pytest
from support import DATA, histories

import care
from care.reports import plots
from care.reports.plots import fonts
from care.reports.record import ANALYSES

pytest.importorskip("matplotlib")

LISTS = DATA / "simulated-lists.csv"
NO_RECAPTURES = histories(h1000=9, h0100=8, h0010=9, h0001=7)
RESULTS = {
    "closed": lambda: care.closed(DATA / "simulated-closed.csv", model="M0,Mb"),
    "survival": lambda: care.survival(DATA / "simulated-survival.csv", survival="sex", capture="1"),
    "markov": lambda: care.markov(DATA / "example1.dat"),
    "continuous": lambda: care.continuous(DATA / "coul2.dat", history="1-10", replications=0),
    "loglinear": lambda: care.loglinear(LISTS),
    "open": lambda: care.open_population(DATA / "simulated-open.csv"),
    "two-sample": lambda: care.two_sample(DATA / "simulated-two-sample.csv"),
    "schnabel": lambda: care.schnabel(DATA / "simulated-schnabel.csv"),
    "removal": lambda: care.removal(catches=[84, 47, 22]),
    "study": lambda: care.study("markov", replicates=3),
    "failed loglinear": lambda: care.loglinear(NO_RECAPTURES, model="M0"),
    "failed open": lambda: care.open_population(NO_RECAPTURES),
}


def named_lists(*names):
    rows = np.array(histories(h100=30, h010=25, h001=20, h110=9, h101=8, h011=7, h111=3))
    return care.lists(dict(zip(names, rows.T.tolist())))


@pytest.mark.parametrize("name", RESULTS)
def test_every_panel_has_a_title_and_labelled_axes(name):
    figure = care.plot(RESULTS[name]())
    assert all(a.get_title() and a.get_xlabel() and a.get_ylabel() for a in figure.axes)
    assert figure.texts[0].get_text() in plots.TITLES.values()
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)  # As when the panels are left no room.
        warnings.simplefilter("ignore", DeprecationWarning)  # Old matplotlib's are both kinds.
        figure.draw_without_rendering()


def test_every_analysis_has_a_title():
    assert plots.TITLES.keys() == ANALYSES.keys()


@pytest.mark.parametrize("name", ["markov", "loglinear"])
def test_the_chosen_model_is_marked_by_shape_and_weight_as_well_as_colour(name):
    result = RESULTS[name]()
    axes, best = care.plot(result).axes[0], result[result.ranking[0].model]
    bold = [t.get_text() for t in axes.get_yticklabels() if t.get_fontweight() == "bold"]
    diamonds = [line.get_xdata()[0] for line in axes.lines if line.get_marker() == "D"]
    assert (bold, diamonds) == ([best.model], [best.abundance.value])


@pytest.mark.parametrize("model", ["M0", "Mbh"])
def test_the_smoothed_profile_crosses_the_cutoff_at_the_limits(model):
    """The limits are roots of the likelihood itself, and take no part in the smoothing."""
    result = care.loglinear(LISTS, model=model, profile=True)
    profile, curve = result.fits[0].profile, care.plot(result).axes[1].lines[0]
    limits = [profile.abundance.lower, profile.abundance.upper]
    assert len(curve.get_xdata()) >= 200
    assert np.interp(limits, *curve.get_data()) == pytest.approx(-profile.cutoff, abs=0.005)


def test_png_has_300_dots_to_the_inch_and_pdf_has_no_type_3_font():
    from PIL import Image

    result = RESULTS["removal"]()
    assert round(Image.open(io.BytesIO(plots.picture(result, "a.png"))).info["dpi"][0]) == 300
    assert b"/Type3" not in plots.picture(result, "a.pdf")


def test_dollars_are_not_mathematics():
    """As mathematics, the first name is an error."""
    picture = plots.picture(named_lists("$a^^b$", "$5 to $6", "clinic"), "a.svg").decode()
    assert "a^^b" in picture


def test_a_font_is_found_for_other_scripts_whoever_saves_the_figure():
    from matplotlib.font_manager import findSystemFonts

    letters = {ord(letter) for letter in "病院"}
    real = (file for file in findSystemFonts() if "lastresort" not in file.lower())
    if not any(fonts._letters(file, letters) == letters for file in real):
        pytest.skip("no Chinese font is installed")
    figure = care.plot(named_lists("病院", "Ελλάδα", "clinic"))
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)  # matplotlib warns of each empty box.
        for format in ("svg", "pdf"):
            figure.savefig(io.BytesIO(), format=format)


def test_a_letter_that_no_font_has_is_no_error():
    assert fonts.families_for("\U0010fff0") == [fonts.USUAL]


def test_a_study_shows_the_coverage_of_its_report_and_none_where_nothing_is_estimable():
    result = care.study("open", replicates=3)
    rows = result.scenarios[0].estimators[:15]
    drawn = list(care.plot(result).axes[0].lines[0].get_xdata())
    assert drawn == [100 * row.coverage for row in rows if row.coverage is not None]
    assert 0 < len(drawn) < len(rows)


def test_a_study_is_plotted_from_the_command_line_but_a_data_file_is_not(cli, tmp_path):
    study, picture = ("simulate", "markov", "--replicates", "3"), tmp_path / "a.svg"
    status, _, error = cli("simulate", "markov", "--plot", picture)
    assert status == 2 and "--plot is for a study" in error and not picture.exists()
    assert cli(*study, "--plot", picture)[:2] == cli(*study)[:2]
    assert "Coverage of 95% intervals" in picture.read_text("utf-8")
