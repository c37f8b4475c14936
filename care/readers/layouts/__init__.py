"""Step 4: columns to capture data."""
