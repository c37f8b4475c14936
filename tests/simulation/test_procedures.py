"""The closed family against known moments, and studies of whole procedures against hand sums."""

import csv
import io
import math
import statistics
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import expit, logit
from support import near

import care
from care.errors import InputError
from care.models.closed.answer.analysis import analyse
from care.models.closed.registry import models_of
from care.models.results import Estimate
from care.numerics.replication import generator
from care.simulation import generators
from care.simulation.estimators import closed_estimator
from care.simulation.presets import SETS, presets
from care.simulation.procedures import PROCEDURES, Answer, Procedure
from care.simulation.scenario import Scenario

MANY, BASE = 100_000, logit(0.25)
NOISE = 0.006  # Four standard errors of a share among MANY animals.


def drawn(seed=1, size=MANY, **settings):
    scenario = Scenario(family="closed", size=size, occasions=3, capture=0.25, **settings)
    return generators.draw(scenario, generator(seed))[0].caught


def normal_moment(power):
    nodes, weights = np.polynomial.hermite_e.hermegauss(40)
    return weights @ expit(BASE + 0.9 * nodes) ** power / weights.sum()


@pytest.mark.parametrize(
    ("settings", "moments"),
    [
        ({}, [0.25, 0.25**2]),
        ({"beta": (1.3, 2)}, [1.3 / 3.3, 1.3 * 2.3 / (3.3 * 4.3)]),
        ({"spread": 0.9}, [normal_moment(1), normal_moment(2)]),
        (
            {"classes": (0.7, -0.5, 1.2)},
            [0.7 * expit(BASE - 0.5) ** k + 0.3 * expit(BASE + 1.2) ** k for k in (1, 2)],
        ),
        ({"survival": 0.8}, [0.25, (0.25 * 0.8) ** 2]),
    ],
    ids=str,
)
def test_the_chances_of_being_caught_once_and_twice(settings, moments):
    caught = drawn(**settings)
    assert caught.sum(axis=0) / MANY == pytest.approx([moments[0]] * 3, abs=NOISE)
    assert (caught[:, 0] & caught[:, 2]).sum() / MANY == near(moments[1], rel=0.05)


def test_the_two_responses_add_up():
    first, second, third = drawn(enduring=-0.8, response=1.5).T
    assert third[second].mean() == near(expit(BASE + 0.7), rel=0.03)
    assert third[first & ~second].mean() == near(expit(BASE - 0.8), rel=0.08)
    assert (second & ~first).sum() / MANY == pytest.approx(0.75 * 0.25, abs=NOISE)


def test_time_effects_are_fresh_in_each_data_set():
    shares = [drawn(seed, 5000, time_spread=0.5).sum(axis=0) / 5000 for seed in range(150)]
    assert logit(shares).mean() == pytest.approx(BASE, abs=0.08)
    assert logit(shares).std(axis=0) == near([0.5] * 3, rel=0.2)


def test_the_summaries_count_every_data_set(monkeypatch):
    answers = iter(
        [
            Estimate("N", 102, None, 90, 120),
            Estimate("N", 80, None, 70, 95),
            Estimate("N", 110, None, 100, 140),
            Estimate("N", 95, None, 60, 150),
            Estimate("N", lower=85),
            Estimate("N", lower=101),
            Estimate("N"),
        ]
    )
    monkeypatch.setitem(PROCEDURES, "given", Procedure(lambda *_: Answer(next(answers))))
    (row,) = (
        care.study("closed", size=100, estimators="given", replicates=7).scenarios[0].estimators
    )
    assert (row.coverage, row.overall_coverage, row.no_estimate) == near((3 / 4, 4 / 7, 3 / 7))
    # The fourth of seven, of which the last three are infinite.
    assert (row.median_error, row.median_width, row.median_ratio) == near((0.2, 0.9, 2.5))


def test_procedures_give_the_answers_and_warnings_of_their_commands(monkeypatch):
    draw, kept = generators.draw, []

    def keeping(*arguments):
        data, truth = draw(*arguments)
        kept.append(data.collapsed())
        return data, truth

    monkeypatch.setattr(generators, "draw", keeping)
    study = care.study(preset="closed-normal", occasions=[5, 6], replicates=3, tests=True)
    scenario, closed = study.scenarios[0], [analyse(data) for data in kept[:3]]
    by_hand = [
        [result.estimate for result in closed],
        [care.markov(data).model_average for data in kept[:3]],
        [r[r.ranking[0].model].abundance for r in map(care.loglinear, kept[:3])],
    ]
    for row, sizes in zip(scenario.estimators, by_hand, strict=True):
        assert row.median_width == near(statistics.median(s.upper - s.lower for s in sizes) / 300)
    assert {row.warning: row.share for row in scenario.warnings} == {
        code: sum(code in [w.code for w in result.warnings] for result in closed) / 3
        for code in ("open", "heterogeneity", "misfit", "disagreement")
    }
    assert any(row.share for row in scenario.warnings)
    errors = [one.estimators[1].median_error for one in study.scenarios]
    assert study.averages[1].median_error == near(statistics.mean(errors))
    text = care.report(study)
    assert "Average over the 2 scenarios" in text
    assert max(map(len, text.splitlines())) <= 80
    table = csv.DictReader(io.StringIO(care.report(study, "csv")))
    assert sum(row["warning"] == "open" for row in table) == 2


def test_checks_are_skipped_unless_they_are_studied(monkeypatch):
    asked = []

    def answer(data, level, checked):
        asked.append(checked)
        return Answer(Estimate("N"))

    monkeypatch.setitem(PROCEDURES, "closed", PROCEDURES["closed"]._replace(answer=answer))
    (scenario,) = care.study("markov", estimators="closed,M0", replicates=2).scenarios
    assert asked == [False, False]
    assert scenario.warnings == ()
    assert scenario.estimators[0].median_error is None


def test_models_by_name():
    data = care.simulate(preset="closed-time-normal")
    for name in ("Mh-normal", "Mth-2class"):
        alone = analyse(data, models=name, checked=False).estimate
        assert closed_estimator(name, 7)(data, 0.95).value == near(alone.value, rel=1e-4)
    families = [closed_estimator(name, 7).model.family for name in ("Mt", "Mtb", "m0", "Mh-Chao")]
    assert families == ["markov", "loglinear", "loglinear", "loglinear"]


@pytest.mark.parametrize("name", [model.name for model in models_of("nonparametric")])
def test_nonparametric_estimators_by_name(name):
    data = care.simulate(preset="closed-normal")
    alone = care.closed(data, model=name).estimate
    found = closed_estimator(name, 7)(data, 0.95)
    assert (found.name, found.value, found.lower) == ("N", near(alone.value), near(alone.lower))


def test_the_presets_are_distinct_and_listed():
    for name, count in (("closed", 12), ("closure", 3), ("unusual", 13)):
        assert len({replace(p.scenario, name="") for p in presets(name)}) == count
    with pytest.raises(InputError, match=".*".join(SETS)):
        presets("other")
    with pytest.raises(InputError, match="closed-trap-shy"):
        presets("closed-shy")


@pytest.mark.parametrize(
    "settings",
    [
        {"beta": (2,)},
        {"beta": (2, 0)},
        {"beta": (2, 6), "capture": 0.3},
        {"classes": (70, -0.5, 1.2)},
        {"classes": 2},
        {"time_spread": -1},
        {"enduring": math.nan},
        {"survival": 1.1},
    ],
    ids=str,
)
def test_impossible_populations_are_refused(settings):
    with pytest.raises(InputError, match=f"--{next(iter(settings)).replace('_', '-')}"):
        care.simulate("closed", **settings)
