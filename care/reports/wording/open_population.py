"""Notes on open populations and the robust design."""

from collections.abc import Mapping, Sequence

from care.words import Wording, command_line, counted, listed, numbered


def _period_count(count: int, least: int, most: int) -> str:
    remedy = "use care loglinear" if count < least else "pool occasions with --periods"
    return (
        f"This analysis takes {least} to {most} periods, and there "
        f"{'is' if count == 1 else 'are'} {count}. Check --periods, or {remedy}."
    )


def _left_out(animals: int, histories: Sequence[str], captures: Sequence[int]) -> str:
    which = [*histories, *(f"any with {counted(k, 'capture')}" for k in captures)]
    return (
        f"Histories left out of the fit ({counted(animals, 'animal')}): {', '.join(which)}. Their "
        "observed less their fitted numbers are added to each abundance (Cormack's correction)."
    )


_HANDLED = {
    "losses": "the losses",
    "gaps": "the unequal gaps",
    "unsurveyed": "the periods with no survey",
}


def _use_survival(reasons: Sequence[str], file: str, options: Mapping[str, object]) -> str:
    spacing = "" if "per" in options else " If the periods are unevenly spaced, add --intervals."
    return (
        f"care survival allows for {listed(_HANDLED[reason] for reason in reasons)}.{spacing} For "
        "abundance and arrivals too, add --arrivals t. Run: "
        f"{command_line('survival', file, options)}"
    )


WORDING: Wording = {
    # Refusals.
    "bad_period_count": _period_count,
    "bad_residual_limit": "The residual above which histories are left out must be above 0.",
    "bad_coding": "The coding is counts or histories, and time effects need histories.",
    "models_for_periods": "Give one model for all periods, or {periods}, not {models}.",
    "not_a_period_model": "A period's model is none, M0, Mt, Mh or Mth, not {text}.",
    "period_too_short": (
        "Period {period} has 2 occasions, and {model} needs 3. Give one model for each period, "
        "with M0, Mt or none for this one."
    ),
    # Why part of an estimate or a test is missing.
    "not_estimable": "not estimable from these data",
    "out_of_range": "outside its possible range, so it has no interval",
    "common_out_of_range": "outside its possible range",
    "common_needs_two": "it needs two or more separate estimates with standard errors",
    "common_omits_boundary": (
        "estimates on the boundary take no part, which biases the common value"
    ),
    "added_terms_not_converged": "the model with these terms did not converge",
    # Thin data.
    "nothing_estimable": (
        "Nothing can be estimated: too few animals were recaptured for this model, or no period "
        "has a model of its own. Try a simpler model, or pool periods."
    ),
    "none_in_two_periods": (
        "No animal was seen in two periods, so survival cannot be told from zero."
    ),
    "empty_periods": lambda periods: (
        f"Nothing was caught in {numbered('period', periods)}. Unless capture probabilities are "
        "equal, abundance then, and survival and arrivals on either side, cannot be estimated."
    ),
    "never_seen_again": lambda periods: (
        f"No animal released in {numbered('period', periods)} was seen again, so estimates next "
        "to that rest on little or nothing."
    ),
    "few_marked": lambda periods, least: (
        f"Fewer than {least} marked animals were caught in {numbered('period', periods)}. "
        "Estimates there can be biased, and intervals too narrow."
    ),
    "survival_at_one": lambda names: (
        f"Survival is at its bound of 1 for {listed(names)}. That is ordinary with thin data, "
        "and does not show that no animal died."
    ),
    "arrivals_at_zero": lambda names: (
        f"Arrivals are at their bound of 0 for {listed(names)}; there may have been some."
    ),
    "bounds_bias": (
        "With estimates on a bound, abundance tends to be a little low, tests of added effects "
        "reject too often, and tests of constant rates too seldom. Compare with --no-bounds."
    ),
    # What the model cannot say, whatever the data.
    "abundance_is_lower_bound": (
        "Under Chao's model, abundance is a lower bound, whatever its interval."
    ),
    "free_ends": (
        "With free capture probabilities, no data can give capture or abundance in the first "
        "and last periods, the arrivals next to them, or the last survival; the total omits "
        "animals missed there. Abundance and arrivals hold only if unmarked animals are as "
        "catchable as marked ones; if not, read capture and survival alone (Cormack-Jolly-Seber)."
    ),
    "losses_in_open_model": (
        "Losses on capture: {losses}. These models treat those animals as released and then "
        "dead, which biases survival downward, and abundance and arrivals with it."
    ),
    "somewhat_unequal_gaps": lambda days: (
        f"The gaps between periods are {listed(days, 40)} days. Each rate is for its own gap, so "
        "survival looks lower over the longer ones, and the common rates mix them."
    ),
    "use_care_survival": _use_survival,
    "left_out_of_open_fit": _left_out,
}
