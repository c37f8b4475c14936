"""Each refusal of a table of histories, and what its advice leads to. Answers are by hand."""

import pytest

import care

THREE = {"101": 1, "011": 1, "110": 1}
TALLY = {"10": 7, "11": 3, "01": 5}
ONE_EACH = dict.fromkeys(TALLY, 1)
STATES = "1 0 2\n0 2 1\n2 1 0\n0 0 2\n"
TIMES = "0.5 1.5\n1.2 0\n0.3 0\n"

# What is refused, its options, the advice, the file or options that follow it, and the answer.
CASES = [
    ("1 0 1\n0 1 1\n1 1 0\n", {"occasions": 4}, "Correct the number", {"occasions": 3}, THREE),
    ("ch\n101\n011\n110\n", {"occasions": 4}, "Correct the number", {"occasions": 3}, THREE),
    ("c1,c2,c3,c4\n1,0,1,7\n0,1,1,8\n1,1,0,9\n", {"frequency": "none"}, "with --history",
     {"history": "c1-c3"}, THREE),
    (STATES, {}, "--history. That also lets many states", {"history": "1-3"}, THREE | {"001": 1}),
    ("c1,c2,c3\n1,,1\n0,1,1\n1,1,0\n", {}, "--blank-is-zero", {"blank_is_zero": True}, THREE),
    ("age,adult,male\n1,0,1\n0,1,1\n1,1,0\n", {}, "Name them with --history",
     {"history": "1-3"}, THREE),
    ("c1,c2,c3,kin\n1,0,1,1\n0,1,1,0\n1,1,0,0\n", {}, "--history c1-c3 to leave it out",
     {"history": "c1-c3"}, THREE),
    ("c1,c2,last\n1,0,1\n0,1,1\n1,1,0\n", {}, "--history c1-last to count it",
     {"history": "c1-last"}, THREE),
    ("ch\n101\n11\n110\n", {}, "Give --occasions", {"occasions": 3}, THREE),
    ("ch\n101\n011\n1100\n", {}, "have 3 digits. Correct it", "ch\n101\n011\n110\n", THREE),
    ("ch\n1.01E+2\n011\n110\n", {}, "Format the column as text", "ch\n'101\n'011\n'110\n", THREE),
    ("id,tag\n101,a\n011,b\n110,c\n", {"layout": "string"}, "Name it with --history",
     {"history": "id"}, THREE),
    ("1 0 7\n1 1 3\n0 1 5\n", {}, "--frequency 3", {"frequency": 3}, TALLY),
    ("1 0 7\n1 1 3\n0 1 5\n", {}, "--frequency none", {"frequency": "none"}, ONE_EACH),
    ("1 0 7.0\n1 1 30\n0 1 50\n", {}, "--covariates 3", {"covariates": 3}, ONE_EACH),
    ("a,b,freq\n1,0,1\n1,1,2\n0,1,1\n", {}, "--frequency freq", {"frequency": "freq"},
     {"10": 1, "11": 2, "01": 1}),
    ("a,b,freq\n1,0,7.5\n1,1,3\n0,1,5\n", {}, "whole number of animals. Correct it",
     "a,b,freq\n1,0,7\n1,1,3\n0,1,5\n", TALLY),
    ("ch,m,f\n10,4,3\n11,NA,3\n01,2,3\n", {}, "line 3: m holds 'NA'",
     "ch,m,f\n10,4,3\n11,0,3\n01,2,3\n", TALLY),
    ("ch,m,f\n10,4,3\n11,,3\n01,5,0\n", {}, "line 3: m is blank",
     "ch,m,f\n10,4,3\n11,0,3\n01,5,0\n", TALLY),
    ("10 4 3;\n11 2 1;\n01 5 0;\n", {}, "with --groups", {"groups": 2}, TALLY),
    ("10 7;\n11 3;\n01 5;\n", {"groups": 2}, "Lower --groups", {"groups": 1}, TALLY),
    ("10 7;\n11 3\n01 2;\n01 2;\n01 1;\n", {"layout": "inp"}, "its semicolon",
     "10 7;\n11 3;\n01 2;\n01 2;\n01 1;\n", TALLY),
    ("/* voles\n10 7;\n11 3;\n01 5;\n", {}, "Add its */",
     "/* voles */\n10 7;\n11 3;\n01 5;\n", TALLY),
    ("10 7;\n11 3;\n01 5;\n", {"end_time": 9}, "Leave out --end-time", {"end_time": None}, TALLY),
    (TIMES, {"layout": "times", "end_time": 2, "pick": "1,2"}, "Give --occasion-length too",
     {"occasion_length": 1}, {"11": 1, "01": 1, "10": 1}),
    ("10 -7;\n11 -3;\n01 -5;\n", {"drop_losses": True}, "Leave out --drop-losses",
     {"drop_losses": False}, TALLY),
    ("1.01 1;\n0.11 1;\n1.10 1;\n", {"pool": [1, 1, 1]}, "--pick 1,3,4", {"pick": "1,3,4"}, THREE),
]  # fmt: skip


@pytest.mark.parametrize(("content", "options", "advice", "remedy", "expected"), CASES)
def test_advice_works(write, content, options, advice, remedy, expected):
    with pytest.raises(care.InputError) as refusal:
        care.read(write(content), **options)
    assert advice in str(refusal.value)
    if isinstance(remedy, str):
        data = care.read(write(remedy), **options).plain
    else:
        data = care.read(write(content), **options | remedy).plain
    found = {"".join(map(str, row * 1)): count for row, count in zip(data.caught, data.counts)}
    assert found == expected
