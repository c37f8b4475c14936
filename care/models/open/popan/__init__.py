"""The POPAN form of Jolly-Seber (Schwarz and Arnason 1996): arrivals, and the total."""
