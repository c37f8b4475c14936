"""Bytes to a table of cells to capture data. Every message about an input file starts here."""
