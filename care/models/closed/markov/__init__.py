"""Markov-chain behavioural models (Yang and Chao 2005), as in CARE-4."""
