"""The words of `care closed`: its models, what drives capture, its checks and its warnings."""

from care.words import Wording, listed

_EFFECTS = {
    "heterogeneity": "differences between animals",
    "covariates": "the animals' covariates",
    "enduring": "a lasting response to being marked",
    "ephemeral": "a brief response to capture",
    "time": "changes between occasions",
    "occasional": "the occasions' covariates",
}
_WHEN = {"enduring": "once marked", "ephemeral": "straight after a capture"}
_SUSPECT_ODDS = 10
"""An open population mimics a brief response this strong, and with few gaps between captures the
closure check can miss it."""


def _driver(effect: str, odds_ratio: float | None) -> str:
    if odds_ratio is None:
        return _EFFECTS[effect]
    attitude = "trap-happy" if odds_ratio > 1 else "trap-shy"
    return f"{_EFFECTS[effect]} ({attitude}: odds times {odds_ratio:.2f} {_WHEN[effect]})"


def _what_drives_capture(clear: list[tuple[str, float | None]], possible: list[str]) -> str:
    text = "These data show no clear effect on capture, though they could miss a real one."
    if clear:
        text = f"Capture is affected by {listed(_driver(*driver) for driver in clear)}."
    if possible:
        text += f" There is weak evidence for {listed(map(_EFFECTS.get, possible))}."
    # With no odds at all, they ran off to infinity, or N did.
    if any(
        effect == "ephemeral" and (odds is None or odds > _SUSPECT_ODDS) for effect, odds in clear
    ):
        text += (
            " So strong a response can really be animals arriving and leaving, and N is then far "
            "too high: do not quote it unless you know that the population was closed."
        )
    return text


def _uneven(allowed_for: bool) -> str:
    if not allowed_for:
        return (
            "Animals differ in catchability. This model ignores that, so its N is probably too "
            "low. Leave out --model."
        )
    return (
        "Animals differ in catchability. The models allow for that, but N then depends on how "
        "many are very hard to catch, which data show poorly. Never give N without its interval."
    )


def _needs_more(model: str, order: bool, occasions: int, covariates: bool) -> str:
    data = "capture histories" if order else "captures"
    also = ", and individual covariates (--covariates)" if covariates else ""
    return f"{model} needs {data} from {occasions} or more occasions{also}. Choose another model."


WORDING: Wording = {
    # Requests that cannot be met.
    "not_a_closed_model": "{name!r} is not a model. care closed --help lists them.",
    "cannot_be_averaged": "{model} cannot be averaged with other models. Name it alone.",
    "model_needs_more": _needs_more,
    "model_lacks_covariates": (
        "{model} needs covariates that vary: --covariates for +cov, --occasion-file for +occ."
    ),
    "needs_bounded_occasions": (
        "{file} has counts of captures with no limit on the occasions, and care closed needs "
        "their number. Give --occasions N, or use care loglinear."
    ),
    # One model.
    "means_sd": "standard deviation of the animals' logits",
    "means_gap": "the more catchable class, against the other",
    "means_share": "share of the animals in the more catchable class",
    "no_latent_gain": "It finds no differences between animals, so N is as without them.",
    "class_always_caught": "One class is always caught. N does not depend on the size of the gap.",
    "uncatchable_animals": (
        "the model fits best with animals that are almost never caught, and there could be any "
        "number of those"
    ),
    # The answer.
    "not_bounded": "the data set no upper limit on N, so only a lower limit can be given",
    "some_weight_unbounded": (
        "Models that set no upper limit on N have {weight:.0%} of the support, and are left out. "
        "The upper limit holds only if very few animals are almost never caught."
    ),
    "vague_members": lambda models, times: (
        f"The data say very little about N under {listed(models, 6)}: the estimate is over {times} "
        "times the number seen, or smaller than its standard error. Quote none of them alone."
    ),
    "one_model_alone": (
        "This interval takes the model as given. Without --model, it would allow for the doubt "
        "about which model is right."
    ),
    "what_drives_capture": _what_drives_capture,
    "losses_modelled": (
        "Losses on capture: {losses}. N counts them, and the logistic models know that they could "
        "not be caught again. Other estimators treat them as released, and tend to be too high."
    ),
    # Checks that could not be made.
    "checks_need_recaptures": "it needs recaptures, and a model that fits them",
    "closure_needs_order": "it needs to know when each capture was",
    "closure_needs_occasions": "it needs {least} occasions or more",
    "closure_needs_gaps": "too few animals were missed between two captures",
    # Warnings.
    "looks_open": (
        "The population does not look closed: recaptures follow one another too soon (P = "
        "{p_value:.3f}). Animals may have died, left or arrived, or stayed near the traps for a "
        "few occasions. N may then be far too high. Use care survival or care open, or a shorter "
        "span (--pick)."
    ),
    "uneven_catchability": _uneven,
    "family_misfits": (
        "Even the best closed model, {model}, fits badly (P = {p_value:.3f}), so the interval may "
        "be too narrow. Check the data for lost marks and misread tags, and try covariates."
    ),
    "rivals_disagree": lambda rivals: (
        "Well-supported models disagree: "
        f"{listed(f'{model} gives {size:,.0f}' for model, size in rivals)}. The data cannot choose "
        "between them, so quote the whole interval and not the estimate alone."
    ),
}
