"""The log-linear engine that closed populations, lists and open populations share."""
