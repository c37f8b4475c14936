"""The words for a survival study's covariates and timing, as they are read."""

from collections.abc import Sequence

from care.words import Wording, counted, listed, numbered, quoted


def _occasion_columns(
    file: str, used: Sequence[str], levels: Sequence[str], unused: Sequence[str]
) -> str:
    kinds = [f"{name} ({'levels' if name in levels else 'amounts'})" for name in used]
    rest = f" Not covariates: {listed(unused, 20)}." if unused else ""
    return f"Covariates of the occasions, from {file}: {listed(kinds, 20) or 'none'}.{rest}"


def _interval_count(file: str, given: int, occasions: int, unsurveyed: int) -> str:
    also = f" (counting {unsurveyed} not surveyed)" if unsurveyed else ""
    return (
        f"--intervals has {counted(given, 'number')}, but {file} has {occasions} occasions{also}, "
        f"so it needs {occasions - 1}: the time from each occasion to the next."
    )


WORDING: Wording = {
    "groups_from_columns": lambda names: (
        f"The {numbered('column', names)} gave the groups. --ignore leaves a column out."
    ),
    "formula_names_used_column": lambda name, role: (
        f"A formula names {quoted(name)}, but that column was read as: {role}. Leave it out "
        "of the formula: for change over time, write t. Or, if it describes the animal and no "
        "other flag names it, name it with --covariates."
    ),
    "name_means_two_things": lambda name, own: (
        f"{quoted(name)} is the name of a covariate, and also of "
        f"{'a term that every formula can use' if own else 'another'}. Rename its column."
    ),
    "column_not_meant": lambda name: (
        f"In the formulas, {name} does not mean the data's column of that name. To use that "
        "column, rename it."
    ),
    "occasion_columns": _occasion_columns,
    "occasion_value_needed": lambda name, process, gaps: (
        f"The occasion file has no {name} for {numbered('occasion', gaps)}, and the formula for "
        f"{process} needs it. Fill it in. Capture takes an occasion's own value, and survival the "
        "value at the start of each interval."
    ),
    "occasions_dated": "Each occasion is dated by the mean of its captures, in {column}.",
    "dates_not_used": (
        "The occasions overlap in {column}, so it cannot date them. Unless they are equally "
        "spaced, give --intervals."
    ),
    "sessions_not_pooled": lambda sizes: (
        "The occasions fall in sessions. For survival from one session to the next, give --pool "
        f"{','.join(map(str, sizes))}."
    ),
    "trend_in_formula": (
        "{name} is a straight-line trend in the time since the first occasion. For a chance of its "
        "own at each time, write t."
    ),
    "intervals_from_numbering": lambda steps: (
        f"The occasions skip some numbers, so the intervals are {listed(steps, 12)} steps of the "
        "numbering. If that is wrong, give --intervals."
    ),
    "intervals_over_dates": "The times between occasions are from --intervals, not from the dates.",
    "intervals_from_dates": lambda unit, chosen: (
        "The times between occasions are from their dates."
        + (f" A {unit} suits them; --per chooses another unit." if chosen else "")
    ),
    "per_needs_intervals": lambda file, per, gaps: (
        f"{file} does not date its occasions, so --per {per} needs --intervals: the number of "
        f"{per}s from each occasion to the next. If each is one {per}, give --intervals "
        f"{','.join('1' * gaps)}."
    ),
    "dates_not_rising": lambda dates: (
        f"Each occasion must be later than the one before, but their dates are {listed(dates, 12)}."
        " Put them in order, or give --intervals."
    ),
    "occasions_share_date": lambda date, sizes: (
        f"Two occasions fall on {date}, so their dates give no time between them. Give "
        f"--intervals, or merge each day's occasions with --pool {','.join(map(str, sizes))}."
    ),
    "wrong_interval_count": _interval_count,
    "bad_interval": (
        "Interval {place} is {length:g}, but each must be a time above 0. Merge occasions with no "
        "time between them, with --pool."
    ),
    "survival_needs_histories": (
        "{file} is a table of counts, and survival needs each animal's history of captures. For "
        "the size of a closed population, use care closed."
    ),
    "survival_needs_occasions": lambda file, group, occasions: (
        f"{file} has {counted(occasions, 'surveyed occasion')}{f' for {group}' if group else ''}. "
        "Survival needs 3 or more, to tell an animal that died from one that was missed."
    ),
}
