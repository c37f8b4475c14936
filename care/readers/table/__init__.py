"""Step 2: rows of cells to a table, without its titles and with its header."""
