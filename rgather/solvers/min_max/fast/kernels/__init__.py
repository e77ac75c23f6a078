"""The hot loops of min-max, in the part of Python that numba compiles. See `rgather.solvers.jit`.

Vertices are numbered as in `Rooted`. Callers make every array; a long loop stops after `quota` steps and
says where to go on, so that the caller can check its budget.
"""
