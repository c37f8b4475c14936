"""Maximising, root finding, intervals and seeded replication. No ecology."""
