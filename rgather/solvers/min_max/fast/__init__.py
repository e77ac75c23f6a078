"""The table of `recurrence`, pruned and compiled, and the searches on the tree. None changes an answer.

folding        drops the candidates and branches that make no difference
schedule       lists what is left as small operations, the *nodes*, each with bounds on its outside
cap_bound      adds a bound for the cap on open facilities
table_pass     fills the table once, with a limit on the states at a node
profile_table  widens that limit until the answer is sure
"""
