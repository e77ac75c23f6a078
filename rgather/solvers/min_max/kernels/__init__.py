"""Min-max's searches on the tree, in the part of Python that numba compiles. See `rgather.solvers.jit`.

Vertices are numbered as in `Rooted`. Other solvers use these without the table, so they compile apart.
"""
