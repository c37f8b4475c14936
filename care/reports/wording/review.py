"""The warnings of `markov` and `loglinear`, and what they say of their checks."""

from care.reports.wording.loglinear import USE_LISTS
from care.words import Wording, with_article

Size = tuple[float | None, float, float | None]


def _what_closed_gives(size: Size | None, level: float) -> str:
    if size is None:
        return ""
    value, lower, upper = size
    if value is None or upper is None:
        return f": it finds that N is at least {lower:,.0f}, with no upper limit"
    return f": it gives {value:,.0f} ({100 * level:g}% interval {lower:,.0f} to {upper:,.0f})"


def _uneven(
    allowed_for: bool, covariates: bool, left_out: bool, size: Size | None, level: float
) -> str:
    text = "Animals differ in catchability"
    if covariates:
        text += ", by more than their covariates explain"
    if left_out:
        text += " (judged on all the histories, with those left out)"
    if allowed_for:
        text += ". N then depends on the form assumed for that, so one model's interval is too "
        text += "narrow. Use care closed, which averages over several forms"
    else:
        text += ". The best model here ignores that, so its N may be too low and its interval "
        text += "too narrow. Use care closed"
    return f"{text}{_what_closed_gives(size, level)}."


def _reviewed(
    seed: int, subsample: int | None, no_closure: str | None, no_heterogeneity: bool
) -> str:
    text = f"The checks use the models of care closed, and simulation with seed {seed}."
    if subsample:
        text += f" Those models were fitted to an evenly spaced subsample of {subsample:,} animals."
    if no_closure:
        text += f" Closure was not checked: {no_closure}."
    if no_heterogeneity:
        text += " Two occasions cannot show whether animals differ in catchability."
    return text


def _lists_reviewed(seed: int, fit_tested: bool) -> str:
    text = "The columns are taken for lists, which have no order, so closure was not checked."
    text += " If they are occasions in time, care closed checks it."
    if fit_tested:
        return f"{text} The best model's fit was checked by simulation, with seed {seed}."
    return f"{text} Fit was not checked: that needs a model with df to spare, and 8 lists at most."


def _deviance_too_large(model: str, deviance: float, df: int, p_value: float, lists: bool) -> str:
    remedy = "Try care lists, more interactions, or --heterogeneity"
    if not lists:
        remedy = "Try care closed or care open; for lists, care lists"
    return (
        f"The best model here, {model}, fits badly: its deviance is {deviance:.1f} on {df} df (P = "
        f"{p_value:.3f}, by simulation). Do not rely on its N or its interval. {remedy}. "
        "--residuals shows where it fails."
    )


def _response_in_doubt(kind: str, uneven: bool | None) -> str:
    text = f"It has {with_article(kind)} rise in the chance of capture"
    if uneven is None:
        return f"{text}. Differences between animals would give that too, and were not checked."
    if uneven:
        return f"{text}, but differences between animals explain the data as well."
    return f"{text}, but is not clearly better than models without one."


WORDING: Wording = {
    # What was checked.
    "reviewed": _reviewed,
    "lists_reviewed": _lists_reviewed,
    "not_reviewed": (
        "The checks of care closed, for closure and heterogeneity, were not made: {reason}. Any "
        "simulated P has seed {seed}."
    ),
    "review_needs_occasions": "they need the number of occasions (--occasions)",
    "review_needs_recaptures": "they need recaptures",
    "review_too_long": "for such data they are slow beyond {most} occasions. Run care closed",
    # Warnings.
    "uneven_use_closed": _uneven,
    "uneven_if_closed": (
        "Animals seem to differ in catchability, though deaths and arrivals can look like that. If "
        "the population is closed after all, models that ignore it put N too low: use care closed."
    ),
    "uneven_in_table": lambda model, lists: (
        f"Individuals differ in their chance of being recorded: {model} is clearly better than any "
        "model here without heterogeneity. N then depends on the form assumed for that, so "
        "compare several, and quote their range or Chao's lower bound."
        + (f" Lists that depend on each other can look the same.{USE_LISTS}" if lists else "")
    ),
    "open_or_lists": (
        "The population does not look closed: recaptures follow one another too soon (P = "
        "{p_value:.3f}). Animals may have died, left or arrived, and N may then be far too high. "
        "Use care survival or care open, or a shorter span (--pick). This does not apply to lists, "
        "which have no order: for those, use care lists."
    ),
    "deviance_too_large": _deviance_too_large,
    "table_rivals_disagree": lambda low, high, lists: (
        f"Well-supported models disagree: {low[1]} gives {low[0]:,.0f} and {high[1]} gives "
        f"{high[0]:,.0f}, each outside the other's interval. Report both, not the lowest AIC alone."
        + (USE_LISTS if lists else "")
    ),
    "response_in_doubt": _response_in_doubt,
    "response_if_closed": (
        "The population does not look closed, and deaths and arrivals can pass for a response."
    ),
}
