"""Log-linear models for closed and open populations and the robust design, as in Rcapture."""
