"""What was done in a run, in words that a user can adapt for a paper, with their sources."""
