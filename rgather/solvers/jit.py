"""Runs the kernels as plain Python at first, and as machine code once that pays.

A kernel is a hot loop in a package named `kernels`. Small inputs never import numba. For larger ones, a
helper process compiles the packages that have been imported, and leaves the code in the user's cache folder,
from where later runs load it.
"""

import gc
import importlib
import threading
import time
from collections import defaultdict
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, Generic, ParamSpec, TypeVar

import numpy as np

from rgather.solvers import kernel_cache
from rgather.solvers.budget import Budget
from rgather.solvers.jit_types import Floats, Ints, Rows
from rgather.solvers.kernel_cache import Helper, KernelCache

__all__ = ["Floats", "Ints", "Kernel", "Rows", "import_all", "inner", "prepare", "quota", "warm_up"]

# Machine code is wanted for a tree with this many vertices, or after so long in interpreted kernels.
_LARGE_TREE = 400
_PATIENCE_SECONDS = 1.0
# How often to look whether the helper has finished.
_LOOK_SECONDS = 0.1
# Loading at once would compete with the first visitor's first picture.
_FIRST_PICTURE_SECONDS = 2.0
# Elementary steps that take some 10 ms.
_COMPILED_STEPS = 2_000_000
_INTERPRETED_STEPS = 10_000

P = ParamSpec("P")
R = TypeVar("R")


class Kernel(Generic[P, R]):
    """A function that allocates nothing. It takes numbers, ready-made arrays, and NamedTuples of those."""

    def __init__(self, function: Callable[P, R]) -> None:
        self.function = function
        self.compiled: Callable[P, R] | None = None
        _engine.add(self)

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> R:
        if self.compiled:
            return self.compiled(*args, **kwargs)
        began = time.monotonic()
        views: Any = map(_as_view, args)
        named_views: Any = {name: _as_view(value) for name, value in kwargs.items()}
        answer = self.function(*views, **named_views)
        _engine.count_interpreted(time.monotonic() - began)
        return answer


def _as_view(argument: Any) -> Any:
    """Python indexes a memoryview several times faster than an array."""
    if isinstance(argument, np.ndarray):
        return argument.data
    if isinstance(argument, tuple):
        return type(argument)(*map(_as_view, argument))
    return argument


def inner(function: Callable[P, R]) -> Callable[P, R]:
    """Mark a function that kernels call."""
    _engine.inner.append(function)
    return function


def quota() -> int:
    """How many elementary steps a kernel may take before it hands control back, for some 10 ms."""
    return _INTERPRETED_STEPS if _engine.waiting else _COMPILED_STEPS


def prepare(vertices: int, budget: Budget) -> None:
    """For a large tree, get machine code for the kernels that have been imported so far.

    A run with a time limit or a `stop` does not wait for the compiler.
    """
    if vertices < _LARGE_TREE:
        return
    _engine.patience = 0.0
    patient = budget.time_limit is None and budget.stop is None
    while not _engine.advance(patient) and patient:
        budget.begin("Compiling the solver, once for this installation", 0.0, 0.0)
        time.sleep(_LOOK_SECONDS / 2)


@cache
def warm_up() -> None:
    """Get machine code for all kernels in the background. A server will need it sooner or later."""

    def wait() -> None:
        time.sleep(_FIRST_PICTURE_SECONDS)
        import_all()
        # Visitors need a core too, so at first the helper gets only one.
        _engine.advance(patient=False)
        while not _engine.advance(patient=True):
            time.sleep(2 * _LOOK_SECONDS)

    threading.Thread(target=wait, name="rgather-warm-up", daemon=True).start()


def import_all() -> None:
    """Import every kernel, so that every one is compiled."""
    for package in kernel_cache.all_packages():
        _import_whole(package)


def compile_into(root: str, *packages: str) -> None:
    """What the helper process runs."""
    # The compiler makes millions of objects, and looking through them for cycles is slow.
    gc.disable()
    for package in packages:
        _engine.compile_into(KernelCache(Path(root), package))
    kernel_cache.remove_unused(Path(root))
    gc.freeze()  # Python would otherwise collect them all as it exits.


def _import_whole(package: str) -> None:
    for source in kernel_cache.sources(package):
        if source.stem != "__init__":
            importlib.import_module(f"{package}.{source.stem}")


class _Engine:
    """Knows every kernel, and takes each package from plain Python to machine code."""

    def __init__(self) -> None:
        self.kernels: dict[str, list[Kernel[..., Any]]] = defaultdict(list)
        self.inner: list[Callable[..., Any]] = []
        # The packages that still run as plain Python, and the seconds that they may yet take.
        self.waiting: list[str] = []
        self.patience = _PATIENCE_SECONDS
        self.helper: Helper | None = None
        self._next_look = 0.0
        self._lock = threading.Lock()

    def add(self, kernel: Kernel[..., Any]) -> None:
        package = kernel.function.__module__.rpartition(".")[0]
        self.kernels[package].append(kernel)
        if package not in self.waiting:
            self.waiting.append(package)

    def count_interpreted(self, seconds: float) -> None:
        self.patience -= seconds
        if self.patience <= 0:
            self.advance(patient=False)

    def advance(self, patient: bool) -> bool:
        """Take the next step towards machine code, and say whether all kernels have it."""
        if self.waiting and time.monotonic() >= self._next_look and self._lock.acquire(blocking=False):
            try:
                for package in list(self.waiting):
                    self._advance_package(package, patient)
                if self.waiting:
                    self._next_look = time.monotonic() + _LOOK_SECONDS
            finally:
                self._lock.release()
        return not self.waiting

    def compile_into(self, cache: KernelCache) -> None:
        cache.fill(lambda: self._load(cache.package, cache.folder, may_compile=True))

    def _advance_package(self, package: str, patient: bool) -> None:
        """If the helper has failed, a patient caller compiles in this process. Any other goes on without."""
        if self.helper is None:
            self.helper = Helper()
        helper = self.helper
        has_had_its_chance = helper.has_tried(package)
        if helper.root and self._load_cached(helper.cache(package)):
            return
        if not has_had_its_chance:
            # A caller who does not wait needs a core for itself.
            helper.start(self.waiting, use_two_cores=patient)
        elif patient:
            self._load(package, None, may_compile=True)

    def _load_cached(self, cache: KernelCache) -> bool:
        if not cache.is_whole():
            return False
        from rgather.solvers.jit_numba import NotCached

        try:
            self._load(cache.package, cache.folder, may_compile=False)
        except NotCached:
            cache.discard()
            return False
        cache.mark_used()
        return True

    def _load(self, package: str, folder: Path | None, may_compile: bool) -> None:
        from rgather.solvers import jit_numba

        _import_whole(package)
        for function in self.inner:
            jit_numba.register_inner(function)
        for kernel in self.kernels[package]:
            kernel.compiled = jit_numba.machine_code(kernel.function, folder, may_compile)
        while package in self.waiting:
            self.waiting.remove(package)


_engine = _Engine()
