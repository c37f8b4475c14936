"""Read, fit, get a result. The prompts and the commands come through here too.

Every analysis takes a path, a data frame, an array, or what `read` returned. Further keywords
say how to read it: they are the fields of `care.readers.options.ReadOptions`.
"""

from care.api.case_lists import lists
from care.api.closed_population import closed, continuous, loglinear, markov
from care.api.open import open_population, robust
from care.api.reading import SHARED_OPTIONS, read, read_groups
from care.api.summaries import removal, schnabel, two_sample
from care.api.survival_study import survival

__all__ = [
    "SHARED_OPTIONS",
    "closed",
    "continuous",
    "lists",
    "loglinear",
    "markov",
    "open_population",
    "read",
    "read_groups",
    "removal",
    "robust",
    "schnabel",
    "survival",
    "two_sample",
]
