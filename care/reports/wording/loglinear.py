"""Notes on the log-linear models of closed populations and lists."""

from care.words import Wording, counted, listed

USE_LISTS = " Use care lists, which averages over the models and allows for the choice among them."


def _close_models_disagree(
    within: float, low: tuple[float, str], high: tuple[float, str], criterion: str, lists: bool
) -> str:
    score = criterion.upper()
    return (
        f"Models that fit about equally well (within {within} of the best {score}) disagree widely "
        f"on N: from {low[0]:.1f} ({low[1]}) to {high[0]:.1f} ({high[1]}). The data cannot choose "
        f"between them, so report the range or a lower bound, not the lowest {score} alone."
    ) + (USE_LISTS if lists else "")


def _unknown_list(term: str, lists: list[str]) -> str:
    known = f", or the names {listed(lists)}" if any(lists) else ""
    return (
        f"The term {term!r} names a list that the data lack. Use the numbers 1 to "
        f"{len(lists)}{known}, joined with *, as in [1*2,3]."
    )


WORDING: Wording = {
    # Requests that cannot be met.
    "not_a_model": (
        "{text!r} is not a model. Use M0, Mt, Mb, Mbh or Mtb; Mh or Mth with Chao, Poisson, "
        "Darroch or Gamma, as in Mth-Darroch; or interactions, as in [12,3,4]."
    ),
    "no_model_named": "No model was named. Try M0,Mt or Mth-Darroch.",
    "unknown_list": _unknown_list,
    "term_too_large": "A term can join {most} lists at most, not {lists}.",
    "too_many_linked": "{model} links too many lists at once. Use fewer interactions.",
    "design_too_large": "A design matrix lists every history: {most} occasions at most.",
    "bad_design": (
        "The design matrix needs {rows} rows of finite numbers, one for each history from 11...1 "
        "down to 00...1, and no intercept column."
    ),
    "counts_have_no_histories": "Counts of captures have no histories: use --leave-out-captures.",
    "cannot_leave_out": "{model} is not log-linear, so histories cannot be left out of it.",
    "too_many_lists": "--search is for up to {most} lists, not {lists}. Pool or pick some.",
    "bad_search": "The criterion must be bic or aic, and the order 1 or more.",
    # Coefficients.
    "means_never_caught": "log of the number never caught",
    "means_each_capture": "each capture",
    "means_heterogeneity": "heterogeneity",
    "means_wait": "each occasion before the first capture",
    "means_recapture": "each recapture",
    "means_late": "missed on occasion 1",
    # The table.
    "frequencies_limited": (
        "Only the animals caught up to t0 = {t0} times are fitted. Compare deviance, AIC and BIC "
        "only between fits with the same t0."
    ),
    "bad_t0": "--t0 must be a whole number of captures, 2 or more.",
    "none_within_t0": "Every animal was caught more than {t0} times. Raise --t0, or leave it out.",
    "animals_left_out": lambda animals: (
        f"The histories of {counted(animals, 'animal')} are left out of the fit. N includes them."
    ),
    "unbounded_occasions": (
        "With no limit on occasions, the models are fitted to the counts 1 to {most}, the largest "
        "seen."
    ),
    "two_occasions": (
        "With two occasions or lists, heterogeneity cannot be estimated and independence cannot "
        "be checked."
    ),
    "sparse_table": (
        "There are more possible histories than animals, so a deviance cannot be judged by its df. "
        "Differences in deviance and AIC can still be compared."
    ),
    "no_overlap": lambda pairs: (
        f"No overlap: {listed(f'{one} with {other}' for one, other in pairs)}. An interaction "
        "between such lists has no finite estimate. If they cannot overlap by design, merge them "
        "or keep that interaction in the model."
    ),
    "close_models_disagree": _close_models_disagree,
    # One model.
    "fits_twice_as_many": (
        "Do not quote this N: the model fits nearly as well with twice as many animals."
    ),
    "empty_cells": lambda names: (
        f"Empty cells leave {listed(names)} without a finite estimate; N has one."
    ),
    "no_room_for_heterogeneity": (
        "With so many occasions this column has no room to express heterogeneity, and N is that "
        "of the model without it. Try a smaller parameter, like Poisson1.1."
    ),
    "no_correction_for_table": "no correction is known for incomplete or unbounded tables",
    "no_correction_for_model": "no correction is known for this model",
    "no_estimate_with_correction": "no finite estimate, even with the correction",
    "no_profile_left_out": "not available with histories left out",
    "profile_has_no_maximum": "the profile likelihood has no maximum",
    "no_upper_limit": "the data set no upper limit",
    "too_little_overlap": (
        "the lists or occasions that this model treats as independent overlap too little, so the "
        "likelihood keeps rising as N grows. Use fewer interactions, or merge lists"
    ),
}
