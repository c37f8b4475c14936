"""Immutable capture data and its summary counts. No input or output."""
