"""Summary tables: a row or a column for each sample, pass or site, and none for an animal."""
