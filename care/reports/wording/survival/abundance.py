"""The words of abundance, arrivals and the total."""

from care.words import Wording, listed, quoted

WORDING: Wording = {
    "number_confounded": "confounded: it rests on a chance that this model cannot estimate",
    "no_upper_limit_to_number": "these captures set no upper limit",
    "raised_to_number_caught": "the model expects fewer than were caught, so this is the catch",
    "abundance_on_first_occasion": "no animal was yet marked, so the chance of capture is unknown",
    "abundance_not_surveyed": "not surveyed",
    "abundance_partly_surveyed": "only of the animals that could have been caught then",
    "arrivals_by_group": lambda name, formula: (
        f"The formula {quoted(formula)} has {quoted(name)}, which is unknown for animals never "
        "caught. With --arrivals, formulas take only 1, t and the columns of --occasion-file. "
        f'Take it out of the formula, and fit each group apart with --by "{name}".'
    ),
    "arrivals_not_by_animal": lambda name, formula: (
        f"The formula {quoted(formula)} has {quoted(name)}, which differs between animals. With "
        "--arrivals, formulas take only 1, t and the columns of --occasion-file. Take it out of "
        "the formula, or leave out --arrivals: abundance on each occasion is still estimated."
    ),
    "arrivals_partly_surveyed": lambda occasions: (
        f"Only some animals could have been caught on occasion {listed(map(str, occasions))}, and "
        "--arrivals would need to know that of animals never caught. Fit the groups that were "
        "surveyed together apart, with --by, or leave out --arrivals."
    ),
}
