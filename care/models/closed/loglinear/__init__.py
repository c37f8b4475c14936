"""Log-linear models of a closed population, as in Rcapture."""
