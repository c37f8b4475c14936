"""Words that have an order: months, seasons, weekdays, ordinals, roman numerals, letters.

A reading gives each label a position in time. Labels may have several readings, or none.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

Reading = list[tuple[float, ...]]


def _places(words: str, first: int = 0) -> dict[str, int]:
    """Spaces part the places, and bars part the words that share one."""
    return {w: i for i, alike in enumerate(words.split(), first) for w in alike.split("|")}


_MONTHS = _places(
    "january|janvier|januar|enero|gennaio february|février|februar|febrero|febbraio "
    "march|mars|märz|marzo april|avril|abril|aprile may|mai|mayo|maggio "
    "june|juin|juni|junio|giugno july|juillet|juli|julio|luglio august|août|agosto "
    "september|septembre|septiembre|settembre october|octobre|oktober|octubre|ottobre "
    "november|novembre|noviembre december|décembre|dezember|diciembre|dicembre"
)
_WEEKDAYS = _places("monday tuesday wednesday|weds thursday friday saturday sunday")
_SEASONS = _places("winter spring summer autumn|fall")
_NUMBERS = _places(
    "first|one|initial second|two third|three fourth|four fifth|five sixth|six seventh|seven "
    "eighth|eight ninth|nine tenth|ten eleventh|eleven twelfth|twelve thirteenth|thirteen "
    "fourteenth|fourteen fifteenth|fifteen sixteenth|sixteen seventeenth|seventeen "
    "eighteenth|eighteen nineteenth|nineteen twentieth|twenty",
    first=1,
) | {"thirtieth": 30, "thirty": 30}
_STAGES = (
    _places("dawn|sunrise morning|am noon|midday afternoon|pm dusk|sunset evening night"),
    _places("early mid|middle late"),
    _places("before|pre during after|post"),
    _places("mark|marking|capture recapture|resight|resighting"),
    _places("alpha|alfa bravo|beta charlie|gamma delta echo|epsilon foxtrot golf hotel"),
)
_ROMAN = {"i": 1, "v": 5, "x": 10, "l": 50}
_SHORTEST_ABBREVIATION = 3
_DAYS_IN_MONTH = 31


def readings(labels: Sequence[str]) -> tuple[list[Reading], list[Reading]]:
    """The likely readings of these labels, and those that are merely possible."""
    parts = [_parts(label) for label in labels]
    numbers = [tuple(int(p) for p in part if p.isdecimal()) for part in parts]
    words = [[p for p in part if not p.isdecimal()] for part in parts]
    shared = set(words[0]).intersection(*words)
    own = [[word for word in label if word not in shared] for label in words]
    if not any(own):
        return (_of_numbers(numbers, bare=not shared) if all(numbers) else []), []
    if months := _look_up(_MONTHS, own):
        return _of_months(months, numbers)
    if seasons := _look_up(_SEASONS, own):
        if not any(numbers):
            return _of_cycle(seasons, 4)
        return _of_seasons(seasons, numbers, northern=["fall"] in own) if all(numbers) else ([], [])
    if (weekdays := _look_up(_WEEKDAYS, own)) and not any(numbers):
        return _of_cycle(weekdays, 7)
    if all(len(label) == 2 for label in own) and not any(numbers):
        return _of_half_days(own)
    if counted := _counted(own, numbers):
        return [[(place,) for place in counted]], []
    return _of_stages(parts, own, numbers)


def _of_stages(
    parts: list[list[str]], own: list[list[str]], numbers: list[tuple[int, ...]]
) -> tuple[list[Reading], list[Reading]]:
    stages = (_look_up(stage, own) for stage in _STAGES)
    places = next(filter(None, stages), None) or _lettered(own)
    if not places:
        return [], []
    if len(set(map(len, numbers))) > 1:
        # mark, recap1, recap2: the stage that has no number happens once.
        once = {place for place, number in zip(places, numbers) if not number}
        repeated = {place for place, number in zip(places, numbers) if number}
        if len(repeated) > 1 or once & repeated:
            return [], []
        return [[(place, *number) for place, number in zip(places, numbers)]], []
    # 1a, 1b, 2a run by number, and A1, A2, B1 by letter.
    if all(part[0].isalpha() and len(part[0]) == 1 for part in parts):
        return [[(place, *number) for place, number in zip(places, numbers)]], []
    return [[(*number, place) for place, number in zip(places, numbers)]], []


def month_and_year(label: str) -> tuple[int, int] | None:
    """(5, 2024) for 'May 2024' or '2024/May'."""
    parts = sorted(_parts(label))
    month = _look_up(_MONTHS, [parts[1:]])
    return (month[0] + 1, int(parts[0])) if month and re.fullmatch(r"[12]\d{3}", parts[0]) else None


def with_gaps_filled(labels: Sequence[str]) -> list[str]:
    """N1, N2, N3, N4 for N1, N2, N4. Numbers as sparse as 101, 102, 201 count nothing."""
    found = [m for label in labels if (m := re.fullmatch(r"(\D*)(\d{1,9})(\D*)", label))]
    if len(found) < len(labels) or len({(m[1].casefold(), m[3].casefold()) for m in found}) != 1:
        return list(labels)
    named = {int(m[2]): m[0] for m in found}
    every = range(min(named), max(named) + 1)
    one_step = any(number + 1 in named for number in named)
    if list(named) != sorted(named) or not one_step or len(every) >= 2 * len(named):
        return list(labels)
    before, digits, after = found[0].groups()
    return [named.get(number, f"{before}{number:0{len(digits)}}{after}") for number in every]


def _parts(label: str) -> list[str]:
    plain = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", label.casefold())
    return re.findall(r"\d{1,18}|[^\W\d_]+", plain)


def _look_up(places: dict[str, int], own: list[list[str]]) -> list[int]:
    """Each label's place, if each is one of these words or a clear abbreviation."""
    found = []
    for words in own:
        if len(words) != 1:
            return []
        word = words[0]
        begun = {places[w] for w in places if w.startswith(word)}
        if word not in places and (len(word) < _SHORTEST_ABBREVIATION or len(begun) != 1):
            return []
        found.append(places[word] if word in places else begun.pop())
    return found


def _counted(own: list[list[str]], numbers: list[tuple[int, ...]]) -> list[float]:
    """'first', '2nd', 'III', 'twenty-first' and 'last'."""
    found: list[float] = []
    for words, number in zip(own, numbers):
        if len(number) == 1 and not words:
            found.append(number[0])
        elif number or not words:
            return []
        elif all(word in _NUMBERS for word in words):
            found.append(sum(_NUMBERS[word] for word in words))
        elif words in (["last"], ["final"]):
            found.append(float("inf"))
        elif len(words) == 1 and re.fullmatch(r"(xl|l?x{0,3})(ix|iv|v?i{0,3})", words[0]):
            digits = [_ROMAN[letter] for letter in words[0]]
            found.append(sum(-d if d < after else d for d, after in zip(digits, [*digits[1:], 0])))
        else:
            return []
    return found


def _lettered(own: list[list[str]]) -> list[int]:
    """A, B, C, with none left out: M, T, W are something else."""
    if not all(len(words) == 1 and len(words[0]) == 1 for words in own):
        return []
    places = [ord(words[0]) - ord("a") for words in own]
    return places if set(places) == set(range(len(set(places)))) else []


def _is_year(number: int) -> bool:
    return 1800 < number < 2200


def _of_numbers(numbers: list[tuple[int, ...]], bare: bool) -> list[Reading]:
    if all(len(n) > 1 and _is_year(n[-1]) and not _is_year(n[0]) for n in numbers):
        return [[(n[-1], *n[:-1]) for n in numbers]]
    may_be_dates = bare and all(len(n) == 2 and 1 <= n[0] <= _DAYS_IN_MONTH for n in numbers)
    if may_be_dates and not {(1, 1), (1, 2)} <= set(numbers):  # Those count nights in sessions.
        return [[*numbers], [n[::-1] for n in numbers]]
    return [[*numbers]]


def _of_cycle(places: Sequence[float], length: int) -> tuple[list[Reading], list[Reading]]:
    """A study began after the longest pause in the cycle, or one more than half as long."""
    starts = sorted(set(places))
    pauses = [(start - starts[i - 1]) % length or length for i, start in enumerate(starts)]
    every: list[Reading] = [[((place - start) % length,) for place in places] for start in starts]
    return [reading for reading, pause in zip(every, pauses) if 2 * pause > max(pauses)], every


def _of_half_days(own: list[list[str]]) -> tuple[list[Reading], list[Reading]]:
    """Mon am, Mon pm, Tue am."""
    days = _look_up(_WEEKDAYS, [words[:1] for words in own])
    hours = _look_up(_STAGES[0], [words[1:] for words in own])
    if not (days and hours):
        return [], []
    return _of_cycle([day + hour / 24 for day, hour in zip(days, hours)], 7)


def _of_months(
    months: list[int], numbers: list[tuple[int, ...]]
) -> tuple[list[Reading], list[Reading]]:
    if not any(numbers):
        return _of_cycle(months, 12)
    if any(len(number) != 1 for number in numbers):
        return [], []
    as_years: Reading = [(12 * n + month,) for month, (n,) in zip(months, numbers)]
    values = sorted({n for (n,) in numbers})
    if values[-1] > _DAYS_IN_MONTH:
        return [as_years], []
    # May-24 is a day, or a month of 2024. Years would follow one another.
    likely, possible = _of_cycle([m + (n - 1) / 31 for m, (n,) in zip(months, numbers)], 12)
    if len(values) > 1 and values[-1] - values[0] == len(values) - 1:
        likely.append(as_years)
    return likely, possible


def _of_seasons(
    seasons: list[int], years: list[tuple[int, ...]], northern: bool
) -> tuple[list[Reading], list[Reading]]:
    """A year may open with any season, by hemisphere and custom. The shortest study is likely."""
    every: list[Reading] = [
        [(4 * year[0] + (season - opening) % 4,) for season, year in zip(seasons, years)]
        for opening in range(2 if northern else 4)
    ]
    spans = [max(reading)[0] - min(reading)[0] for reading in every]
    if len(set(years)) == 1:
        return _of_cycle(seasons, 4)[0], every
    return [reading for reading, span in zip(every, spans) if span == min(spans)], every
