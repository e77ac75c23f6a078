"""Cuts the total travel of a plan without lengthening its longest trip. This is not in the paper.

Given a plan whose longest trip is R, with x[v, f] users going from vertex v to the open site f:

    minimise    the sum of x[v, f] d(v, f)
    subject to  x[v, f] = 0 wherever d(v, f) > R,
                every rule and option of the problem, and whoever was served is still served.

Under min-max this is NP-hard, so `search` is a heuristic with a lower bound. It takes a fixed number of steps
and a further number for each vertex (see `tuning`), so its time is linear in the tree.

`plan.tidied` is the way in. After it, under every variant, `staying.kept_at_own_sites` brings the users at an
open site back to it.
"""
