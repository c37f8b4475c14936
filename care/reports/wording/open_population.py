"""Notes on open populations and the robust design."""

from care.words import Wording

WORDING: Wording = {}
