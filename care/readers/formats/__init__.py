"""Step 1: bytes, or Python objects, to rows of cells."""
