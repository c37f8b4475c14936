"""Finding a fit or a parameter by a name as users write it."""

from __future__ import annotations

import re
from collections.abc import Sequence

from care.words import listed, nearest

_MOST_NAMES = 30  # Enough for any standard table of models.


def spelling(name: str) -> str:
    """Case, spaces and hyphens do not matter, as on the command line."""
    return re.sub(r"[\s_+-]", "", name.lower())


def not_among(name: object, names: Sequence[str]) -> KeyError:
    near = listed(map(repr, nearest(str(name), names)), joiner="or")
    among = f"is not among {listed(names, _MOST_NAMES)}" if names else "is not here: there are none"
    return KeyError(f"{name!r} {among}.{f' Did you mean {near}?' if near else ''}")
