"""Every variant as an integer program on HiGHS: a second opinion, and the peer in benchmarks.

With w[v] users at vertex v, a binary y[f] that opens candidate f, and the share x[v, f] of v's users at f:

    minimise    the largest d(v, f) with x[v, f] > 0,
                or the sum of w[v] d(v, f) x[v, f] and of fee[f] y[f]
    subject to  the sum over f of x[v, f] = 1                             everyone is served
                x[v, f] <= y[f]                                           only at open sites
                r y[f] <= the sum over v of w[v] x[v, f] <= capacity[f]   each is filled

A sum is one program. A maximum is a search over radii, with one program for each. The time is exponential at
worst, and a program grows with the number of (vertex, candidate) pairs.

`instance` says what the programs need to know, `models` builds them, `search` asks them and `highs` runs
them. None of those knows of trees. `optimum` is the way in for a tree.
"""
