"""Simulated populations of known size: the generators, the runner, and the variances."""

import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from support import near, run

import care
from care.captures.summaries import transition_counts
from care.numerics.replication import generator
from care.simulation import generators
from care.simulation.families import FAMILIES
from care.simulation.presets import presets
from care.simulation.trials import Trial


def rows(**options):
    return care.study(**options).scenarios[0].estimators


def assert_honest(row, replicates):
    """Halving or doubling a variance moves the ratio by 29% or 41%, well outside these bounds."""
    assert row.no_estimate == 0
    assert row.mean == pytest.approx(
        row.truth, abs=0.02 * row.truth + 3 * row.sample_se / math.sqrt(replicates)
    )
    assert 0.82 < row.mean_se / row.sample_se < 1.2, row
    assert row.coverage > 0.89, row


@pytest.mark.parametrize(
    "options",
    [
        {
            "family": "markov",
            "estimators": "M0,Mt,Mb,MM1b,MM1tb,MM2b,MM1b(UMLE)",
            "replicates": 2000,
        },
        {"family": "markov", "estimators": "loglinear:Mt,loglinear:Mb,Mbh", "capture": 0.4},
        {"family": "logistic", "estimators": "MM*bh", "response": 0.5},
        {
            "family": "heterogeneous",
            "estimators": "Mh-Darroch",
            "heterogeneity": "Darroch",
            "spread": 0.4,
        },
        {
            "family": "continuous",
            "estimators": "Mt,Mb,Mtb,Mth,Mbh",
            "slopes": (0, 0),
            "end_time": 2,
        },
    ],
    ids=lambda options: options["estimators"],
)
def test_closed_standard_errors_match_the_spread_of_the_estimates(options):
    options = {"replicates": 150} | options
    for row in rows(**options):
        assert_honest(row, options["replicates"])


@pytest.mark.parametrize(
    "options",
    [
        {"family": "open", "capture": 0.6, "occasions": 4},
        {"family": "robust", "periods": 2, "occasions": 4},
    ],
    ids=lambda options: options["family"],
)
def test_open_standard_errors_match_the_spread_of_the_estimates(options):
    estimable = [row for row in rows(replicates=150, **options) if row.no_estimate < 1]
    assert len(estimable) >= 5
    for row in estimable:
        assert_honest(row, 150)


def test_the_bootstrap_standard_error_is_about_the_papers():
    """Hwang and Chao's Table 2, phi = 1 and end time 4: 15.6 on average."""
    (row,) = rows(preset="hwang-chao-3", estimators="Mtbh", replicates=12, replications=100)
    assert row.mean_se == near(15.6, rel=0.18)


def test_yang_and_chao_trial_12():
    printed = {"Mt": (432, 0.20), "Mb": (401, 0.95), "MM1b": (401, 0.95), "MM1tb": (400, 0.96)}
    for row in rows(preset="yang-chao-12"):
        assert (row.mean, 100 * row.coverage) == pytest.approx(
            (printed[row.estimator][0], 100 * printed[row.estimator][1]), abs=2
        )


def test_presets_catch_as_many_as_the_papers_say():
    table_4 = [150.0, 174.2, 204.4, 251.4, 302.1, 347.5, 150.4, 176.6, 200.6, 251.7, 305.1, 349.9]
    expected = [
        400 * (1 - np.prod(1 - np.array(p.scenario.by_occasion("capture"))))
        for p in presets("yang-chao")
    ]
    assert expected == pytest.approx(table_4, abs=0.051)
    table_2 = [550, 802, 1093, 601, 898, 1243, 497, 710, 949]
    for preset, captures in zip(presets("hwang-chao"), table_2, strict=True):
        drawn = [generators.draw(preset.scenario, generator(i))[0].captures for i in range(40)]
        assert np.mean(drawn) == near(captures, rel=0.025)


def test_fitting_as_arrays_equals_fitting_reports(monkeypatch):
    scenario = presets("yang-chao-4")[0].scenario
    data = [generators.draw(scenario, generator(seed))[0] for seed in range(5)]
    counts = np.array([transition_counts(one) for one in data])
    monkeypatch.setattr(generators, "markov_transitions", lambda *_: counts)
    figures = Trial(scenario, ["MM1tb"], 0.95, 0, False)(generator(0), 5).figures["MM1tb", "N"]
    for row, one in zip(figures, data):
        size = care.markov(one)["MM1tb(CMLE)"].abundance
        assert row[1:] == near([size.value, size.se, size.lower, size.upper], rel=1e-9)


def test_one_seed_gives_one_result_for_any_workers():
    options = {"family": "heterogeneous", "estimators": "M0", "replicates": 25, "occasions": [4, 6]}
    alone = care.study(**options)
    with ThreadPoolExecutor(3) as pool:
        assert alone == care.study(**options, executor=pool) != care.study(**options, seed=2)
    assert pickle.loads(pickle.dumps(alone)) == alone
    flags = "simulate heterogeneous --estimators M0 --replicates 25 --occasions 4,6 --jobs 2"
    assert run(*flags.split()).stdout == care.report(alone)
    few, many = (scenario.estimators[0] for scenario in alone.scenarios)
    assert many.mean_se < few.mean_se


def test_data_sets_with_no_estimate_are_counted():
    (row,) = rows(family="markov", size=20, capture=0.05, estimators="M0", replicates=4000)
    none_recaptured = (0.95**5 + 5 * 0.05 * 0.95**4) ** 20
    assert row.no_estimate == pytest.approx(none_recaptured, abs=0.025)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_simulated_file_is_labelled_and_reads_back(cli, tmp_path, family):
    cli("simulate", family, "--seed", "4", "-o", tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text().startswith(f"# Simulated {family}")
    times = {"times": True, "end_time": 1} if family == "continuous" else {}
    read, drawn = care.read(tmp_path / "a.csv", **times), care.simulate(family, seed=4)
    assert (read.animals, read.captures) == (drawn.animals, drawn.captures)
