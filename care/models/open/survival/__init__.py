"""Cormack-Jolly-Seber and POPAN models, with formulas for survival, capture and arrivals."""
