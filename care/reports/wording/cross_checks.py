"""The words of the cross-checks, the textbook closure tests and the two-sample estimate."""

from care.words import Wording, listed

_COMPONENTS = {
    "NR vs JS": "arrivals, allowing for departures",
    "Mt vs NR": "departures, assuming no arrivals",
    "NM vs JS": "departures, allowing for arrivals",
    "Mt vs NM": "arrivals, assuming no departures",
}


def _without(losses: int) -> str:
    return f", and leaves out the {losses} lost on capture" if losses else ""


WORDING: Wording = {
    # Cross-checks.
    "none_caught_twice": (
        "no animal was caught exactly twice, and this formula divides by their number. Use "
        "Chao-corrected"
    ),
    "too_few_surveyed": "this estimator needs {least} or more occasions that were surveyed",
    "formula_below_caught": (
        "The formula gives fewer animals than were caught, as it can when most were caught often."
    ),
    "jackknife_first_order": (
        "The order that the tests chose gives fewer animals than were caught, so this is order 1."
    ),
    "new_captures_not_falling": (
        "The last occasion found at least as many new animals as the first. This estimator relies "
        "on their number falling, so do not trust it here."
    ),
    # Closure tests.
    "otis_assumes": lambda losses: (
        "a low z suggests an open population. It assumes no response to capture and no change "
        f"over time{_without(losses)}"
    ),
    "stanley_burnham_assumes": lambda losses: (
        f"assumes no response to capture and no differences between animals{_without(losses)}"
    ),
    "closure_component": lambda name: f"the part that tests for {_COMPONENTS[name]}",
    "closure_test_too_thin": "too few animals were recaptured, or missed, for this test",
    "closure_component_negative": "it is a difference of two tests, and here that is negative",
    # Two occasions.
    "chapman_assumes": (
        "With two occasions this is Chapman's estimate, with exact limits. It assumes a closed "
        "population, no lost marks, and that marked and unmarked animals were equally likely to be "
        "caught the second time. Two occasions cannot check any of that. If some animals are "
        "easier to catch both times, N is too low."
    ),
    "chapman_losses": (
        "Lost on the first occasion: {losses}. N counts them, but not as marks at large."
    ),
    "chapman_no_marks": (
        "no marked animal was released. For removals with equal effort, use --model M0"
    ),
    "chapman_empty_sample": "nothing was caught on one of the two occasions",
    "chapman_groups": "Each group is estimated alone, so the groups need not add up to N.",
    "chapman_ignores": lambda names: f"Chapman's estimate makes no use of {listed(names)}.",
}
