"""The file formats, and the one way into this step."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass, replace

from care.readers.formats import delimited, inp, workbook
from care.readers.formats.decoding import File, Loaded
from care.readers.formats.memory import records_of
from care.readers.formats.records import Records
from care.readers.options import ReadOptions


@dataclass(frozen=True)
class Format:
    name: str
    recognises: Callable[[File], bool]
    read: Callable[[File], Records]


FORMATS = (
    Format("Excel workbook", workbook.recognises, workbook.read),
    Format("MARK input", inp.recognises, inp.read),
    Format("delimited text", lambda file: True, delimited.read),
)
"""The first that recognises a file reads it."""


def read_records(source: object, options: ReadOptions) -> Records:
    """The cells of a path, of standard input or of data in memory."""
    if isinstance(source, str | os.PathLike):
        source = Loaded(source)
    if not isinstance(source, Loaded):
        return records_of(source)
    file = File(source.name, source.content, options)
    records = next(form for form in FORMATS if form.recognises(file)).read(file)
    return replace(records, name=file.name, notes=file.notes + records.notes)
