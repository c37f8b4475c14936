"""Summary tables as people write them, and advice that works when it is followed."""

import csv
import io
import json

import pytest
from support import DATA, ROOT, flat, near, run

import care

FAULTS = ROOT / "tests" / "faults" / "summaries"
ZIPPIN, SCHNABEL, CHAPMAN = 178.4017, 368.2857, 483  # The first cases of summaries.json.
CAUGHT, RECAPTURED = [32, 41, 28, 45, 37, 40], [0, 4, 5, 11, 13, 15]
NEW, BEFORE = [32, 37, 23, 34, 24, 25], [0, 32, 69, 92, 126, 150]
DAYS = [1, 2, 3, 5, 8, 9]


def table(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns))]) + "\n"


@pytest.fixture
def answer(cli, write):
    def call(command, text, *flags):
        status, out, err = cli(command, write(text.replace("|", "\n")), *flags, "--format", "json")
        return json.loads(out) if status == 0 else flat(err)

    return call


def test_loglinear_gives_the_figures_that_came_with_the_files(cli):
    (fit,) = care.loglinear(FAULTS / "removal-passes.csv").fits
    assert (fit.model, fit.abundance.value, fit["p"].value) == (
        "Mb", near(171.5, abs=0.05), near(0.484, abs=5e-4))  # fmt: skip
    result = care.loglinear(FAULTS / "schnabel-table.csv")
    assert (result.data.animals, result.data.captures) == (213, 287)
    assert result["Mt"].abundance.value == near(392.5, abs=0.05)
    out = cli("loglinear", FAULTS / "petersen-table.csv", "--by", "site", "--format", "json")[1]
    sizes = [site["fits"][1]["abundance"]["value"] for site in json.loads(out)["groups"]]
    assert sizes == near([407.1, 470.7, 247.5], abs=0.05)
    sites = care.closed(FAULTS / "petersen-table.csv").groups
    assert [site.estimate.value for site in sites] == near([399.55, 455.75, 238.69], abs=0.005)


REMOVALS = [
    "pass,catch|1,84|2,47|3,22",
    "Pass No.,Number caught|3,22|1,84|2,47",
    "run;n|first;84|second;47|third;22|Total;153",
    "Pass,Catch,Cumulative catch,CPUE,Notes|Pass 1,84,84,8,|Pass 2,47,131,5,rain|Pass 3,22,153,2,",
    "pass,captures|I,84|II,47|III,22|,153",
    "date,removed,Effort (h)|2024-06-03,22,2|2024-05-30,84,2|2024-06-01,47,2",
    "night,catch,trap nights|1,84,50|2,47,50|3,22,50",
    "pass1,pass2,pass3|84,47,22",
    "site,first,second,third,total|a,84,47,22,153",
    "Reach,1st pass,2nd pass,3rd pass,4th pass,Width (m)|a,84,47,22,,3.5",
    "stream,C1,C2,C3|a,84,47,22",
    "site,catch_1,effort_1,catch_2,effort_2,catch_3,effort_3|a,84,5,47,5,22,5",
    "site,Pass 1 catch,Pass 2 catch,Pass 3 catch|a,84,47,22|Total,84,47,22",
    "id,removal1,removal2,removal3|7,84,47,22",
    "name,pass,catch|a,1,84|a,2,47|a,3,22",
    "pass,1,2,3|catch,84,47,22|effort,1,1,1",
    "Trout survey|site,pass,count|a,1,84|,2,47|,3,22",
]
SAMPLES = [
    table("day,caught,recaptured,marked", DAYS, CAUGHT, RECAPTURED, NEW),
    table("day,caught,recaptured,marked", DAYS, CAUGHT, RECAPTURED, BEFORE),
    table("day,caught,recaptured,marked", DAYS, CAUGHT, RECAPTURED, [*BEFORE[1:], 175]),
    table("t,Ct,Rt,Mt,CtMt", DAYS, CAUGHT, RECAPTURED, BEFORE, DAYS) + "Total,223,48,,28\n",
    table("M,C,R", BEFORE, CAUGHT, RECAPTURED),
    table("n,m,R", CAUGHT, RECAPTURED, CAUGHT),
    table("sample,n,m,M", DAYS, CAUGHT, RECAPTURED, BEFORE),
    table("catch,recaps", CAUGHT, ["", *RECAPTURED[1:]]),
    table("night,new,recaptures,total", DAYS, NEW, RECAPTURED, CAUGHT),
    table("occasion,unmarked,marked", DAYS, NEW, RECAPTURED),
    table(
        "Date,Captures,Recaptures",
        *(c[::-1] for c in ([f"2024-05-0{d}" for d in DAYS], CAUGHT, RECAPTURED)),
    ),
    table(
        "Visit,No. caught (C),No. recaptured (R),Marked at large (M)",
        DAYS,
        CAUGHT,
        RECAPTURED,
        BEFORE,
    ),
    table("day,caught,recaps,deaths", DAYS, CAUGHT, RECAPTURED, [0, "", 0, 0, 0, 3]),
    table("night,caught,new", DAYS, CAUGHT, NEW),
    table("sample,caught,marked", DAYS, CAUGHT, RECAPTURED),
    table("t,C,R,marked at large", DAYS, CAUGHT, RECAPTURED, [*BEFORE[1:], 175]),
    table("t,C,R,marked,total marked", DAYS, CAUGHT, RECAPTURED, NEW, [*BEFORE[1:], 175]),
    table("date,catch,recaps", [f"0{day}/06/2020" for day in DAYS], CAUGHT, RECAPTURED),
    "sample,1,2,3,4,5,6|caught,32,41,28,45,37,40|recaptured,0,4,5,11,13,15",
]
PAIRS = [
    "marked,caught,recaptured|120,95,23",
    "Lake,M,C,R|a,120,95,23",
    "n1,n2,m2|120,95,23",
    "site,first,second,both|a,120,95,23",
    "site,first_catch,second_catch,recaptures|a,120,95,23",
    "pond,Marked (1st visit),Caught (2nd visit),Marked in 2nd visit|a,120,95,23",
    "year,tagged,examined,recovered|2020,120,95,23",
    "marked,120|caught,95|recaptured,23",
    "sample,caught,recaptured|1,120,0|2,95,23",
]


@pytest.mark.parametrize(
    ("command", "size", "text"),
    [("removal", ZIPPIN, text) for text in REMOVALS]
    + [("schnabel", SCHNABEL, text) for text in SAMPLES]
    + [("two-sample", CHAPMAN, text) for text in PAIRS],
)
def test_each_spelling_gives_the_same_answer_and_closed_finds_it(command, size, text, answer):
    for asked in (command, "closed"):
        result = answer(asked, text)
        assert isinstance(result, dict), result
        assert (result["analysis"], result["estimate"]["value"]) == (command, near(size))
    assert f"ran care {command}" in result["notes"][0]
    for other in ("markov", "open", "continuous"):
        assert "is a summary table" in answer(other, text)


@pytest.mark.parametrize(
    "text",
    [
        "84,47,22",
        "84|47|22",
        "day,captures|1,84|2,47|3,22",
        "site,1,2,3|a,84,47,22",
        "pass,trout|1,84|2,47|3,22",
        "pass,length|" + "1,80|" * 84 + "2,90|" * 47 + "3,85|" * 22,
        "ch,freq|100,84|010,47|001,22",
    ],
    ids=lambda text: text[:12],
)
def test_removal_reads_what_only_its_name_makes_clear(text, answer):
    assert answer("removal", text)["estimate"]["value"] == near(ZIPPIN)


def test_histories_and_logs_with_such_headers_are_still_histories(answer):
    for text in (
        "pass1,pass2,pass3|1,0,1|1,1,0|0,1,0|0,0,1",
        "marked,recaptured,freq|1,1,23|1,0,97|0,1,72",
        "tag,night,count|a,1,1|b,1,2|a,2,1|c,2,1",
    ):
        assert answer("closed", text)["analysis"] == "closed"


@pytest.mark.parametrize(
    "text",
    [
        "site,pass1,pass2,pass3,pass4|a,84,47,22,|b,52,19,,|c,5,9,14,|d,9,x,1,|Total,150,75,37,",
        "site,pass,catch|a,1,84|b,1,52|a,2,47|b,2,19|a,3,22|c,1,5|c,2,9|c,3,14|d,1,9|d,3,1",
    ],
)
@pytest.mark.parametrize("flags", [(), ("--by", "site")])
def test_one_sites_failure_does_not_stop_the_rest(text, flags, answer, cli, write):
    result = answer("removal", text, *flags)
    sizes = [site["estimate"]["value"] for site in result["groups"]]
    assert sizes == [near(ZIPPIN), near(81.93939), None, None]
    assert result["estimate"]["value"] is None and "4 sites" in result["estimate"]["reason"]
    assert "line" in result["groups"][3]["estimate"]["reason"]
    out = cli("removal", write(text.replace("|", "\n")), "--format", "csv")[1]
    rows = list(csv.DictReader(io.StringIO(out)))[:4]
    assert [row["group"] for row in rows] == [f"site = {name}" for name in "abcd"]
    assert len(answer("loglinear", text)["groups"]) == 4


def test_other_numbers_are_not_taken_for_catches(answer):
    for text in ("nbcap,freq|1,6|2,4|3,1", "captures,n|1,6|2,4|3,1", "pass,catch|1,|2,|3,"):
        assert answer("removal", text, "--occasions", "unbounded").startswith("Error")
        assert answer("removal", text).startswith("Error")


def test_a_column_for_each_species_or_site(answer):
    for text in (
        "site,pass,trout,eel|a,1,84,52|a,2,47,19|a,3,22,",
        "pass,upper,lower,total|1,84,52,136|2,47,19,66|3,22,,22",
    ):
        sizes = [site["estimate"]["value"] for site in answer("closed", text)["groups"]]
        assert sizes == near([ZIPPIN, 81.93939])


def test_unused_rows_and_columns_are_named_beside_the_answer(cli, write):
    out = cli("removal", write("pass,catch,crew\n1,84,x\n2,47,y\n3,22,z\ntotal,153,\n"))[1]
    first = flat(out.partition("== Estimators")[0])
    assert "totals: line 5" in first and "Not used: column crew" in first


def test_losses_carry_no_marks():
    result = care.schnabel({"caught": [30, 40, 50], "recaps": [0, 5, 9], "dead": [2, 3, 0]})
    assert [sample.at_large for sample in result.samples] == [0, 28, 60]


UNCLEAR = table("day,caught,recaptured,marked", [1, 2, 3], [30, 40, 50], [0, 4, 9], [20, 25, 30])
THREE = "a,b,c|1,1,0|1,0,1|0,1,1|1,0,0|0,1,0|1,0,0"
ADVICE = [
    ("schnabel", UNCLEAR, "", "--marked-means new", "schnabel", (40 * 20 + 50 * 45) / 14),
    ("schnabel", UNCLEAR, "", "--marked-means after", "schnabel", (40 * 20 + 50 * 25) / 14),
    ("closed", "day,captures|1,84|2,47|3,22", "", "--layout removal", "closed", ZIPPIN),
    ("closed", "M,C,R|120,95,23|120,95,23", "", "--layout two-sample", "closed", CHAPMAN),
    (
        "removal",
        "pass,catch,fish catch|1,84,9|2,47,3|3,22,1",
        "",
        "--columns catch=catch",
        "removal",
        ZIPPIN,
    ),
    ("removal", "zone,x,y,z|a,84,47,22", "", "--history 2-4", "removal", ZIPPIN),
    (
        "two-sample",
        "x,y,z|120,95,23",
        "",
        "--columns marked=1,caught=2,recaptured=3",
        "two-sample",
        CHAPMAN,
    ),
    ("two-sample", SAMPLES[0], "", "Use care schnabel", "schnabel", SCHNABEL),
    ("two-sample", "M,C,R,unmarked|120,95,23,7", "", "--ignore unmarked", "two-sample", CHAPMAN),
    (
        "schnabel",
        table("x,y,z", DAYS, CAUGHT, RECAPTURED),
        "",
        "--columns caught=2,recaptured=3",
        "schnabel",
        SCHNABEL,
    ),
    ("removal", "a,b|1,84|2,47|3,22", "", "--columns catch=2", "removal", ZIPPIN),
    ("two-sample", THREE, "", "Use care schnabel", "schnabel", (3 * 4 + 2 * 6) / 4),
    ("schnabel", REMOVALS[0], "", "Use care removal", "removal", ZIPPIN),
    ("markov", REMOVALS[0], "", "Use care removal", "removal", ZIPPIN),
    ("markov", SAMPLES[0], "", "Use care closed", "closed", SCHNABEL),
    (
        "loglinear",
        REMOVALS[0],
        "--layout counts --occasions 3 --frequency catch",
        "Use care removal",
        "removal",
        ZIPPIN,
    ),
    ("loglinear", "pass,catch,effort|1,9,1|2,0,2", "", "Use care removal", "removal", 9),
    (
        "loglinear",
        UNCLEAR.replace("marked", "newly marked"),
        "",
        "Use care schnabel",
        "schnabel",
        3050 / 14,
    ),
    ("closed", REMOVALS[0], "--model Mt", "Leave out --model", "closed", ZIPPIN),
    ("removal", REMOVALS[0], "--pool 2,1", "Leave it out", "removal", ZIPPIN),
    ("removal", REMOVALS[6], "--effort 1,2,3", "Leave out --effort", "removal", ZIPPIN),
    ("removal", REMOVALS[0], "--catches 1,2", "not both", "removal", ZIPPIN),
]


@pytest.mark.parametrize(("command", "text", "flags", "advice", "then", "size"), ADVICE)
def test_advice_works_when_followed(command, text, flags, advice, then, size, answer):
    assert advice.removesuffix(" after") in answer(command, text, *flags.split())
    result = answer(then, text, *(advice.split() if advice.startswith("--") else ()))
    assert (result["groups"] or [result])[0]["estimate"]["value"] == near(size)


@pytest.mark.parametrize(
    ("command", "text", "said", "wrong", "right"),
    [
        ("two-sample", "M,C,R|12,95,23", "more recaptures than marks", "12,", "120,"),
        ("two-sample", "M,C,R|120,23,95", "not swapped", "23,95", "95,23"),
        ("schnabel", "C,R|3,0|41,4|28,5", "line 3: 4 were recaptured, but only 3", "|3,", "|32,"),
        ("schnabel", "C,R,dead|30,0,31|41,4,0", "more were lost than caught", "31", "1"),
        ("schnabel", "C,R|30,0", "Add the later samples", "30,0", "30,0|41,4"),
        ("removal", "pass,catch|1,84|3,22", "pass 2 is missing", "|3", "|2,0|3"),
        ("removal", "pass1,pass2,pass3|84,,22", "or 0 if there were none", ",,", ",0,"),
        ("removal", "pass,catch|1,84|2,4.7", "not a count of animals", "4.7", "47"),
        ("removal", "pass,catch|1,84|2,-4", "below 0", "-4", "4"),
        ("removal", "pass,catch,effort|1,84,1|2,47,", "needs a number above 0", "47,", "47,1"),
        ("removal", "pass,catch|1,84|2,40|2,7", "add the rows together", "40|2,7", "47"),
    ],
)
def test_a_wrong_count_is_named_and_can_be_corrected(command, text, said, wrong, right, answer):
    assert said in answer(command, text)
    assert answer(command, text.replace(wrong, right))["estimate"]["value"]


def test_other_models_are_refused_and_not_fitted_to_invented_histories(answer):
    for flags in (["--model", "Mh-Chao"], ["--search"], ["--residuals"]):
        assert "it gives M0, Mt and Mb" in answer("loglinear", SAMPLES[0], *flags)
    assert len(answer("loglinear", SAMPLES[0], "--model", "Mt")["fits"]) == 1
    with pytest.raises(care.InputError, match="read_groups"):
        care.loglinear(FAULTS / "petersen-table.csv")
    assert len([care.loglinear(s) for s in care.read_groups(FAULTS / "petersen-table.csv")]) == 3


@pytest.mark.parametrize(
    ("answers", "said"),
    [
        ("11|120|95|23", "N = 483"),
        ("13|84,47,22|equal", "N = 178"),
        ("removal|131 74 96 41 45 22|10,7,12,6,10,6", "N = 529"),
        (f"8|{FAULTS / 'petersen-table.csv'}", "ran care two-sample"),
        (f"4|{FAULTS / 'removal-passes.csv'}", "171.5"),
    ],
    ids=lambda text: text[:2],
)
def test_the_menu(answers, said, tmp_path):
    done = run(answers=f"{answers}|out.txt|".replace("|", "\n"), cwd=tmp_path)
    assert said in done.stdout, done.stderr


@pytest.mark.parametrize("name", ["two-sample", "schnabel", "removal"])
def test_plots(name, cli, tmp_path):
    pytest.importorskip("matplotlib")
    for command in (name, "loglinear"):
        picture = tmp_path / f"{command}.svg"
        assert cli(command, DATA / f"simulated-{name}.csv", "--plot", picture)[0] == 0
        assert "intervals" in picture.read_text("utf-8")
