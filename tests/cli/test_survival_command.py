"""`care survival` as a user meets it: names, timing, the first screen, and refusals."""

import csv
import datetime
import io
import json

import numpy as np
import pytest
from support import DATA, near

import care

FILE, EFFORT = DATA / "simulated-survival.csv", DATA / "simulated-survival-effort.csv"
GAPS = [1, 1, 2, 1, 0.5, 1]
ROWS = list(csv.DictReader(FILE.read_text().splitlines()))
WIDE = {f"o{j}": [row[f"o{j}"] for row in ROWS] for j in range(1, 8)}
SEX = [row["sex"] for row in ROWS]
CONSTANT = {"survival": "1", "capture": "1"}
DAYS = [0, 28, 56, 112, 140, 154, 182]  # The gaps, in units of four weeks.


def date(occasion):
    return str(datetime.date(2021, 3, 15) + datetime.timedelta(DAYS[occasion]))


def log(**columns):
    captures = [(i, j) for i, row in enumerate(ROWS) for j in range(7) if row[f"o{j + 1}"] == "1"]
    table = {name: [of(j) for _, j in captures] for name, of in columns.items()}
    return {"animal": [f"a{i}" for i, _ in captures], **table}


def constant(data, **options):
    return care.survival(data, **CONSTANT, **options).estimate.value


def test_a_name_in_a_formula_reads_its_column():
    options = {"survival": "Sex + weight", "capture": "effort", "intervals": GAPS}
    named = care.survival(FILE, occasion_file=EFFORT, **options)
    effort = {"effort": [None, 5, 2, 6, 3, 7, 4]}
    declared = care.survival(FILE, covariates="sex,weight", occasion_file=effort, **options)
    assert [p.value for p in named.fits[0].parameters] == near(
        [p.value for p in declared.fits[0].parameters]
    )
    # The truth in data/README.md.
    for name, truth in {"survival: sex=F": 0.6, "survival: weight": 0.15}.items():
        assert named.fits[0][name].lower < truth < named.fits[0][name].upper


def test_curves_follow_the_coefficients():
    result = care.survival(FILE, survival="weight", capture="effort", occasion_file=EFFORT)
    assert [curve.covariate for curve in result.curves] == ["weight", "effort"]
    assert json.loads(care.report(result, "json"))["occasion_file"].endswith(EFFORT.name)
    for curve in result.curves:
        start, slope = (
            result.fits[0][f"{curve.process}: {n}"] for n in ("intercept", curve.covariate)
        )
        logits = start.value + slope.value * np.array(curve.values)
        assert [chance.value for chance in curve.chances] == near(1 / (1 + np.exp(-logits)))


def test_plain_groups_are_found_and_fates_are_not():
    again = ["seen again" if sum(map(int, row)) > 1 else "once" for row in zip(*WIDE.values())]
    gappy = ["NA", *SEX[1:]]
    result = care.survival(WIDE | {"result": again, "form": gappy, "sex": SEX})
    assert [rate.group for rate in result.groups] == ["sex=F", "sex=M"]
    assert "The column sex gave the groups" in care.report(result)
    assert not care.survival(WIDE | {"sex": SEX}, ignore="sex").groups


def test_the_groups_of_an_inp_file(tmp_path):
    histories = ["".join(row) for row in zip(*WIDE.values())]
    lines = [f"{ch} {int(sex == 'F')} {int(sex == 'M')};" for ch, sex in zip(histories, SEX)]
    (tmp_path / "a.inp").write_text("\n".join(lines))
    expected = [rate.value for rate in care.survival(WIDE | {"sex": SEX}).groups]
    assert [rate.value for rate in care.survival(tmp_path / "a.inp").groups] == near(expected)


def test_dates_give_the_intervals_wherever_they_are():
    weekly = constant(WIDE, intervals=GAPS) ** (1 / 4)
    numbered = log(occasion=lambda j: j + 1, date=date)
    dates = {"date": [date(j) for j in range(7)]}
    assert constant(log(date=date), per="week") == near(weekly)
    assert constant(numbered, when="occasion", per="week") == near(weekly)
    assert constant(WIDE, occasion_file=dates, per="week") == near(weekly)
    assert constant(dict(zip(dates["date"], WIDE.values())), per="week") == near(weekly)
    chosen = care.survival(log(date=date), **CONSTANT)
    assert chosen.unit == "month" and chosen.estimate.value == near(weekly ** (365.25 / 12 / 7))
    assert "A month suits them" in care.report(chosen)


def test_a_gap_in_the_numbering_is_time():
    numbers = [1, 2, 3, 5, 6, 7, 8]
    expected = constant(WIDE, intervals=np.diff(numbers))
    assert expected != near(constant(WIDE))
    for names in ([f"N{n}" for n in numbers], [f"y{2000 + n}" for n in numbers]):
        assert constant(dict(zip(names, WIDE.values()))) == near(expected)
    skipped = care.survival(log(occasion=numbers.__getitem__), **CONSTANT)
    assert skipped.estimate.value == near(expected)
    assert "Not surveyed, and allowed for: occasion 4" in care.report(skipped)
    assert care.survival(WIDE, pick="1-3,5-7", **CONSTANT).intervals == (1, 1, 2, 1, 1)


def test_a_trend_is_not_taken_for_time():
    trend = care.survival(WIDE, survival="T", capture="1", intervals=GAPS).fits[0]
    both = care.survival(WIDE, survival=["time", "Time"], capture="1")
    assert [fit.parameter_count for fit in both.fits] == [7, 3]
    since = {"since": np.r_[0, np.cumsum(GAPS)]}
    own = care.survival(WIDE, survival="since", capture="1", intervals=GAPS, occasion_file=since)
    assert trend["survival: T"].value == near(own.fits[0]["survival: since"].value)


def test_a_term_is_judged_against_the_same_formula_without_it():
    result = care.survival(FILE, survival=["1", "sex", "weight + t"], capture="1")
    gains = {term.name: term.gain for term in result.influences}
    assert gains["sex"] == near(result["1 / 1"].aicc - result["sex / 1"].aicc)
    assert gains["t"] is None


def test_the_first_screen(cli):
    status, out, _ = cli("survival", FILE, "--intervals", "1,1,2,1,0.5,1", "--per", "year")
    screen = " ".join(out.splitlines()[:24])
    assert status == 0 and max(map(len, out.splitlines())) <= 80
    for words in ("per year (95% interval", "sex=F", "varies with sex", "apparent", "16 died"):
        assert words in screen


def test_a_confounded_chance_is_never_a_number(cli):
    asked = ("survival", FILE, "--survival", "t", "--capture", "t")
    (last,) = (line for line in cli(*asked)[1].splitlines() if line.startswith("6-7"))
    assert last.split() == ["6-7", "--", "--", "--", "confounded"]
    assert json.loads(cli(*asked, "--format", "json")[1])["survival"][-1]["value"] is None


def test_groups_apart_in_csv(cli):
    asked = ("--by", "sex", "--survival", "1", "--capture", "1", "--format", "csv")
    rows = list(csv.DictReader(io.StringIO(cli("survival", FILE, *asked)[1])))
    found = {row["group"]: float(row["estimate"]) for row in rows if row["section"] == "estimate"}
    joint = care.survival(FILE, survival="sex", capture="sex").groups
    assert list(found) == ["sex = F", "sex = M"]
    assert list(found.values()) == near([rate.value for rate in joint])


def test_the_answer_in_csv_carries_its_warnings():
    transients = np.repeat(np.eye(7, dtype=int), 150, axis=0)
    result = care.survival(np.vstack([np.array([*WIDE.values()], int).T, transients]), **CONSTANT)
    answer = next(csv.DictReader(io.StringIO(care.report(result, "csv"))))
    assert answer["section"] == "estimate" and "WARNING (transients)" in answer["note"]


def test_the_plot_has_a_panel_for_each_measurement():
    pytest.importorskip("matplotlib")
    figure = care.plot(care.survival(FILE, survival="weight", capture="t"))
    assert [axes.get_xlabel() for axes in figure.axes][:2] == ["Occasion", "Occasion"]
    assert "weight" in [axes.get_xlabel() for axes in figure.axes]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"survival": "wieght"}, "The names are 1, t, new, trap, sex and weight"),
        ({"survival": "o3"}, "read as: occasion"),
        ({"intervals": [1, 2]}, "so it needs 6"),
        ({"intervals": [1, 0, 1, 1, 1, 1]}, "Interval 2 is 0"),
        ({"intervals": [1, 1, -1, 1, 1, 1]}, "Interval 3 is -1"),
        ({"per": "year"}, "give --intervals 1,1,1,1,1,1"),
        ({"pick": "1-2"}, "needs 3 or more"),
        ({"occasion_file": {"rain": [1, 2]}}, "there are 7 occasions"),
        (
            {"survival": "rain", "occasion_file": {"rain": [None, 2, 3, 1, 5, 2, 4]}},
            "no rain for occasion 1",
        ),
    ],
)
def test_refusals(options, words):
    with pytest.raises(care.InputError, match=words):
        care.survival(FILE, **options)


def test_the_usual_models_use_no_missing_value():
    result = care.survival(WIDE, occasion_file={"effort": [None, 5, 2, 6, 3, 7, 4]})
    assert "effort" in {fit.capture_formula for fit in result.fits}
    assert "effort" not in {fit.survival_formula for fit in result.fits}


def test_counts_of_captures_are_refused():
    with pytest.raises(care.InputError, match="only counts of captures"):
        care.survival({"captures": [1, 2, 3], "freq": [20, 8, 2]}, occasions=5)


def test_the_advice_for_occasions_on_one_day_works():
    twice = log(occasion=lambda j: j + 1, date=lambda j: date(max(j, 1)))
    with pytest.raises(care.InputError, match="--pool 2,1,1,1,1,1"):
        care.survival(twice, when="occasion")
    pooled = care.survival(twice, when="occasion", pool=[2, 1, 1, 1, 1, 1], per="day", **CONSTANT)
    assert pooled.intervals == tuple(np.diff(DAYS[1:]))


def test_steady_arrivals_give_the_total_that_free_ones_confound():
    data = care.simulate("survival", size=3000, intervals=(1, 0.25, 3, 1), capture=0.5, seed=2)
    models = {"intervals": (1, 0.25, 3, 1), "survival": "1", "capture": "t"}
    assert care.survival(data, arrivals="t", **models).total.value is None
    steady = care.survival(data, arrivals="interval", **models)
    slope = steady.fits[0]["arrivals: interval"]
    assert steady.total.lower > data.animals and 0.5 < slope.lower < slope.upper < 1.2
