"""Hot loops that several solvers share. See `rgather.solvers.jit`."""
