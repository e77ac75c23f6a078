"""The command's exit statuses."""

BUG = 1
BAD_INPUT = 2
INFEASIBLE = 3
STOPPED = 4
INTERRUPTED = 130
CLOSED_PIPE = 141
