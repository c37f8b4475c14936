"""The words of the readers, by what they read."""
