"""The words of the cross-checks of `care lists`."""

from care.words import Wording

WORDING: Wording = {
    "coverage_infinite": "the formula has no finite value for these lists",
    "coverage_below_seen": "the formula gives {value:,.0f}, fewer than the {seen:,} cases seen",
    "coverage_meaningless": (
        "the formula gives {value:,.0f}, which cannot be trusted: {share:.0%} of its bootstrap "
        "replicates have no finite value"
    ),
    "coverage_unstable": (
        "the formula gives {value:,.0f}, which is too unstable to use: its standard error is "
        "{se:,.0f}"
    ),
    "coverage_none_missed": "the formula finds no missed cases, so it has no interval",
    "pair_shares_none": "these two lists share no case, so they give a lower limit alone",
}
