"""The last screen holds the answer and word of every warning, however much there is to say."""

import pytest
from support import DATA

import care
from care.cli.prompts.last_screen import last_screen
from care.cli.request import Request

REQUEST = Request("markov", "voles.dat", output="out.txt", plot="voles.png")


@pytest.fixture(scope="module")
def voles():
    result = care.markov(DATA / "example1.dat")
    assert len(result.warnings) == 3
    return result


@pytest.mark.parametrize("groups", [1, 2, 3, 40])
@pytest.mark.parametrize("length", [20, 400, 3000])
def test_no_estimate_is_parted_from_its_warnings(voles, groups, length):
    command = "care " + "x" * length
    screen = last_screen([voles] * groups, REQUEST, command)
    rows = [line[i : i + 80] for line in screen.split("\n") for i in range(0, len(line) or 1, 80)]
    assert f"\n  {command}" in screen and "out.txt" in screen and "voles.png" in screen
    assert len(rows) <= 23 or length > 80 * 23
    in_view = " ".join(rows[-23:])
    shown = in_view.count("N = 107")
    assert shown == in_view.count("DO NOT QUOTE") >= 1
    assert shown == in_view.count("heterogeneity") == in_view.count("misfit")
    assert shown == groups or f"The report has {groups - shown} more group" in in_view


def test_a_site_cut_from_the_table_keeps_its_warning(write):
    rows = [f"s{number},84,47,22" for number in range(30)]
    path = write("\n".join(["site,pass1,pass2,pass3", *rows, "St. Mary,100,5,50", ""]))
    screen = last_screen(care.removal(care.read_groups(path)), REQUEST, "care")
    assert "more rows" in screen and "St. Mary: WARNING (misfit): The catches" in screen
