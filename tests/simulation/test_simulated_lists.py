"""The lists family against its own definition, and its procedures against their commands."""

import numpy as np
import pytest
from scipy.special import logit
from support import near

import care
from care.errors import InputError
from care.models.lists.analysis import analyse
from care.numerics.replication import generator
from care.reports.simulation import data_file
from care.simulation import generators
from care.simulation.procedures import PROCEDURES
from care.simulation.scenario import Scenario


def drawn(seed, size=40_000, **settings):
    """With the cases that no list holds."""
    scenario = Scenario(family="lists", size=size, **settings)
    listed = generators.draw(scenario, generator(seed))[0].caught
    return np.vstack([listed, np.zeros((size - len(listed), scenario.lists), dtype=bool)])


def log_odds_ratio(given, then):
    return logit(then[given].mean()) - logit(then[~given].mean())


def test_reaches_are_fresh_and_even_over_their_range():
    shares = np.array([drawn(seed, 5000).mean(axis=0) for seed in range(60)])
    assert np.quantile(shares, [0.1, 0.5, 0.9]) == pytest.approx([0.102, 0.19, 0.278], abs=0.015)


def test_a_pair_adds_to_the_later_logit_and_is_negative_one_time_in_three():
    found = np.array([log_odds_ratio(*drawn(s, lists=2, pairs=1).T) for s in range(90)])
    assert abs(found).min() > 0.35 and abs(found).max() < 1.35
    assert (found < 0).mean() == pytest.approx(1 / 3, abs=0.12)


def test_a_triple_acts_only_on_cases_on_both_earlier_lists():
    first, second, third = drawn(1, lists=3, triples=1, reach=(0.4, 0.4)).T
    assert abs(log_odds_ratio(first[second], third[second])) > 0.4
    assert abs(log_odds_ratio(first[~second], third[~second])) < 0.1


def test_uneven_cases_make_every_pair_overlap():
    correlations = np.corrcoef(drawn(1, spread=1.5).T)
    assert correlations.min() > 0.1


def test_the_procedures_give_the_answers_of_their_commands():
    data = care.simulate(preset="lists-three-pairs")
    assert (
        PROCEDURES["lists"].answer(data, 0.9, False).estimate == analyse(data, level=0.9).estimate
    )
    fits = care.loglinear(data, search=True).search.fits
    winner = min((fit for fit in fits if fit.bic is not None), key=lambda fit: fit.bic).abundance
    found = PROCEDURES["search"].answer(data, 0.95, False).estimate
    assert (found.value, found.upper) == near((winner.value, winner.upper))


def test_a_study_compares_numbers_of_lists_and_speaks_of_cases():
    study = care.study("lists", lists=[2, 3], replicates=2, tests=True)
    assert [one.name for one in study.scenarios] == ["lists, lists 2", "lists, lists 3"]
    assert all(one.estimators[0].median_ratio > 1 and not one.tests for one in study.scenarios)
    assert "cases were listed" in " ".join(care.report(study).split())
    assert "animal" not in care.report(study)


def test_a_simulated_file_reads_back(tmp_path):
    data = care.simulate("lists", lists=3)
    (tmp_path / "cases.csv").write_text(data_file(data))
    again = care.read(tmp_path / "cases.csv").plain
    assert again.counts.tolist() == data.counts.tolist()


@pytest.mark.parametrize(
    "settings",
    [{"lists": 21}, {"reach": (0.3,)}, {"reach": (8, 30)}, {"pairs": 7}, {"triples": -1}],
    ids=str,
)
def test_impossible_lists_are_refused(settings):
    with pytest.raises(InputError, match=f"--{next(iter(settings))}"):
        care.simulate("lists", **settings)
