"""Everything that asks numba for something. It is imported only when machine code is wanted."""

from collections.abc import Callable
from contextlib import nullcontext
from functools import cache
from pathlib import Path
from typing import Any, get_type_hints

import numba
from numba.core import event

from rgather.solvers.jit_types import Floats, Ints, Rows

Function = Callable[..., Any]

_TYPES = {
    bool: numba.boolean,
    int: numba.int64,
    float: numba.float64,
    Ints: numba.int64[::1],
    Floats: numba.float64[::1],
    Rows: numba.int64[:, ::1],
}
# Kernels allocate nothing, so reference counting (_nrt) would only slow them.
_OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True, "error_model": "numpy"}


class NotCached(Exception):
    """numba does not accept what the folder holds, and was about to compile."""


@cache
def register_inner(function: Function) -> None:
    """Let compiled code call this plain function."""
    numba.extending.register_jitable(**_OPTIONS)(function)


def machine_code(function: Function, folder: Path | None, may_compile: bool) -> Function:
    """The kernel from the folder, or else compiled and saved there. Its annotations are its signature."""
    hints = get_type_hints(function)
    signature = tuple(_numba_type(hint) for name, hint in hints.items() if name != "return")
    guard = nullcontext() if may_compile else event.install_listener("numba:compile", _Refusal(function))
    users_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder or "")
    try:
        with guard:
            decorate = numba.njit([signature], nogil=True, cache=folder is not None, **_OPTIONS)
            compiled: Function = decorate(function)
    finally:
        numba.config.CACHE_DIR = users_folder
    return compiled


def _numba_type(hint: Any) -> Any:
    if hint in _TYPES:
        return _TYPES[hint]
    fields = [_numba_type(field) for field in get_type_hints(hint).values()]
    return numba.types.BaseTuple.from_types(fields, hint)


class _Refusal(event.Listener):  # type: ignore[misc]
    """Keeps numba from compiling one function."""

    def __init__(self, function: Function) -> None:
        self._function = function

    def on_start(self, compiling: Any) -> None:
        if compiling.data["dispatcher"].py_func is self._function:
            raise NotCached

    def on_end(self, compiling: Any) -> None:
        """numba requires this method."""
