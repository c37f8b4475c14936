"""The words that an option may be. The flags and the Python functions share them."""

from typing import Literal

Memory = Literal["ephemeral", "enduring", "both"]
Criterion = Literal["bic", "aic"]
Coding = Literal["counts", "histories"]
Format = Literal["text", "json", "csv"]
