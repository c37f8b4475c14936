"""The words of the tests of fit of survival models."""

from collections.abc import Sequence

from care.words import Wording, listed


def _p(p_value: float) -> str:
    return "P < 0.001" if p_value < 0.001 else f"P = {p_value:.3f}"


def _remedy(process: str, name: str, arrivals: bool) -> str:
    first = "leave out --arrivals and " if arrivals else ""
    return f"{first}add --{process} {name}, or put {name} in each of your {process} formulas."


def _transients(z: float, p_value: float, arrivals: bool, uneven: bool) -> str:
    remedy = _remedy("survival", '"new + new:t"' if uneven else "new", arrivals)
    if uneven:
        remedy += " With unequal intervals, new alone is not enough."
    return (
        "Newly marked animals are seen again less often than those marked before (test 3.SR: z = "
        f"{z:.2f}, {_p(p_value)}). Some may be passing through, or be young, or be harmed by "
        "marking. The survival here is then too low for residents, and numbers of animals are in "
        f"doubt. For the survival of residents, {remedy}"
    )


def _trap_dependence(z: float, p_value: float, arrivals: bool) -> str:
    more, kind, bias = ("more", "happy", "low") if z < 0 else ("less", "shy", "high")
    return (
        f"An animal just caught is {more} likely than others to be caught next time (test 2.CT: z "
        f"= {z:.2f}, {_p(p_value)}), as if trap-{kind}. The survival here is then likely to be too "
        f"{bias}, and numbers of animals are in doubt. To allow for it, "
        f"{_remedy('capture', 'trap', arrivals)}"
    )


def _misfit(
    tests: Sequence[str],
    statistic: float,
    df: int,
    p_value: float,
    c_hat: float,
    gross: bool,
    arrivals: bool,
) -> str:
    flag = "--by" if arrivals else "--covariates"
    effect = "The intervals may be too narrow."
    if c_hat > 1:
        effect = f"The intervals are widened for it (c-hat {c_hat:.2f}), which removes no bias."
    if gross:
        effect += " So large a misfit suggests a wrong model: do not rely on the survival."
    return (
        f"The histories vary more than these models allow ({listed(tests)}: chi-square "
        f"{statistic:.1f} on {df} df, {_p(p_value)}). Animals may differ, move in groups, or leave "
        f"for a while. {effect} If a column tells the animals apart, name it with {flag}."
    )


def _not_tested(occasions: int) -> str:
    cause = "too few animals were recaptured"
    if occasions < 3:
        cause = "that needs three surveyed occasions"
    return f"The fit cannot be tested: {cause}. Transients or trap dependence would go unseen."


def _barely_tested(df: int, sparse: int) -> str:
    thin = f", {sparse} of them from sparse tables" if sparse else ""
    return f"The tests of fit have only {df} df{thin}, so passing them says little."


def _measurements(names: Sequence[str], classes: int) -> str:
    if classes > 1:
        return f"The tests compare animals within {classes} classes of {listed(names)}."
    return f"The tests ignore {listed(names)}, so a strong effect of that can show as misfit."


WORDING: Wording = {
    "transients_found": _transients,
    "trap_dependence_found": _trap_dependence,
    "survival_misfit": _misfit,
    "no_table_to_test": "too few animals or occasions",
    "fit_not_tested": _not_tested,
    "fit_barely_tested": _barely_tested,
    "fit_mostly_sparse": (
        "Of the {df} df, {sparse} are from sparse tables, so the tests are weak and c-hat runs low."
    ),
    "trap_not_tested": (
        "Trap dependence cannot be tested. That needs four surveyed occasions, and animals that "
        "were missed and then caught again."
    ),
    "answered_by_models": lambda tests: (
        f"c-hat leaves out {listed(tests)}, which every model here allows for."
    ),
    "fit_and_measurements": _measurements,
    "fit_within_surveys": "The tests compare only animals that had the same surveys ahead of them.",
    "c_hat_used": (
        "c-hat is {c_hat:.2f}, more than chance explains. Variances are multiplied by it, and "
        "models are ranked by QAICc."
    ),
    "c_hat_not_used": "c-hat is {c_hat:.2f}, no more than chance explains, so it is not applied.",
}
