"""Two-sample, Schnabel and removal estimates, against tests/reference/summaries.json and others."""

import json
import warnings

import numpy as np
import pytest
from scipy.optimize import brentq, minimize_scalar
from scipy.stats import binom, chisquare
from support import near, random_histories, reference

import care
from care.notes import codes

REFERENCE = reference("summaries")
MODELS = {"schumacher_eschmeyer": "Schumacher-Eschmeyer", "carle_strub": "Carle-Strub"}
MODELS |= {"delury": "DeLury"}


def agrees(fit, figures):
    if figures is None:
        assert not fit.status.usable and fit.notes
        return
    size = fit.abundance
    found = {"N": size.value, "stderr": size.se, "lower": size.lower, "upper": size.upper}
    found |= {parameter.name: parameter.value for parameter in fit.parameters}
    if figures.get("stderr") == 0:  # On the boundary CARE gives no error or log interval.
        figures = {"N": figures["N"]}
    for key, expected in figures.items():
        assert found[key] == (None if expected is None else near(expected)), (fit.model, key)


@pytest.mark.parametrize("case", REFERENCE["two_sample"].values(), ids=REFERENCE["two_sample"])
def test_two_samples_match_the_reference(case):
    result, figures = care.two_sample(**case["input"]), case["figures"]
    size = result.estimate
    assert {"lower": size.lower, "upper": size.upper} == figures["exact"]
    agrees(result["Petersen"], figures["petersen"])
    assert size.value == (near(figures["chapman"]["N"]) if figures["petersen"] else None)


@pytest.mark.parametrize("case", REFERENCE["schnabel"].values(), ids=REFERENCE["schnabel"])
def test_schnabel_matches_the_reference(case):
    result, figures = care.schnabel(case["input"]), dict(case["figures"]["schnabel"])
    chapman, size = figures.pop("N_chapman"), result.estimate
    assert size.lower == near(figures["lower"])
    assert size.value == (near(chapman) if figures["N"] else None)
    agrees(result["Schnabel"], figures if figures["N"] else None)
    agrees(result["Schumacher-Eschmeyer"], case["figures"]["schumacher_eschmeyer"])


@pytest.mark.parametrize(
    "case", [*REFERENCE["removal"].values(), *REFERENCE["unequal_effort"].values()]
)
def test_removal_matches_the_reference(case):
    result = care.removal(**case["input"])
    for name, figures in case["figures"].items():
        if any(case["input"]["catches"]):
            agrees(result[MODELS.get(name, name.title())], figures)
    moran = case["figures"].get("moran", next(iter(case["figures"].values())))
    assert (result.estimate.value is None) == (moran is None or moran["upper"] is None)


def test_the_limits_with_unequal_effort_are_where_a_binomial_likelihood_drops():
    catches, effort = np.array([131, 74, 96, 41, 45, 22]), np.array([10, 7, 12, 6, 10, 6])

    def profile(size):
        left = size - catches.cumsum() + catches
        loss = lambda q: -binom.logpmf(catches, left, -np.expm1(-q * effort)).sum()  # noqa: E731
        return -minimize_scalar(loss, bounds=(1e-3, 0.2), method="bounded").fun

    heights = {size: profile(size) for size in range(465, 625)}
    inside = [size for size, height in heights.items() if height > max(heights.values()) - 1.9208]
    size = care.removal(catches=catches, effort=effort).estimate
    assert size.lower == inside[0] - 1 and size.upper >= inside[-1] + 1


def test_the_upper_limit_of_two_passes_is_that_of_a_binomial_share():
    # Given the total, the second catch is binomial with chance (1 - p)/(2 - p).
    best = binom.logpmf(19, 71, 19 / 71)
    share = brentq(lambda s: binom.logpmf(19, 71, s) - best + 1.9208, 19 / 71, 0.5)
    upper = 71 / (1 - (share / (1 - share)) ** 2)
    assert care.removal(catches=[52, 19]).estimate.upper == np.ceil(upper)


def test_the_test_of_catchability_is_pearsons():
    result = care.removal(catches=[100, 20, 30, 5])
    p, size = result["Zippin"]["p"].value, result.estimate.value
    expected = chisquare([100, 20, 30, 5], size * p * (1 - p) ** np.arange(4), ddof=1)
    assert result.tests[0].p_value == near(expected.pvalue, abs=0)
    assert [warning.code for warning in result.warnings] == ["misfit"]


def test_schnabel_warns_when_the_marked_share_stops_rising():
    result = care.schnabel(caught=[100] * 6, recaptured=[0, 30, 30, 30, 30, 30])
    assert [warning.code for warning in result.warnings] == ["misfit"]
    assert not care.schnabel(caught=[100] * 4, recaptured=[0, 20, 36, 49]).warnings


def test_catches_that_do_not_fall_give_a_lower_limit_and_mark_the_prior():
    level, rising = care.removal(catches=[10, 12, 13]), care.removal(catches=[100, 75, 240])
    assert level.estimate.value is None and level.estimate.lower > 35
    assert codes(level["Carle-Strub"].notes) == ["prior_alone"]
    assert rising.estimate.lower == 415 and "do not fall" in rising.notes[0]


def test_a_table_gives_what_its_histories_give():
    caught = random_histories(np.random.default_rng(4), 200, 5, spread=0)
    full = care.loglinear(caught)
    table = {"caught": full.summary.caught, "recaptured": full.summary.recaptured}
    for fit in care.loglinear(table).fits:
        theirs = full[fit.model].abundance
        assert (fit.abundance.value, fit.abundance.se) == near((theirs.value, theirs.se))
        assert fit.aic is None
    assert care.schnabel(caught).estimate == care.schnabel(table).estimate
    assert care.removal(caught).estimate.value == near(full["Mb"].abundance.value)
    assert (
        care.two_sample(caught, pool=[2, 3]).estimate == care.closed(caught, pool=[2, 3]).estimate
    )


def hard_counts(rng):
    length, scale = rng.integers(1, 6), rng.choice([2, 4, 30, 10**4, 10**9])
    counts = rng.integers(0, scale, length) * (rng.random(length) < 0.8)
    return (np.sort(counts)[::-1] if rng.random() < 0.5 else counts).tolist()


def hard_call(rng, kind):
    counts = hard_counts(rng)
    some = [int(count * rng.choice([0, 0.01, 0.3, 1, 1.1])) for count in counts]
    if kind == "two_sample":
        return {"marked": hard_counts(rng)[0], "caught": counts[0], "recaptured": some[0]}
    if kind == "schnabel":
        return {"caught": counts, "recaptured": [0, *some[1:]]}
    effort = rng.choice([0.01, 1, 2, 500], len(counts)).tolist() if rng.random() < 0.5 else None
    return {"catches": counts, "effort": effort}


@pytest.mark.parametrize("kind", ["two_sample", "schnabel", "removal"])
def test_hard_counts_keep_the_rules_of_every_result(kind):
    rng, answered = np.random.default_rng(7), 0
    for _ in range(150):
        call = hard_call(rng, kind)
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            try:
                result = getattr(care, kind)(**call)
            except care.InputError:
                continue
            text, _, record = (care.report(result, form) for form in ("text", "csv", "json"))
        answered += 1
        assert not {"nan", "inf"} & set(text.split()), call
        assert max(map(len, text.splitlines())) <= 80 or result.data.animals > 10**5, call
        assert json.loads(record)["estimate"]["lower"] >= result.data.animals, call
        for size in (result.estimate, *(fit.abundance for fit in result.fits)):
            figures = [n for n in (size.lower, size.value, size.upper) if n is not None]
            assert [result.data.animals, *figures] == sorted([result.data.animals, *figures]), call
            assert len(figures) == 3 or size.reason, call
    assert answered > 50
