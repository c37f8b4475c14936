"""The MM* models, against the reference figures, identities and a brute-force fit."""

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import expit
from support import DATA, flat, near, random_histories, reference, shared

import care
from care import Status
from care.models.closed.logistic import likelihood as logistic
from care.models.closed.logistic.design import Setting, cell_design
from care.models.closed.logistic.rows import tally
from care.models.results import Effects
from care.notes import codes
from care.verification import compare

MICE = {"data": DATA / "example2-1.dat", "categorical": "11,12"}
NIGHTS = DATA / "example2-2.dat"


def figures(fit):
    return fit.abundance.value, fit.abundance.se, fit.log_likelihood, fit.parameter_count


def test_independent_figures_of_example_2():
    result = care.markov(**MICE, occasion_file=NIGHTS)
    for model, expected in reference("example2").items():
        fit = result[model]
        ours = (*figures(fit)[:2], -fit.log_likelihood, fit.aic)
        assert ours == near([expected[k] for k in ("N", "stderr", "minus_log_likelihood", "AIC")])
        assert {p.name: p.value for p in fit.parameters} == near(expected["coefficients"])
        assert {p.name: p.se for p in fit.parameters} == near(expected["coefficient_stderr"])


def test_enduring_memory_against_vgam():
    result = care.markov(**MICE, memory="enduring", time_effects=True)
    for key, expected in reference("example2-enduring").items():
        fit = result["MM*" + key.split("_")[0]]
        assert figures(fit)[:3] == near([expected[k] for k in ("N", "stderr", "log_likelihood")])
        for name, slope in zip(("beta1(1)", "beta2(1)", "beta2(2)"), expected["slopes"].values()):
            assert (fit[name].value, fit[name].se) == near((slope["estimate"], slope["stderr"]))


def test_mmh_by_brute_force_settles_its_upper_limit():
    table = np.loadtxt(MICE["data"])
    k, sex, age = table[:, :10].sum(axis=1), table[:, 10], table[:, 11]
    design = np.column_stack([np.ones(171), sex == 1, age == 1, age == 2])

    def minus(point):
        p = expit(design @ point)
        return -(k * np.log(p) + (10 - k) * np.log1p(-p) - np.log1p(-((1 - p) ** 10))).sum()

    point = minimize(minus, np.zeros(4), jac="3-point", options={"gtol": 1e-8}).x
    size = (1 / (1 - (1 - expit(design @ point)) ** 10)).sum()
    assert care.markov(**MICE)["MM*h"].abundance.value == near(size, rel=1e-7)
    assert f"{size + 1.96 * reference('example2')['MM*h']['stderr']:.2f}" == "179.95"


@pytest.mark.parametrize(
    ("memory", "model", "same"),
    [
        ("ephemeral", "MM*0", "M0"),
        ("ephemeral", "MM*t", "Mt"),
        ("ephemeral", "MM*b", "MM1b"),
        ("ephemeral", "MM*tb", "MM1tb"),
        ("enduring", "MM*b", "Mb"),
        ("both", "MM*b", "MM2b"),
    ],
)
def test_identities_without_individual_covariates(memory, model, same):
    fit = care.markov(DATA / "example1.dat", time_effects=True, memory=memory)[model]
    other = care.markov(DATA / "example1.dat")[f"{same}(CMLE)"]
    # Only under MM1b do the observed and expected information differ.
    compared = [0, 2, 3] if same == "MM1b" else [0, 1, 2, 3]
    assert np.take(figures(fit), compared) == near(np.take(figures(other), compared), rel=1e-6)


def test_the_guides_printed_coefficients_come_from_coding_night_as_a_number():
    fit = care.markov(**MICE, occasion_file={"code": [1, 2] * 5}, occasion_continuous="code")[
        "MM*t"
    ]
    assert [round(p.value, 2) for p in fit.parameters] == [0.31, -0.68]


def test_the_real_mice_give_table_10(cli, write):
    nights = write("time\n" + "morning\nnight\n" * 5)
    flags = "--categorical sex,age --drop-missing --reference sex=f --reference age=a"
    _, report, _ = cli(
        "markov", shared("field/house-mouse.csv"), *flags.split(), "--occasion-file", nights
    )
    verdicts = [f.verdict for f in compare.compare(compare.published("care4-example2"), report)]
    assert len(verdicts) == 320 and compare.DIFFERENCE not in verdicts
    assert "age = sa, against a" in report


@pytest.mark.parametrize("memory", ["ephemeral", "enduring", "both"])
def test_analytic_derivatives(memory):
    rng = np.random.default_rng(2)
    data = care.read(random_histories(rng, 40, 4))
    cells = cell_design(Effects(True, memory), 4, Setting(time_effects=True)).matrix
    likelihood = logistic.ConditionalLikelihood(
        tally(data.caught, data.counts, cells, rng.normal(size=(len(data.counts), 2)))
    )
    point = rng.normal(size=cells.shape[1] + 2) / 2
    _, score, information = likelihood(point)
    for j, step in enumerate(1e-5 * np.eye(len(point))):
        up, down = likelihood(point + step), likelihood(point - step)
        assert score[j] == near((up[0] - down[0]) / 2e-5)
        assert information[j] == near((down[1] - up[1]) / 2e-5)


def animals(**covariates):
    rng = np.random.default_rng(5)
    caught = random_histories(rng, 200, 5)[:120]
    columns = {f"c{j}": column for j, column in enumerate(caught.T, 1)}
    return columns | {name: make(caught, rng) for name, make in covariates.items()}


def weight(caught, rng):
    return np.random.default_rng(6).normal(size=120) + caught.sum(axis=1) / 4


def test_units_and_origin_of_a_covariate_do_not_matter():
    plain, moved = (
        care.markov(
            animals(weight=lambda c, r, a=a, b=b: a * weight(c, r) + b), continuous="weight"
        )["MM*bh"]
        for a, b in ((1, 0), (1e-6, 5))
    )
    assert figures(moved) == near(figures(plain), rel=1e-7)
    assert moved["beta1"].value == near(plain["beta1"].value * 1e6)


def test_constant_and_duplicated_covariates_are_named_and_left_out():
    data = animals(
        weight=weight, grams=lambda c, r: 1000 * weight(c, r), site=lambda c, r: ["x"] * 120
    )
    result = care.markov(data, continuous="weight,grams", categorical="site")
    assert figures(result["MM*h"]) == near(figures(care.markov(data, continuous="weight")["MM*h"]))
    report = flat(care.report(result))
    assert "site has one value throughout" in report and "(grams, per unit) repeats" in report


def test_a_level_always_caught_has_no_coefficient_but_n_stands():
    data = animals(kind=lambda c, r: np.where(c.all(axis=1), "bold", "other"))
    fit = care.markov(data, categorical="kind")["MM*h"]
    bold = int((data["kind"] == "bold").sum())
    others = care.markov({name: column[data["kind"] != "bold"] for name, column in data.items()})
    assert bold and fit.status is Status.BOUNDARY and fit["beta1(1)"].value is None
    assert fit.abundance.value == near(others["M0(CMLE)"].abundance.value + bold)
    assert (fit.notes[0].code, fit.notes[0].values["names"]) == ("infinite_logits", ["beta1(1)"])


def test_a_level_never_recaptured_has_no_finite_n():
    data = animals(kind=lambda c, r: np.where(c.sum(axis=1) == 1, "shy", "other"))
    result = care.markov(data, categorical="kind")
    assert result["MM*h"].status is Status.NO_FINITE_ESTIMATE
    assert result["MM*h"].notes[0].values["cause"].values["levels"] == [("kind", "shy")]
    assert result["MM*b"].status is Status.CONVERGED


def test_time_effects_displace_occasional_covariates_and_say_so():
    result = care.markov(**MICE, occasion_file=NIGHTS, time_effects=True)
    names = [p.name for p in result["MM*tb"].parameters]
    assert names == ["a", "v", *(f"c{j}" for j in range(1, 10)), *(f"d{j}" for j in range(2, 10))]
    assert "occasional_aliased" in codes(result.notes)


def test_repeated_models_share_one_aic_weight():
    assert {r.model for r in care.markov(**MICE).ranking} == {"MM*0", "MM*b", "MM*h", "MM*bh"}


def test_a_response_is_named_only_if_its_interval_excludes_zero():
    result = care.markov(**MICE, memory="both")
    best = result[result.ranking[0].model]
    assert best["v"].upper < 0 and best["e"].lower < 0 < best["e"].upper
    assert "trap-shy in an ephemeral way" in result.interpretation
    assert "no clear enduring response" in result.interpretation
