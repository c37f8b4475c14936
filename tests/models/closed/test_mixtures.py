"""The models with a latent effect, one at a time."""

import itertools

import numpy as np
import pytest
from scipy import integrate, optimize, special, stats
from support import DATA, dataset, near, random_histories, reference

import care
from care.models.closed.mixtures.forms import Form
from care.models.closed.mixtures.solver import Solver
from care.models.closed.sample import Sample

WORDS = {"none": None, "two_class": "2class"}
SEX_AND_AGE = {"covariates": "sex,age", "drop_missing": True}
REFERENCES = [
    ("example1", "example1.dat", {}),
    ("example2-1", "example2-1.dat", {"ignore": "11,12"}),
    ("example2-1", "example2-1.dat", {"categorical": "11,12"}),
    ("simulated-lists", "simulated-lists.csv", {}),
    ("snowshoe-hare", "snowshoe-hare.csv", {}),
    ("hiv-rome", "hiv-rome.csv", {}),
    ("house-mouse", "house-mouse.csv", SEX_AND_AGE),
    ("EDWARDSANDEBERHARDT", "user-files/EDWARDSANDEBERHARDT.INP", {}),
]


@pytest.mark.parametrize(("name", "file", "reading"), REFERENCES)
def test_against_an_independent_implementation(name, file, reading):
    covariates = bool({"categorical", "covariates"} & reading.keys())
    expected = reference(f"{name}-closed")["conditional" + "_with_sex_and_age" * covariates]
    result = care.closed(dataset(file), **reading)
    for key, figures in expected.items():
        form = Form(*(WORDS.get(word, word) for word in key.split("/")), covariates)
        fit = result[form.name]
        if figures.get("N") is None:
            assert fit.abundance.value is None, key
            continue
        assert -2 * fit.log_likelihood == near(figures["minus2logL"], rel=1e-6), key
        assert fit.parameter_count == figures["parameters"], key
        assert fit.abundance.value == near(figures["N"]), key
        assert (fit.abundance.se, fit.abundance.upper) == near(
            (figures["stderr"], figures["upper"]), rel=1e-3
        ), key


def chance(history, logit, response, lost=False):
    """Of one history at one logit, with an ephemeral response. A lost animal's ends early."""
    end = np.flatnonzero(history)[-1] + 1 if lost else len(history)
    p = special.expit(logit + response * np.r_[0, history[:-1]])
    return np.prod(np.where(history, p, 1 - p)[:end])


def test_the_normal_likelihood_and_n_by_adaptive_integration():
    caught = random_histories(np.random.default_rng(3), 150, 6, spread=1.8)
    fit = care.closed(caught, model="Meh-normal").fits[0]
    a, response, sd = (parameter.value for parameter in fit.parameters)
    assert sd > 1.5

    def mean(history):
        return integrate.quad(
            lambda z: chance(history, a + sd * z, response) * stats.norm.pdf(z), -9, 9
        )[0]

    rows, counts = np.unique(caught, axis=0, return_counts=True)
    seen = 1 - mean(np.zeros(6))
    assert fit.log_likelihood == near(counts @ np.log([mean(row) / seen for row in rows]), 1e-7)
    assert fit.abundance.value == near(len(caught) / seen, 1e-6)


def test_two_classes_with_losses_by_a_general_optimiser():
    rng = np.random.default_rng(5)
    caught = rng.random((400, 5)) < rng.choice([0.2, 0.65], (400, 1))
    dies = caught & (rng.random(caught.shape) < 0.1)
    caught &= dies.cumsum(axis=1) - dies == 0
    rows, counts = np.unique(np.c_[caught, dies.any(axis=1)], axis=0, return_counts=True)
    rows, counts = rows[1:], counts[1:]

    def mean(point, history, lost=False):
        low, high = (chance(history, logit, 0, lost) for logit in point[:2])
        return low + special.expit(point[2]) * (high - low)

    def deviance(point):
        each = [mean(point, row[:-1], row[-1]) for row in rows]
        return -counts @ np.log(np.array(each) / (1 - mean(point, np.zeros(5))))

    best = optimize.minimize(deviance, [-1.4, 0.6, 0], method="BFGS")
    table = {
        "ch": ["".join(str(int(digit)) for digit in row[:-1]) for row in rows],
        "freq": np.where(rows[:, -1], -counts, counts),
    }
    fit = care.closed(table, model="Mh-2class").fits[0]
    assert fit.log_likelihood == near(-best.fun, 1e-7)
    assert fit.abundance.value == near(counts.sum() / (1 - mean(best.x, np.zeros(5))))


@pytest.mark.parametrize(
    ("mixture", "base"), [*itertools.product(["normal", "2class"], ["constant", "time"])]
)
def test_derivatives_against_differences(mixture, base):
    data = care.read(DATA / "simulated-closed.csv", covariates="sex")
    solution = Solver(Sample(data, 0.95)).solve(Form(base, "both", mixture, True))
    likelihood = solution.likelihood
    point = solution.maximum.point + np.random.default_rng(0).normal(0, 0.2, likelihood.size)
    counts = likelihood.tally.never.counts

    def slope(of):
        steps = 1e-5 * np.eye(len(point))
        return np.array([(of(point + step) - of(point - step)) / 2e-5 for step in steps])

    _, score, information = likelihood(point)
    assert likelihood.latent.parameters
    assert score == near(slope(lambda at: likelihood(at)[0]), abs=1e-5)
    assert information == near(-slope(lambda at: likelihood(at)[1]), abs=1e-5)
    gradient = likelihood.unseen(point).total(counts)[2]
    assert gradient == near(slope(lambda at: likelihood.unseen(at).total(counts)[0]), abs=1e-5)


def test_without_a_latent_effect_it_is_the_markov_model():
    path = DATA / "simulated-closed.csv"
    family, chain = care.closed(path), care.markov(path)
    for ours, theirs in {"M0": "M0(CMLE)", "Mb": "Mb(CMLE)", "Me": "MM1b(CMLE)"}.items():
        assert family[ours].abundance.value == near(chain[theirs].abundance.value)


def test_a_latent_effect_that_gains_nothing_is_on_the_boundary():
    even = [list(history) for history in itertools.product([0, 1], repeat=4) if sum(history) == 2]
    result = care.closed(np.array(even * 5 + [[1, 0, 0, 0], [0, 1, 1, 1]]))
    for name in ("Mh-normal", "Mh-2class"):
        assert result[name].status is care.Status.BOUNDARY
        assert result[name].abundance.value == near(result["M0"].abundance.value)
