"""`care lists` as an epidemiologist meets it. The data here are simulated."""

import csv
import io
import itertools
import json
import re

import numpy as np
import pytest
from support import DATA, run

import care
from care.notes import codes
from care.reports.wording import lists as model_words
from care.reports.wording.inputs import lists as reader_words

EXAMPLE = DATA / "simulated-lists.csv"
NAMES = ("hospital", "laboratory", "registry", "pharmacy", "hospice")


def cases(lists, size=900, seed=1, reach=0.3):
    on = np.random.default_rng(seed).random((size, lists)) < reach
    return on[on.any(axis=1)].astype(int).tolist()


def as_csv(header, rows):
    return "".join(",".join(map(str, row)) + "\n" for row in [header, *rows])


def in_strata(**strata):
    rows = [(*case, name) for name, own in strata.items() for case in own]
    return as_csv([*NAMES[:3], "area"], rows)


LONG = [(i, name) for i, on in enumerate(cases(3)) for name in itertools.compress(NAMES, on)]
FILES = {
    "two lists": as_csv(NAMES[:2], cases(2)),
    "five lists": as_csv(NAMES, cases(5)),
    "sparse": as_csv(NAMES[:4], cases(4, 150, reach=0.08)),
    "no overlap": as_csv(NAMES[:3], np.eye(3, dtype=int).tolist() * 9),
    "long": as_csv(["case", "source"], [*LONG, *LONG[:3]]),
    "untidy": "Stroke, 2020\n" + as_csv([*NAMES[:3], "sex"], [(*c, 0) for c in cases(3)]),
    "strata": in_strata(a=cases(3), b=[(*c, 0) for c in cases(2)], c=[(1, 0, 0)] * 5),
}


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("format", ["text", "csv"])
def test_it_speaks_of_cases_and_lists(cli, write, name, format):
    path = write(FILES[name])
    status, report, _ = cli(
        "lists", path, "--format", format, *["--by", "area"] * (name == "strata")
    )
    report = report.replace(str(path), "")
    assert status == 0
    assert not re.findall(r"animal|occasion|capture|caught|\btrap|\bnan\b", report, re.I)
    assert format == "csv" or max(map(len, report.splitlines())) <= 80


def test_so_do_its_help_and_all_its_notes():
    text = run("lists", "--help").stdout
    for module in (model_words, reader_words):
        with open(module.__file__, encoding="utf-8") as file:
            text += file.read()
    assert not re.findall("animal|occasion|capture|trap|--pick", text, re.I)


def test_the_first_screen_has_the_answer(cli):
    result, report = care.lists(EXAMPLE), cli("lists", EXAMPLE)[1]
    screen = " ".join(" ".join(report.splitlines()[:24]).split())
    size = result.estimate.value
    assert f"N = {size:,.0f} cases (95% interval" in screen
    # 1,344 cases in the file, of which 495 are at the hospital: sums of its column of counts.
    assert f"Missed by all: {size - 1344:,.0f}" in screen
    assert f"hospital 495 137 {495 / size:.1%}" in screen
    assert "Dependent: hospital with laboratory (more" in screen  # As simulated.
    assert "No data can test" in screen and report.count("No data can test") == 1


def test_json_and_csv_open_with_the_same_estimate(cli):
    size = care.lists(EXAMPLE).estimate
    assert (
        json.loads(cli("lists", EXAMPLE, "--format", "json")[1])["estimate"]["value"] == size.value
    )
    first = next(csv.DictReader(io.StringIO(cli("lists", EXAMPLE, "--format", "csv")[1])))
    assert (first["section"], float(first["upper"])) == ("estimate", size.upper)


def test_the_total_adds_strata_that_are_analysed_as_if_alone(write):
    north, south = cases(3), cases(2, seed=2)
    result = care.lists(write(in_strata(north=north, south=[(*c, 0) for c in south])), by="area")
    alone = [care.lists(own).estimate.value for own in (north, south)]
    assert [part.estimate.value for part in result.groups] == pytest.approx(alone)
    assert result.estimate.value == pytest.approx(sum(alone))
    assert result.estimate.lower < 1800 < result.estimate.upper
    assert result.lists[0].cases == sum(case[0] for case in north + south)
    assert "lists_absent_from_strata" in codes(result.notes)


def test_a_stratum_with_no_estimate_leaves_the_total_a_lower_limit(cli, write):
    path = write(FILES["strata"])
    found = json.loads(cli("lists", path, "--by", "area", "--format", "json")[1])
    assert [part["estimate"]["value"] is None for part in found["groups"]] == [False, False, True]
    assert (found["estimate"]["value"], found["estimate"]["upper"]) == (None, None)
    assert found["estimate"]["lower"] > found["data"]["animals"]
    report = cli("lists", path, "--by", "area")[1]
    assert "no estimate for area = c" in report and report.count("No data can test") == 1


def test_the_menu_offers_strata(cli, write, tmp_path):
    path = write(in_strata(a=cases(3), b=cases(3, seed=2)))
    done = run(answers=f"lists\n{path}\narea\nout.txt\n", cwd=tmp_path)
    assert done.stdout == cli("lists", path, "--by", "area")[1]


def test_data_already_read_give_the_same_answer():
    assert care.lists(care.read(EXAMPLE)).estimate == care.lists(EXAMPLE).estimate


@pytest.mark.parametrize("name", FILES)
def test_every_panel_has_a_title_and_labelled_axes(write, name):
    pytest.importorskip("matplotlib")
    result = care.lists(write(FILES[name]), by="area" if name == "strata" else None)
    overlaps, second = care.plot(result).axes
    assert all(a.get_title() and a.get_xlabel() and a.get_ylabel() for a in (overlaps, second))
    largest = sorted((overlap.cases for overlap in result.overlaps), reverse=True)[:20]
    assert [bar.get_height() for bar in overlaps.patches] == largest
