"""What the ending of an output file's name promises, and whether the report keeps that promise."""

from __future__ import annotations

import os

from care.choices import Format
from care.errors import InputError

_FORMATS: dict[str, Format] = {".json": "json", ".csv": "csv", ".html": "html", ".htm": "html"}
_THAT_WORK = "Reports can be .txt, .html, .csv or .json."
_REMEDIES = {
    ".pdf .ps .eps": "For a PDF, save as .html and print that from a browser.",
    ".doc .docx .docm .odt .rtf .pages .ppt .pptx .odp": "Word opens the .html file.",
    ".xls .xlsx .xlsm .xlsb .ods .numbers .tsv": "Name a .csv file for Excel.",
    ".png .svg .jpg .jpeg .gif .tif .tiff .bmp .webp .emf .wmf": "For a picture, use --plot.",
    ".xml .xhtml .mht .mhtml .yaml .yml .tex .ipynb .zip .gz .bz2 .xz .7z .tar .rds .rda .rdata "
    ".sav .dta .sas7bdat .mat .npy .npz .pkl .parquet .feather .h5 .db .sqlite .dbf .mdb": "",
}
"""Formats that CARE does not write. Any other ending is taken for text, as scripts rely on."""


def _ending(path: str | None) -> str:
    # Windows drops final dots and spaces from a name.
    return os.path.splitext((path or "").rstrip(". "))[1].lower()


def format_for(requested: Format | None, path: str | None) -> Format:
    return requested or _FORMATS.get(_ending(path), "text")


def check_ending(path: str, requested: Format | None = None) -> None:
    """Text, JSON and CSV may take each other's endings. A page and its ending go together."""
    ending = _ending(path)
    for endings, remedy in _REMEDIES.items():
        if ending in endings.split():
            message = f"{path}: CARE does not write {ending} reports. {_THAT_WORK} {remedy}"
            raise InputError(message.strip())
    promised = "text" if ending == ".txt" else _FORMATS.get(ending)
    if requested and promised and requested != promised and "html" in (requested, promised):
        raise InputError(
            f"{path}: the name says {promised}, but --format says {requested}. Leave out --format, "
            f"or change the name. {_THAT_WORK}"
        )


def check_data_ending(path: str | None, requested: Format | None) -> None:
    """A simulated data set is plain text, and has no page."""
    if format_for(requested, path) == "html":
        raise InputError(
            "A page is for a study. Add --replicates, or save the data set as .csv or .txt."
        )
