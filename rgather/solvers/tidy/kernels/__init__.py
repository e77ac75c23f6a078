"""The hot loops of tidying. See `rgather.solvers.jit`."""
