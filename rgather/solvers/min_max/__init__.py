"""Min-max r-gathering on a tree: Kumabe and Maehara's PTAS, and an exact method built from its parts.

Given a tree with distances d, users on its vertices, candidate facilities and a number r, choose the open
facilities F and a facility f(u) in F for each user u, to

    minimise     the longest trip, max d(u, f(u))
    subject to   every facility in F has at least r users.

The options add that k users may be left out, that at most p facilities open, that some must or must not open,
and that a facility has a capacity. The problem is NP-hard, even on spiders.

    three_approx   finds a solution of cost B <= 3 x the optimum
    ptas, exact    search for the least radius b at which the oracle says YES
    oracle         answers one b: `rounding` puts the tree on a grid of K steps, and a table decides
    recurrence     is that table in plain Python, and `fast` is the same table pruned and compiled
    assignment     sends the users to the facilities that the table opened

Running time, for n vertices and m users: the PTAS asks about log2(6 / ε) radii, each with K = 8 / ε + 2. A
vertex has m^O(K) states at worst, so the time is n m^O(1/ε), a polynomial for each fixed ε. Pruning mostly
leaves a few states a vertex, and the time is then near linear. `exact` may take exponential time.

docs/min-max.md has a worked example and the proofs, and `tuning` has every tuning value.
"""
