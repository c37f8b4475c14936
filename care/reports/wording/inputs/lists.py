"""The words of tables of cases and lists."""

from care.words import Wording, counted, listed, numbered, quoted

WORDING: Wording = {
    "not_a_list_by_name": lambda columns: (
        f"Not taken for a list: {listed(columns)}. To count one, name all the lists with --lists."
    ),
    "lists_assumed": (
        "The lists were found by their yes-or-no values. If one is instead a fact about the "
        "case, name the true lists with --lists."
    ),
    "lists_unverified": lambda columns: (
        f"Check that {listed(columns, 20)} are all lists. If one is instead a fact about the "
        "case, name the true lists with --lists."
    ),
    "case_rows_merged": lambda rows: (
        f"Merged {counted(rows, 'row')} with an earlier row that has the same id."
    ),
    "repeats_on_a_list": lambda rows: (
        f"Duplicates: {counted(rows, 'row')} with a case that the same list already has. A case "
        "counts once on each list."
    ),
    "lists_left_out": lambda lists: f"Left out, as --lists does not name them: {listed(lists)}.",
    "rows_lack": lambda column, unit, lines: (
        f"Left out {counted(len(lines), 'row')} with no {column}: {numbered(unit, lines)}."
    ),
    "padded_case_ids": lambda padded, bare: (
        f"Ids such as {quoted(padded)} and {quoted(bare)} are counted as different cases. Make "
        "them alike if they are one, or N will be too high."
    ),
    "strata_without_cases": lambda strata: (
        f"No list has a case for {listed(strata)}. The total leaves out any that there are."
    ),
    "strata_unbounded": lambda strata: (
        f"There is no estimate for {listed(strata)}, so the total has only a lower limit. Merge "
        "such a stratum with another, or leave out --by."
    ),
    "lists_absent_from_strata": lambda absent: (
        f"There is no case on {listed((f'{name} for {where}' for name, where in absent), 4)}. "
        "Such a stratum is estimated from its other lists."
    ),
    "warned_in_strata": lambda strata: f"For {listed(strata)}, whose own report says more.",
    "on_no_list": lambda cases, unit, lines: (
        f"Left out {counted(cases, 'case')} on none of these lists: {numbered(unit, lines)}. The "
        "number missed is estimated without them, and includes them."
    ),
}
