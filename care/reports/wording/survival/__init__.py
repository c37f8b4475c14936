"""The words of `care survival`."""
