"""The table of `recurrence`, pruned and compiled. Nothing here changes an answer."""
