"""Notes on closed populations, and on the Markov and logistic models."""

from care.words import Wording, counted, listed, numbered, with_article


def _attitude(effect: float) -> str:
    return "trap-happy" if effect > 0 else "trap-shy"


def _interpretation(
    model: str, size: float, responses: list[str], rivals: list[str], within: int
) -> str:
    sentences = [f"{model} has the lowest AIC, and puts N at {size:.1f}.", *responses]
    if rivals:
        verb = "fits" if len(rivals) == 1 else "fit"
        sentences.append(f"{listed(rivals)} {verb} about as well (within {within} of that AIC).")
    return " ".join(sentences)


WORDING: Wording = {
    "needs_histories": (
        "{file} has only counts of captures, which fit M0 and Mh. Time effects, behaviour, lists "
        "and new captures need histories."
    ),
    "bad_memory": lambda memory, choices: (
        f"The memory must be {listed(choices, joiner='or')}, not {memory!r}."
    ),
    # The Markov models.
    "state_never_occupied": "no animal was ever in that state",
    "states_never_occupied": lambda names: (
        f"No animal was in the state needed to estimate {listed(names)}."
    ),
    "probabilities_on_boundary": lambda values: (
        "On the boundary, with no standard error: "
        f"{listed(f'{name} = {value:.0f}' for name, value in values.items())}."
    ),
    "model_has_no_estimate": "the model has no estimate",
    "no_fitted_transitions": "the model gives no probabilities to test",
    "test_on_boundary": "a capture probability is on the boundary",
    "small_expected": "{small} of {cells} expected counts are below {below}, so P is rough",
    "lone_unconditional": lambda models: (
        f"Do not rely on {listed(models)}: the conditional estimate of the same model is infinite, "
        "so the data set no upper limit on N."
    ),
    "best_fits_badly": (
        "{model} has the lowest AIC, yet fails its goodness-of-fit test (P = {p_value:.4f}). If "
        "animals differ in catchability, every model here tends to put N too low: try covariates, "
        "or care closed."
    ),
    # The logistic models.
    "means_ephemeral": "caught on the previous occasion (ephemeral)",
    "means_enduring": "caught on any earlier occasion (enduring)",
    "means_occasion": lambda occasion, additive: (
        f"occasion {occasion}, against the last"
        + ("" if additive else " (after a miss, where there is a d)")
    ),
    "means_occasion_after_capture": "occasion {occasion} after a capture, against the last",
    "occasional_aliased": lambda names: (
        "The unknown time effects already give each occasion its own level, so the occasional "
        f"covariates ({listed(names)}) add nothing and are left out."
    ),
    "infinite_logits": lambda names: (
        f"{listed(names)} cannot be estimated: for some level, occasion or state, animals were "
        "caught always, or never, or there were none. N does not depend on this. Merging levels "
        "or occasions may help."
    ),
    "repeats_simpler_model": (
        "With no covariate or time effect to set it apart, this repeats a simpler model, and is "
        "counted only once in tests and weights."
    ),
    # The reading of the best model.
    "interpretation": _interpretation,
    "nothing_to_interpret": "No model gives an estimate of N for these data.",
    "no_response": (
        "It has no behavioural response: being caught does not change an animal's chances."
    ),
    "behaviour_unknown": (
        "No animal was caught before the last occasion, so behaviour cannot be judged."
    ),
    "enduring_chances": lambda before, after: (
        f"Animals look {_attitude(after - before)} in an enduring way: the chance of capture is "
        f"{before:.2f} before marking and {after:.2f} afterwards."
    ),
    "ephemeral_chances": lambda after_miss, after_capture: (
        f"Animals look {_attitude(after_capture - after_miss)} in an ephemeral way: the chance of "
        f"capture is {after_capture:.2f} straight after a capture and {after_miss:.2f} after a "
        "miss."
    ),
    "response_not_estimable": "The size of its {kind} response ({name}) cannot be estimated.",
    "response_unclear": (
        "There is no clear {kind} response ({name} = {value:.2f} on the logit scale, with an "
        "interval that includes 0)."
    ),
    "response_clear": lambda kind, name, value: (
        f"Animals look {_attitude(value)} in {with_article(kind)} way ({name} = {value:.2f} on the "
        "logit scale)."
    ),
    # Thin data.
    "no_recaptures": (
        "No animal was recaptured. Any estimate here rests only on the fall in new captures."
    ),
    "few_recaptures": lambda count: (
        f"With only {counted(count, 'recapture')}, estimates can be badly biased, and standard "
        "errors, intervals and tests are rough."
    ),
    "always_caught": (
        "Every animal was caught on every occasion, so capture probability is put at 1 and N at "
        "the number caught. Animals that avoid traps would leave no trace."
    ),
    "empty_occasions": lambda occasions: (
        f"Nothing was caught on {numbered('occasion', occasions)}. Models with a time effect put "
        "capture probability there at 0; the others treat it as a normal occasion. If no traps "
        "were set, leave it out with --pick."
    ),
    "losses_in_closed_model": (
        "Losses on capture: {losses}. These models treat them as released, so their later absence "
        "counts as misses and N tends to be too high. To avoid that, use --drop-losses and add "
        "{losses} to N."
    ),
}
