"""The words for summary tables: reading them, and two-sample, Schnabel and removal estimates."""

from __future__ import annotations

from care.words import Wording, counted, listed, numbered

_MEANINGS = {
    "new": "the animals newly marked in each sample",
    "before": "all the marks at large before each sample",
    "after": "all the marks at large after each sample",
    "released": "the animals let go with a mark, old or new, from each sample",
}
_NAMING = {
    "two-sample": "--columns marked=1,caught=2,recaptured=3",
    "schnabel": "--columns caught=2,recaptured=3",
    "removal": "--columns catch=2, or --history 2-4 if each pass has a column",
}


def _p(p_value: float) -> str:
    return "P < 0.001" if p_value < 0.001 else f"P = {p_value:.3f}"


_READING: Wording = {
    "totals_left_out": lambda unit, lines: f"Skipped as totals: {numbered(unit, lines)}.",
    "site_filled_down": "Where {column} is blank, it was taken from the row above.",
    "order_of_rows": "{column} holds no numbers or dates, so the rows were taken in their order.",
    "marked_means": lambda column, means: f"{column} was read as {_MEANINGS[means]}.",
    "all_taken_as_marked": (
        "Every unmarked animal caught, and not lost, is taken to have been marked and released."
    ),
    "passes_not_made": lambda passes: (
        f"Taken as not made, for want of a catch or of effort: {listed(passes)}. A pass that was "
        "made and caught nothing needs a 0."
    ),
    "no_effort": "No effort is given here, so it is taken as equal.",
    "rows_are_animals": (
        "Each row is counted as one animal removed. A last pass that caught nothing has no row; "
        "if there was one, give the catches with --catches."
    ),
    "taken_as_passes": "The numbered columns were taken as the catches of removal passes.",
    "first_captures_only": lambda recaptures: (
        f"Only first captures count here, as removals. Not used: {counted(recaptures, 'recapture')}"
        ", which care closed would use."
    ),
    "more_than_caught": (
        "{where}: {recaptured} were recaptured, but only {of} were caught. The number caught "
        "includes the recaptures: add them to it, or check that the two are not swapped."
    ),
    "more_than_marked": (
        "{where}: {recaptured} were recaptured, but only {of} had been marked. There cannot be "
        "more recaptures than marks: count each animal once in a sample, and check the number "
        "marked."
    ),
    "is_summary_table": (
        "{file} is a summary table, with no animal's own captures, which this analysis needs. Use "
        "care {command}."
    ),
    "no_summary_columns": lambda layout, otherwise: (
        f"The columns of a summary table were not recognised. Name them, as in {_NAMING[layout]}. "
        f"Nor could it be read as capture histories: {otherwise}"
    ),
    "site_unusable": "{cause}",
}
_CAUSES: Wording = {
    "no_mark_found": "no marked animal was recaptured. Mark more, or catch more",
    "no_mark_to_find": "no animal was caught while marks were at large",
    "no_depletion": (
        "the catches do not fall from pass to pass, for the effort spent. Add passes, or catch a "
        "larger share in each"
    ),
    "catches_barely_fall": (
        "the catches fall too little to rule out a very large population. Add passes, or catch a "
        "larger share in each"
    ),
    "only_one_pass": "one pass cannot show a fall in the catch. Make two or more",
    "nothing_removed": "nothing was caught",
    "needs_samples": "its line needs {least} or more samples",
    "log_of_no_catch": "it takes the logarithm of each catch, and one is 0",
    "slope_may_be_zero": "the slope may be 0, so there is no upper limit",
    "no_interval_given": "this method gives no interval here",
    "too_few_to_test": "too few samples or animals to test",
}
WORDING: Wording = {
    **_READING,
    **_CAUSES,
    "tally_no_estimate": "No estimate, because {cause}.",
    "only_lower_limit": "N has only a lower limit, because {cause}.",
    "few_marks_found": lambda count: (
        f"With only {counted(count, 'recapture')}, the estimate is rough and tends to be low. "
        "Quote the interval with it."
    ),
    "little_removed": (
        "The passes took only about {share:.0%} of the animals. Removal estimates are then "
        "unstable, and often too low. Quote the interval with it."
    ),
    "prior_alone": (
        "The catches do not fall, so this number comes from the method's prior and not from the "
        "data. Do not quote it."
    ),
    "schnabel_losses": lambda losses: (
        f"{counted(losses, 'animal')} lost before the last sample left the population and carried "
        "no mark on. N is about its average size; the losses are not added back."
    ),
    "recaptures_misfit": lambda p_value: (
        f"The share of marked animals does not keep step with the marks at large ({_p(p_value)}). "
        "Animals may be arriving or leaving, losing marks, mixing poorly or reacting to capture. "
        "N may be biased, and its interval too narrow."
    ),
    "catches_misfit": lambda p_value: (
        f"The catches do not fall as equal catchability would have them ({_p(p_value)}). Effort "
        "may have varied, animals may have moved in, or the easy ones may have been caught first, "
        "which makes N too low. Its limits cannot be trusted."
    ),
    "at_site": "{site}: {said}",
    "several_sites": "there are {count} sites, and each has its own estimate under groups",
    "ran_instead": "This is a summary table, so care closed ran care {command} on it.",
    "loglinear_of_tally": (
        "This is a summary table, with no animal's history. Only the models that such counts "
        "determine are fitted; they have no deviance or AIC, and no check was made. care {command} "
        "gives one answer, with the checks that the counts allow."
    ),
    "loglinear_unequal_effort": "Mb needs equal effort in every pass. Use care removal.",
    "loglinear_not_all_marked": (
        "These models need every animal caught to be released with a mark, and no other marks. "
        "Use care schnabel."
    ),
}
