"""The words of logs, times and tags."""

from care.words import Wording

WORDING: Wording = {}
