"""Notes on the log-linear models of closed populations and lists."""

from care.words import Wording

WORDING: Wording = {
    "too_little_overlap": (
        "the lists or occasions that this model treats as independent overlap too little, so the "
        "likelihood keeps rising as N grows. Use fewer interactions, or merge lists"
    ),
}
