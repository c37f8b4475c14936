"""Estimators: capture data in, immutable results out. No printing and no files."""
