"""Chapman's estimate and its exact limits, alone and as the answer for two occasions."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import hypergeom
from support import histories, near, reference

import care
from care.captures.data import Covariate, Histories
from care.models.closed.answer.analysis import analyse
from care.models.closed.summaries.two_sample import chapman
from care.notes import codes

pytestmark = pytest.mark.filterwarnings("error")
CASES = reference("summaries")["two_sample"]  # An independent implementation, confirmed by FSA.


def two_occasions(first_only, second_only, both):
    counts = np.array([first_only, second_only, both])
    return Histories(histories(h10=1, h01=1, h11=1).astype(bool), counts).take(counts > 0)


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_the_answer_matches_the_reference(case):
    marked, caught, both = (case["input"][key] for key in ("marked", "caught", "recaptured"))
    result, figures = analyse(two_occasions(marked - both, caught - both, both)), case["figures"]
    size, (fit,) = result.estimate, result.fits
    assert {"lower": size.lower, "upper": size.upper} == figures["exact"]
    assert (result.method, result.interpretation, fit.abundance) == ("chapman", None, size)
    assert "chapman_assumes" in codes(result.notes)
    if both:
        assert (size.value, size.se) == near(
            (figures["chapman"]["N"], figures["chapman"]["stderr"])
        )
    else:
        assert (size.value, size.reason.code, fit.status.usable) == (None, "not_bounded", False)


@pytest.mark.parametrize("level", [0.9, 0.999])
@pytest.mark.parametrize("counts", [(9, 7, 1), (500, 40, 31), (900, 800, 3), (30000, 20000, 6000)])
def test_the_limits_are_where_scipys_tails_cross(counts, level):
    marked, caught, both = counts
    size, tail = chapman(*counts, level), (1 - level) / 2
    lower, upper = int(size.lower), int(size.upper)
    assert hypergeom.cdf(both, lower, marked, caught) > tail
    assert hypergeom.cdf(both, lower - 1, marked, caught) <= tail
    # Near a limit of 1e7, one more animal moves the tail by less than scipy's own error.
    step = 1 + upper // 10**5
    assert hypergeom.sf(both - 1, upper - step + 1, marked, caught) > tail
    assert hypergeom.sf(both - 1, upper + step, marked, caught) <= tail


def test_with_millions_the_limits_are_the_normal_ones():
    size = chapman(5_000_000, 4_000_000, 1_000_000, 0.95)
    reach = 1.96 * size.se
    assert (size.value - size.lower, size.upper - size.value) == near((reach, reach), rel=0.005)


@pytest.mark.parametrize("level", [0.01, 0.95])
@pytest.mark.parametrize(
    "counts", [(0, 0, 1), (0, 0, 10**9), (1, 1, 999), (1, 1, 1), (10**9, 10**9, 1), (50, 0, 1)]
)
def test_the_limits_hold_the_estimate(counts, level):
    size = analyse(two_occasions(*counts), level=level).estimate
    assert sum(counts) <= size.lower <= size.value <= size.upper


def test_an_empty_occasion_leaves_the_number_caught_as_the_limit():
    result = analyse(two_occasions(4, 0, 0))
    assert (result.estimate.value, result.estimate.lower) == (None, 4)
    assert result.fits[0].notes[0].values["cause"].code == "chapman_empty_sample"


def test_only_losses_on_the_first_occasion_matter():
    """With 10 of 130 lost, 120 marks were at large, as in the ordinary reference case."""
    result = analyse(replace(two_occasions(107, 72, 23), lost=np.array([10, 4, 2])))
    size = result.estimate
    assert (size.value, size.lower, size.upper) == (483 + 10, 367 + 10, 726 + 10)
    assert "chapman_losses" in codes(result.notes)


def test_the_advice_for_two_removals_works():
    data = replace(two_occasions(52, 19, 0), lost=np.array([52, 19]))
    assert analyse(data).fits[0].notes[0].values["cause"].code == "chapman_no_marks"
    assert analyse(data, models="M0").estimate.value == near(52**2 / (52 - 19))  # Zippin's.


def test_groups_are_estimated_alone_and_other_covariates_are_named():
    data = Histories(
        histories(h10=2, h01=2, h11=1).astype(bool),
        np.array([97, 20, 72, 15, 23]),
        (
            Covariate("sex", np.array([0, 1, 0, 1, 0]), ("f", "m")),
            Covariate("weight", np.arange(5.0)),
        ),
    )
    result = analyse(data, occasional=[Covariate("rain", np.array([0.0, 1.0]))])
    groups = [(group.name, group.value, group.lower) for group in result.groups]
    assert groups == [("sex = f", 483, 367), ("sex = m", None, 99)]
    assert result.fits[0].status is care.Status.CONVERGED
    (unused,) = (note for note in result.notes if note.code == "chapman_ignores")
    assert unused.values["names"] == ["weight", "rain"]
