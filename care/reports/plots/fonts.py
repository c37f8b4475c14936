"""Fonts for labels in any script. matplotlib's own has no Chinese, Thai or Devanagari."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from functools import cache

USUAL = "DejaVu Sans"
"""It comes with matplotlib, so a plot looks the same on every machine."""
_PREFERRED = (
    *("Noto Sans", "Source Han Sans"),  # Linux
    *("Microsoft YaHei", "Microsoft JhengHei", "Yu Gothic", "Malgun Gothic"),  # Windows
    *("Nirmala UI", "Leelawadee UI", "Segoe UI"),
    *("PingFang", "Hiragino Sans", "Apple SD Gothic Neo", "Arial Unicode MS"),  # macOS
)
"""Plain faces that suit the usual one. Any other installed font will do if they lack a letter."""
_PLACEHOLDERS = ("lastresort", "adobeblank", "emoji")
"""These claim letters that they draw as boxes, as blanks or as bitmaps."""
_REGULAR_WEIGHT = 400


def families_for(text: str) -> list[str]:
    """The usual font, then as many installed ones as the letters of `text` need."""
    families = [USUAL]
    missing = {ord(letter) for letter in text if not letter.isascii()}
    if missing:
        from matplotlib.font_manager import findfont

        missing -= _letters(findfont(USUAL), missing)
    if not missing:
        return families
    covered = {name: _letters(file, missing) for name, file in _installed().items()}
    while missing and covered:
        # Fewest fonts, so that one word is not set in two. A tie goes to the preferred.
        name = max(covered, key=lambda name: len(covered[name] & missing))
        if not covered[name] & missing:
            break
        families.append(name)
        missing -= covered[name]
    return families


def _letters(file: str, wanted: set[int]) -> set[int]:
    from matplotlib.ft2font import FT2Font

    try:
        font = FT2Font(str(file))
    except (OSError, RuntimeError):  # Damaged, or removed since it was listed.
        return set()
    return {letter for letter in wanted if font.get_char_index(letter)}


@cache
def _installed() -> dict[str, str]:
    """The file of each family's plainest face, with the preferred families first."""
    from matplotlib.font_manager import fontManager

    for file in _unlisted_files():
        with contextlib.suppress(OSError, RuntimeError, ValueError):
            fontManager.addfont(file)
    files: dict[str, str] = {}
    for font in sorted(
        fontManager.ttflist,
        key=lambda font: (
            not font.name.startswith(_PREFERRED),
            font.name,
            font.style != "normal",
            abs(font.weight - _REGULAR_WEIGHT) if isinstance(font.weight, int) else 0,
        ),
    ):
        if not any(word in font.name.lower().replace(" ", "") for word in _PLACEHOLDERS):
            files.setdefault(font.name, font.fname)
    return files


def _unlisted_files() -> Iterator[str]:
    """matplotlib lists the system's fonts once, and so misses any installed since."""
    from matplotlib.font_manager import findSystemFonts, fontManager

    listed = {font.fname for font in fontManager.ttflist}
    return (file for file in sorted(findSystemFonts()) if file not in listed)
