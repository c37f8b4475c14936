"""Notes on a response that fades."""

from __future__ import annotations

from care.words import Wording

WORDING: Wording = {
    "means_fading": "caught on the previous occasion; it then fades",
    "means_rho": "the share of f that is left after each miss",
    "any_rho_fits": "every rho from 0 to 1 fits",
    "rho_unknown": (
        "rho cannot be estimated: the response is too weak, or the study too short, to show how "
        "it fades. N and the coefficients are those at rho = {rho:.2f}, and the interval of N "
        "allows for every rho from 0 to 1."
    ),
    "rho_on_boundary": lambda rho: (
        f"rho is on its bound of {rho:.0f}, where the response is "
        f"{'enduring' if rho else 'ephemeral'}. It has an interval, but no standard error."
    ),
    "long_memory_loses_n": (
        "N has no upper limit: at some values of rho that fit these data, it has no finite "
        "estimate."
    ),
    "response_fades": (
        "Each miss leaves rho = {rho:.2f} of the response (profile interval {lower:.2f} to "
        "{upper:.2f}), where 0 is ephemeral and 1 is enduring."
    ),
    "fading_unknown": "The data cannot say how fast a response fades.",
}
