"""A visitor's file or pasted text, the choices made about it, and what came of reading it."""

from __future__ import annotations

import threading
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple, cast

import streamlit as st
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.runtime.scriptrunner import get_script_run_ctx

from rgather.errors import RGatherError
from rgather.figures.drawing.layout import best_drawing, drawings_of
from rgather.model.tree import Tree
from rgather.ui.session import state
from rgather.ui.session.new_tree import adopt

if TYPE_CHECKING:
    from rgather.formats import Understood

_ABOUT_VERTICES = ("vertex_id", "users", "facilities", "open_cost", "capacity", "label", "x", "y")
_COLUMNS = ("source", "target", "length", "leave_out", *_ABOUT_VERTICES)
# The choices that an option makes stale, because it changes which columns there are.
_RESETS = {
    "encoding": _COLUMNS,
    "header": _COLUMNS,
    "levels": ("header", *_COLUMNS),
    "sheet": ("header", "levels", "vertex_sheet", *_COLUMNS),
    "vertex_sheet": _ABOUT_VERTICES,
}
# So that all visitors' files together cost no more memory than one.
_ONE_AT_A_TIME = threading.Lock()


class File(NamedTuple):
    """A file's name and content."""

    name: str
    data: bytes


@dataclass(frozen=True)
class Request:
    """What to read. `options` are fields of `ReadOptions`, and `vertices` is the second table."""

    file: File
    options: dict[str, Any] = field(default_factory=dict)
    vertices: File | None = None

    def choosing(self, option: str, value: object) -> Request:
        """The request with one more choice made."""
        return replace(self, options=self._without(_RESETS.get(option, ())) | {option: value})

    def with_vertices(self, vertices: File | None) -> Request:
        """The request with another table of vertices, or with none."""
        return Request(self.file, self._without(("vertex_sheet", *_ABOUT_VERTICES)), vertices)

    def _without(self, stale: tuple[str, ...]) -> dict[str, Any]:
        return {option: value for option, value in self.options.items() if option not in stale}


@dataclass(frozen=True)
class Outcome:
    """A tree, or else `why` there is none, and the `option` or the `repairs` that may put it right."""

    request: Request
    understood: Understood
    tree: Tree | None = None
    why: str = ""
    option: str | None = None
    candidates: tuple[str, ...] = ()
    repairs: tuple[str, ...] = ()


def _is_large(data: bytes) -> bool:
    """Whether the file may take much memory. A packed one can hold a thousand times its size."""
    return len(data) > (1_000 if data.startswith((b"\x1f\x8b", b"PK")) else 1_000_000)


def read(request: Request) -> Outcome:
    """Read a file. A refusal is part of the outcome, in words that suit a page."""
    from rgather.formats import AmbiguousError, ReadError, ReadOptions, Understood, read_bytes
    from rgather.formats.base.reading import REPAIRS, RepairError

    file = request.file
    vertex_data = request.vertices.data if request.vertices else None
    try:
        with _ONE_AT_A_TIME if _is_large(file.data) or _is_large(vertex_data or b"") else nullcontext():
            reading = read_bytes(file.data, file.name, ReadOptions(**request.options), vertex_data)
    except RGatherError as error:
        why = str(error).removeprefix(f"{file.name}: ")
        if not isinstance(error, ReadError):
            return Outcome(request, Understood(), why=why)
        candidates = error.candidates if isinstance(error, AmbiguousError) else ()
        why = why.partition(f" Choose the option {error.option} from ")[0]
        repairs = [error.option] if error.option and error.option in REPAIRS else []
        if isinstance(error, RepairError):
            why = why.partition(f" The option {error.option} ")[0]
            repairs = list(error.repairs)
        return Outcome(request, error.understood, None, why, error.option, candidates, tuple(repairs))
    return Outcome(request, reading.understood, reading.tree)


@dataclass
class Desk:
    """What is `wanted` and not yet read, the outcome `accepted` last, and one `refused` since."""

    wanted: Request | None = None
    accepted: Outcome | None = None
    refused: Outcome | None = None
    refused_over: Tree | None = None
    reviewing: bool = False
    # Whether the review was opened to take the users from a second file.
    seeks_users: bool = False

    def ask(self, request: Request) -> None:
        """Have this read in the next run. A callback that read it could be cut short by a click."""
        self.wanted = request

    def take(self, outcome: Outcome) -> None:
        """Switch to the outcome's tree, or keep the current one and open the review."""
        if outcome.tree:
            again = self.behind_tree and self.behind_tree.request.file is outcome.request.file
            # Reading a file again keeps the visitor's drawing, unless that has only now brought coordinates.
            settled = again and "map" in drawings_of(state.tree())
            adopt(outcome.tree)
            if not settled and best_drawing(outcome.tree, outcome.understood.format) == "map":
                state.set_drawing("map")
            self.accepted, self.refused = outcome, None
        else:
            self.refused = outcome
            self.refused_over = state.tree()
            self.reviewing = True
        self.wanted = None

    def fetch(self, request: Request) -> None:
        """Read and take. A second file that was asked for its users, and counts none, has one a row."""
        outcome = read(request)
        if self.seeks_users and request.vertices and outcome.tree:
            self.seeks_users, users = False, outcome.understood.choices["users"]
            if users.value == "leaves" and "rows" in users.candidates and "users" not in request.options:
                outcome = read(request.choosing("users", "rows"))
        self.take(outcome)

    def review(self, reviewing: bool, seeks_users: bool = False) -> None:
        """Open or close the review."""
        self.reviewing, self.seeks_users = reviewing, seeks_users

    def discard(self) -> None:
        """Forget the refused file."""
        self.refused, self.reviewing = None, False

    @property
    def behind_tree(self) -> Outcome | None:
        """The outcome that the current tree came from, unless its edges have been edited since."""
        tree = self.accepted.tree if self.accepted else None
        return self.accepted if tree and tree.edges is state.tree().edges else None

    @property
    def shown(self) -> Outcome | None:
        """The outcome to talk about: a refusal until the tree changes, and else the current tree's."""
        return self.refused if self.refused and self.refused_over is state.tree() else self.behind_tree


def desk() -> Desk:
    """This visitor's desk."""
    return cast(Desk, st.session_state.setdefault("desk", Desk()))


def uploader_key(name: str) -> str:
    """The key for a file uploader that `arrived` empties."""
    return f"{name}-{st.session_state.get(f'{name}-serial', 0)}"


def arrived(name: str) -> File | None:
    """Take the file out of an uploader, so that it is ready for the next. Call it before drawing it."""
    uploaded = st.session_state.get(uploader_key(name))
    if uploaded is None:
        return None
    st.session_state[f"{name}-serial"] = st.session_state.get(f"{name}-serial", 0) + 1
    # Streamlit would hold on to every such file until the tab closes.
    context = get_script_run_ctx()
    if context and isinstance(context.uploaded_file_mgr, MemoryUploadedFileManager):
        context.uploaded_file_mgr.remove_file(context.session_id, uploaded.file_id)
    return File(uploaded.name, uploaded.getvalue())
