"""The words that an option may be. The flags and the Python functions share them."""

from typing import Literal

Memory = Literal["ephemeral", "enduring", "both", "fading"]
"""A response to capture on the last occasion, on any earlier one, or one of each."""
Criterion = Literal["bic", "aic"]
Coding = Literal["counts", "histories"]
Format = Literal["text", "json", "csv", "html"]
