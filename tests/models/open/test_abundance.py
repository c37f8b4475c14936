"""POPAN's derivatives, its refusals, and every number of animals on hard data."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pytest

from care.captures.data import Covariate, Histories
from care.errors import InputError
from care.models import selection
from care.models.open.popan.expected import error_variances, expected
from care.models.open.popan.solution import solve
from care.models.open.survival.analysis import analyse
from care.models.open.survival.formula import parse
from care.models.open.survival.study import Study

GAPS = (1, 2, 0.5, 1)


def simulated(seed, total=400, phi=0.75, p=0.5, entry=(0.4, 0.15, 0.15, 0.15, 0.15), loss=0.03):
    """The histories, and the real numbers entering and present."""
    random = np.random.default_rng(seed)
    enters, p = random.choice(5, total, p=entry), np.broadcast_to(p, 5)
    alive, lost = np.zeros((2, total), dtype=bool)
    caught, present = np.zeros((total, 5), dtype=bool), []
    for j, survival in enumerate([*np.power(phi, GAPS), 0]):
        alive |= enters == j
        present.append(alive.sum())
        caught[:, j] = alive & (random.random(total) < p[j])
        lost |= caught[:, j] & (random.random(total) < loss)
        alive &= ~lost & (random.random(total) < survival)
    data = Histories(caught, np.ones(total, dtype=int), lost=lost.astype(int))
    data = replace(data, unsurveyed=tuple(np.flatnonzero(p == 0).tolist()))
    return data.take(np.flatnonzero(caught.any(axis=1))), [np.bincount(enters), present]


def written(**counts):
    rows = [[mark == "1" for mark in history[1:]] for history in counts]
    return Histories(np.array(rows), np.array(list(counts.values())))


def fitted(data, survival="1", capture="1", arrivals="1"):
    return analyse(data, survival=survival, capture=capture, arrivals=arrivals)


@pytest.mark.parametrize("form", ["__call__", "poisson"])
def test_derivatives_match_differences(form):
    data, _ = simulated(1, p=(0.5, 0.4, 0, 0.6, 0.5))
    solution = solve(Study(data, GAPS), *[parse("t")] * 3)
    objective, point = getattr(solution.model, form), solution.generic
    _, score, information = objective(point)
    for index, nudge in enumerate(1e-5 * np.eye(len(point))):
        above, below = objective(point + nudge), objective(point - nudge)
        assert (above[0] - below[0]) / 2e-5 == pytest.approx(score[index], abs=1e-5)
        assert (below[1] - above[1]) / 2e-5 == pytest.approx(information[index], abs=1e-5)


def test_the_errors_of_real_numbers_match_a_simulation():
    errors, variances = [], []
    for seed in range(150):
        data, real = simulated(seed, total=1000)
        solution = solve(Study(data, GAPS), *[parse("1")] * 3)
        model, maximum = solution.model, solution.maximum
        errors.append(expected(model, maximum.point)[0] - real)
        variances.append(error_variances(model, maximum.point, maximum.covariance))
    # From 150 runs, a root mean square has a standard error of 6%.
    ratios = np.sqrt(np.square(errors).mean(axis=0) / np.mean(variances, axis=0))
    assert ratios == pytest.approx(1, abs=0.18)


def test_a_large_study_with_gaps_losses_and_an_occasion_missed_gives_the_truth():
    data, (entering, present) = simulated(2, total=100_000, p=(0.5, 0.5, 0, 0.5, 0.5))
    result = analyse(data.collapsed(), arrivals="1", intervals=GAPS)
    assert result.total.value == pytest.approx(100_000, rel=0.01)
    assert [n.value for n in result.abundance] == pytest.approx(present, rel=0.03)
    assert [n.value for n in result.arrivals] == pytest.approx(entering[1:], rel=0.03)
    assert [rate.occasion for rate in result["1 / t / 1"].capture] == [1, 2, 4, 5]


def test_arrivals_either_side_of_an_occasion_missed_are_confounded():
    result = fitted(simulated(3, p=(0.5, 0.5, 0, 0.5, 0.5))[0], arrivals="t")
    assert result.total.reason.code == "number_confounded"
    assert [n.value is None for n in result.arrivals] == [False, True, True, False]
    assert [n.value is None for n in result.abundance] == [False, False, True, False, False]


def test_no_size_is_given_where_no_marked_animal_could_be_caught():
    data = written(h10000=40, h01000=20, h01100=12, h01010=6, h01110=8, h00110=9, h00101=5)
    for arrivals in (None, "t"):
        assert fitted(data, "t", "t", arrivals).abundance[1].value is None


HARD = {
    "a cohort never seen again": written(h1000=30, h0110=9, h0101=4, h0100=12, h0011=8, h0010=9),
    "one release": written(h1000=40, h1100=12, h1010=6, h1110=5, h1101=3, h1001=2),
    "no recaptures": written(h100=10, h010=12, h001=9),
    "one recapture": written(h100=10, h010=12, h001=9, h110=1),
    "always caught": written(h1111=20, h0111=5),
    "two occasions": written(h10=20, h11=10, h01=15),
    "an empty occasion": written(h1000=20, h1010=9, h1011=5, h0011=7, h0001=9, h1001=3),
    "survival at 1": simulated(4, total=80, phi=1)[0],
    "no arrivals": simulated(5, total=80, entry=(1, 0, 0, 0, 0))[0],
    "most are lost": simulated(6, total=80, loss=0.7)[0],
    "sparse": simulated(7, total=80, p=0.12)[0],
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("arrivals", [None, True])
@pytest.mark.parametrize("name", HARD)
def test_hard_data_keep_the_rules(name, arrivals):
    data = HARD[name]
    # Bounds call for profiles, which are slow, so only the two extremes are fitted.
    results = [fitted(data, formula, formula, arrivals and formula) for formula in "1t"]
    results[0] = pickle.loads(pickle.dumps(results[0]))
    for result in results:
        total, sizes, entering = result.total, result.abundance, result.arrivals
        for number in (total, *sizes, *entering):
            least = data.animals if number is total else number.caught or 0
            figures = [x for x in (number.lower, number.value, number.upper) if x is not None]
            assert len(figures) == 3 or number.reason, number
            assert [least, *figures] == sorted([least, *figures]), number
            assert all(map(math.isfinite, figures)) and (number.value or 0) < 1e4, number
            assert not number.reason or number.reason.code != "too_large", number
    assert (name != "no recaptures") or result.total.value is None


def test_no_arrivals_are_on_a_bound_with_an_upper_limit():
    for number in fitted(HARD["one release"], arrivals="t").arrivals:
        assert (number.value, number.reason.code) == (0, "bound_with_profile")
        assert 0 < number.upper < 10


def with_covariates(data):
    rows = np.arange(len(data.counts))
    return replace(data, covariates=(Covariate("sex", rows % 2, ("F", "M")), Covariate("kg", rows)))


@pytest.mark.parametrize("process", ["survival", "capture", "arrivals"])
@pytest.mark.parametrize("name", ["sex", "kg", "new", "trap"])
def test_what_unseen_animals_lack_is_refused(process, name):
    with pytest.raises(InputError) as refusal:
        fitted(with_covariates(simulated(8)[0]), **{process: f"t + {name}"})
    assert ('--by "sex"' if name == "sex" else "leave out --arrivals") in str(refusal.value)


def test_covariates_merely_read_change_nothing():
    data = simulated(8)[0]
    plain, read = (analyse(d, arrivals="1") for d in (data, with_covariates(data)))
    assert (read.ranking, read.total) == (plain.ranking, plain.total)
    with pytest.raises(selection.IncomparableError):
        selection.rank_by_aic([plain.fits[0], analyse(data).fits[0]])


def test_a_partly_surveyed_occasion_counts_only_those_surveyed():
    data, (_, present) = simulated(9, total=20_000)
    data = with_covariates(data)
    gaps = (data.covariates[0].values == 1)[:, None] & (np.arange(5) == 2)
    data = replace(data, caught=data.caught & ~gaps, unsurveyed_for=gaps, lost=None)
    data = data.take(np.flatnonzero(data.caught.any(axis=1)))
    part = fitted(data, "t", "sex", None).abundance[2]
    assert part.value == pytest.approx(present[2] / 2, rel=0.1)
    assert part.reason.code == "abundance_partly_surveyed"
    with pytest.raises(InputError, match="occasion 3"):
        fitted(data)
