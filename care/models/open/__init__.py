"""Open populations: Jolly-Seber and the robust design."""
