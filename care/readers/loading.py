"""From a path, standard input or data in memory to a table of cells."""

from __future__ import annotations

import os
from dataclasses import replace

from care.errors import InputError
from care.examples import example_notes
from care.readers import decoding, inp, workbook
from care.readers.delimited import split_text
from care.readers.heading import tabulate
from care.readers.memory import records_of
from care.readers.options import ReadOptions
from care.readers.table import Table


class Loaded:
    """A file's bytes, read once: standard input and pipes cannot be read again."""

    def __init__(self, path: str | os.PathLike[str], name: str | None = None) -> None:
        path = os.fspath(path)
        self.name = name or ("standard input" if path == decoding.STANDARD_INPUT else path)
        if "\0" in path:
            raise InputError("The file name holds a character that no file name can. Retype it.")
        self.content = decoding.read_bytes(path, self.name)


def load_table(source: object, options: ReadOptions) -> Table:
    if isinstance(source, str | os.PathLike):
        source = Loaded(source)
    if not isinstance(source, Loaded):
        records, header = records_of(source)
        return tabulate(records, "data", header or options.header, options.decimal)
    name, content = source.name, source.content
    if content.startswith(workbook.OLD_EXCEL_MARK):
        raise InputError(
            f"{name} is an old or password-protected Excel file. Save it as plain .xlsx or .csv."
        )
    if content.startswith(workbook.ZIP_MARK):
        records = workbook.read_sheet(content, name, options.sheet)
        return tabulate(records, name, options.header, options.decimal)
    text, notes = decoding.decode(content, name, options.encoding)
    is_inp = options.layout == "inp" or (not options.layout and inp.looks_like_inp(name, text))
    if is_inp:
        records = inp.read_inp(text, name, options.groups)
    else:
        records = split_text(text, name, options.delimiter)
    records.notes[:0] = example_notes(name, content) + notes
    table = tabulate(records, name, is_inp or options.header, options.decimal)
    return replace(table, layout="inp") if is_inp else table
