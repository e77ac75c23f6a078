"""Trees, settings, problems and results: frozen, without I/O, and independent of the solvers."""
