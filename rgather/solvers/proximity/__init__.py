"""r-gathering under the proximity rule, exactly (Kumabe and Maehara, section 3.2).

Choose a set S of candidates. Every user who is served goes to the nearest site in S, and a tie goes to the id
that sorts first.

    minimise    the longest trip, or the sum of all trips and of the opening costs of S
    subject to  each site in S serves from r users to its capacity
                at most k users are left out
                S has at most p sites, and keeps to the pins.

Each open site serves a connected region. So a subtree is summed up by the site f nearest to its top, and the
number t of its users who go there. One pass over these tables takes O(n F r²) time for n vertices and F
candidates, and far less where each vertex looks only at the candidates near it.

Read `recurrence` first, which is the table in plain Python, and then `optimum`. docs/proximity.md has an
example and the proofs.
"""
