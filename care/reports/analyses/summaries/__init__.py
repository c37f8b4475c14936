"""The reports of two-sample, Schnabel and removal estimates."""
