"""Open and robust models on thin data, and their identities."""

import json

import numpy as np
import pytest
from support import DATA, flat, near, shared

import care

OPEN, ROBUST = DATA / "simulated-open.csv", DATA / "simulated-robust.csv"


@pytest.fixture
def caught():
    data = care.read(OPEN)
    return np.repeat(data.caught, data.counts, axis=0).astype(int)


def missing(estimates):
    return [e.name for e in estimates if e.value is None]


def test_unbounded_estimates_are_jollys(caught):
    fit = care.open_population(caught, bounds=False).fit
    for i in range(1, 6):
        now, before, after = (
            caught[:, i] > 0,
            caught[:, :i].any(axis=1),
            caught[:, i + 1 :].any(axis=1),
        )
        marked = (now & before).sum() + now.sum() * (~now & before & after).sum() / (
            now & after
        ).sum()
        assert fit.population[i].value == near(marked * now.sum() / (now & before).sum(), rel=1e-7)


def test_a_period_with_no_captures_is_named_and_the_rest_stands(caught):
    result = care.open_population(np.insert(caught, 3, 0, axis=1))
    fit, whole = result.fit, care.open_population(caught).fit
    assert missing(fit.population) == ["N(1)", "N(4)", "N(8)"]
    assert missing(fit.survival) == ["phi(3->4)", "phi(4->5)", "phi(7->8)"]
    assert [e.value for e in fit.population if e.value] == near(
        [e.value for e in whole.population[1:-1]]
    )
    assert fit.capture[3].value == 0
    assert "Nothing was caught in period 4" in flat(care.report(result))


def test_a_model_with_no_estimates_tests_nothing():
    result = care.open_population(np.repeat(np.eye(4, dtype=int), 5, axis=0))
    assert result.fit.status is care.Status.NOT_IDENTIFIABLE
    assert all(test.statistic is None and test.p_value is None for test in result.tests)
    assert "closure: one of the two models has no estimate" in flat(care.report(result))


def test_a_cohort_never_seen_again(caught):
    caught[caught[:, 2] == 1, 3:] = 0
    result = care.open_population(caught)
    assert "No animal released in period 3 was seen again" in flat(care.report(result))
    assert result.fit.survival[0].value > 0.5 and result.fit.population[4].se > 0


def test_a_break_in_the_marked_animals_is_not_read_as_a_figure(caught):
    """Nothing links periods 1-3 with 4-7, so capture in period 3 is 0/0."""
    early, late = caught * (np.arange(7) < 3), caught * (np.arange(7) >= 3)
    fit = care.open_population(np.vstack([early, late])).fit
    assert {"N(3)", "N(4)"} <= set(missing(fit.population))
    assert {"p(3)", "p(4)"} <= set(missing(fit.capture))
    assert fit.population[1].value and fit.population[5].value


def test_survival_at_1_and_arrivals_at_0_keep_an_interval():
    result = care.open_population(
        care.simulate("open", survival=1, arrivals=0, occasions=7, seed=3)
    )
    ones = [e for e in result.fit.survival if e.value == 1]
    zeros = [e for e in result.fit.arrivals if e.value == 0]
    assert ones and all(e.se is None and 0 < e.lower < e.upper == 1 for e in ones)
    assert zeros and all(e.lower == 0 < e.upper for e in zeros)
    assert ones[0].name in flat(" ".join(result.notes))
    free = care.open_population(
        care.simulate("open", survival=1, arrivals=0, occasions=7, seed=3), bounds=False
    )
    assert max(e.value or 0 for e in free.fit.survival) > 1


def test_the_covariance_matrix_agrees_with_the_standard_errors():
    fit = json.loads(care.report(care.open_population(OPEN), "json"))["fits"][0]
    names, matrix = fit["covariance"]["names"], fit["covariance"]["matrix"]
    variances = {name: matrix[i][i] for i, name in enumerate(names)}
    phi, size = fit["survival"][1], fit["population"][1]
    assert variances["N(1)"] is None
    assert variances[phi["name"]] == near(phi["se"] ** 2)
    assert variances[size["name"]] == near(size["se"] ** 2 + size["value"])


def test_codings_give_the_same_estimates_and_say_which_they_are():
    counts, by_history = (
        care.robust(ROBUST, periods=[3, 4, 3, 3], coding=c) for c in (None, "histories")
    )
    assert [e.value for e in counts.fit.population] == near(
        [e.value for e in by_history.fit.population]
    )
    assert (counts.coding, by_history.coding) == ("counts", "histories")
    with pytest.raises(care.InputError, match="time effects need histories"):
        care.robust(ROBUST, periods=[3, 4, 3, 3], model="Mt", coding="counts")


def test_a_first_period_with_no_model_has_no_abundance():
    fit = care.robust(ROBUST, periods=[3, 4, 3, 3], model="none,M0,M0,M0").fit
    assert missing(fit.population) == ["N(1)"] and missing(fit.survival) == []


def test_periods_must_add_up():
    with pytest.raises(care.InputError, match="add up to 12 occasions, but the data have 13"):
        care.robust(ROBUST, periods=[4, 4, 4])


def test_the_frogs():
    fit = care.robust(
        shared("field/user-files/frogs_capture_history.csv"), periods=[4, 5, 5], model="Mth-Darroch"
    ).fit
    assert fit.status.usable and all(e.value for e in fit.population)


def test_losses_on_capture_are_reported_for_each_analysis(write):
    path = write("1110 9;\n0111 8;\n1011 4;\n1100 -3;\n0010 5;\n", "a.inp")
    assert (
        "Losses on capture: 3. These models treat those animals as released and then dead"
        in flat(care.report(care.open_population(path)))
    )
    assert "add 3 to N" in flat(care.report(care.markov(path)))
