"""One simulated study, kept in many ordinary ways. Each must give the simulated histories."""

import random
from collections import Counter

import pytest

import care
from care.notes import codes

_rng = random.Random(3)
HISTORIES = [
    h for h in ([int(_rng.random() < 0.45) for _ in range(4)] for _ in range(34)) if any(h)
]
TRUTH = Counter("".join(map(str, history)) for history in HISTORIES)
CAPTURES = [(i, j) for j in range(4) for i, history in enumerate(HISTORIES) if history[j]]


def tally(data):
    found = Counter()
    for row, count in zip(data.caught, data.counts):
        found["".join(map(str, row * 1))] += int(count)
    return found


def log(header, occasions="1 2 3 4", *others, again=0):
    """In order of time. Each of `others` is a column's choices; `again` rows come twice."""
    rng, labels = random.Random(1), occasions.split()
    rows = [
        [str(i + 1), labels[j], *(rng.choice(choices) for choices in others)]
        for i, j in CAPTURES + CAPTURES[len(CAPTURES) - again :]
    ]
    return "\n".join([header, *map(",".join, rows)]) + "\n"


LOGS = {
    "colours": log("id,visit", "red blue green amber"),
    "spelling alphabet": log("id,visit", "Alpha Bravo Charlie Delta"),
    "half days": log("id,visit", "Mon-am Mon-pm Tue-am Tue-pm"),
    "mark and recaptures": log("id,visit", "mark recap1 recap2 recap3"),
    "every seventh day": log("id,visit", "D100 D107 D114 D121"),
    "session and night in one": log("id,visit", "S101 S102 S201 S202"),
    "sessions alone": log("id,session"),
    "one session": log("id,night,session", "1 2 3 4", "1"),
    "moves between sites": log("id,night,site", "1 2 3 4", "ABC"),
    "twice in a night": log("id,night,location", "1 2 3 4", "ABCDEFGHIJ", again=3),
    "a pond a night": log("id,night,pond", "1,A 2,B 3,C 4,D"),
    "species not recorded": log("id,night,species", "1 2 3 4", ["vole", "vole", "unknown"]),
    "new or recaptured": log("id,night,status", "1 2 3 4", "NR"),
    "tag retained": log("id,night,status", "1 2 3 4", ["new", "retained"]),
    "sample collected": log("id,night,collected", "1 2 3 4", "YN"),
    "blood collected": log("id,night,result", "1 2 3 4", ["none", "collected blood"]),
    "two samples": log("id,night,blood1,blood2", "1 2 3 4", "0111", "0111"),
}


@pytest.mark.parametrize("name", LOGS)
def test_ordinary_logs(write, name):
    data = care.read(write(LOGS[name]))
    assert tally(data) == TRUTH
    assert data.losses == 0


def test_a_log_of_words_has_a_header_whatever_its_animals_are_called(write):
    path = write("mouse,month\nAda,May\nBo,May\nAda,June\n")
    assert tally(care.read(path, id="mouse", when="month")) == {"11": 1, "10": 1}


@pytest.mark.parametrize("occasions", ["1 2 4 5", "N1 N2 N4 N5", "2018 2019 2021 2022"])
def test_a_gap_is_not_surveyed_until_the_advice_says_so(write, occasions):
    path = write(log("id,visit", occasions))
    assert care.read(path).unsurveyed == (2,)
    dropped = care.loglinear(path).data
    advice = [n for n in dropped.notes if n.code in ("unsurveyed_dropped", "gap_in_numbering")]
    assert dropped.occasions == 4
    assert len(advice) == 2 and all("--occasion-length 1" in note for note in advice)
    followed = care.read(path, occasion_length=1)
    assert followed.unsurveyed == ()
    assert tally(followed) == {f"{h[:2]}0{h[2:]}": count for h, count in TRUTH.items()}


@pytest.mark.parametrize("options", [{"occasions": 4}, {"order": "N1,N2,N4,N5"}])
def test_names_that_the_user_counts_or_lists_have_no_gap(write, options):
    assert tally(care.read(write(log("id,visit", "N1 N2 N4 N5")), **options)) == TRUTH


def test_a_gap_between_columns_is_noted_and_can_be_kept(write):
    data = care.read(write("N1,N2,N4\n1,0,1\n0,1,1\n"))
    assert "columns_skip_numbers" in codes(data.source.notes)
    assert care.read(write("N1,N2,N3,N4\n1,0,NA,1\n0,1,NA,1\n")).unsurveyed == (2,)


@pytest.mark.parametrize("header", ["id,t1,t2,t3\n", ""])
@pytest.mark.parametrize("first", ["a0,NaN,,", "a0,,,", "Bo,NA,NA,NA"])
def test_a_first_row_of_gaps_is_an_animal(write, header, first):
    path = write(f"{header}{first}\na1,1,0,1\na2,0,1,1\na3,1,1,0\n")
    data = care.read(path, blank_is_zero=True)
    assert data.occasion_names == (("t1", "t2", "t3") if header else ())
    (dropped,) = (note for note in data.source.notes if "lines" in note.values)
    assert (dropped.code, dropped.values["lines"]) == ("rows_dropped", [1 + bool(header)])


STATES = "0 A 0\nB 0 0\nA 0 C\n0 0 B\nC C 0\n"


@pytest.mark.parametrize("above", ["", "Terns\n", "y1 y2 y3\n"])
@pytest.mark.parametrize(("first", "seen"), [("A A B", "111"), ("B 0 D", "101")])
def test_a_first_row_of_states_is_an_animal(write, above, first, seen):
    data = care.read(write(f"{above}{first}\n{STATES}"))
    assert tally(data) == Counter([seen, "010", "100", "101", "001", "110"])


def test_a_first_row_that_may_be_states_or_a_heading_is_asked_about(write):
    path = write(f"A B C\n{STATES}")
    with pytest.raises(care.InputError, match="--header or --no-header"):
        care.read(path)
    assert [care.read(path, header=header).animals for header in (True, False)] == [5, 6]


def test_some_histories_kept_their_zeros_and_some_did_not(write):
    texts = ["".join(map(str, history)) for history in HISTORIES]
    path = write("\n".join(["ch", *(t if i % 2 else t.lstrip("0") for i, t in enumerate(texts))]))
    with pytest.raises(care.InputError, match="Give --occasions"):
        care.read(path)
    assert tally(care.read(path, occasions=4)) == TRUTH


@pytest.mark.parametrize(
    ("above", "site"), [("Trout,,,\n,,,\n", "upper"), ("Place,Fish,,\n", "upper"), ("", "a;b")]
)
def test_a_table_of_one_row(write, above, site):
    result = care.two_sample(write(f"{above}site,marked,caught,recaptured\n{site},120,95,28\n"))
    assert result.estimate.value == pytest.approx(121 * 96 / 29 - 1)  # Chapman's formula.


@pytest.mark.parametrize("seed", range(20))
def test_sites_with_their_own_tags_are_still_asked_about(seed):
    rng = random.Random(seed)
    chances = [(tag, night, site) for night in range(1, 6) for site in "AB" for tag in range(1, 41)]
    rows = [row for row in chances if rng.random() < 0.2]
    with pytest.raises(care.InputError, match="--id site,id"):
        care.read(dict(zip(("id", "night", "site"), zip(*rows))))
