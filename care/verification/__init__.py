"""The guides' published figures, and their comparison with our reports."""
