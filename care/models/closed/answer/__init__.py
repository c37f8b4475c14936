"""One answer for a closed population: the average, what drives capture, and the checks."""
