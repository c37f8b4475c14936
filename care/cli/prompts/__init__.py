"""The menu, and the questions that build a request."""
