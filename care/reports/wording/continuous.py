"""Notes on the continuous-time models."""

from care.words import Wording, counted, listed, numbered


def _bootstrap(failed: int, total: int, seed: int, caution: str | None, needed: int | None) -> str:
    sentences = [
        f"{failed} of {total} bootstrap replicates ({failed / total:.0%}) had no finite estimate "
        f"(seed {seed})."
    ]
    if caution:
        sentences.append(caution)
    if needed is not None:
        sentences.append(f"An interval needs {needed} replications or more.")
    return " ".join(sentences)


WORDING: Wording = {
    "negative_replications": "The number of replications must be 0 or more, not {replications}.",
    "coarse_times": lambda distinct: (
        f"The captures fall at only {counted(distinct, 'distinct time')}, and these models assume "
        "exact times. With few occasions or high capture probabilities they can be far out, Mb and "
        "Mbh most of all: N too high, and trap-happiness that is not there. For data by occasion, "
        "prefer care markov or care loglinear."
    ),
    "phi_without_recaptures": "No animal was recaptured, so phi is 0 or cannot be estimated.",
    "rates_not_estimable": lambda names: (
        f"{listed(names)} cannot be estimated: too few animals were recaptured."
    ),
    "interval_from_curvature": (
        "Time and a response are hard to tell apart, and this interval is from the likelihood's "
        "curvature at its peak. With few recaptures it can be too narrow."
    ),
    "ties_inflate": (
        "Many captures share a time, as with dates alone. That puts this model's N too high, even "
        "over 60 days. Prefer Mtb, or give the times of day."
    ),
    # The cumulative baseline intensity.
    "no_baseline": "There is no baseline, because a coefficient cannot be estimated.",
    "baseline_out_of_range": (
        "The baseline is for covariates of 0, and is too large or too small to show. Subtract a "
        "typical value from each continuous covariate."
    ),
    "baseline_without_interval": "N has no complete interval under this model",
    # Covariates that change.
    "changing_needs_log": (
        "{file}: --changing is for care continuous, on a log with a row for each capture, whose "
        "times are not picked or grouped. Otherwise name the column with --covariates, and for a "
        "log add --first-value."
    ),
    "blanks_carried": lambda column, unit, lines: (
        f"{column} is missing on {numbered(unit, lines)}. The animal's last recorded value was "
        "used, or its first if it had none yet."
    ),
    "nothing_changes": lambda names: f"No animal has more than one value of {listed(names)}.",
    "changing_assumed": lambda names: (
        f"For {listed(names)}, the value at an animal's first capture was taken to hold from the "
        "start of the study, and each value to hold up to and including the next capture. So a "
        "slope is the effect of the value last recorded. N and the slopes can be biased if values "
        "move much between captures."
    ),
    "shared_growth": lambda name, rate: (
        f"Within animals, {name} {'rises' if rate > 0 else 'falls'} by about {abs(rate):.4g} for "
        "each unit of time. The value last recorded then lags behind, so do not quote its slope: "
        f"it is biased, and its interval will often miss. {'Subtract' if rate > 0 else 'Add'}"
        f" {abs(rate):.4g} times the time of capture {'from' if rate > 0 else 'to'} each value, "
        "and use Mth or Mtbh, which allow for a change that all animals share."
    ),
    "follows_the_clock": lambda names: (
        f"Animals caught at about the same time are alike in {listed(names)}, as with weather or "
        "growth. An animal's last recorded value is then a poor guide to its present one, and N "
        "and the slopes can be far out. Leave it out: the models with t already allow for any "
        "change that all animals share."
    ),
    # What the coefficients mean.
    "means_baseline_captures": "log of the baseline captures over the whole study",
    "means_baseline_rate": "log of the baseline capture rate per unit of time",
    "means_recapture_ratio": "recapture, against first capture",
    # Mtbh and its bootstrap.
    "no_root_for_response": (
        "the equation for the behavioural response has no solution, so a time trend and a response "
        "cannot be told apart. Use Mth or Mbh"
    ),
    "another_root": (
        "The equations have another solution, with N = {size:.1f} and phi = {phi:.2f}. The one "
        "reported is the first met from phi = 1; these data hardly tell a behavioural response "
        "from a time trend."
    ),
    "mtbh_bootstrap": _bootstrap,
    "replicates_unbounded": (
        "No standard error is given, because the spread of the others would overstate the "
        "precision. These data set no upper limit on N under this model."
    ),
    "replicates_left_out": (
        "They count as infinite in the interval of N. The standard errors must leave them out, and "
        "so are unreliable: quote the interval."
    ),
    "replicates_skewed": (
        "A few very large replicates inflate the standard error: quote the interval."
    ),
    "no_replications": "no bootstrap replications were asked for",
    "too_few_for_percentiles": "too few replications for a percentile interval",
    "no_unseen_to_draw": (
        "N rounds to the number caught, so the bootstrap has no unseen animals to draw"
    ),
    "no_upper_percentile": (
        "too many bootstrap replicates have no finite estimate, so N has no upper limit"
    ),
}
