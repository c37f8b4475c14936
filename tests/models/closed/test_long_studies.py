"""The short cuts for many occasions give what the plain calculations give. Data are simulated."""

import numpy as np
import pytest

import care
from care.models.closed.logistic import latent, likelihood, many_cells
from care.models.closed.loglinear import columns
from care.models.closed.mixtures import solver
from care.models.closed.mixtures.forms import Form
from care.models.closed.sample import Sample
from care.numerics import curvature, linear


def study(occasions, animals=80, captures=1.5):
    """A fifth of the animals are easier to catch. Some occasions catch none."""
    rng = np.random.default_rng(occasions)
    logits = np.log(captures / occasions) + 0.7 * rng.normal(size=occasions)
    logits = logits + 1.5 * (rng.random((animals, 1)) < 0.2)
    caught = rng.logistic(size=logits.shape) < logits
    return care.read(caught[caught.any(axis=1)].astype(int))


def without_short_cuts(monkeypatch):
    for module in (curvature, linear, likelihood, many_cells):
        monkeypatch.setattr(module, "MANY_COLUMNS", np.inf)
    monkeypatch.setattr(columns, "_MOST_WALKED", np.inf)
    monkeypatch.setattr(solver, "_MOST_SEARCHED_OCCASIONS", np.inf)


def figures(fit):
    estimates = (fit.abundance, *fit.parameters)
    values = [value for estimate in estimates for value in (estimate.value, estimate.se)]
    return np.array([fit.log_likelihood, fit.parameter_count, *values], dtype=float)


@pytest.mark.parametrize(
    "analysis",
    [
        lambda: care.loglinear(study(33)),
        lambda: care.markov(study(45), time_effects=True),
        lambda: care.markov(study(45), time_effects=True, memory="enduring"),
    ],
)
def test_fits_are_those_without_the_short_cuts(analysis, monkeypatch):
    quick = analysis().fits
    without_short_cuts(monkeypatch)
    for ours, plain in zip(quick, analysis().fits, strict=True):
        assert ours.status is plain.status
        np.testing.assert_allclose(figures(ours), figures(plain), rtol=1e-5, atol=1e-6)


@pytest.mark.parametrize("effect", [latent.NO_LATENT, latent.TWO_CLASSES, latent.normal(1.5, 42)])
@pytest.mark.parametrize("captures", [1.5, 20])
def test_information_is_that_summed_over_every_cell_node_and_row(effect, captures, monkeypatch):
    tally = solver.Solver(Sample(study(42, captures=captures))).tally(Form("time", "both"))
    quick = likelihood.ConditionalLikelihood(tally, effect)
    point = np.random.default_rng(0).normal(size=quick.size)
    point[0] = np.log(captures / 42)
    ours = quick(point)
    without_short_cuts(monkeypatch)
    for part, plain in zip(ours, likelihood.ConditionalLikelihood(tally, effect)(point)):
        np.testing.assert_allclose(part, plain, rtol=1e-10, atol=1e-10)


@pytest.mark.parametrize("response", [None, "enduring"])
def test_a_search_by_patterns_finds_the_maximum_of_the_full_search(response, monkeypatch):
    sample, form = Sample(study(62, animals=150, captures=2)), Form("time", response, "2class")
    quick = solver.Solver(sample).solve(form)
    monkeypatch.setattr(solver, "_MOST_SEARCHED_OCCASIONS", np.inf)
    assert quick.likelihood.latent is latent.TWO_CLASSES
    assert quick.maximum.value == pytest.approx(solver.Solver(sample).solve(form).maximum.value)


def test_rank_counts_neither_empty_nor_repeated_columns():
    matrix = np.random.default_rng(0).integers(2, size=(90, 50)).astype(float)
    matrix[:, 3], matrix[:, 7] = 0, matrix[:, 10:].sum(axis=1)
    assert linear.column_rank(matrix) == 48


@pytest.mark.parametrize("captures", [1, 30])
@pytest.mark.parametrize("sd", [0.3, 1.5, 4])
def test_a_quadrature_laid_out_for_the_captures_is_as_good_as_one_for_the_occasions(captures, sd):
    tally = solver.Solver(Sample(study(400, captures=captures))).tally(Form(response="enduring"))
    coarse, fine = latent.normal(sd, 400, tally.seen.captures.max()), latent.normal(sd, 4000)
    point = np.array([np.log(captures / 400), 0.3, sd])
    values = [likelihood.ConditionalLikelihood(tally, nodes)(point)[0] for nodes in (coarse, fine)]
    assert values[0] == pytest.approx(values[1], abs=1e-6)


@pytest.mark.parametrize("analysis", [care.markov, care.loglinear])
def test_a_long_study_is_warned_of_its_heterogeneity(analysis):
    result = analysis(study(70, animals=200, captures=3))
    assert result.about_checks.code == "reviewed"
    assert "heterogeneity" in [caution.code for caution in result.warnings]


@pytest.mark.parametrize("occasions", [40, 120])
def test_a_profile_along_a_cliff_reaches_as_far_as_that_of_the_nested_model(occasions):
    """With no room for heterogeneity, the larger model is the smaller one at every larger N."""
    fits = care.loglinear(study(occasions), model="M0,Mh-Poisson2,Mt,Mth-Poisson2", profile=True)
    for nested, larger in (fits.fits[:2], fits.fits[2:]):
        assert "no_room_for_heterogeneity" in [note.code for note in larger.notes]
        expected = nested.profile.abundance.upper
        assert larger.profile.abundance.upper == pytest.approx(expected, rel=1e-4)
