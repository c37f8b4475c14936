"""`care FILE`: what the file holds, and which command suits it. No model is fitted."""
