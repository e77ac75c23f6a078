"""Pictures of the dynamic programmes, walked from the leaves to the root.

`scenes` picks the walk of a variant: `min_max`, `min_sum` or `proximity`. These draw on `tree_picture`.
`join` and the lessons show the plain min-max table row by row, as `strips` on a `board`.
"""
