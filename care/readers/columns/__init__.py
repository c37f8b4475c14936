"""Step 3: a table to typed columns with roles."""
