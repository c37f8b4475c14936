"""The words of formulas, and of what a survival model can estimate."""

from care.words import Wording, listed, quoted


def _bad_formula(formula: str, found: str | None) -> str:
    where = f"has {quoted(found)} out of place" if found else "ends too soon"
    return (
        f"The formula {quoted(formula)} {where}. Join names with +, * or :, as in sex + t, and put "
        "quotes round a name that has one of those or a bracket in it."
    )


WORDING: Wording = {
    "bad_formula": _bad_formula,
    "unknown_in_formula": lambda name, formula, known: (
        f"The formula {quoted(formula)} has {quoted(name)}, which is not a name here. The names "
        f"are 1, {listed(known, 40)}."
    ),
    "formula_too_large": lambda formula: (
        f"The formula {quoted(formula)} has too many terms to fit. Use + in place of some *."
    ),
    "adds_nothing_to_formula": lambda names: (
        f"Left out, as constant or as repeating other terms: {listed(dict.fromkeys(names))}."
    ),
    "logits_per_mean_interval": (
        "The intervals average only {span:.3g} of the unit, so survival per unit is an "
        "extrapolation, and the coefficients are for survival over that mean interval."
    ),
    "interval_in_formula": (
        "interval is the logarithm of the time from each occasion to the next. Arrivals at a "
        "steady rate have a coefficient of 1."
    ),
    "means_from_the_mean": "with each measurement counted from its mean",
    "confounded_by_design": "confounded: this model cannot tell it from another chance",
    "not_fixed_by_data": "these captures say nothing of it",
    "bound_with_profile": "on a bound, so its interval is from the profile likelihood",
    "no_total_without_arrivals": "a total needs a model of arrivals (--arrivals)",
    "survival_needs_recaptures": (
        "No animal was recaptured, so death cannot be told from being missed. Mark more animals, "
        "or trap for longer."
    ),
    "total_runs_away": (
        "The larger the total, the better this model fits: the recaptures are too few for it. Try "
        "a simpler formula, or leave out --arrivals."
    ),
    "survival_not_converged": "The fit did not settle. Try a simpler formula.",
    "survival_all_confounded": (
        "Survival cannot be told from capture. That needs three surveyed occasions or more, with "
        "animals released before the last two."
    ),
}
