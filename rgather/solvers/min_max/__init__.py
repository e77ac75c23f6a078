"""Min-max: the PTAS, its parts, and the exact search on the same table."""
