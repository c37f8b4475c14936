"""The bundled example data."""

from __future__ import annotations

from pathlib import Path

from care.errors import InputError
from care.notes import Note


def example_files() -> dict[str, Path]:
    package = Path(__file__).parent
    # A wheel carries the folder inside the package; a checkout has it alongside.
    folder = package / "data" if (package / "data").is_dir() else package.parent / "data"
    return {path.name: path for path in sorted(folder.iterdir()) if path.is_file()}


def example(name: str) -> Path:
    """The path of a bundled data file, such as "example1.dat". None of them holds real animals."""
    files = example_files()
    if name not in files:
        raise InputError(f"There is no bundled example {name!r}. Choose from {', '.join(files)}.")
    return files[name]


def example_notes(name: str, content: bytes) -> list[Note]:
    """A warning, for its report, if this file is one of the bundled examples."""
    path = example_files().get(Path(name).name)
    if path is None or path.name == "example2-2.dat" or path.read_bytes() != content:
        return []
    if path.name.startswith("simulated"):
        return [Note("simulated_example")]
    return [Note("stand_in_example")]
