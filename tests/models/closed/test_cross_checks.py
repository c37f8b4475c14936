"""The cross-checks and the textbook closure tests. The reference figures are from an independent
implementation, which secr confirms for the jackknife, Chao, Mth coverage and both tests."""

from dataclasses import replace

import numpy as np
import pytest
from support import dataset, histories, near, random_histories, reference

import care
from care.captures.data import CaptureCounts, Histories
from care.models.closed import registry
from care.models.closed.answer.analysis import analyse
from care.models.closed.nonparametric.closure import closure_tests
from care.models.closed.nonparametric.frequencies import frequencies_of
from care.models.closed.nonparametric.jackknife import order_tests
from care.models.closed.sample import Sample
from care.notes import codes

pytestmark = pytest.mark.filterwarnings("error")

STUDIES = {
    "example1": ("example1.dat", {}),
    "example2-1": ("example2-1.dat", {"categorical": [11, 12]}),
    "simulated-lists": ("simulated-lists.csv", {}),
    "snowshoe-hare": ("snowshoe-hare.csv", {}),
    "hiv-rome": ("hiv-rome.csv", {}),
    "house-mouse": ("house-mouse.csv", {"history": range(2, 12)}),
    "EDWARDSANDEBERHARDT": ("user-files/EDWARDSANDEBERHARDT.INP", {}),
}


def study(name):
    file, reading = STUDIES[name]
    return care.read(dataset(file), **reading), reference(f"{name}-closed")


def counted(**counts):
    caught = histories(**dict.fromkeys(counts, 1)).astype(bool)
    return Histories(caught, np.array(list(counts.values()), dtype=np.int64))


def fits_of(data):
    sample, models = Sample(data), registry.models_of("nonparametric")
    return {model.name: model.apply(sample) for model in models if model.needs.met_by(data)}


@pytest.mark.parametrize("name", STUDIES)
def test_estimates_match_the_reference(name):
    data, figures = study(name)
    orders = figures["jackknife"]["orders"]
    expected = {
        "Jackknife": figures["jackknife"]["interpolated"],
        **{f"Jackknife{k}": order for k, order in enumerate(orders, 1)},
        **{key.replace("_", "-"): row for key, row in figures["coverage"].items()},
        "Chao": figures["chao"]["Mh"],
        "Chao-corrected": figures["chao"]["Mh_bias_corrected"],
        "Chao-Mt": figures["chao"]["Mt"],
        "Zelterman": figures["zelterman"],
    }
    if "pollock_otto" in figures:
        expected["Pollock-Otto"] = figures["pollock_otto"]
    fits = fits_of(data)
    assert fits.keys() == expected.keys() | {"Pollock-Otto"}
    for model, row in expected.items():
        size = fits[model].abundance
        if row["N"] <= data.animals:
            assert (fits[model].status, size.value) == (care.Status.BOUNDARY, data.animals)
            continue
        assert (size.value, size.se) == near((row["N"], row["stderr"])), model
        if "lower" in row:
            assert (size.lower, size.upper) == near((row["lower"], row["upper"])), model
    chi_squares = [order["chi2_against_next"] or 0 for order in orders]
    assert order_tests(frequencies_of(Sample(data)))[1:] == near(chi_squares)
    fell_back = "jackknife_first_order" in codes(fits["Jackknife"].notes)
    assert fell_back == figures["jackknife"]["fell_back_to_order_1"]


@pytest.mark.parametrize("name", [n for n in STUDIES if n not in ("simulated-lists", "hiv-rome")])
def test_closure_tests_match_the_reference(name):
    data, figures = study(name)
    otis, *others = closure_tests(Sample(data))
    assert {"z": otis.statistic, "p": otis.p_value} == near(figures["closure"]["otis"])
    parts = ["overall", "NR_vs_JS", "Mt_vs_NR", "NM_vs_JS", "Mt_vs_NM"]
    for test, part in zip(others, parts, strict=True):
        found = {"chi2": test.statistic, "df": test.df, "p": test.p_value}
        assert found == near(figures["closure"]["stanley_burnham"][part]), part


def test_the_answer_has_them_and_gives_any_one_alone():
    data, figures = study("example1")
    result = analyse(data, models="chao corrected")
    assert result.estimate.value == near(figures["chao"]["Mh_bias_corrected"]["N"])
    assert result.fits[0].lower_bound
    bounds = [fit.model for fit in result.cross_checks if fit.lower_bound]
    assert bounds == ["Chao", "Chao-corrected", "Chao-Mt"]
    assert not {"Jackknife1", "Mh-SC3"} & {fit.model for fit in result.cross_checks}
    assumptions = [test.note.code for test in result.closure_tests[:2]]
    assert assumptions == ["otis_assumes", "stanley_burnham_assumes"]


def test_counts_of_captures_give_what_their_histories_give():
    data = counted(h100000=20, h000100=11, h010010=9, h101001=4)
    counts = CaptureCounts(np.array([31, 9, 4]), 6)
    whole, fits = fits_of(data), fits_of(counts)
    assert whole.keys() - fits.keys() == {
        "Mth-SC1",
        "Mth-SC2",
        "Mth-SC3",
        "Pollock-Otto",
        "Chao-Mt",
    }
    assert all(fit == whole[name] for name, fit in fits.items())
    assert closure_tests(Sample(counts)) == ()


def test_an_occasion_not_surveyed_changes_nothing():
    data, _ = study("example1")
    caught = np.insert(data.caught, [2, 5], False, axis=1)
    gaps = Histories(caught, data.counts, unsurveyed=(2, 6))
    assert fits_of(data).items() <= fits_of(gaps).items()
    assert closure_tests(Sample(gaps)) == closure_tests(Sample(data))


def test_losses_do_not_pass_for_deaths():
    data = study("example1")[0].plain
    lost = np.where(data.caught[:, -1], 0, 5)
    tests = closure_tests(Sample(replace(data, counts=data.counts + lost, lost=lost)))
    assert [t.statistic for t in tests] == [t.statistic for t in closure_tests(Sample(data))]
    assert tests[0].note.values["losses"] == lost.sum()


def test_thin_data_say_what_is_missing():
    fits = fits_of(counted(h1000=5, h0001=6, h1110=2))
    for name in ("Chao", "Zelterman"):
        assert fits[name].notes[0].values["cause"].code == "none_caught_twice"
    assert fits["Chao-corrected"].abundance.value == near(13 + 0.75 * 11 * 10 / 2)
    fits = fits_of(counted(h100=5, h001=6))
    assert [name for name, fit in fits.items() if fit.status.usable] == ["Pollock-Otto"]
    assert codes(fits["Pollock-Otto"].notes) == ["new_captures_not_falling"]


def hard_data():
    yield from (counted(**{history: 1}) for history in ("h100", "h0110", "h111", "h1110001"))
    yield counted(h111111=30)
    yield counted(h110000=7, h000011=7)
    yield counted(h01000=4, h01010=3, h00010=2)
    yield counted(h1000=10**12, h0100=10**12, h0011=1, h0001=10**12)
    yield counted(h1000=10**12, h1100=10**12, h0111=10**12, h1111=10**12, h0001=10**11)
    yield counted(h1111=10**9, h1000=1, h0110=1)
    yield replace(counted(h100=3, h010=2), lost=np.array([3, 2]))
    yield replace(counted(h1000=3, h1001=2), unsurveyed=(1, 2))
    yield CaptureCounts(np.array([5]), 9)
    yield CaptureCounts(np.array([50, 3]), 10**6)
    rng = np.random.default_rng(1)
    shapes = [(40, 500, -5), (40, 500, 0)]
    shapes += [(rng.integers(1, 25), rng.integers(3, 9), rng.normal(0, 2)) for _ in range(150)]
    for animals, occasions, logit in shapes:
        caught = random_histories(rng, animals, occasions, 1.5, logit).astype(bool)
        if len(caught):
            yield Histories(caught, rng.choice([1, 1, 1, 1000], len(caught)))


def test_hard_data_keep_the_rules_of_a_result():
    for data in hard_data():
        for fit in fits_of(data).values():
            size = fit.abundance
            assert fit.status.usable == (size.value is not None)
            assert fit.status is care.Status.CONVERGED or fit.notes
            if size.reason:
                assert size.reason.code != "too_large"
                assert size.value is None or size.value >= data.animals
            else:
                assert data.animals <= size.lower <= size.value <= size.upper
        for test in closure_tests(Sample(data)):
            assert test.note
            assert test.statistic is None or (
                np.isfinite(test.statistic) and 0 <= test.p_value <= 1
            )
