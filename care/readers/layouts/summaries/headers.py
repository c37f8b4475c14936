"""What the headers of a summary table mean, in the spellings that people use."""

from __future__ import annotations

import re

from care.readers.cells import name_key

_ORDINALS = [
    "first",
    "second",
    "third",
    "fourth",
    "fifth",
    "sixth",
    "seventh",
    "eighth",
    "ninth",
    "tenth",
]
_CARDINALS = ["one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"]
_ROMAN = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x"]
_NUMBERS = {word: n for row in (_ORDINALS, _CARDINALS, _ROMAN) for n, word in enumerate(row, 1)}

PASS = "pass|passe|passage|pasada|durchgang|run|haul|sweep|shock|removal|depletion|fishing"
EFFORT = r".*(effort|esfuerzo|aufwand|trapnight|trapday|nethour|netnight).*|[ef][tij]?|" + (
    "(n|no|number)?(of)?(traps|nets|hooks|pots|hours|hrs|minutes|mins?|seconds|secs?)(set|fished)?|"
    "(shock|fishing)(time|seconds)|duration|time(s|secs?|seconds|mins?|minutes|h|hours)|"
    "(hunter|person|man|boat|angler|net|trap|rod)(days|nights|hours)"
)
_MARK = "(mark|tag|band|ring|clip|marqu|marcad|markiert)"
_OF = "(total|n|no|nr|num|number|count)?(of)?(fish|animals|individuals)?"
_SAMPLE = "sample|sampling|occasion|occ|day|night|visit|survey|session|event|period|week|trip|round"

_PATTERNS = (
    ("derived", r".*(cpue|percent|pct|rate|ratio|prop|estimate|weight|length|biomass|density).*"),
    ("recaptured", r"(?!.*(date|day|totalca)).*(recap|recov|resight|recaught|retrap).*"),
    ("recaptured", r"r[tij]?|m2|(in|on|caught|seen)?both.*|overlap|wiederf.ng.*|repris.*"),
    ("new", rf".*(new|newly){_MARK}.*|.*{_MARK}.*(added|applied|new|today)|new.*{_MARK}.*"),
    ("unmarked", rf"{_OF}(un|not|non){_MARK}.*|{_OF}new(captures?|caught|animals|fish)?|u[tij]?"),
    ("before", r"(?!.*(catch|effort)).*(atlarge|atliberty|inpop).*"),
    ("before", rf".*{_MARK}.*(before|prior|available).*"),
    ("carrying", rf".*(with|already|previously){_MARK}.*|{_MARK}[a-z]*(second|2nd|sample2).*"),
    ("carrying", rf"{_MARK}[a-z]*(caught|incatch|insample|found|seen)"),
    ("marked", rf"(?!.*(date|day|id$|type|code|lost|loss)).*{_MARK}(s|ed|ged|ped|[eé]+s|os)?.*"),
    ("marked", rf"m[tij1]?|n1|{_OF}(released|returned)"),
    ("derived", r"cum.*|.*cumul.*|k[tij]"),
    ("lost", rf"{_OF}(dead|deaths?|died|morts?|mortalit.*|loss.*|lost|killed|notreleased)"),
    ("effort", EFFORT),
    ("pass", rf"(electrofishing|ef)?({PASS})(no|nr|num|number|id)?"),
    ("sample", rf"(trap|capture|sample|sampling|survey)?({_SAMPLE})(no|nr|num|number|id)?|[tij]"),
    ("date", r".*date|datum|fecha|time|month"),
    ("removed", rf"{_OF}(removed|removals|harvest(ed)?|culled|kills?)"),
    ("catch", rf"{_OF}(catch|catches|fang|prises?)(size|number|n|total|count)?"),
    ("caught", rf"{_OF}(caught|captured|captures?|capturas|capturados|examined|checked|sampled).*"),
    ("caught", r"c[tij]?|n2|samplesize|(second|2nd)(sample|catch).*|.*(caught|examined)"),
    ("count", rf"{_OF}|n[tij]|anzahl|nombre|freq|frequency|counts|numbers|abundance"),
    ("site", r"(study)?(site|station|reach|stream|river|creek|lake|pond|pool|plot|section|location|"
     r"locality|area|population|species|spp|taxon|group|grid|unit|transect|stratum|sex|ageclass|"
     r"sizeclass|stage|sitio|standort)(name|id|no|number|code)?"),
    ("season", r"year|season|yr"),
)  # fmt: skip
_PRODUCT = re.compile(r"[*×%^²]|\w ?/ ?\w| x ")


def meaning(header: str | None) -> str | None:
    """The first pattern that fits, without the header's brackets and then within them."""
    outside, _, inside = (header or "").replace("[", "(").partition("(")
    if _PRODUCT.search(outside):
        return "derived"
    for key in filter(None, map(name_key, (outside, inside))):
        for role, pattern in _PATTERNS:
            if re.fullmatch(pattern, key):
                return role
    return None


def numbered(text: str | None) -> tuple[str, int] | None:
    """'Pass 2', '2nd pass', 'second_pass' and 'pass II' are all ('pass', 2)."""
    bare = re.sub(r"\(.*\)", "", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text or "")).casefold()
    words = re.findall(r"\d{1,9}|[^\W\d_]+", re.sub(r"(?<=\d)(st|nd|rd|th|er|e)\b", "", bare))
    places = [i for i, word in enumerate(words) if word.isdecimal()]
    places = places or [i for i, word in enumerate(words) if word in _NUMBERS]
    if len(places) != 1:
        return None
    word = words.pop(places[0])
    stem = "".join(w for w in words if w not in ("st", "nd", "rd", "th", "no"))
    ordinal = not stem and not text.strip().isdecimal() if text else False
    return "pass" if ordinal else stem, _NUMBERS.get(word) or int(word)


def is_total(cell: str) -> bool:
    pattern = r"(grand|sub)?(totals?|totale|sums?|summe|gesamt|mean|average|overall|all(sites)?|σ)"
    return bool(re.fullmatch(pattern, name_key(cell)) or re.search(r"\btotals?\b", cell, re.I))
