"""What was decided, or left out, while reading a file."""

from care.words import Wording

WORDING: Wording = {}
