"""The words of file formats and of finding the table in a file."""

from care.words import Wording, counted, listed, numbered, quoted

WORDING: Wording = {
    "control_characters": lambda lines: (
        f"Control characters were read as spaces: {numbered('line', lines)}."
    ),
    "hash_ids": lambda lines: (
        f"Read as data, with an id that begins with #: {numbered('line', lines)}. To leave a line "
        "out, begin it with //."
    ),
    "rows_commented_out": lambda lines: (
        f"Skipped as comments, though they look like data: {numbered('line', lines)}. To use such "
        "a line, remove the mark that begins it."
    ),
    "capture_input": lambda form, traps, lines: (
        f"Input for program CAPTURE, as {form}. Not used: {'the places of traps, and ' * traps}"
        f"the statements on {numbered('line', lines)}."
    ),
    "beyond_format": lambda lines: (
        f"Not read, because it is beyond the FORMAT: the end of {numbered('line', lines)}."
    ),
    "other_sheets": lambda sheets: f"Not read, as only notes: {numbered('sheet', sheets)}.",
    "remark_rows": lambda lines: f"Skipped as comments: {numbered('row', lines)}.",
    "merged_cells": lambda lines: (
        f"A merged cell's value is used on each of its rows, from {numbered('row', lines)}."
    ),
    "declared_categories": lambda columns: f"Categories in the data frame: {listed(columns)}.",
    "side_table": lambda columns: (
        f"Left out as a side table, beyond an empty column: {numbered('column', columns)}. If it "
        "belongs to the data, delete the empty column."
    ),
    "header_repeated": lambda unit, lines: (
        f"Skipped as a repeat of the header: {numbered(unit, lines)}. The rows above and below "
        "are read as one table."
    ),
    "totals_skipped": lambda unit, lines: f"Skipped as totals: {numbered(unit, lines)}.",
    "foot_skipped": lambda unit, lines: (
        f"Skipped as notes or a summary below the table: {numbered(unit, lines)}."
    ),
    "sums_unsaved": "Left out, because its formulas have no saved values: the column {column}.",
    "error_cells": lambda column, unit, lines: (
        f"Spreadsheet errors in {column} are read as missing values: {numbered(unit, lines)}."
    ),
    "numbers_rounded": lambda column, example: (
        f"A spreadsheet has rounded long numbers in {column}, such as {quoted(example)}, so they "
        "cannot tell rows apart."
    ),
    "level_may_be_slip": lambda column, level, meant, noun, unit, lines: (
        f"In {column}, {quoted(level)} ({numbered(unit, lines)}) has {counted(len(lines), noun)} "
        f"and resembles {quoted(meant)}. It is kept apart: correct it if it is a typing slip."
    ),
}
