"""The hot loops of min-sum, in the part of Python that numba compiles. See `rgather.solvers.jit`."""
