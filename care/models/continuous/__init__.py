"""Continuous-time models (Hwang and Chao 2002), as in CARE-3."""
