"""Closed populations: the models, their registry, and the analyses that run them."""
