"""The notes and warnings of the average of `care lists`."""

from care.words import Wording, counted, listed

_LONGEST_NAME = 100
"""A model of many lists can have dozens of terms, too many for a sentence."""


def _disagree(rivals: list[tuple[str, float]]) -> str:
    short = all(len(model) <= _LONGEST_NAME for model, _ in rivals)
    models = [f"[{model}]" for model, _ in rivals] if short else ["one", "another"]
    sizes = listed(f"{model} gives {size:,.0f}" for model, (_, size) in zip(models, rivals))
    return (
        f"Well-supported models disagree: {sizes}. The data cannot choose between them, so quote "
        "the whole interval and not the estimate alone."
    )


def _untestable(lists: int) -> str:
    text = (
        f"No data can test the interaction of all {lists} lists, since that needs the cases on "
        "none of them. Every model here takes it to be absent"
    )
    if lists == 3:
        return f"{text}, and with three lists nothing is left over to check their fit."
    return f"{text}."


WORDING: Wording = {
    # Data that cannot be analysed.
    "lists_beyond_reach": (
        "care lists takes up to {most} lists, not {lists}. Merge the smallest, or choose some "
        "with --lists."
    ),
    "lists_with_gaps": (
        "{file} does not say, for some cases, whether they are on some lists. Put 1 or 0 there, "
        "or choose the other lists with --lists."
    ),
    # The lists.
    "list_is_empty": "{name} has no cases, and is left out of the models.",
    "list_repeats": (
        "{name} has exactly the cases of {other}, so the models take the two as one list. Check "
        "whether one was copied from the other."
    ),
    "only_one_list": "One list says nothing about the cases that it misses. Add another source.",
    "no_case_shared": (
        "No case is on more than one list, so there could be any number on none. Check that cases "
        "were matched between the lists."
    ),
    "lists_apart": lambda pairs: (
        f"No case is shared by {listed((f'{one} with {other}' for one, other in pairs), 6)}. "
        "The models allow for that. If two lists cannot overlap by design, merge them."
    ),
    "lists_nested": lambda pairs: (
        f"Every case on {listed((f'{one} is also on {other}' for one, other in pairs), 4)}. If one "
        "list is drawn from another, it is not a separate source and can make N far too low: "
        "leave it out."
    ),
    # Two lists.
    "two_lists_independent": lambda names: (
        f"Chapman's estimate assumes that {listed(names)} are independent, which two lists cannot "
        "test. If a case on one is more likely to be on the other, N is too low; if less likely, "
        "too high."
    ),
    "vague_from_two_lists": (
        "The data say very little about N: quote its interval, and not the estimate."
    ),
    "few_cases_shared": lambda shared: (
        f"With only {counted(shared, 'case')} on both lists, the estimate tends to be too low. "
        "Quote the interval."
    ),
    # The average.
    "all_lists_interaction": _untestable,
    "no_case_missed": "the model misses no case, so it has no interval",
    "upper_from_pooled_lists": (
        "The best models miss no case, and have no interval. The upper limit is that of the "
        "largest list against all the others, taken as independent."
    ),
    "some_list_models_unbounded": (
        "Models that set no upper limit on N have {weight:.0%} of the support, and are left out. "
        "The lists overlap too little to rule them out, so N could be above the upper limit."
    ),
    "most_list_models_unbounded": (
        "Models that set no upper limit on N have {weight:.0%} of the support: the overlaps say "
        "too little. Another list would help, and merging two related ones may."
    ),
    "list_models_sampled": (
        "The models are too many to fit them all. A random search (seed {seed}) fitted {fitted:,}, "
        "weighted to stand for the rest. Another seed gives a slightly different answer."
    ),
    "lists_fit_unchecked": "it needs {least} lists or more",
    "too_few_overlaps_to_check": "too few cases are on three lists or more",
    # Warnings.
    "uneven_listing": (
        "Some cases are more easily listed than others, or all the lists depend on one another. "
        "The models allow for that, but N then depends on how many cases are very hard to find, "
        "which data show poorly. Strata (--by) may help."
    ),
    "list_models_misfit": (
        "Even the best of these models fit badly (P = {p_value:.3f}), so N may lie well outside "
        "the interval. Check how cases were matched, and try strata (--by)."
    ),
    "list_models_disagree": _disagree,
}
