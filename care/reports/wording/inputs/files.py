"""The words of file formats and of finding the table in a file."""

from care.words import Wording

WORDING: Wording = {}
