"""Tables of cases and the lists that they are on."""
