"""The process in which HiGHS runs: pickled models come in, and pickled answers go out.

It is started by its path and imports nothing of rgather.
"""

import os
import pickle
import queue
import sys
import threading
from typing import Any


def serve() -> None:
    """Answer until the parent closes its end of the pipe or dies."""
    # HiGHS prints to standard output whatever its options say.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    from scipy.optimize import milp

    models: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(models,), daemon=True).start()
    while True:
        found = milp(**models.get())
        pickle.dump((found.status, found.message, found.x, found.mip_dual_bound), answers)
        answers.flush()


def _listen(models: "queue.SimpleQueue[dict[str, Any]]") -> None:
    try:
        while True:
            models.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


if __name__ == "__main__":
    serve()
