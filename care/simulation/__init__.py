"""Simulated populations, and studies of how estimators behave on them."""
