"""The table of `recurrence`, pruned and compiled, and the tree walks. Nothing here changes an answer."""
