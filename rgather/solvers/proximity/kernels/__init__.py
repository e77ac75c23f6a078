"""The hot loops of the proximity table, in the part of Python that numba compiles. See `rgather.solvers.jit`.

Vertices are numbered as in `Rooted`, and the number after the last stands for the virtual facility.
"""
