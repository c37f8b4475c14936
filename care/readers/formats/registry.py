"""The file formats, and the one way into this step."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass, replace

from care.readers.formats import capture_program, delimited, inp, workbook
from care.readers.formats.decoding import File, Loaded, Stream, stream_file
from care.readers.formats.memory import records_of
from care.readers.formats.records import Records
from care.readers.options import ReadOptions


@dataclass(frozen=True)
class Format:
    name: str
    recognises: Callable[[File], bool]
    read: Callable[[File], Records]


FORMATS = (
    Format("workbook", workbook.recognises, workbook.read),
    Format("CAPTURE input", capture_program.recognises, capture_program.read),
    Format("MARK input", inp.recognises, inp.read),
    Format("delimited text", lambda file: True, delimited.read),
)
"""The first that recognises a file reads it."""


def read_records(source: object, options: ReadOptions) -> Records:
    """The cells of a path, of standard input, of an open file or of data in memory."""
    if isinstance(source, str | os.PathLike):
        source = Loaded(source)
    if isinstance(source, Loaded):
        file = File(source.name, source.content, options)
    elif isinstance(source, Stream) and callable(source.read):
        file = stream_file(source, options)
    else:
        return records_of(source)
    records = next(form for form in FORMATS if form.recognises(file)).read(file)
    return replace(records, name=file.name, notes=file.notes + records.notes)
