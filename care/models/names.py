"""Finding a fit or a parameter by a name as users write it."""

from __future__ import annotations

import re
from collections.abc import Sequence

from care.notes import Note
from care.words import nearest


def spelling(name: str) -> str:
    """Case, spaces and hyphens do not matter, as on the command line."""
    return re.sub(r"[\s_+-]", "", name.lower())


def not_among(name: object, names: Sequence[str]) -> KeyError:
    return KeyError(Note("no_such_name", name=name, names=names, near=nearest(str(name), names)))
