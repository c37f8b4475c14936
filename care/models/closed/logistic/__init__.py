"""Capture probabilities on the logit scale, fitted by conditional likelihood."""
