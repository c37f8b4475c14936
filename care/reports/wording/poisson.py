"""Refusals from the log-linear engine."""

from care.words import Wording

WORDING: Wording = {
    "unknown_heterogeneity": (
        "{given!r} is not a kind of heterogeneity. Use Chao, Darroch, Poisson or Gamma; the "
        "last two may take a positive parameter, as in Poisson1.5 (but not 1) or Gamma2."
    ),
    "heterogeneity_not_finite": (
        "The heterogeneity function must be finite from 0 to {captures} captures."
    ),
    "every_animal_left_out": "Every animal has been left out. Leave out fewer histories.",
    "bad_history_to_leave_out": (
        "The history {pattern!r} cannot be left out: write {occasions} digits, each 0 or 1, with "
        "one 1 at least."
    ),
    "bad_captures_to_leave_out": "Numbers of captures to leave out must be from 1 to {occasions}.",
}
