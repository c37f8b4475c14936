"""The report of `care lists`."""
