"""Estimates from a few totals, where histories would say no more."""
