"""Min-sum r-gathering, exactly (Kumabe and Maehara, section 3.1).

Choose a set S of candidates, and send x[v, f] of the u[v] users of vertex v to each f in S, so as to

    minimise    the sum of x[v, f] d(v, f), plus the opening cost of each f in S
    subject to  r <= the sum of x[v, f] over v <= f's capacity, for each f in S
                all users are sent somewhere, but for at most k outliers
                S has at most p sites, and keeps to the pins.

Some optimum crosses each edge in one direction only, so a subtree is summed up by its flow: the users who
leave it, less those who enter it. A table of the least cost of each flow takes O(n U²) time for n vertices
and U users. A window of the flows up to W takes O(n W²), and usually proves the optimum with W near 2r.

Read `recurrence` first, which is the table in plain Python, and then `optimum`, which chooses among the
faster ones. docs/min-sum.md has an example and the proofs.
"""
