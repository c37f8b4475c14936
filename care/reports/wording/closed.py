"""Notes on closed populations, and on the Markov and logistic models."""

from care.words import Wording, counted, numbered

WORDING: Wording = {
    "no_recaptures": (
        "No animal was recaptured. Any estimate here rests only on the fall in new captures."
    ),
    "few_recaptures": lambda count: (
        f"With only {counted(count, 'recapture')}, estimates can be badly biased, and standard "
        "errors, intervals and tests are rough."
    ),
    "always_caught": (
        "Every animal was caught on every occasion, so capture probability is put at 1 and N at "
        "the number caught. Animals that avoid traps would leave no trace."
    ),
    "empty_occasions": lambda occasions: (
        f"Nothing was caught on {numbered('occasion', occasions)}. Models with a time effect put "
        "capture probability there at 0; the others treat it as a normal occasion. If no traps "
        "were set, leave it out with --pick."
    ),
    "losses_in_closed_model": (
        "Losses on capture: {losses}. These models treat them as released, so their later absence "
        "counts as misses and N tends to be too high. To avoid that, use --drop-losses and add "
        "{losses} to N."
    ),
}
