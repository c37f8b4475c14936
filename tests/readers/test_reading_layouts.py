"""Each layout, what detection may and may not assume, and the messages that settle doubts."""

import pytest
from support import DATA, flat, shared

import care
from care.notes import codes
from care.readers import limits

LOG = "id,date,sex\na,2024-05-01,f\nb,2024-05-01,m\na,2024-05-01,\nA,2024-05-03,F\nc,2024-05-09,m\n"


def patterns(data):
    return {
        "".join(map(str, row.astype(int))): int(n)
        for row, n in zip(data.plain.caught, data.plain.counts)
    }


def noted(data, code):
    (note,) = (note for note in data.source.notes if note.code == code)
    return note.values


def roles(data):
    return [column.role for column in data.source.columns]


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("EDWARDSANDEBERHARDT.INP", {}, (76, 18, 142)),
        ("dipper_dataset.csv", {"covariates": "sex"}, (294, 7, 519)),
        ("frogs_capture_history.csv", {}, (275, 14, 339)),
        ("stoatcapt.txt", {}, (20, 7, 30)),
        ("ecma_captures.csv", {"id": "animal_id", "when": "data"}, (68, 19, 119)),
    ],
)
def test_files_as_their_owners_saved_them(name, options, expected):
    data = care.read(shared(f"field/user-files/{name}"), **options)
    assert (data.animals, data.occasions, data.captures) == expected
    assert [note.values["rows"] for note in data.source.notes if note.code == "rows_dropped"] == (
        [3] if name.startswith("frogs") else []
    )


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("1 0 1\n0 1 1\n1 0 1\n", {}, {"101": 2, "011": 1}),
        ("1,1,0,1\n2,0,1,1\n3,1,0,1\n", {}, {"101": 2, "011": 1}),
        (",a,b,c\n0,1,0,1\n1,0,1,1\n", {}, {"101": 1, "011": 1}),
        ('"a" "b" "c"\n"1" 1 0 1\n"2" 0 1 1\n', {}, {"101": 1, "011": 1}),
        ("id,2001,2002,2003\n7,1,0,1\n9,0,1,1\n", {}, {"101": 1, "011": 1}),
        ("1 2 3 4\n1 0 1 0\n0 1 1 1\n", {}, {"1010": 1, "0111": 1}),
        ("a,b,sex\nY,N,1\nn,y,0\n", {}, {"10": 1, "01": 1}),
        ("c1,c2,c3,total\n1,0,1,2\n1,1,1,3\n0,0,1,1\n", {}, {"101": 1, "111": 1, "001": 1}),
        ("c1,c2,count\n1,0,7\n1,1,3\n0,1,0\n", {}, {"10": 7, "11": 3}),
        ("1 0 7\n1 1 3\n0 1 5\n", {"frequency": 3}, {"10": 7, "11": 3, "01": 5}),
        ("c1,c2\n1,\n,1\n1,1\n", {"blank_is_zero": True}, {"10": 1, "01": 1, "11": 1}),
        ("c3,c1,c2\n1,0,0\n0,1,1\n", {}, {"001": 1, "110": 1}),
        ("c1,c2,weight\n-,-,g\n1,0,2.5\n1,1,3\n", {"continuous": "weight"}, {"10": 1, "11": 1}),
        ("id,c1,c2\n#N/A,1,0\nb,1,1\n", {}, {"10": 1, "11": 1}),
        ("id,date\na,45413\na,45420\n", {}, {"11": 1}),
        ("id,day\nRen\u00e9,1\nRene\u0301,2\n", {}, {"11": 1}),
        (b"id,day\nRen\xc3\xa9,1\nRen\xe9,2\n", {}, {"11": 1}),
        ("id,c1,c2,Sex (1=male)\na,1,0,1\nb,1,1,0\n", {}, {"10": 1, "11": 1}),
        ("id,day1,day10,day2\na,1,1,0\nb,0,0,1\n", {}, {"101": 1, "010": 1}),
        ("id,1,2\na,1,0\nb,0,1\nc,1,1\n", {}, {"10": 1, "01": 1, "11": 1}),
        ("id,May,June,July\na,1,,1\nb,,,1\n", {"blank_is_zero": True}, {"101": 1, "001": 1}),
        ("id,ch\na,1 0 1 1\nb,0 1 1 0\n", {}, {"1011": 1, "0110": 1}),
        ("id,night,caught\na,1,1\na,2,0\nb,1,0\nb,2,1\nb,3,0\n", {}, {"100": 1, "010": 1}),
        ("id,year,month,day\na,2024,5,30\nb,2024,6,1\n", {}, {"10": 1, "01": 1}),
        ("id,day\n12,1\n12.0,2\n", {}, {"11": 1}),
        (LOG, {"occasion_length": 4, "end_time": "2024-05-13"}, {"1000": 2, "0010": 1}),
        ("0101\n1100\n0101\n", {}, {"0101": 2, "1100": 1}),
        ("ch,freq\n101,2\n1100,1\n1,4\n", {"occasions": 5}, {"00101": 2, "01100": 1, "00001": 4}),
        ("/* a\n b; */ 101 /* c */ 2;\n011 0; 110 1;\n010 3", {}, {"101": 2, "110": 1, "010": 3}),
        ("101 1 0 20.5;\n011 0 2 18;\n", {}, {"101": 1, "011": 2}),
        ("101 4 2;\n011 3 1;\n", {"groups": 2}, {"101": 6, "011": 4}),
        ("101 4 2;\n011 3 1;\n", {"groups": 1}, {"101": 4, "011": 3}),
        ("101 4;\n110 -2;\n", {"drop_losses": True}, {"101": 4}),
        (LOG, {}, {"110": 1, "100": 1, "001": 1}),
        (LOG, {"occasion_length": 4}, {"100": 2, "001": 1}),
        ("id,date\na,13/1/24\na,1/2/24\nb,2/1/24\n", {}, {"011": 1, "100": 1}),
        ("id,date\na,3/1/24\na,1/2/24\nb,2/1/24\n", {"date_order": "mdy"}, {"101": 1, "010": 1}),
        ('id,date\na,"Jul 3, 2024"\nb,1-Aug-2024\n', {}, {"10": 1, "01": 1}),
        ("id,time\na,0.5\na,2.5\nb,1.0\n", {"occasion_length": 1}, {"101": 1, "100": 1}),
        ("tag,night\na,2\nb,4\na,4\n", {"occasions": 5}, {"01010": 1, "00010": 1}),
        ("id,visit\na,v10\nb,v2\n", {}, {"10": 1, "01": 1}),
        (
            "id,session,occasion\na,1,1\nb,2,1\na,2,2\n",
            {"when": "session,occasion"},
            {"101": 1, "010": 1},
        ),
        ("c1,c2,c3,c4\n1,0,0,1\n0,1,0,0\n0,0,1,0\n", {"pick": "c1,3-4"}, {"101": 1, "010": 1}),
        ("c1,c2,c3,c4\n1,0,0,1\n0,1,0,0\n0,0,1,0\n", {"pool": [2, 2]}, {"11": 1, "10": 1, "01": 1}),
    ],
)
def test_reads(write, content, options, expected):
    assert patterns(care.read(write(content), **options)) == expected


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("1 0 1\n0 2 1\n1 1 0\n1 0 0\n", {}, "line 2: column 2 holds '2'"),
        ("1 0 1\n0 1 3\n1 1 0\n1 0 0\n", {}, "line 2: column 3 holds '3'"),
        ("2 0 1\n0 1 1\n1 1 0\n1 0 0\n", {}, "line 1: column 1 holds '2'"),
        ("c1,c2,c3\n1,0,2\n0,1,3\n1,1,4\n", {}, "line 2: c3 holds '2'"),
        ("1 0 1\n0 1\n1 1 0\n", {}, "line 2: this row has 2 values"),
        ("1 0\n0 1 1\n1 1 0\n", {}, "line 1: this row has 2 values"),
        ("a,b\n1,0\n0,1,1\n1,1\n", {}, "line 3: this row has 3 values"),
        ("c1,c2\n1,\n0,1\n1,1\n", {}, "line 2: c2 has no value.*--blank-is-zero"),
        ("c1,c2,c3,tagged\n1,0,1,1\n0,1,1,0\n", {}, "tagged could be an occasion.*--history c1-c3"),
        ("1 0 7\n1 1 3\n0 1 5\n", {}, "--frequency 3, --covariates 3"),
        ("a,b,Anzahl\n1,0,7\n1,1,3\n0,1,5\n", {}, "--frequency Anzahl"),
        ("a,b,freq\n1,0,1\n1,1,2\n0,1,1\n", {}, "equals each row's number of captures"),
        ("a,b,freq\n1,0,1.5\n1,1,2\n", {}, "line 2: freq holds '1.5'"),
        ("a;b;freq\n1;0;1.000\n1;1;25\n", {}, "line 2:.*--decimal"),
        ("ch\n101\n1100\n1\n", {}, "leading zeros.*--occasions"),
        ("ch\n0101\n110\n1111\n", {}, "line 3: ch holds '110'"),
        ("ch\n1.01E+11\n1\n", {}, "spreadsheet has rounded"),
        ("ch\n100000000000000000\n1\n", {"occasions": 18}, "keeps only 15 digits"),
        ("101 4 2;\n011 3 1;\n", {}, "--groups"),
        ("101 1;\n011 1\n110 1;\n111 1;\n", {}, "line 2:.*semicolon"),
        ("id,date\na,3/1/24\nb,2/1/24\n", {}, "line 2:.*day-first or month-first.*--date-order"),
        ("id,date\na,13/1/24\nb,1/14/24\n", {}, "line 3:.*not a date"),
        ("id,time\na,0.5\na,2.5\n", {}, "--occasion-length"),
        ("id,occasion,date\na,1,2024-01-01\na,2,2024-01-05\n", {}, "--when occasion or date"),
        ("id,session,occasion\na,1,1\nb,2,1\na,2,2\n", {}, "--when session,occasion"),
        (LOG + "b,2024-05-09,f\n", {"covariates": "sex"}, "line 7: sex of animal 'b' is 'f'"),
        ("a,b,w\n1,0,2.5\n1,1,NA\n0,1,\n", {"covariates": "w"}, "lines 3 and 4: w is missing"),
        ("a,b,w\n1,0,2.5\n1,1,3.5\n0,1,3.o\n", {"covariates": "w"}, "line 4: w holds '3.o'"),
        ("a,b,age\n1,0,1\n1,1,2\n0,1,3\n", {"covariates": "age"}, "--categorical age"),
        ("a,b,s\n1,0,f\n1,1,m\n", {"categorical": "s", "reference": {"s": "x"}}, "no level 'x'"),
        ("a,b,s\n1,0,f\n1,1,m\n", {"reference": {"s": "f"}}, "not a categorical covariate"),
        ("a,b\n1,0\n1,1\n", {"ignore": "z"}, "has no column 'z'"),
        ("nbcap,freq\n1,6\n2,4\n", {}, "--occasions"),
        ("nbcap,freq\n1,6\n7,4\n", {"occasions": 5}, "line 3:.*more captures than 5"),
        ("a,b,cases\n1,0,20\n1,1,<5\n0,1,31\n", {}, "line 3: cases holds '<5'"),
        ("id,a,b,ill\n1,1,0,20\n2,1,1,4\n3,0,1,31\n", {}, "--frequency ill"),
        ("a,b,agegp,ill\n1,0,1,20\n1,1,1,4\n1,0,2,9\n1,1,2,3\n", {}, "--frequency ill"),
        ("captures,animal\n1,26\n2,9\n3,4\n", {"occasions": 6}, "--frequency animal"),
        ("c1,c2,c3,covid19\n1,0,1,1\n0,1,1,0\n", {}, "covid19 could be an occasion"),
        ("id,gp,lab,ward\n1,1,0,X\n2,0,1,\n3,1,1,X\n", {}, "line 2: ward holds 'X'"),
        ("id,c1,c2,c3\na,x,x,1\nb,0,1,1\nc,1,1,0\nd,1,0,1\n", {}, "line 2: c1 holds 'x'"),
        ("id,c1,c2\na,1,0\nTotal,1,0\n", {}, "line 3:.*row of totals"),
        ("id,trip,night\na,1,1\nb,2,1\na,2,2\n", {}, "--when trip,night"),
        ("tag,day\nunmarked,1\nunmarked,2\n", {}, "line 2:.*not one animal"),
        (LOG, {"end_time": "2024-05-03"}, "line 6:.*past the end time"),
        (LOG, {"occasions": 9}, "captures on 3 occasions, not 9"),
        ("0 0 0\n0 0 0\n", {}, "no captured animal"),
        ("", {}, "is empty"),
        ("c1,c2\n", {}, "no rows of data|no capture histories"),
        (b"\x89PNG\r\n\x1a\n\0\0\0", {}, "binary file"),
        (b"PK\x03\x04 not a zip", {}, "not a readable .xlsx"),
        (b"\xd0\xcf\x11\xe0", {}, "old or password-protected"),
    ],
)
def test_refuses(write, content, options, message):
    with pytest.raises(care.InputError, match=message):
        care.read(write(content), **options)


def test_a_folder_a_missing_file_and_a_limit(tmp_path, monkeypatch):
    with pytest.raises(care.InputError, match="is a folder"):
        care.read(tmp_path)
    with pytest.raises(care.InputError, match="does not exist"):
        care.read(tmp_path / "absent.csv")
    monkeypatch.setitem(limits.LIMITS, "bytes", 100)
    with pytest.raises(care.InputError, match="1,040 bytes, and the limit is 100"):
        care.read(DATA / "example1.dat")


def test_every_decision_is_in_the_report(write):
    content = (
        ",c1,c2,c3,sex,total,w\n1,1,0,1,1,2,3.5\n2,0,0,0,0,0,1\n3,1,1,1,0,3,NA\n4,0,1,1,1,2,2\n"
    )
    result = care.markov(write(content), continuous="w", drop_missing=True)
    assert [column.role for column in result.data.columns] == [
        "row index",
        *["occasion"] * 3,
        "not used",
        "not used: it equals the row total",
        "continuous covariate",
    ]
    report = flat(care.report(result))
    for fact in (
        "sex is not taken for an occasion",
        "with no capture: line 3",
        "missing value: line 4",
    ):
        assert fact in report


@pytest.mark.parametrize(
    ("header", "options", "warned"),
    [
        ("clinic,lab,gp,hiv,w\n", {}, True),
        ("", {"continuous": 5}, True),
        ("c1,c2,c3,c4,w\n", {}, False),
        ("clinic,lab,gp,hiv,w\n", {"history": "1-3"}, False),
    ],
)
def test_a_guess_that_every_binary_column_is_an_occasion_is_stated(write, header, options, warned):
    data = care.read(write(header + "1,0,1,0,2.5\n0,1,1,1,3.5\n1,1,0,0,2.25\n"), **options)
    assert ("binary_columns_assumed" in codes(data.source.notes)) == warned


def test_a_log_gives_covariates_times_and_a_note_on_repeats(write):
    data = care.read(write(LOG), covariates="sex")
    assert data.covariates[0].levels == ("f", "m")
    assert noted(data, "repeats_in_log")["repeats"] == 1
    times = care.read(write(LOG), times=True)
    assert (times.times.tolist(), times.end) == ([1, 3, 1, 9], 9)
    exact = care.read(write("id,date,time\na,2024-05-01,06:00\na,2024-05-02,18:00\n"), times=True)
    assert (exact.times.tolist(), exact.end) == ([0.25, 1.75], 2)


def test_counts_of_captures(write):
    data = care.read(write("1 6\n2 4\n4 1\n"), layout="counts", occasions=5)
    assert data.frequencies.tolist() == [6, 4, 0, 1, 0]


def test_groups_of_animals_share_occasions_and_sessions_do_not(write):
    by_sex = care.read_groups(write(LOG), "sex")
    assert [(d.source.group, patterns(d)) for d in by_sex] == [
        ("sex = f", {"110": 1}),
        ("sex = m", {"100": 1, "001": 1}),
    ]
    log = "id,session,occasion\na,1,1\na,1,2\na,2,1\nb,2,3\n"
    assert [patterns(d) for d in care.read_groups(write(log), "session")] == [
        {"11": 1},
        {"100": 1, "001": 1},
    ]


def test_a_log_of_sessions_says_how_many_occasions_each_has(write):
    log = "id,session,occasion\na,2,1\nb,1,1\na,2,2\nb,2,5\na,1,3\nb,10,1\n"
    data = care.read(write(log), when="session,occasion")
    assert patterns(data) == {"011100": 1, "100011": 1}
    assert noted(data, "periods_suggested")["sizes"] == [2, 3, 1]


def test_inp_groups_and_covariates_have_names(write):
    data = care.read(
        write("101 1 0 20.5;\n011 0 -2 18;\n"), categorical="group", continuous="covariate1"
    )
    assert [c.values.tolist() for c in data.covariates] == [[1, 0], [18, 20.5]]
    assert data.source.losses == 2 and roles(data)[:2] == ["capture history", "frequency"]


@pytest.mark.parametrize(
    "rows", ["a,45413,06:00\na,45413,18:00\n", "a,1 May 2024,0600\na,1 May 2024,1800\n"]
)
def test_clock_times_beside_any_kind_of_date(write, rows):
    data = care.read(write(f"id,date,time\n{rows}"), times=True, when="date,time")
    assert data.times.tolist() == [0.25, 0.75]


def test_other_numbers_are_not_capture_times(write):
    data = care.read(
        write("id,svl 2024,t1,t2,ncap\na,0.9,0.2,0.5,2\nb,0.8,0.3,0,1\n"), times=True, end_time=3
    )
    assert data.times.tolist() == [0.2, 0.5, 0.3]


def test_columns_out_of_time_order_are_noted(write):
    data = care.read(write("id,2022,2021,2020\na,1,0,1\nb,0,1,1\n"))
    assert data.source.notes[0].code == "columns_not_rising"


def test_an_occasion_file_is_put_in_its_own_order():
    def effect(nights, rain):
        result = care.markov(DATA / "example1.dat", occasion_file={"night": nights, "rain": rain})
        return result["MM*t"]["r1"].value

    assert effect([5, 4, 3, 2, 1], [1.5, 0, 7, 3, 2]) == effect([1, 2, 3, 4, 5], [2, 3, 7, 0, 1.5])
