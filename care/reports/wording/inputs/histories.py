"""The words of capture histories, losses and occasions not surveyed."""

from collections.abc import Iterable, Sequence

from care.words import Wording, counted, listed, numbered

Occasions = Sequence[Sequence[str]]
"""For each occasion, what --pick calls the file's occasions that were pooled to make it."""


def _commas(items: Iterable[object]) -> str:
    return ",".join(map(str, items))


def _named(occasions: Occasions) -> str:
    return numbered("occasion", (name.lstrip("#") for run in occasions for name in run))


def _pick(keep: Occasions) -> str:
    names = _commas(name for run in keep for name in run)
    pool = f" --pool {_commas(map(len, keep))}" if any(len(run) > 1 for run in keep) else ""
    # A shell takes a word that begins with # for a comment.
    return f'--pick "{names}"{pool}' if "#" in names else f"--pick {names}{pool}"


def _needs_same_occasions(file: str, found: Sequence[str], keep: Occasions) -> str:
    pick = f"Give {_pick(keep)} for the occasions that all have. " if len(keep) > 1 else ""
    return (
        f"{' '.join([f'{file}:', *found])} These models need every animal at risk on every "
        f"occasion. {pick}If a column says which site was surveyed when, name it with --by. If "
        "the missing values mean not caught, give --blank-is-zero. For an open population, care "
        "survival takes these data as they are."
    )


_UNSURVEYED: Wording = {
    "unsurveyed_dropped": lambda occasions, left: (
        f"Left out as not surveyed: {_named(occasions)}. The rest are numbered 1 to {left} here. "
        "An occasion that was surveyed, with no capture, needs a 0 for each animal, or in a log, "
        "--occasion-length 1."
    ),
    "columns_skip_numbers": lambda skipped: (
        f"There is no column {listed(skipped, joiner='or')}, so the occasions on either side are "
        "taken to follow one another. To keep the time between them, add it, filled with NA."
    ),
    "unsurveyed_in_periods": lambda occasions, sizes: (
        f"Left out as not surveyed: {_named(occasions)}. That leaves periods of {listed(sizes, 40)}"
        " occasions."
    ),
    "unsurveyed_rows_unused": lambda unit, lines: (
        f"Not used, as the occasion was not surveyed: {numbered(unit, lines)}."
    ),
    "unsurveyed_for_some": lambda occasions, animals, unit, lines: (
        f"There is no value on {_named(occasions)} for {counted(animals, 'animal')} "
        f"({numbered(unit, lines)}), though there is for others."
    ),
    "needs_same_occasions": _needs_same_occasions,
    "periods_omit_empty": lambda sizes, empty, keep: (
        f"The periods {_commas(sizes)} add up to {sum(sizes)} occasions, but the data have "
        f"{len(keep) + len(empty)}, of which {_named(empty)} {'is' if len(empty) == 1 else 'are'} "
        f"empty. To leave out what is empty, give {_pick(keep)}; or count it in a period."
    ),
    "unsurveyed_periods": lambda periods: (
        f"There was no survey in {numbered('period', periods)}. The time is kept, but abundance "
        "then, and survival and arrivals on either side, cannot be estimated."
    ),
    "survival_across_gap": lambda keep, sizes: (
        f"To leave out the empty periods, give {_pick(keep)}"
        f"{f' --periods {_commas(sizes)}' if sizes else ''}. A survival across one then covers "
        "the whole gap, and cannot be compared with the others."
    ),
    "unequal_gaps": lambda days: (
        f"The survivals cover very unequal spans: the gaps between periods are {listed(days, 40)} "
        "days. Each rate is for its own gap, so do not compare them, and do not use the common "
        "rates or their tests. A survival s over d days is s^(30/d) over 30 days."
    ),
}

_LOSSES: Wording = {
    "catches_do_not_fall": (
        "the catches do not fall enough from one occasion to the next, and with no recaptures "
        "that fall is all that shows N. Make more passes, with equal effort"
    ),
    "losses_as_removals": (
        "Losses on capture: {losses}, with no recaptures, as in a removal study. A model with an "
        "enduring response, such as Mb, gives the removal estimate: N before any was removed."
    ),
    "every_animal_lost": (
        "Every animal is marked as lost at its last capture, and these models treat them as "
        "released. Check the signs of the frequencies, or the column of fates."
    ),
}

_CELLS: Wording = {
    "codes_as_seen": lambda codes, digits: (
        f"Read as seen or not seen: {listed(codes, 12)} {'count' if codes[1:] else 'counts'} as "
        + (
            "one capture, like 1. Whether they are states or numbers of captures, that is not used."
            if digits
            else "seen. The states themselves are not used, so all are taken to be alike."
        )
    ),
    "code_always_last": (
        "No capture ever follows the code {code}. If it means found dead, write 0 for it; if it "
        "means not released, give that row a negative frequency."
    ),
    "recoveries_unused": lambda count: (
        f"Live and dead pairs: only the live captures are used, and not the "
        f"{counted(count, 'recovery', 'recoveries')} of dead animals."
    ),
    "count_columns": lambda columns, group, totals: (
        f"Columns {listed(columns, 20)} count the animals of each group, and are read as a "
        f"frequency and a column {group}. To tell them apart, give --categorical {group} or --by "
        f"{group}.{f' Not used, being their sum: {listed(totals)}.' if totals else ''}"
    ),
    "blank_counts": "The groups' counts have blanks and no 0, so a blank is read as 0.",
    "counts_unused": lambda columns, every: (
        f"Any animals counted in {numbered('column', columns)} are left out. If they are other "
        f"groups, give --frequency {_commas(every)}."
    ),
    "no_animals_in_rows": lambda unit, lines: (
        f"Left out for a frequency of 0: {numbered(unit, lines)}."
    ),
    "unknown_cell": lambda unit, lines: (
        f"Left out as the number never seen, which is to be estimated: {numbered(unit, lines)}."
    ),
}

WORDING: Wording = {**_UNSURVEYED, **_LOSSES, **_CELLS}
