"""Answers through a pipe, to the real programs."""

import shutil

import pytest
from support import DATA, flat, run, sample, shared

EXAMPLE_1 = "1\n104\n5\ndata/example1.dat\nout.txt\n"
TABLE_6 = sample("care4-example1.txt").read_text()


@pytest.fixture
def pipe(tmp_path):
    shutil.copytree(DATA, tmp_path / "data")
    return lambda answers, program="care4", **more: run(
        program=program, answers=answers, cwd=tmp_path, **more
    )


@pytest.mark.parametrize(
    ("name", "section"),
    [
        ("care4-example1", "Provoke"),
        ("care4-example2", "5.2 Example and Running Procedures In"),
        ("care3-times", "Provoke"),
        ("care3-example2", "Example 2: (D"),
    ],
)
def test_the_questions_are_the_guides_in_its_order(pipe, name, section):
    guide = flat(shared(f"papers/{name[:5]}-user-guide.txt").read_text(encoding="utf-8"))
    answers = sample(f"{name}.answers").read_text()
    lines = pipe(answers, name[:5]).stderr.splitlines()
    questions = [line for line in lines if not line.startswith(("?", "Saved"))]
    assert len(questions) == len(answers.split())
    place = guide.index(section)
    for question in questions:
        place = guide.index(question, place)


@pytest.mark.parametrize(
    ("encoding", "end"), [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("ascii", "\r")]
)
def test_windows_scripts_and_overwriting(pipe, tmp_path, encoding, end):
    (tmp_path / "out.txt").write_text("old")
    done = pipe(EXAMPLE_1.replace("\n", end).encode(encoding), FORCE_COLOR="1")
    assert done.stdout == (tmp_path / "out.txt").read_text() == TABLE_6
    assert "\x1b" not in done.stderr


@pytest.mark.parametrize("name", ["back", "more"])
def test_the_terminals_words_are_file_names_in_a_pipe(pipe, tmp_path, name):
    assert pipe(EXAMPLE_1.replace("out.txt", name), "care").stdout == TABLE_6
    assert (tmp_path / name).read_text() == TABLE_6


def test_a_care4_script_pipes_to_care(pipe):
    assert pipe(EXAMPLE_1, "care").stdout == TABLE_6


@pytest.mark.parametrize(
    ("answers", "question", "cause"),
    [
        ("3\n104\n", "Answer 1", "not a choice"),
        ("1\nmany\n104\n5\ndata/example1.dat\nout.txt\n", "distinct individuals", "'many'"),
        ("1\n\n104\n5\ndata/example1.dat\nout.txt\n", "distinct individuals", "empty"),
        ("1\n104\n5\n", "filename for capture history", "ran out"),
        (
            EXAMPLE_1.replace("104", "103"),
            "capture history",
            "has 104 distinct individuals, but you gave 103",
        ),
        (
            EXAMPLE_1.replace("\n5\n", "\n6\n"),
            "capture history",
            "has 5 columns, but the 6 occasions",
        ),
        (EXAMPLE_1.replace("out.txt", "data/example1.dat"), "save the output", "is an input"),
        (EXAMPLE_1.replace("out.txt", "none/out.txt"), "save the output", "folder does not exist"),
        (
            "2\n171\n10\n2\n0\ndata/example2-1.dat\n2\n0\ndata/example2-2.dat\n",
            "occasional",
            "has 1 column, but you gave 2",
        ),
        (
            "2\n171\n10\n2\n0\ndata/example2-1.dat\n0\n0\ndata/example2-2.dat\nn\nout.txt\n",
            "time effects",
            "y or n",
        ),
    ],
)
def test_a_bad_answer_stops_at_once_and_names_its_question(
    pipe, tmp_path, answers, question, cause
):
    done = pipe(answers)
    message = done.stderr[done.stderr.index("Error:") :]
    assert (done.returncode, done.stdout) == (2, "")
    assert question in message and cause in message
    assert not (tmp_path / "out.txt").exists()
    assert (tmp_path / "data" / "example1.dat").read_bytes() == (DATA / "example1.dat").read_bytes()


def test_care3_counts_are_checked(pipe):
    done = pipe("1\n176\n8\n2\n2\ndata/simulated-times.dat\n0\nout.txt\n", "care3")
    assert "has 9 captures of its most-caught animal, but you gave 8" in done.stderr


@pytest.mark.parametrize(
    "content",
    [
        "id,c1,c2,c3,sex\na,1,0,1,f\nb,1,1,0,m\nc,0,1,1,m\nd,0,0,1,f\n",
        "ch,sex\n101,f\n110,m\n11,m\n1,f\n",
        "101 1 0;\n110 0 1;\n011 0 1;\n001 1 0;\n",
        "id,night,sex\na,1,f\na,3,f\nb,1,m\nb,2,m\nc,2,m\nc,3,m\nd,3,f\n",
    ],
)
def test_the_prompts_read_every_layout(pipe, write, content):
    write(content, "my data.csv")
    done = pipe('2\n4\n3\n1\n0\n"my data.csv"\n0\n0\nn\nout.txt\n')
    assert (
        done.returncode == 0 and "Captures : 7" in flat(done.stdout) and "beta1(1)" in done.stdout
    )


def test_an_ascii_console_still_gets_a_report(pipe, write, tmp_path):
    write("c1,c2,c3,site\n1,0,1,pré\n1,1,0,bois\n0,1,1,pré\n1,0,0,bois\n1,1,1,bois\n")
    done = pipe("2\n5\n3\n1\n0\ndata.csv\n0\n0\nn\nout.txt\n", PYTHONIOENCODING="ascii")
    assert done.returncode == 0 and done.stdout.isascii()
    assert "pré" in (tmp_path / "out.txt").read_text(encoding="utf-8")
