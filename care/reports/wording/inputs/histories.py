"""The words of capture histories, losses and occasions not surveyed."""

from care.words import Wording

WORDING: Wording = {}
