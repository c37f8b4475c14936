"""An open fit says what kind of likelihood it has, and what effects."""

import pytest
from support import dataset

import care
from care.models.results import Effects, Likelihood
from care.models.selection import IncomparableError, rank_by_aic
from care.notes import codes


def robust(**options):
    return care.robust(dataset("simulated-robust.csv"), periods=[3, 4, 3, 3], **options)


def test_the_two_codings_cannot_be_ranked_together():
    counts, histories = (robust(model="M0", coding=c).fit for c in ("counts", "histories"))
    assert counts.likelihood is Likelihood.POISSON_COUNTS
    assert histories.likelihood is Likelihood.POISSON
    with pytest.raises(IncomparableError):
        rank_by_aic([counts, histories])


@pytest.mark.parametrize(("model", "bound"), [("M0,Mh-Chao,Mt,M0", True), ("Mth-Darroch", False)])
def test_one_period_under_chaos_model_makes_abundance_a_lower_bound(model, bound):
    result = robust(model=model)
    assert result.fit.effects == Effects(time=True, heterogeneity=True)
    assert ("abundance_is_lower_bound" in codes(result.notes)) is bound
