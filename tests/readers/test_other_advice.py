"""Refusals of options, counts, summary tables and second files, and where their advice leads."""

import pytest

import care
from care.readers.guide import Declared, occasional_options, read_declared
from care.readers.options import ReadOptions
from care.readers.read import load_table

WIDE = "c1,c2,c3,sex,site\n1,0,1,f,x\n0,1,1,m,x\n1,1,0,f,x\n"
LOG = "id,night\na,1\nb,2\na,3\nb,3\nc,1\nc,2\n"
TIMES = "id,time\na,0.5\nb,1.5\na,2.5\nb,2.6\nc,0.7\nc,1.2\n"
COUNTS = "captures,freq\n1,1\n2,1\n3,1\n"
THREE = {"occasions": 3}

# What is refused, its options, the advice, and the file or options that follow it.
# Each has three animals and six captures.
CAPTURES = [
    ("id,c1,c2,c3,n\na,1,0,1,5\nb,0,1,1,2\nc,1,1,0,3\n", {}, "--frequency none",
     {"frequency": "none"}),
    (LOG.replace("a,", "9.85E+14,"), {}, "as text", LOG.replace("a,", "985112000000001,")),
    (WIDE, {"history": "1-3,2"}, "Name each once", {"history": "1-3"}),
    (WIDE.replace("site", "sex"), {"covariates": "sex"}, "Use numbers", {"covariates": "4"}),
    (WIDE, {"by": "sex,site"}, "takes one column", {"by": "site"}),
    (WIDE, {"by": "site", "ignore": "site"}, "Choose one", {"ignore": None}),
    ("101 1;\n011 l;\n110 1;\n", {"layout": "inp"}, "not a number. Correct it",
     "101 1;\n011 1;\n110 1;\n"),
    ("count,total\n1,1\n2,1\n3,1\n", THREE | {"layout": "counts"}, "Name it with --history",
     {"history": "count"}),
    (COUNTS.replace("2,", "2.5,"), THREE, "not a number of captures. Correct it", COUNTS),
    (COUNTS, THREE | {"pick": "1,2"}, "no occasions to pick", {"pick": None}),
    (LOG, {"layout": "log", "history": "night"}, "give --id and --when",
     {"history": None, "id": "id", "when": "night"}),
    ("id,night,day\na,,1\nb,,2\na,,3\nb,,3\nc,,1\nc,,2\n", {"when": "night", "drop_missing": True},
     "Check --id and --when", {"when": "day"}),
    ("ch\n1010\n11\n110\n", THREE, "more than 3 occasions. Correct one", {"occasions": 4}),
    ("A0B\n0AA\nBB0\n", {"layout": "string", "header": True, "history": 1}, "--no-header",
     {"header": False}),
    (TIMES, {"times": True, "end_time": 2}, "past the end time", {"end_time": 3}),
    (TIMES, {"times": True, "end_time": 0}, "above 0", {"end_time": 3}),
    (TIMES, {"occasion_length": 0}, "above 0", {"occasion_length": 1}),
    ("/* voles */\n", {"layout": "inp"}, "Check that it was saved", "101 1;\n011 1;\n110 1;\n"),
    ("id,night\nid,night\n", {}, "no rows of data. Check that it was saved", LOG),
    ("id,night\na,1\nb,1\n", {"when": "night"}, "needs two or more", LOG),
    (WIDE, {"occasions": 1}, "2 or more", THREE),
    (WIDE, {"layout": "matrix"}, "--layout is wide", {"layout": "wide"}),
    (WIDE, {"covariates": "sex", "reference": "f"}, "{'sex': 'f'}", {"reference": {"sex": "f"}}),
    ("101 1;\n011 1;\n110 1;\n", {"groups": 0}, "1 or more", {"groups": 1}),
    ("id,a,b\nx,1,2\ny,1,3\nz,2,3\n", {"layout": "times", "times": True, "end_time": 3,
     "ignore": "a,b"}, "Name them with --history", {"ignore": None, "history": "a,b"}),
]  # fmt: skip


def follow(call, write, content, options, advice, remedy):
    with pytest.raises(care.InputError) as refusal:
        call(write(content), **options)
    assert advice in str(refusal.value)
    if isinstance(remedy, str):
        return call(write(remedy), **options)
    return call(write(content), **options | remedy)


@pytest.mark.parametrize("case", CAPTURES, ids=lambda case: case[2])
def test_captures(write, case):
    (data,) = follow(care.read_groups, write, *case)
    assert (data.animals, data.captures) == (3, 6)


def test_data_in_memory():
    with pytest.raises(care.InputError, match="a dict of columns of one length"):
        care.read({"c1": [1, 0, 1], "c2": [1, 1]})
    assert care.read({"c1": [1, 0, 1], "c2": [1, 1, 0]}).captures == 4


PAIR = "marked,caught,recaptured\n120,95,28\n"
PAIRS = [
    (PAIR.replace("recaptured", "red"), {}, "--columns marked=1,caught=2,recaptured=3",
     {"columns": {"marked": 1, "caught": 2, "recaptured": 3}}),
    (PAIR.replace("marked", "red"), {"layout": "two-sample"}, "--columns marked=NAME",
     {"columns": {"marked": "red"}}),
    (PAIR.replace("caught", "red"), {"layout": "two-sample"}, "--columns caught=NAME",
     {"columns": {"caught": "red"}}),
    ("marked,red,recaptured\n120,67,28\n", {"layout": "two-sample"}, "--columns unmarked=NAME",
     {"columns": {"unmarked": "red"}}),
    (PAIR.replace("recaptured", "red"), {"layout": "two-sample"}, "no column of recaptures",
     {"columns": {"marked": 1, "caught": 2, "recaptured": 3}}),
    (PAIR, {"columns": {"tagged": 1}}, "Use marked", {"columns": {"marked": 1}}),
    (PAIR, {"columns": "marked=1"}, "must be a dict", {"columns": {"marked": 1}}),
]  # fmt: skip


@pytest.mark.parametrize("case", PAIRS, ids=lambda case: case[2])
def test_two_samples(write, case):
    chapman = 121 * 96 / 29 - 1
    assert follow(care.two_sample, write, *case).estimate.value == pytest.approx(chapman)


PASSES = "pass,catch,effort\n1,3,2\n2,1,2\n"
ACROSS = "pass1,pass2,effort1,effort2\n3,1,2,2\n"
REMOVALS = [
    ("pass1,pass2,pass3,effort1,effort2\n3,1,0,2,2\n", {}, "Give each pass its effort", ACROSS),
    ("pass,catch,effort\n1,0,0\n2,0,0\n", {}, "Write the efforts in", PASSES),
    ("pass1,pass01\n3,1\n", {}, "Give each its own", ACROSS),
    (PASSES.replace("2,1,", ",1,"), {}, "Fill it in", PASSES),
    ("fish,pass\na,0\nb,0\nc,0\nd,1\n", {}, "from 1. Correct it",
     "fish,pass\na,1\nb,1\nc,1\nd,2\n"),
    ("red,blue\n3,9\n1,7\n", {}, "--columns catch=NAME", {"columns": {"catch": "red"}}),
    ("site,red,blue\nx,3,1\n", {}, "--history", {"history": "2-3"}),
]  # fmt: skip


@pytest.mark.parametrize("case", REMOVALS, ids=lambda case: case[2])
def test_removals(write, case):
    assert follow(care.read, write, case[0], {"layout": "removal"}, *case[2:]).catches == (3, 1)


@pytest.mark.parametrize(
    ("wrong", "advice"),
    [("rain\n1.5\n2.5\n", "one row for each"), ("rain\n1.5\nNA\n0.5\n", "needs a value")],
)
def test_occasional_covariates(write, wrong, advice):
    def fit(path):
        return care.markov(write(WIDE, "animals.csv"), occasion_file=path)

    assert follow(fit, write, wrong, {}, advice, "rain\n1.5\n2.5\n0.5\n").data.occasions == 3


@pytest.mark.parametrize(
    ("content", "wrong", "right"),
    [
        (LOG, Declared(3, 4), Declared(3, 3)),
        ("ch,sex,site\n101,f,x\n011,m,y\n110,f,y\n", Declared(3, 3, 1), Declared(3, 3, 2)),
        ("1 0 1 f\n0 1 1 m\n1 1 0 f\n", Declared(3, 3, 3), Declared(3, 3, 1)),
    ],
)
def test_the_counts_given_to_a_guide(write, content, wrong, right):
    table = load_table(write(content), ReadOptions())
    with pytest.raises(care.InputError, match="Correct the count"):
        read_declared(table, wrong, ReadOptions())
    options = read_declared(table, right, ReadOptions())
    data = care.read(write(content), **{k: v for k, v in vars(options).items() if k != "by"})
    assert (data.animals, data.captures, len(data.covariates)) == (3, 6, right.covariates)


def test_the_count_of_occasional_covariates(write):
    table = load_table(write("clear 25\nrain 10\nclear 11\n"), ReadOptions())
    with pytest.raises(care.InputError, match="Correct the count"):
        occasional_options(table, 1, 0)
    options = occasional_options(table, 1, 1)
    assert (options.categorical, options.continuous) == ("1", "2")
