"""The average of `care lists`, against Rcapture, the whole family, and populations of known N."""

import itertools
import json
import re

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import expit, logit
from scipy.stats import lognorm
from support import DATA, near, reference, shared

import care
from care.captures.data import Histories
from care.errors import InputError
from care.models.lists.analysis import analyse
from care.models.lists.pairwise.average import MOST_KEPT, Average
from care.models.lists.pairwise.family import Family
from care.models.lists.pairwise.misfit import check_fit
from care.models.lists.pairwise.moments import Moments
from care.models.lists.total import total
from care.notes import codes
from care.reports.structured import plain


def table(**cells):
    """`table(AB=3, C=5)`: three cases on A and B alone, and five on C alone."""
    names = sorted(set("".join(cells)))
    caught = np.array([[name in cell for name in names] for cell in cells])
    return Histories(caught, np.array(list(cells.values())), (), tuple(names))


def simulated(rng, size, lists, pairs=0, spread=0.0, reach=(0.08, 0.3)):
    """Each of the first `pairs` lists raises a case's logit on the next by 1."""
    logits = logit(rng.uniform(*reach, lists)) + spread * rng.normal(size=(size, 1))
    caught = np.zeros((size, lists), dtype=bool)
    for j in range(lists):
        pull = caught[:, j - 1] * (0 < j <= pairs)
        caught[:, j] = rng.random(size) < expit(logits[:, j] + pull)
    caught = caught[caught.any(axis=1)]
    return Histories(caught, np.ones(len(caught), dtype=int)).plain


def figures(estimate):
    return estimate.value, estimate.lower, estimate.upper


def warned(result):
    return [warning.code for warning in result.warnings]


def test_every_pairwise_model_matches_rcapture():
    family = Family(care.read(DATA / "simulated-lists.csv"))
    members = family.fit(family.every_model())
    average = Average(family, members, -members.aics / 2, "1234")
    fits = {fit.model: fit for fit in (average.fit(row, 0.95) for row in range(len(members)))}
    rcapture = reference("simulated-lists")
    expected = {"heterogeneity": rcapture["models"]["Mth Darroch"]}
    for name, row in rcapture["search"]["by_BIC"].items():
        terms = re.findall(r"\d\d+", name)
        if all(len(term) == 2 for term in terms):
            expected[" + ".join(map("*".join, terms)) or "independent"] = row
    assert (len(fits), len(expected)) == (127, 65)
    for name, row in expected.items():
        found = fits[name].abundance.value, fits[name].abundance.se, fits[name].aic
        assert found == near((row["abundance"], row["stderr"], row["AIC"]))


def test_the_uk_lists_match_a_separate_implementation_and_their_models_disagree():
    result = analyse(care.read(shared("field/uk-lists.csv")))
    assert figures(result.estimate) == near((11_661, 7_135, 23_518))
    assert warned(result) == ["disagreement"]
    low, high = (result[name].abundance for name in result.rivals)
    assert low.upper < high.value and low.value < high.lower
    assert (result.effort.fitted, len(result.fits)) == (2047, MOST_KEPT)


def test_three_lists_give_the_quantiles_of_their_fifteen_models():
    result = analyse(table(A=200, B=150, C=120, AB=60, AC=25, BC=20, ABC=12), level=0.9)
    assert len(result.ranking) == 15
    weights = np.exp([-fit.aic / 2 for fit in result.fits])
    unseen, errors = np.transpose([(f.abundance.value - 587, f.abundance.se) for f in result.fits])
    each = lognorm(np.sqrt(np.log1p((errors / unseen) ** 2)), scale=unseen)
    expected = [
        brentq(lambda x, q=q: each.cdf(x) @ weights / weights.sum() - q, 1, 1e6)
        for q in (0.5, 0.05, 0.95)
    ]
    assert figures(result.missed) == near(expected, abs=1)
    size = result.estimate
    shares = 297 / size.value, 297 / size.upper, 297 / size.lower
    assert figures(result.lists[0].completeness) == near(shares)
    # With both of A's pairs, B and C are independent among the cases not on A.
    assert result["A*B + A*C"].abundance.value == near(587 + 150 * 120 / 20)


def test_two_lists_give_chapmans_estimate_and_its_assumption():
    result = analyse(table(A=80, B=40, AB=20))
    assert (result.method, result.estimate.value) == ("chapman", near(101 * 61 / 21 - 1))
    assert "two_lists_independent" in codes(result.notes)


def test_an_empty_list_and_a_copy_change_nothing():
    data = table(A=200, B=150, C=120, AB=60, AC=25, BC=20, ABC=12)
    more = np.column_stack([np.zeros(7, dtype=bool), data.caught, data.caught[:, 0]])
    result = analyse(Histories(more, data.counts, (), tuple("EABCD")))
    assert result.estimate == analyse(data).estimate
    assert codes(result.notes)[:2] == ["list_is_empty", "list_repeats"]
    assert [one.cases for one in result.lists] == [0, 297, 242, 177, 297]


@pytest.mark.parametrize(
    ("cells", "code"),
    [
        ({"A": 30, "B": 20}, "no_case_shared"),
        ({"A": 30, "B": 20, "C": 9}, "no_case_shared"),
        (dict.fromkeys("ABCDEFGHIJ", 9), "no_case_shared"),
        ({"ABC": 30}, "only_one_list"),
    ],
)
def test_without_overlaps_to_learn_from_there_is_only_a_lower_limit(cells, code):
    result = analyse(table(**cells))
    assert result.estimate.value is None and result.estimate.upper is None
    assert result.estimate.lower >= sum(cells.values())
    assert code in codes(result.notes)


def test_a_list_inside_another_is_named():
    result = analyse(table(A=200, AB=60, C=120, AC=40, ABC=12))
    assert [n.values["pairs"] for n in result.notes if n.code == "lists_nested"] == [[("B", "A")]]


def test_too_many_lists_are_refused():
    with pytest.raises(InputError, match="up to 20 lists"):
        analyse(simulated(np.random.default_rng(1), 200, 21))


def test_dependence_and_heterogeneity_are_told_apart():
    rng = np.random.default_rng(2)
    linked = analyse(simulated(rng, 20_000, 4, pairs=1))
    clear = [pair for pair in linked.dependence if pair.clear]
    assert [pair.lists for pair in clear] == [("list 1", "list 2")]
    assert clear[0].odds_ratio == near(np.e, rel=0.15)
    assert "heterogeneity" not in warned(linked)
    assert "heterogeneity" in warned(analyse(simulated(rng, 20_000, 4, spread=0.8)))


def test_misfit_is_rare_on_sparse_tables_and_finds_three_lists_that_interact():
    rng = np.random.default_rng(3)
    sparse = [analyse(simulated(rng, 150, 4, 1), seed=s).fit_check.p_value for s in range(40)]
    assert sum(p <= 0.05 for p in sparse) <= 5 and 0.35 < np.mean(sparse) < 0.65
    data = simulated(rng, 3000, 4)
    extra = 60 * (data.caught == [True, True, True, False]).all(axis=1)
    assert "misfit" in warned(analyse(Histories(data.caught, data.counts + extra)))


def test_misfit_of_many_lists_is_calibrated_and_finds_strong_heterogeneity():
    rng = np.random.default_rng(7)

    def p_value(lists, spread):
        family = Family(simulated(rng, 3000, lists, spread=spread))
        return check_fit(family, np.zeros(family.terms, dtype=bool), 1).p_value

    even = [p_value(10, 0) for _ in range(100)]
    assert sum(p <= 0.05 for p in even) <= 10 and 0.4 < np.mean(even) < 0.6
    assert p_value(16, 2) < 0.01


@pytest.mark.parametrize(
    ("size", "pairs", "spread", "reach"),
    [(1500, 3, 0, (0.08, 0.3)), (3000, 1, 0.8, (0.08, 0.3)), (4000, 2, 0.5, (0.01, 0.1))],
)
def test_the_search_of_six_lists_is_within_2_percent_of_all_their_models(
    size, pairs, spread, reach
):
    data = simulated(np.random.default_rng(size), size, 6, pairs, spread, reach)
    family = Family(data)
    members = family.fit(family.every_model())
    full = Average(family, members, -members.aics / 2, "ABCDEF")
    result = analyse(data, checked=False)
    assert result.effort.fitted < len(members) / 5 and "list_models_sampled" in codes(result.notes)
    assert figures(result.estimate) == near(figures(full.estimate(0.95)), rel=0.02)
    weights = [pair.weight for pair in full.dependence()]
    assert [pair.weight for pair in result.dependence] == near(weights, abs=0.04)


@pytest.mark.parametrize("reach", [(0.08, 0.3), (0.01, 0.08)])
def test_fits_without_the_table_are_those_on_it(reach):
    rng = np.random.default_rng(4)
    family = Family(simulated(rng, 800, 9, 2, 0.5, reach))
    models, moments = rng.random((12, family.terms)) < 0.4, Moments(family)
    whole = family.fit(models)
    for row, model in enumerate(models):
        one = moments.fit(model, moments.independent())
        assert one.statuses[0] is whole.statuses[row]
        assert one.aics[0] == near(whole.aics[row], rel=1e-6)
        for figure in ("unseen", "intercept_variances"):
            assert getattr(one, figure)[0] == near(getattr(whole, figure)[row], rel=1e-3)


def test_the_total_of_strata_covers_the_known_total_and_is_narrower_than_their_limits():
    rng, covered = np.random.default_rng(5), 0
    for _ in range(25):
        strata = [analyse(simulated(rng, 1000, k), checked=False) for k in (2, 3, 4, 4)]
        whole = total(strata, 0.95, 1)
        value, lower, upper = np.sum([figures(one.estimate) for one in strata], axis=0)
        assert whole.value == near(value) and lower < whole.lower < whole.upper < upper
        covered += whole.lower <= 4000 <= whole.upper
    assert covered >= 22
    unbounded = total([*strata, analyse(table(A=30, B=20, C=9))], 0.95, 1)
    assert figures(unbounded) == (None, whole.lower + 59, None)


def test_a_stratum_known_exactly_only_shifts_the_total():
    one = analyse(simulated(np.random.default_rng(6), 1000, 4), checked=False)
    whole = total([one, analyse(table(A=5, AB=10_000))], 0.95, 1)
    assert [n - 10_005 for n in figures(whole)] == near(figures(one.estimate), rel=0.005)


@pytest.mark.parametrize("seed", range(20))
def test_hard_tables_keep_the_rules_of_every_result(seed):
    rng = np.random.default_rng(seed)
    lists = [2, 3, 3, 4, 4, 5, 3, 4, 6, 9][seed % 10]
    cases = rng.choice([1, 2, 5, 15, 60])
    logits = rng.normal(-0.5, 1.5) + rng.choice([0, 1, 3]) * rng.normal(size=lists)
    caught = rng.random((cases, lists)) < expit(logits + rng.normal(size=(cases, 1)))
    caught[~caught.any(axis=1), rng.integers(lists)] = True
    counts = rng.choice([1, 1, 7, 100_000] if seed % 3 == 0 else [1], cases)
    result = analyse(Histories(caught, counts))
    for size in (result.estimate, *(fit.abundance for fit in result.fits)):
        known = [n for n in (size.lower, size.value, size.upper) if n is not None]
        assert all(a <= b for a, b in itertools.pairwise([counts.sum(), *known]))
        assert len(known) == 3 or size.reason
    assert not re.search("animal|occasion|caught", " ".join(result.notes))
    text = json.dumps(plain(result), allow_nan=False)
    if lists < 6:
        assert json.dumps(plain(analyse(Histories(caught[::-1], counts[::-1])))) == text
