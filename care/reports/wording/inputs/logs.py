"""The words of logs, times and tags."""

from care.words import Wording, counted, listed, numbered, quoted

_TAGS: Wording = {
    "rows_without_id": lambda column, unit, lines: (
        f"Left out {counted(len(lines), 'row')} whose {column} names no animal: "
        f"{numbered(unit, lines)}. N leaves out any animals that could not be tagged."
    ),
    "no_capture_rows": lambda unit, lines: (
        f"NONE is taken to mean that nothing was caught: {numbered(unit, lines)}."
    ),
    "group_without_captures": "There were no captures for {group}, so it has no estimate.",
    "tags_moved": lambda tags, column, both: (
        f"{counted(tags, 'tag')} recorded at more than one {column}: each is taken for one "
        f"animal that moved. If each {column} has its own tags, give --id {both}."
    ),
    "tags_in_several_groups": lambda tags, column: (
        f"{counted(tags, 'tag')} recorded under more than one {column}: each counts as a "
        f"different animal in each {column}."
    ),
}

_LOSSES: Wording = {
    "losses_in_log": lambda column, said, others: (
        f"A loss on capture is where {column} is {listed(map(quoted, said), joiner='or')}"
        + (f", and not {listed(map(quoted, others), 5, 'or')}." if others else ".")
    ),
    "not_losses": lambda column, animals: (
        f"{column} is not taken to mark losses on capture: {animals} animals that it would mark "
        "were caught again."
    ),
    "negative_occasions": "A negative {column} is taken for a loss on capture on that occasion.",
    "fate_not_understood": (
        "No code in {column} is known to mean death, so every animal counts as released. Write "
        "'dead' there for a loss on capture."
    ),
    "death_in_remark": lambda column, unit, lines: (
        f"A death is mentioned in {column} ({numbered(unit, lines)}), and is not counted. For a "
        "loss on capture, write 'dead' in a column named fate."
    ),
}

_TIME: Wording = {
    "rows_without_time": lambda column, unit, lines: (
        f"Left out {counted(len(lines), 'row')} with no {column}: {numbered(unit, lines)}."
    ),
    "gap_in_numbering": lambda column, empty: (
        f"The log has no row for {column} {listed(empty)}: taken as not surveyed. If traps were "
        "set and caught nothing, give --occasion-length 1."
    ),
    "gap_between_labels": (
        "The occasions are not evenly spaced: the longest step is from {before} to {after}."
    ),
    "time_in_hours": (
        "Times such as 26:38 are read as hours and minutes, and all times are in hours."
    ),
    "time_in_numbered_days": "Time is in days from the start of {column} {first:g}.",
    "periods_from_log": lambda column, sizes: (
        f"Each value of {column} is a period, with {listed(sizes, 40)} occasions."
    ),
}

WORDING: Wording = {**_TAGS, **_LOSSES, **_TIME}
