"""Logs of many kinds: their order, times, tags and deaths, and the advice of their refusals."""

import datetime
import re
import shlex

import pytest

import care
from care.notes import codes


def log(header, rows):
    """Spaces part the rows, and _ stands for a space within one."""
    return "\n".join([header, *rows.split()]).replace("_", " ") + "\n"


def seen(data):
    """The histories, with a minus sign for a loss; or the times."""
    if hasattr(data, "times"):
        return " ".join(f"{time:g}" for time in [*data.times, data.end])
    data = data.losses_apart()
    lost = [0] * len(data.counts) if data.lost is None else data.lost
    rows = [
        "-" * bool(gone) + "".join(map(str, row.astype(int)))
        for row, count, gone in zip(data.caught, data.counts, lost)
        for _ in range(count)
    ]
    return " ".join(sorted(rows))


def shuffled(labels):
    """A log whose rows say nothing of the order."""
    rows = [(i, label) for i, label in enumerate(sorted(labels, reverse=True) * 2)]
    return {"id": [f"a{i}" for i, _ in rows], "visit": [label for _, label in rows]}


@pytest.mark.parametrize(
    "order",
    [
        "Apr,May,Jun,Jul,Aug,Sept",
        "November,December,January,February",
        "oct.,dec.,feb.,apr.",
        "avril,mai,juin,juillet",
        "Nov 2023,Jan 2024,Nov 2024",
        "Nov-23,Dec-23,Jan-24",
        "28 May,3 June,10 June",
        "11/2023,12/2023,01/2024",
        "2023-11,2023-12,2024-01",
        "spring,summer,autumn",
        "Fall 2020,Spring 2021,Fall 2021",
        "Autumn 2020,Winter 2020,Spring 2021",
        "Mon,Tues,Wed,Thurs,Fri",
        "Friday,Saturday,Sunday,Monday",
        "I,II,III,IV,V,IX,X",
        "Session I,Session II,Session IV",
        "Visit 1,Visit 2,Visit 10",
        "1st,2nd,3rd,4th,11th",
        "first night,second night,third night,last night",
        "nineteenth,twentieth,twenty-first",
        "one,two,three,four",
        "A,B,C",
        "1a,1b,2a",
        "morning,afternoon,evening",
        "early,mid,late",
        "mark,recapture",
        "8:00,12:00,16:00",
    ],
)
def test_named_occasions_are_put_in_order(order):
    assert ",".join(care.read(shuffled(order.split(","))).occasion_names) == order


@pytest.mark.parametrize(
    "order",
    [
        "wet,dry,cold",
        "summer,autumn,winter,spring",
        "Sep,Oct,Mar,Apr",
        "Wed,Fri,Mon",
        "T,W,F",
        "May-23,Jun-23,May-24,Jun-24",
        "30/5,2/6,9/6",
    ],
)
def test_a_guess_is_asked_about_unless_the_rows_are_in_order(order):
    labels = order.split(",")
    with pytest.raises(care.InputError, match="--order") as caught:
        care.read(shuffled(labels))
    assert caught.value.option == "order"
    assert list(care.read(shuffled(labels), order=order).occasion_names) == labels
    assert list(care.read({"id": ["a"] * len(labels), "visit": labels}).occasion_names) == labels


def test_rows_sorted_by_the_alphabet_give_no_order():
    with pytest.raises(care.InputError, match="--order"):
        care.read({"id": list("aaa"), "visit": ["cold", "dry", "wet"]})


@pytest.mark.parametrize(
    ("header", "rows", "expected", "note"),
    [
        ("id,month", "a,1 a,11 b,12 b,2", "0101 1010", None),
        ("id,month", "a,Sep b,September a,Oct", "10 11", "labels_merged"),
        ("id,month", "a,May b,June a,August", "010 101", "gap_between_labels"),
        ("id,year,month", "a,2024,Jan a,2023,Dec b,2023,Jan", "011 100", None),
        ("id,month,year", "a,1,2024 a,12,2023 b,1,2023", "011 100", None),
        ("id,source", "a,lab b,gp a,gp c,lab", "01 10 11", None),
        ("id,night", "a,1 b,2 a,4", "0100 1001", "gap_in_numbering"),
        ("PIT_tag_no,Trap_night", "a,1 b,2 a,2", "01 11", None),
        ("id,night,fate", "a,1,R a,2,D b,1,R", "-11 10", "losses_in_log"),
        ("id,night,fate", "a,1,Died b,1,killed c,2,removed d,2,", "-01 -10 -10 01", None),
        ("id,night,status", "a,1,alive a,2,found_dead b,1,not_dead", "-11 10", None),
        ("id,night,condition", "a,1,A a,2,D b,1,B", "10 11", None),
        ("id,night,alive", "a,1,1 a,2,0 b,1,1", "-11 10", "losses_in_log"),
        ("id,night,Released?", "a,1,yes a,2,no b,1,", "-11 10", None),
        ("id,night,trap_death", "a,1, a,2,x b,1,", "-11 10", None),
        ("id,night,event", "a,1,Mark a,2,Mortality b,1,Mark", "-11 10", None),
        ("id,night,count", "a,1,1 a,2,-1 b,1,1", "-11 10", None),
        ("id,night,fate", "a,1,1 a,2,2 b,1,3", "10 11", "fate_not_understood"),
        ("id,night,notes", "a,1, a,2,mother_dead b,1,", "10 11", "death_in_remark"),
        ("id,night,notes", "a,1,dead a,2, b,1,", "10 11", "death_in_remark"),
        ("id,night,fate", "a,1,tag_lost a,2,removed_to_lab b,1,tag_removed", "-11 10", None),
        ("id,day", "a,1 a,2 Total,3", "11", None),
        ("id,source,died", "a,lab,1 a,gp,1 b,lab,0", "10 11", None),
        ("id,day", "a,-1 a,0 b,1", "001 110", None),
        ("id,night", "a,1 unmarked,1 NA,2 ?,2 a,2 No_tag,3", "110", "rows_without_id"),
        ("id,night", "a,1 a,2 NONE,3", "110", "no_capture_rows"),
        ("id,night,site", "a,1,N b,1,S a,2,S", "10 11", "tags_moved"),
        ("id,night,ear1,ear2", "a,1,0,0 a,2,1,0 b,1,0,0 b,2,0,1", "11 11", None),
        ("id,year,gp,lab,ward", "1,2020,1,0,1 1,2021,0,1,1 2,2020,1,1,0", "011 101 110", None),
    ],
)
def test_reads(write, header, rows, expected, note):
    data = care.read(write(log(header, rows)))
    assert seen(data) == expected
    assert note is None or note in codes(data.source.notes)


@pytest.mark.parametrize(
    ("header", "rows", "options", "expected"),
    [
        ("id,time", "a,2:00 a,26:00", {"end_time": "30:30"}, "2 26 30.5"),
        ("id,time", "a,2:30 a,5:15:00", {"end_time": 6}, "2.5 5.25 6"),
        ("id,elapsed", "a,2h30 a,1d_2h", {"end_time": 30}, "2.5 26 30"),
        ("id,time", "a,2:30 a,1900-01-01_02:00:00", {"end_time": 30}, "2.5 26 30"),
        ("id,t1,t2", "a,1.5,2 b,3,4 Total,4.5,6", {"end_time": 9}, "1.5 2 3 4 9"),
        ("mouse,t1,t2", "a,2:30,26:00 b,4:00,", {"end_time": 30}, "2.5 26 4 30"),
        ("id,session,t1,t2", "a,2,1.5,2 b,3,1,", {"end_time": 3}, "1.5 2 1 3"),
        ("id,day,time", "a,1,6:00 a,2,18:00", {"when": "day,time", "end_time": 2}, "0.25 1.75 2"),
    ],
)
def test_times(write, header, rows, options, expected):
    assert seen(care.read(write(log(header, rows)), times=True, **options)) == expected


def test_durations_in_a_data_frame():
    frame = pytest.importorskip("pandas").DataFrame(
        {"id": ["a", "a"], "time": [datetime.timedelta(hours=h) for h in (2.5, 26)]}
    )
    assert seen(care.read(frame, times=True, end_time=30)) == "2.5 26 30"


def test_gaps_and_dates_reach_the_models(write):
    path = write(log("id,night", "a,1 b,2 a,4 ,5 b,6"))
    assert care.read(path).unsurveyed == (2,)
    assert care.read(path, occasion_length=1).unsurveyed == ()
    assert care.read(write(log("id,occasion,Detector", "a,1,A1 NONE,4,0"))).unsurveyed == ()
    months = care.read(shuffled(["Dec 2023", "Mar 2024"]))
    assert months.occasion_dates == (datetime.date(2023, 12, 1), datetime.date(2024, 3, 1))


@pytest.mark.parametrize(
    ("header", "rows", "sizes"),
    [
        ("id,primary,secondary", "a,1,1 a,1,2 a,2,1 a,2,2 a,2,3", [2, 3]),
        ("id,session,night", "a,I,1 a,I,2 a,II,3 a,II,4", [2, 2]),
        ("id,trip,date", "a,x,2024-05-01 a,x,2024-05-02 a,w,2024-07-01", [2, 1]),
        ("id,night,month,year", "a,1,5,20 a,2,5,20 a,1,6,20 a,1,5,21 a,2,5,21", [2, 1, 2]),
    ],
)
def test_sessions_give_the_periods(write, header, rows, sizes):
    from care.api.reading import as_captures
    from care.readers.columns.schedule import periods_of

    assert periods_of(as_captures(write(log(header, rows)), {}, sessions=True)) == sizes


SESSIONS = "a,1,1 a,1,2 b,2,1 b,2,2"
SHARED = "1,1,x 1,1,y 1,2,x"
TIMES = {"times": True, "end_time": 9}
NIGHT = {"times": True, "end_time": "06:00"}


@pytest.mark.parametrize(
    ("header", "rows", "options", "advice", "expected"),
    [
        ("id,visit", "a,wet b,dry a,dry b,wet c,wet", {}, '--order "wet,dry"', "10 11 11"),
        ("id,session,night", SESSIONS, {}, "--when session,night", "0011 1100"),
        ("id,session,night", SESSIONS, {}, "--by session", "11|11"),
        ("id,session,night", SESSIONS, {}, "--ignore session", "11 11"),
        ("id,year,month", SESSIONS, {"when": "month"}, "--when year,month", "0011 1100"),
        ("id,night,visit", SESSIONS, {}, "--when night", "01 10"),
        ("who,night", "a,1 a,2", {"when": "night"}, "--id who", "11"),
        ("id,night,species", SHARED, {}, "--id species,id", "10 11"),
        ("id,night,species", SHARED, {}, "--ignore species", "11"),
        ("id,night,site", SHARED, {}, "--by site", "11|10"),
        ("id,night,site", "1,1,x 1,2,x 1,3,y", {}, "--id site,id", "001 110"),
        ("id,night,sex", SHARED, {"covariates": "sex"}, "--id id,sex", "10 11"),
        ("id,night,sex", SHARED, {"by": "sex"}, "--id id,sex", "11|10"),
        ("id,night,sex", SHARED, {"covariates": "sex"}, "--first-value", "11"),
        ("id,night,dead", "a,1,1 a,2,0", {}, "--ignore dead", "11"),
        ("id,night", "a,1 ,2 b,2", {}, "--drop-missing", "01 10"),
        ("id,night", "a,1 a,2 b,NA", {}, "--drop-missing", "11"),
        ("id,date", "a,1/2/24 b,2/1/24 b,1/2/24", {}, "--date-order dmy", "01 11"),
        ("id,time", "a,22:00 a,1:00", NIGHT, "--start 18:00", "4 7 12"),
        ("id,time", "a,22:00 a,1:00", TIMES | {"end_time": 23}, "--start 0", "1 22 23"),
        ("id,date", "a,2024-05-01 a,2024-05-03", {"occasions": 3}, "--occasion-length 1", "101"),
    ],
)
def test_advice_works_word_for_word(write, header, rows, options, advice, expected):
    path = write(log(header, rows))
    with pytest.raises(care.InputError, match=re.escape(advice)):
        care.read_groups(path, **options)
    flag, *value = shlex.split(advice)
    name = flag[2:].replace("-", "_")
    given = float(value[0]) if name == "occasion_length" else (value or [True])[0]
    assert "|".join(map(seen, care.read_groups(path, **options | {name: given}))) == expected


WIDE = "id,t1,t2"


@pytest.mark.parametrize(
    ("header", "rows", "options", "advice", "cure", "expected"),
    [
        ("id,time", "a,0.5 a,1.5", {}, "--occasion-length", {"occasion_length": 1}, "11"),
        ("id,time", "a,0:30 a,1:30", {}, "--occasion-length", {"occasion_length": 1}, "11"),
        ("id,time", "a,0.5", {"times": True}, "--end-time", {"end_time": 2}, "0.5 2"),
        ("id,time", "a,-0.5", TIMES, "--start", {"start": -1}, "0.5 10"),
        ("id,day", "a,-1 a,2", {}, "--start", {"start": -1}, "1001"),
        ("id,day", "a,1 a,2", {"start": 2}, "--start", {"start": 1}, "11"),
        ("id,day", "a,1 a,2", {"start": "x"}, "a number", {"start": 1}, "11"),
        ("id,day", "a,1 a,2000", {}, "longer --occ", {"occasion_length": 1000}, "11"),
        ("id,day", "a,1 a,3", {"occasions": 2}, "Correct one", {"occasions": 3}, "101"),
        ("id,day", "a,1 a,3", {"end_time": 2}, "Correct one", {"end_time": 3}, "101"),
        ("id,day", "a,I a,II", TIMES, "Leave out --end", {"end_time": None}, "1 2 2"),
        ("id,day", "a,I a,II", {"order": "I"}, "leaves out 'II'", {"order": "I,II"}, "11"),
        ("id,day", "a,I a,II", {"order": "x"}, "leave out --order", {"order": None}, "11"),
        ("id,day", "a,I a,III", {"occasions": 3}, "Number the", "a,1 a,3", "101"),
        ("id,day,fate", "a,1,dead a,2,", {}, "line 3.*on line 2", "a,1,dead b,2,", "-10 01"),
        ("id,day,dead", "a,1,0 a,2,7", {}, "0 or 1", "a,1,0 a,2,1", "-11"),
        ("id,day,count", "a,1,-1 a,2,1", {}, "count positive", "a,1,1 a,2,1", "11"),
        ("id,day,count", "a,1,2 a,2,", {}, "whether it was", "a,1,2 a,2,0", "10"),
        ("id,day", "?,1 ?,2", {}, "its id", "a,1 a,2", "11"),
        ("id,day", "9.85E+14,1 9.85E+14,2", {}, "rounded", "985001,1 985002,2", "01 10"),
        ("id,time", "a,1:30 a,2:75 a,3:00", TIMES, "line 3", "a,1:30 a,2:45", "1.5 2.75 9"),
        (WIDE, "a,0,2.5 b,3,4", TIMES, "Move padding", "a,2.5,0 b,3,4", "2.5 3 4 9"),
        (WIDE, "a,0,0 b,3,4", TIMES, "remove the row", "b,3,4", "3 4 9"),
        (WIDE, "a,3,12 b,2,4", TIMES, "past the end", {"end_time": 12}, "3 12 2 4 12"),
        ("id,z,t", "a,-3,2 b,2,4", TIMES, "--covariates", {"continuous": "z"}, "2 4 9"),
    ],
)
def test_other_advice_works(write, header, rows, options, advice, cure, expected):
    """`cure` is the options that the advice leads to, or the corrected rows."""
    with pytest.raises(care.InputError, match=advice):
        care.read(write(log(header, rows)), **options)
    rows, options = (cure, options) if isinstance(cure, str) else (rows, options | cure)
    assert seen(care.read(write(log(header, rows)), **options)) == expected
