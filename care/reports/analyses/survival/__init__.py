"""The report of `care survival`."""
