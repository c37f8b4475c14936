"""What `care loglinear` says of lists: which model won, and when to turn to `care lists`."""

from collections import Counter

import pytest
from support import DATA, ROOT, dataset, flat

import care
from care.models.lists.headings import names_lists

TWO_WINNERS = ROOT / "tests" / "faults" / "histories" / "lists-aic-bic.csv"


def said(result):
    return {warning.code: warning.text for warning in result.warnings}


def test_the_model_named_is_the_first_by_the_criterion_of_the_search():
    # By hand, Petersen's for the union of lists 1 and 2 against list 3: 633 * 344 / 195 = 1116.7.
    # And for lists 1 and 3 among the cases not on list 2: 782 + 137 * 149 / 42 = 1268.0.
    result = care.loglinear(TWO_WINNERS, search=True)
    text = flat(care.report(result))
    assert "[12,3] has the lowest BIC" in text and "has the lowest AIC" not in text
    assert "AIC disagrees: it prefers [12,23], which gives 1268.0 against 1116.7. Use care" in text
    assert result.ranking[0].model == "[12,23]"  # The ranking is by AIC, whatever the search.
    text = flat(care.report(care.loglinear(TWO_WINNERS, search=True, criterion="aic")))
    assert "[12,23] has the lowest AIC" in text and "BIC disagrees: it prefers [12,3]" in text


def test_criteria_that_agree_name_one_model():
    even = {"ch": [f"{history:03b}" for history in range(1, 8)], "freq": [50] * 7}
    text = flat(care.report(care.loglinear(even, search=True)))
    assert "[1,2,3] has the lowest BIC" in text and "disagrees" not in text


def test_the_uk_search_points_to_care_lists_and_ranks_no_flat_model():
    result = care.loglinear(dataset("uk-lists.csv"), search=True)
    assert "care lists" in said(result)["disagreement"]
    # As counted by iterating every fit to its limit.
    failed = Counter(fit.status.value for fit in result.search.fits if not fit.status.usable)
    assert failed == {"not identifiable": 72, "no finite estimate": 2}


def test_rivals_that_only_bic_finds_close_are_warned_of():
    table = {
        "ch": [f"{history:03b}" for history in range(1, 8)],
        "freq": [11, 51, 24, 55, 7, 77, 85],
    }
    warning = said(care.loglinear(table, search=True))["disagreement"]
    assert "best BIC" in warning and "care lists" in warning


def test_named_lists_are_not_called_an_open_population():
    warnings = said(care.loglinear(dataset("uk-lists.csv")))
    assert "open" not in warnings
    assert "care lists" in warnings["misfit"] and "care open" not in warnings["misfit"]
    assert "open" in said(care.loglinear(DATA / "simulated-open.csv"))


@pytest.mark.parametrize(
    ("headings", "lists"),
    [
        ("clinic,lab,ICD10", True),
        ("list1,list2,list3", True),
        ("y1,y2,y3", False),
        ("May,June,July", False),
        ("Monday,Tuesday,Friday", False),
        ("A,B,C", False),
    ],
)
def test_lists_are_told_from_occasions_by_their_headings(headings, lists):
    columns = dict(zip(headings.split(","), ([1, 0, 1, 1], [0, 1, 1, 0], [1, 1, 0, 0])))
    assert names_lists(care.read(columns)) == lists
