"""Notes on the continuous-time models."""

from care.words import Wording

WORDING: Wording = {
    "no_root_for_response": (
        "the equation for the behavioural response has no solution, so a time trend and a response "
        "cannot be told apart. Use Mth or Mbh"
    ),
}
