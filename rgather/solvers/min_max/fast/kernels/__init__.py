"""The hot loops of the table, in the part of Python that numba compiles. See `rgather.solvers.jit`.

Vertices are numbered as in `Rooted`. Callers make every array. A long loop stops after about so many `steps`
and says where to go on, so that the caller can check its budget.
"""
