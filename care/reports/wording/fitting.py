"""Notes that any analysis can have: failed fits, gaps in an estimate, and covariates."""

from care.words import Wording, listed

WORDING: Wording = {
    "bad_level": "The confidence level must be between 0 and 1, like 0.95, not {level}.",
    "incomparable_likelihoods": lambda kinds: (
        "Only likelihoods of one stated kind can be compared, but "
        f"{listed(f'{model} is {kind}' for model, kind in kinds.items())}."
    ),
    "not_conditional": "{model} has no conditional likelihood to convert.",
    "no_such_name": lambda name, names, near: (
        f"{name!r} is not among {listed(names, 30) or 'the names, as there are none'}."
        + (f" Did you mean {listed(map(repr, near), joiner='or')}?" if near else "")
    ),
    "negative_seed": "The seed must be a whole number, 0 or more, not {seed}.",
    "replications_out_of_range": "The number of replications must be 0 to {most:,}.",
    "too_few_jobs": "The number of jobs must be 1 or more, not {jobs}.",
    "worker_killed": (
        "A worker process was killed, perhaps for lack of memory. Run it again, with fewer jobs."
    ),
    "worker_failed": (
        "A worker process was killed, or could not start. Run it again, with fewer jobs. In a "
        'Python script, put the call under if __name__ == "__main__":'
    ),
    # A model without an estimate, and its causes.
    "not_converged": "The fit did not converge, so no figure is given. Try a simpler model.",
    "no_estimate": "N cannot be estimated: {cause}.",
    "none_recaptured": "no animal was recaptured. Trap for longer, or with more traps",
    "flat_likelihood": (
        "many values of N fit these data equally well, because the model asks more than they can "
        "tell. Use a simpler model, or more occasions"
    ),
    "no_decline": (
        "new captures do not fall off over time, and this model estimates N from that fall alone. "
        "Use a model without an enduring response, or trap for longer"
    ),
    "time_or_response": (
        "these data cannot tell an enduring response from changes over time, so the likelihood "
        "keeps rising as N grows. Use a model with only one of the two"
    ),
    "too_few_recaptures": (
        "there are too few recaptures for this model, so the likelihood keeps rising as N grows. "
        "Use a simpler model, or trap for longer"
    ),
    "level_never_recaptured": lambda levels: (
        f"no animal with {listed((f'{name} = {level}' for name, level in levels), joiner='or')} "
        "was recaptured, so any number like them could have been missed. Merge that level with "
        "another, or leave the covariate out"
    ),
    # An estimate that needs care.
    "n_on_boundary": (
        "N is on the boundary: it equals the {caught} caught. Standard errors do not hold there, "
        "and some animals may still have been missed."
    ),
    "vague_estimate": lambda models, times: (
        f"The data say very little about N under {listed(models, 12)}: the estimate is over "
        f"{times} times the number caught, or smaller than its standard error. Quote the "
        "interval, or use a simpler model."
    ),
    "held_at_zero": lambda names: f"Held at zero, and not counted as parameters: {listed(names)}.",
    # Why part of an estimate or a test is missing.
    "failed": "{status}",
    "too_large": "too large to represent",
    "no_variance": "the data give no usable variance",
    "n_is_number_caught": "N equals the number caught, so there is no log-transformed interval",
    "on_boundary": "on the boundary, so it has no standard error",
    "not_a_probability": "outside 0 to 1, so it has no interval",
    "infinite_coefficient": "the data do not fix it at a finite value",
    "no_model_has_estimate": "no model has an estimate",
    "no_degrees_of_freedom": "no degrees of freedom are left for this test",
    "model_in_test_failed": "one of the two models has no estimate",
    # Simulated data.
    "simulated": "Simulated {scenario}.",
    "seed": "Seed {seed}.",
    # Covariates.
    "covariates_unused": "Log-linear models make no use of covariates.",
    "constant_covariate": (
        "The covariate {name} has one value throughout, so its effect cannot be estimated. It is "
        "left out."
    ),
    "too_many_levels": (
        "The covariate {name} has {levels} levels, and the limit is {limit}. If it is a "
        "measurement, declare it continuous."
    ),
    "aliased_covariate": (
        "{term} ({meaning}) repeats what earlier covariates already say, so its effect cannot be "
        "told from theirs. It is left out."
    ),
    "means_level": "{name} = {level}, against {reference}",
    "means_slope": "{name}, per unit",
}
