"""Overlapping lists of cases."""
