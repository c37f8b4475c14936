"""Made-up logs in the shapes of users' files. Each figure is from the same data in a plain form."""

import pytest
from support import ROOT, flat, run

import care
from care.notes import codes

FAULTS = ROOT / "tests" / "faults" / "logs"


def about(figure, decimals=1):
    return pytest.approx(figure, abs=0.51 * 10**-decimals)


def m0(data):
    return care.markov(data)["M0(CMLE)"].abundance.value


@pytest.mark.parametrize(
    ("name", "options", "animals", "size", "note"),
    [
        ("wide-with-survey-column.csv", {}, 69, 82.2, "ids_repeated"),
        ("wide-with-survey-column.csv", {"id": "none"}, 69, 82.2, None),
        ("two-species-log.csv", {"id": "species,tag"}, 60, 79.0, None),
        ("secr-released-dead.txt", {}, 39, 52.0, "negative_occasions"),
        ("pit-tag-export.csv", {}, 29, 31.1, "repeats_in_log"),
        ("blank-ids-log.csv", {}, 49, 55.8, "rows_without_id"),
    ],
)
def test_closed_estimates(name, options, animals, size, note):
    data = care.read(FAULTS / name, **options)
    assert (data.animals, data.occasions, m0(data)) == (animals, 5, about(size))
    assert note is None or note in codes(data.source.notes)


def test_species_that_share_tags_are_never_merged():
    path = FAULTS / "two-species-log.csv"
    with pytest.raises(care.InputError, match="--id species,tag, or --by species"):
        care.read(path)
    for options in ({}, {"id": "species,tag"}):
        assert [d.animals for d in care.read_groups(path, "species", **options)] == [32, 28]


def test_ordinal_words():
    result = care.markov(FAULTS / "ordinal-visits-log.csv")
    assert result["MM1b(CMLE)"].abundance.value == about(63.6)


def test_a_session_with_no_captures():
    groups = care.read_groups(FAULTS / "secr-empty-session.txt", "Session")
    assert [(d.animals, m0(d)) for d in groups] == [(40, about(45.6)), (31, about(35.2))]
    assert any("no captures for Session = summer" in note for note in groups[0].source.notes)


@pytest.mark.parametrize(
    ("arguments", "size", "survival"),
    [
        ("open month-names-log.csv", 164.2, [1.0, 0.39, 0.64]),
        ("open fate-column-log.csv --drop-losses", 131.9, []),
        ("open dead-column-log.csv --drop-losses", 131.9, []),
        ("open skipped-occasion-log.csv --pick 1,2,4,5", 127.8, [0.68, 1.0]),
        ("robust skipped-occasion-log.csv --periods 2,2 --pick 1,2,4,5", 147.9, []),
        ("robust robust-log.csv", 117.7, [0.69, 0.52]),
        ("robust robust-log.csv --periods 3,3,3", 117.7, [0.69, 0.52]),
        ("robust robust-log.csv --when session,night", 117.7, [0.69, 0.52]),
    ],
)
def test_open_estimates(cli, arguments, size, survival):
    analysis, name, *flags = arguments.split()
    rows = [line.split() for line in cli(analysis, FAULTS / name, *flags)[1].splitlines() if line]
    found = {row[0]: row[1] for row in reversed(rows) if len(row) > 1}
    assert float(found["N(total)"]) == about(size)
    for j, phi in enumerate(survival, 1):
        assert float(found[f"phi({j}->{j + 1})"]) == about(phi, 2)


@pytest.mark.parametrize("name", ["fate-column-log.csv", "dead-column-log.csv"])
def test_deaths_are_warned_of(name):
    notes = care.open_population(FAULTS / name).notes
    assert [n.values["losses"] for n in notes if n.code == "losses_in_open_model"] == [23]


@pytest.mark.parametrize("name", ["durations-log.xlsx", "durations-log.csv", "durations-wide.xlsx"])
def test_durations(name):
    data = care.read(FAULTS / name, times=True, end_time=72)
    result = care.continuous(data)
    assert (data.animals, data.captures) == (44, 80)
    sizes = [result[model].abundance.value for model in ("Mt", "Mb", "Mtb")]
    assert sizes == about([58.6, 60.1, 122.8])


@pytest.mark.parametrize("arguments", [["open"], ["robust", "--periods", "2,2"]])
def test_a_skipped_occasion_names_its_remedy(cli, arguments):
    _, out, err = cli(*arguments, FAULTS / "skipped-occasion-log.csv")
    assert "--pick 1,2,4,5" in flat(out + err)


def test_the_periods_of_a_log_in_python():
    path = FAULTS / "robust-log.csv"
    assert "with 3, 3 and 3 occasions" in flat(care.report(care.robust(path)))
    assert "with 2, 3 and 2 occasions" in flat(care.report(care.robust(path, pick="2-8")))
    with pytest.raises(care.InputError, match="Give --periods"):
        care.robust(path, pool=[2, 1, 2, 1, 2, 1])


@pytest.mark.parametrize("answer", ["y", "3,3,3"])
def test_the_periods_of_a_log_at_the_prompts(answer, tmp_path):
    answers = f"robust\n{FAULTS / 'robust-log.csv'}\n{answer}\nM0\nout.txt\n"
    done = run(answers=answers, cwd=tmp_path)
    assert "117.73" in (tmp_path / "out.txt").read_text(), done.stderr


def test_rows_left_out_are_on_the_first_screen(cli):
    out = cli("closed", FAULTS / "blank-ids-log.csv", "--model", "M0")[1]
    assert "Left out 4 rows" in flat("\n".join(out.splitlines()[:40]))
