"""What was decided, or left out, while reading a file."""

from care.words import Wording, counted, listed, numbered, quoted

_WHY_DROPPED = {
    "never_caught": "with no capture",
    "not_in_picked": "with no capture on the occasions picked",
    "lost": "lost on capture",
    "missing": "for a missing value",
}

_FILE: Wording = {
    "simulated_example": "These are simulated data, bundled with CARE.",
    "stand_in_example": (
        "These are stand-in data: they have a real study's summary counts, not its animals."
    ),
    "about_file": "{file}: {note}",
    "read_as_windows_1252": (
        "Not UTF-8, so read as Windows-1252. If labels look wrong, give --encoding."
    ),
    "sheet_read": "Sheet: {sheet}.",
    "inp_columns": lambda groups, covariates: (
        f"After each history: {counted(groups, 'group frequency', 'group frequencies')} and "
        f"{counted(covariates, 'covariate')}."
    ),
    "comments_skipped": lambda lines: f"Skipped as comments: {numbered('line', lines)}.",
    "titles_skipped": lambda unit, lines: f"Skipped as a title: {numbered(unit, lines)}.",
    "units_skipped": "Skipped as a row of units: {unit} {line}.",
}

_COLUMNS: Wording = {
    "ids_repeated": lambda example: (
        f"Some ids, such as {quoted(example)}, stand on several rows. Each row is counted as a "
        "different animal: merge them if they are one."
    ),
    "padded_ids": lambda padded, bare: (
        f"Ids such as {quoted(padded)} and {quoted(bare)} are counted as different animals. "
        "Make them alike if they are one."
    ),
    "labels_merged": lambda column, spellings: (
        f"Treated as the same in {column}: "
        f"{listed((' = '.join(map(quoted, alike)) for alike in spellings), 4)}."
    ),
    "columns_reordered": "The columns are taken in the order of the numbers in their names.",
    "columns_not_rising": (
        "The columns' names are not in rising order, and the columns are taken as they stand. If "
        "that is not their order in time, list them in order with --history."
    ),
    "not_an_occasion_by_name": "{column} is not taken for an occasion, because of its name.",
    "binary_columns_assumed": lambda has_header: (
        f"With {'no numbered columns' if has_header else 'no header'}, every column of 0 and 1 is "
        "taken for an occasion. If one is a covariate, name it with --covariates or --ignore."
    ),
    "zeros_restored": "Leading zeros were restored, to {occasions} occasions.",
    "excel_day_numbers": "The numbers in {column} are taken for Excel's day numbers.",
}

_TIME: Wording = {
    "occasions_in_order": lambda labels: (
        f"Occasions with a capture, in order: {listed(labels, 30)}. Reorder them with --pick."
    ),
    "periods_suggested": lambda column, sizes: (
        f"To make each value of {column} a period, give --periods {','.join(map(str, sizes))}."
    ),
    "occasion_for_each_date": (
        "One occasion for each date with a capture, {first} to {last}. For equal spans of days, "
        "give --occasion-length."
    ),
    "occasion_length": lambda length, in_days, start: (
        f"Occasions are {length:g}{' day(s)' if in_days else ''} long, and the first begins at "
        f"{start}."
    ),
    "time_in_days": (
        "Time is in days from the start of {start}, and ends at {end:g}. Change these with "
        "--start and --end-time."
    ),
    "occasions_as_times": "Occasions are taken as the times 1 to {end:g}.",
    "times_sorted": lambda unit, lines: f"Times were sorted on {numbered(unit, lines)}.",
    "times_binned": lambda length, repeats: (
        f"Occasions are {length:g} long; {counted(repeats, 'repeat capture')} within one merged "
        "with the first."
    ),
    "occasions_picked": lambda of, picked: f"Occasions picked, of {of}: {listed(picked, 40)}.",
    "occasions_pooled": lambda sizes: f"Occasions pooled in runs of {listed(sizes, 40)}.",
}

_ROWS: Wording = {
    "rows_dropped": lambda rows, animals, why, unit, lines: (
        f"Dropped {counted(rows, 'row')} ({counted(animals, 'animal')}) {_WHY_DROPPED[why]}: "
        f"{numbered(unit, lines)}."
    ),
    "rows_reordered": "The rows are taken in the order of {column}.",
    "in_no_group": lambda column, unit, lines: (
        f"In no group, because {column} is missing: {numbered(unit, lines)}."
    ),
    "misses_in_log": lambda rows: (
        f"{counted(rows, 'row')} of the log record a miss, not a capture."
    ),
    "repeats_in_log": lambda rows, repeats: (
        f"Of {rows} rows, {counted(repeats, 'repeat capture')} within an occasion merged with "
        "the first."
    ),
    "simultaneous_repeats": lambda repeats: (
        f"{counted(repeats, 'repeat capture')} of an animal at the very same time merged with "
        "the first."
    ),
    "animals_by_level": lambda covariate, sizes: (
        f"Animals by {covariate}: {listed((f'{level} ({n})' for level, n in sizes.items()), 20)}."
    ),
}

WORDING: Wording = {**_FILE, **_COLUMNS, **_TIME, **_ROWS}
