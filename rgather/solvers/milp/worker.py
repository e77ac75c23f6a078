"""The process in which HiGHS runs: pickled requests come in, and pickled replies go out.

It is started by its path and imports nothing of rgather, so both are tuples of plain values.
"""

import os
import pickle
import queue
import sys
import threading
import time
from typing import Any

# The arguments of SciPy's `milp`, and a deadline by `time.monotonic`, which is the same in every process.
Request = tuple[dict[str, Any], float | None]
# The outcome, HiGHS's words for it, the best values if there are any, and a bound on the objective.
Reply = tuple[str, str, Any, float | None]

FINISHED = "finished"
OUT_OF_TIME = "out of time"
GAVE_UP = "gave up"

_SCIPY_OPTIMAL, _SCIPY_LIMIT, _SCIPY_INFEASIBLE = 0, 1, 2
# SciPy reports a model that HiGHS rejects as infeasible too, and passes on HiGHS's own code only in words.
_HIGHS_INFEASIBLE = "HiGHS Status 8:"


def reply_to(request: Request) -> Reply:
    """Solve the model in the time that is left now."""
    from scipy.optimize import milp

    arguments, deadline = request
    if deadline is not None:
        arguments["options"]["time_limit"] = max(0.0, deadline - time.monotonic())
    found = milp(**arguments)
    return _outcome(found.status, found.message), found.message, found.x, found.mip_dual_bound


def _outcome(status: int, message: str) -> str:
    is_proven_infeasible = status == _SCIPY_INFEASIBLE and _HIGHS_INFEASIBLE in message
    if status == _SCIPY_OPTIMAL or is_proven_infeasible:
        return FINISHED
    if status == _SCIPY_LIMIT:
        return OUT_OF_TIME
    return GAVE_UP


def serve() -> None:
    """Reply until the parent closes its end of the pipe or dies."""
    # HiGHS prints to standard output whatever its options say, so replies go through a copy of it.
    output = sys.stdout.fileno()
    replies = os.fdopen(os.dup(output), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), output)
    requests: queue.SimpleQueue[Request] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests,), daemon=True).start()
    while True:
        pickle.dump(reply_to(requests.get()), replies)
        replies.flush()


def _listen(requests: "queue.SimpleQueue[Request]") -> None:
    """Listening on a thread of its own ends the process with its parent, even in the middle of a search."""
    try:
        while True:
            requests.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


if __name__ == "__main__":
    serve()
