"""Takes a visitor's files from a request to the current graph, and keeps track of the review."""

from dataclasses import dataclass, field

import streamlit as st

from rgather.figures.drawing.layout import best_drawing, drawings_of
from rgather.formats.base.understood import Households
from rgather.model.network import Network
from rgather.model.tree import Tree
from rgather.ui.loading.file_request import File, Outcome, Request, read
from rgather.ui.server import internals
from rgather.ui.session import state
from rgather.ui.session.new_tree import adopt
from rgather.ui.session.store import visitors


@dataclass
class Loader:
    """What is `wanted` and not yet read, the outcome `accepted` last, and one `refused` since."""

    wanted: Request | None = None
    accepted: Outcome | None = None
    refused: Outcome | None = None
    # The tree that stayed when the file was refused.
    refused_over: Tree | Network | None = None
    reviewing: bool = False
    # Whether the review was opened to take the users from a second file.
    seeks_users: bool = False
    # By an uploader's name: how many files have been taken out of it.
    files_taken: dict[str, int] = field(default_factory=dict)

    def ask(self, request: Request) -> None:
        """Have this read in the next run. A callback that read it could be cut short by a click."""
        self.wanted = request

    def load(self, request: Request) -> None:
        """Read and take. A second file that was asked for its users, and counts none, has one a row."""
        outcome = read(request)
        if self.seeks_users and request.tables and outcome.graph:
            self.seeks_users = False
            users = outcome.understood.choices["users"]
            counts_none = users.value == "leaves" and "users" not in request.options
            if counts_none and "rows" in users.candidates:
                outcome = read(request.choosing("users", "rows"))
        self.take(outcome)

    def take(self, outcome: Outcome) -> None:
        """Switch to the outcome's tree, or keep the current one and open the review."""
        if outcome.graph:
            self._accept(outcome, outcome.graph)
        else:
            self.refused = outcome
            self.refused_over = state.graph()
            self.reviewing = True
        self.wanted = None

    def _accept(self, outcome: Outcome, graph: Tree | Network) -> None:
        read_again = self.behind_tree and self.behind_tree.request.file is outcome.request.file
        # Reading a file again keeps the visitor's drawing, unless that has only now brought coordinates.
        keeps_drawing = read_again and "map" in drawings_of(state.graph())
        adopt(graph)
        if not keeps_drawing and best_drawing(graph, outcome.understood.format) == "map":
            state.set_drawing("map")
        self.accepted = outcome
        self.refused = None

    def open_review(self, seeks_users: bool = False) -> None:
        self.reviewing = True
        self.seeks_users = seeks_users

    def close_review(self) -> None:
        self.reviewing = False
        self.seeks_users = False

    def discard(self) -> None:
        """Forget the refused file."""
        self.refused = None
        self.reviewing = False

    @property
    def behind_tree(self) -> Outcome | None:
        """The outcome that the current graph came from, unless its edges have been edited since."""
        if self.accepted and self.accepted.graph and state.is_current(self.accepted.graph):
            return self.accepted
        return None

    @property
    def households(self) -> Households | None:
        """The rows that gave the current graph its users, unless those have been edited since."""
        outcome = self.behind_tree
        if outcome is None or outcome.graph is None or outcome.households is None:
            return None
        current = state.graph()
        if current is outcome.graph or _users(current) == _users(outcome.graph):
            return outcome.households
        return None

    @property
    def shown(self) -> Outcome | None:
        """The outcome to talk about: a refusal until the tree changes, and else the current graph's."""
        if self.refused and self.refused_over is state.graph():
            return self.refused
        return self.behind_tree


def _users(graph: Tree | Network) -> list[int]:
    return [vertex.users for vertex in graph.vertices]


def loader() -> Loader:
    """This visitor's loader."""
    return visitors(Loader)


def uploader_key(name: str) -> str:
    """The key for a file uploader. It changes when `arrived` takes a file, which empties the uploader."""
    return f"{name}-{loader().files_taken.get(name, 0)}"


def arrived(name: str) -> File | None:
    """Take the file out of an uploader, so that it is ready for the next. Call it before drawing it."""
    uploaded = st.session_state.get(uploader_key(name))
    if uploaded is None:
        return None
    taken = loader().files_taken
    taken[name] = taken.get(name, 0) + 1
    internals.release_upload(uploaded.file_id)
    return File(uploaded.name, uploaded.getvalue())
