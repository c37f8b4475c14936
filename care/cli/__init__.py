"""The questions, the commands and the terminal. No statistics."""
