"""Closed log-linear models: many occasions, lists, the options, and thin data."""

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import gammaln
from support import DATA, flat, histories, near, random_histories, shared

import care
from care import Status
from care.notes import codes

LISTS = DATA / "simulated-lists.csv"


def assert_all_fit_and_nest(result):
    for fit in result.fits:
        assert fit.status.usable, fit
        assert fit.deviance <= result["Mt" if "t" in fit.model[:2] else "M0"].deviance + 1e-7
    for kind in ("Chao", "Poisson2", "Darroch", "Gamma3.5"):
        assert result[f"Mth {kind}"].deviance <= result[f"Mh {kind}"].deviance
        if kind != "Chao" and result[f"Mh {kind}"]["tau"].value > 0:
            assert result["Mh Chao"].deviance <= result[f"Mh {kind}"].deviance + 1e-7


def test_the_18_occasion_rabbits():
    result = care.loglinear(shared("field/user-files/EDWARDSANDEBERHARDT.INP"))
    assert_all_fit_and_nest(result)
    f1, f2 = result.caught_k_times[:2]
    # Chao's moment estimator; its bounds bind here, so the two are close and not equal.
    assert result["Mh Chao"].abundance.value == near(76 + 17 / 18 * f1**2 / (2 * f2), rel=0.02)


@pytest.mark.parametrize(("occasions", "logit"), [(25, -2), (50, -3), (50, -1), (100, -4)])
def test_many_occasions_with_zeros_among_the_frequencies(occasions, logit):
    caught = random_histories(np.random.default_rng(occasions), 300, occasions, 0.6, logit)
    result = care.loglinear(caught)
    assert 0 in result.caught_k_times
    assert_all_fit_and_nest(result)
    other = care.markov(caught)["Mt(CMLE)"].abundance
    assert result["Mt"].abundance.value == near(other.value, rel=1e-7)
    assert result["Mt"].df == 2**occasions - 2 - occasions
    if logit < -1:
        assert "no room to express heterogeneity" in flat(care.report(result))


def test_a_users_function_equals_the_built_in_family():
    own = care.loglinear(LISTS, heterogeneity=lambda k: 5 - np.log(2 + k))["Mth custom"]
    built_in = care.loglinear(LISTS, model="Mth-Gamma2").fits[0]
    assert (own.abundance.value, own.aic) == near((built_in.abundance.value, built_in.aic), 1e-7)


def test_interactions_by_number_name_and_design_matrix_agree():
    fits = [
        care.loglinear(LISTS, **options).fits[0]
        for options in (
            {"model": "[12,3,4]"},
            {"model": "[Hospital*laboratory]"},
            {"design": lambda h: np.column_stack([h, h[:, 0] * h[:, 1]])},
        )
    ]
    assert [fit.model for fit in fits[:2]] == ["[12,3,4]"] * 2
    assert [fit.deviance for fit in fits] == near([fits[0].deviance] * 3, rel=1e-9)
    assert fits[1]["beta1*2"].meaning == "hospital * laboratory"


@pytest.mark.parametrize("heterogeneity", [None, "Darroch"])
def test_the_batched_search_equals_one_fit_at_a_time_on_a_sparse_table(heterogeneity):
    caught = histories(h1000=30, h0100=25, h0010=20, h0001=9, h1100=6, h1010=4, h0110=2, h1001=1)
    search = care.loglinear(caught, search=True, heterogeneity=heterogeneity).search
    alone = care.loglinear(caught, model=[fit.model for fit in search.fits])
    usable = [fit.status.usable for fit in search.fits]
    assert usable == sorted(usable, reverse=True) and not all(usable)
    for one, other in zip(search.fits, alone.fits, strict=True):
        assert one.status.usable == other.status.usable, one.model
        if one.status.usable:
            assert (one.abundance.value, one.bic) == near((other.abundance.value, other.bic))
            assert one.abundance.value < 1e5


def test_lists_with_no_overlap_are_named():
    result = care.loglinear(
        {"gp": [1, 0, 0], "lab": [0, 1, 0], "ward": [0, 0, 1], "freq": [9, 8, 7]}, search=True
    )
    assert not result.ranking and not any(fit.status.usable for fit in result.search.fits)
    assert "No overlap: gp with lab, gp with ward and lab with ward" in flat(care.report(result))


def test_a_term_of_all_the_lists_cannot_identify_n():
    assert care.loglinear(LISTS, model="[1234]").fits[0].status is Status.NOT_IDENTIFIABLE


def test_zero_over_zero_is_not_taken_for_n_equal_to_the_number_seen():
    caught = histories(h010=5, h001=6, h101=3, h011=2)  # The estimate is 0 * 0 / 0.
    assert care.loglinear(caught, model="[12,13,23]").fits[0].status is Status.NOT_IDENTIFIABLE


def test_search_by_aic_with_a_cap_and_stepwise():
    search = care.loglinear(LISTS, search=True, criterion="aic", max_order=2).search
    assert len(search.fits) == 64 and search.fits[0].model == "[12,34]"
    rng = np.random.default_rng(4)
    caught = rng.random((3000, 7)) < 0.2
    caught[:, 4] |= caught[:, 1] & (rng.random(3000) < 0.4)
    search = care.loglinear(caught.astype(int), search=True).search
    assert (search.method, search.fits[0].model) == ("stepwise", "[25,1,3,4,6,7]")


def test_unbounded_counts_give_the_truncated_poisson_estimate():
    counts = {"nbcap": [1, 2, 3, 15], "freq": [600, 200, 50, 1]}
    mean = (600 + 400 + 150 + 15) / 851
    rate = brentq(lambda r: r / -np.expm1(-r) - mean, 0.01, 5)
    fit = care.loglinear(counts, occasions="unbounded")["M0"]
    assert fit.abundance.value == near(851 / -np.expm1(-rate), rel=1e-7)


def test_mbh_is_the_removal_estimate_from_occasion_2():
    """Which shows that its standard error is right, where Rcapture's is not."""
    caught = np.loadtxt(DATA / "example1.dat")
    mbh = care.loglinear(caught, model="Mbh").fits[0].abundance
    removal = care.markov(caught[caught[:, 0] == 0, 1:])["Mb(CMLE)"].abundance
    assert (mbh.value, mbh.se) == near((removal.value + 63, removal.se), rel=1e-6)


def test_the_profile_of_mb_peaks_at_its_unconditional_estimate():
    profile = (
        care.loglinear(DATA / "example1.dat", model="Mb", profile=True).fits[0].profile.abundance
    )
    assert round(profile.value, 2) == 105.86  # The CARE-4 guide's Table 6.

    def height(size):
        misses = 82 + 5 * (size - 104)
        p = 104 / (104 + misses)
        return gammaln(size + 1) - gammaln(size - 103) + 104 * np.log(p) + misses * np.log1p(-p)

    assert height(profile.value) - height(profile.upper) == near(1.96**2 / 2)


def test_a_profile_that_never_falls_has_no_upper_limit():
    fit = care.loglinear(
        histories(h1000=9, h0100=8, h0010=7, h0001=6), model="Mb", profile=True
    ).fits[0]
    assert fit.profile.abundance.upper is None and fit.profile.abundance.lower > 30


def test_two_occasions_and_chapmans_estimator():
    result = care.loglinear(histories(h11=10, h10=20, h01=15), bias_correction=True)
    assert [fit.model for fit in result.fits] == ["M0", "Mt", "Mb"]
    assert result["Mt"].bias_corrected.value == near(31 * 26 / 11 - 1)


@pytest.mark.parametrize(
    "model", ["Mx", "Mt-Chao", "Mh-Poisson1", "Mh-Darroch2", "[15]", "[clinic*1]"]
)
def test_bad_model_names(model):
    with pytest.raises(care.InputError):
        care.loglinear(LISTS, model=model)


def test_n_driven_to_the_number_caught_by_empty_cells_is_disowned():
    result = care.loglinear(
        histories(h100=10, h010=8, h001=9, h110=1), model="Mh-Darroch", profile=True
    )
    fit = result.fits[0]
    assert fit.abundance.value == 28 and fit.profile.abundance.upper is None
    assert "fits_twice_as_many" in codes(fit.notes)
    sure = care.loglinear(histories(h111=30), model="M0", profile=True).fits[0]
    assert sure.profile.abundance.upper < 31 and len(sure.notes) == 1
