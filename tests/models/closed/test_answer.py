"""The average of `care closed` and its checks."""

import numpy as np
import pytest
from scipy import special
from support import DATA, dataset, near, random_histories

import care
from care.models import averaging
from care.models.closed.answer.resampling import draw_seen, tallies
from care.models.closed.mixtures.forms import Form
from care.models.closed.mixtures.solver import Solver
from care.models.closed.sample import Sample
from care.models.results import Likelihood


def codes(result):
    return {warning.code for warning in result.warnings}


def test_the_limits_are_quantiles_of_draws_from_the_mixture():
    result = care.closed(DATA / "simulated-closed.csv", level=0.9)
    rng, seen = np.random.default_rng(0), result.data.animals
    aics = np.array([result[rank.model].aic for rank in result.ranking])
    sizes = [result[rank.model].abundance for rank in result.ranking]
    unseen, errors = np.array([(size.value - seen, size.se) for size in sizes]).T
    model = rng.choice(len(aics), 400_000, p=special.softmax(-aics / 2))
    spreads = np.sqrt(np.log1p((errors / unseen) ** 2))
    draws = seen + rng.lognormal(np.log(unseen)[model], spreads[model])
    lower, median, upper = np.quantile(draws, [0.05, 0.5, 0.95])
    assert result.estimate.value == pytest.approx(median, abs=0.1)
    assert -0.2 < lower - result.estimate.lower < 1.2
    assert -0.2 < result.estimate.upper - upper < 1.2


def test_a_runaway_model_of_small_weight_barely_moves_the_answer():
    sizes = [care.Estimate("N", 120, 5), care.Estimate("N", 4000, 3000)]
    assert averaging.mixture(sizes, [0.98, 0.02], 100, 0.95).value == pytest.approx(120, abs=0.5)


@pytest.mark.parametrize(
    ("name", "truth"),
    [("edinburgh-taxis.csv", 420), ("user-files/EDWARDSANDEBERHARDT.INP", 135)],
)
def test_the_interval_holds_a_known_population(name, truth):
    """Carothers's (1973) taxis, and Edwards and Eberhardt's (1967) penned rabbits."""
    result = care.closed(dataset(name))
    assert result.estimate.lower < truth < result.estimate.upper < 3 * truth
    assert "open" not in codes(result)


@pytest.mark.parametrize(
    ("name", "is_open"),
    [
        ("user-files/dipper_dataset.csv", True),
        ("eider-duck.csv", True),
        ("snowshoe-hare.csv", False),
        ("simulated-open.csv", True),
        ("simulated-closed.csv", False),
    ],
)
def test_open_populations_are_told_from_closed(name, is_open):
    assert ("open" in codes(care.closed(dataset(name)))) == is_open


def shy_with_time(rng, size=600):
    marked, caught = np.zeros(size, bool), []
    for logit in (-1.2, -0.2, -1.0, 0.2, -0.8, 0.4, -0.3):
        caught.append(rng.random(size) < special.expit(logit - 1.2 * marked))
        marked |= caught[-1]
    return np.transpose(caught)[marked].astype(int)


def test_time_with_a_lasting_response_is_not_mistaken_for_more_animals():
    result = care.closed(shy_with_time(np.random.default_rng(2)))
    assert result["Mt"].abundance.lower > 600
    assert result.estimate.lower <= 600 <= result.estimate.upper
    assert "trap-shy" in result.interpretation


def test_a_confounded_model_does_not_unbound_ample_data():
    found = 0
    for seed in range(6):
        result = care.closed(random_histories(np.random.default_rng(seed), 120, 5, 0, -1.6))
        found += bool(result.confounded)
        assert result.estimate.upper is not None
        assert all(name.startswith("Mtb") for name in result.confounded)
        assert not set(result.confounded) & {rank.model for rank in result.ranking}
    assert found


def test_the_checks_draw_from_the_fitted_model():
    """A fit with time effects matches each occasion's catch, so its draws must too."""
    data = care.read(DATA / "simulated-closed.csv")
    solution = Solver(Sample(data, 0.95)).solve(Form("time", "ephemeral", "2class"))
    drawn = draw_seen(solution, 200_000, 0, np.random.default_rng(0))
    assert drawn.any(axis=1).all()
    assert drawn.mean(axis=0) == near(data.counts @ data.caught / data.animals, abs=0.004)


def test_tallies_by_hand():
    caught = np.array([[1, 0, 1, 1], [0, 1, 0, 0], [1, 0, 0, 1]], dtype=bool)
    found = tallies(caught, np.array([2, 1, 5]))
    assert found.frequencies.tolist() == [[1, 5, 2, 0]]
    assert found.gaps.tolist() == [[0, 2, 2, 5]]
    assert (found.first.tolist(), found.last.tolist()) == ([[7, 1, 0, 0]], [[0, 1, 0, 7]])
    assert found.pairs.tolist() == [[0, 2, 7, 0, 0, 2]]


def test_two_occasions_that_share_their_animals_are_a_misfit():
    rng = np.random.default_rng(1)
    caught = rng.random((500, 6)) < 0.3
    assert "misfit" not in codes(care.closed(caught[caught.any(axis=1)].astype(int)))
    caught[:250, 4] = caught[:250, 0]
    assert "misfit" in codes(care.closed(caught[caught.any(axis=1)].astype(int)))


def test_rivals_must_have_weight_and_exclude_each_other():
    def rivals(aic, upper):
        fits = [
            care.Fit(
                model=name,
                status=care.Status.CONVERGED,
                aic=score,
                likelihood=Likelihood.CONDITIONAL,
                abundance=size,
            )
            for name, score, size in (
                ("low", 0, care.Estimate("N", 120, 5, 110, upper)),
                ("high", aic, care.Estimate("N", 200, 30, 150, 280)),
            )
        ]
        return averaging.rivals(fits, averaging.average(fits, 100, 0.95).ranking)

    assert [fit.model for fit in rivals(1, 135)] == ["low", "high"]
    assert rivals(8, 135) is None and rivals(1, 210) is None
