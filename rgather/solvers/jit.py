"""Runs the kernels as plain Python at first, and as machine code once that pays.

Small inputs never import numba. A helper process compiles once per installation and leaves the code in the
user's cache folder, from where later runs load it.
"""

import importlib
import threading
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, Generic, ParamSpec, TypeVar

import numpy as np
from numpy.typing import NDArray

from rgather.solvers.budget import Budget
from rgather.solvers.kernel_cache import KERNEL_FILES, SOLVERS, KernelCache

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Rows = np.ndarray[tuple[int, int], np.dtype[np.int64]]

_LARGE_TREE = 400
_PATIENCE_SECONDS = 1.0
_LOOK_SECONDS = 0.1
# Loading at once would compete with the first visitor's first picture.
_FIRST_PICTURE_SECONDS = 2.0

P = ParamSpec("P")
R = TypeVar("R")


class Kernel(Generic[P, R]):
    """A function of numbers and ready-made arrays that allocates nothing, and slices only by row."""

    def __init__(self, function: Callable[P, R]) -> None:
        self.function = function
        self.compiled: Callable[P, R] | None = None
        _engine.kernels.append(self)

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> R:
        if self.compiled:
            return self.compiled(*args, **kwargs)
        began = time.monotonic()
        # Python indexes a memoryview several times faster than an array.
        views: Any = [arg.data if isinstance(arg, np.ndarray) else arg for arg in args]
        answer = self.function(*views, **kwargs)
        _engine.count_interpreted(time.monotonic() - began)
        return answer


def inner(function: Callable[P, R]) -> Callable[P, R]:
    """Mark a function that kernels call."""
    _engine.inner.append(function)
    return function


def quota() -> int:
    """How many elementary steps a kernel may take before it hands control back, for some 10 ms."""
    return 2_000_000 if _engine.loaded else 10_000


def prepare(vertices: int, budget: Budget) -> None:
    """Get machine code for a large tree. A run with a time limit or a `stop` does not wait for it."""
    if vertices < _LARGE_TREE:
        return
    patient = budget.time_limit is None and budget.stop is None
    while not _engine.advance(patient) and patient:
        budget.begin("Compiling the solver, once for this installation", 0.0, 0.0)
        time.sleep(0.05)


@cache
def warm_up() -> None:
    """Get machine code in the background. For a server, which will need it sooner or later."""

    def wait() -> None:
        time.sleep(_FIRST_PICTURE_SECONDS)
        while not _engine.advance(patient=True):
            time.sleep(0.2)

    threading.Thread(target=wait, name="rgather-warm-up", daemon=True).start()


class _Engine:
    def __init__(self) -> None:
        self.kernels: list[Kernel[..., Any]] = []
        self.inner: list[Callable[..., Any]] = []
        self.loaded = False
        self._interpreted = 0.0
        self._cache: KernelCache | None = None
        self._next_look = 0.0
        self._lock = threading.Lock()

    def count_interpreted(self, seconds: float) -> None:
        self._interpreted += seconds
        if self._interpreted > _PATIENCE_SECONDS:
            self.advance()

    def advance(self, patient: bool = False) -> bool:
        """Take the next step towards machine code, and say if it is there.

        If the helper fails, a patient caller compiles in this process, and any other goes on without.
        """
        if self.loaded or not self._lock.acquire(blocking=False):
            return self.loaded
        try:
            if time.monotonic() >= self._next_look:
                self._next_look = time.monotonic() + _LOOK_SECONDS
                cache = self._cache = self._cache or KernelCache()
                if cache.is_whole():
                    self.load(cache.folder)
                elif not cache.is_filling() and patient:
                    self.load(cache.folder if cache.is_whole() else None)
        finally:
            self._lock.release()
        return self.loaded

    def load(self, folder: Path | None) -> None:
        """Load the kernels from the folder, compiling those that are not in it."""
        import numba

        for source in sorted(SOLVERS.glob(KERNEL_FILES)):
            importlib.import_module(
                ".".join([str(__package__), *source.relative_to(SOLVERS).with_suffix("").parts])
            )
        types = {
            int: numba.int64,
            float: numba.float64,
            Ints: numba.int64[::1],
            Floats: numba.float64[::1],
            Rows: numba.int64[:, ::1],
        }
        # Kernels allocate nothing, so reference counting (_nrt) would only slow them.
        lean = {"_nrt": False, "no_cfunc_wrapper": True, "error_model": "numpy"}
        for function in self.inner:
            numba.extending.register_jitable(**lean)(function)
        users_folder = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(folder or "")
        try:
            for kernel in self.kernels:
                hints = kernel.function.__annotations__
                signature = tuple(types[hint] for name, hint in hints.items() if name != "return")
                options = {"nogil": True, "cache": folder is not None, **lean}
                kernel.compiled = numba.njit([signature], **options)(kernel.function)
        finally:
            numba.config.CACHE_DIR = users_folder
        self.loaded = True


_engine = _Engine()


def compile_into(folder: str) -> None:
    """What the helper process runs."""
    KernelCache(Path(folder)).fill(lambda: _engine.load(Path(folder)))
