"""What a lesson is made of."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from random import Random
from typing import Any, Literal, NamedTuple

from rgather.errors import LimitError, RGatherError
from rgather.figures.base.scene import Scene
from rgather.figures.base.theme import Theme
from rgather.model.naming import vertex_name
from rgather.model.network import Network
from rgather.model.parts import Vertex
from rgather.model.problem import Problem
from rgather.model.result import Result
from rgather.model.rooted import rooted_form
from rgather.model.tree import Tree
from rgather.solvers.budget import Budget
from rgather.solvers.dispatch import solve


class Unsuited(RGatherError):
    """This tree has nothing to show for this part of a lesson."""


@dataclass(frozen=True, eq=False)
class Case:
    """The tree that a lesson is looking at. `own` is set for the visitor's, and `dial` is the slider.

    If what was given is a `network`, the tree is its minimum spanning tree.
    """

    tree: Tree
    r: int
    epsilon: float = 0.5
    theme: Theme = field(default_factory=Theme)
    own: bool = False
    dial: float = 0.0
    budget: Budget = field(default_factory=Budget)
    network: Network | None = None

    @classmethod
    def on(cls, graph: Tree | Network, r: int, **fields: Any) -> "Case":
        """The case for a tree or a network."""
        network = graph if isinstance(graph, Network) and graph.loops else None
        return cls(graph.spanning_tree, r, network=network, **fields)

    @cached_property
    def problem(self) -> Problem:
        """The plain min-max problem."""
        return Problem(self.tree, self.r)

    @property
    def homes(self) -> list[Vertex]:
        """The vertices that have users."""
        return [vertex for vertex in self.tree.vertices if vertex.users]

    def solve(self, **options: Any) -> Result:
        """`solve` within what is left of the budget. The method is exact unless another is named."""
        arguments: dict[str, Any] = {"r": self.r, "epsilon": self.epsilon, "method": "exact"} | options
        return solve(self.tree, time_limit=self.budget.inner_limit, stop=self.budget.stop, **arguments)

    def optimum(self) -> float:
        """The proven optimum, for parts that divide by it."""
        result = self.solve()
        if result.status != "optimal":
            raise LimitError("This part needs the true optimum, and the run stopped before it was proven.")
        if not result.cost:
            raise Unsuited(f"With r = {self.r:,} nobody on this tree has to travel, so no probe is needed.")
        return result.cost

    def name(self, vertex_id: str) -> str:
        """What to call a vertex."""
        return vertex_name(self.tree, vertex_id)

    def distance(self, one: str, other: str) -> float:
        """The length of the way between two vertices."""
        tree = rooted_form(self.tree)
        return float(tree.real(tree.distance(tree.number[one], tree.number[other])))


def lowered(scene: Scene, height: int) -> Scene:
    """Another page's scene, opening at its start and low enough to leave room for a lesson's words."""
    steps = []
    for step in scene.steps:
        frames = [replace(frame, height=min(frame.height, height)) for frame in step.frames]
        steps.append(replace(step, frames=frames))
    return replace(scene, steps=steps, opens_last=False)


@dataclass(frozen=True)
class Question:
    """Plain text. Any option in `right` is accepted. `scene` comes before the answer, `reveal` after."""

    prompt: str
    options: Sequence[str]
    right: Sequence[str]
    explanation: str
    scene: Scene
    reveal: Scene


# Given a small tree, a fair question about it, or None if this draw gave none.
Asker = Callable[[Case, Random], Question | None]


class Dial(NamedTuple):
    """A slider."""

    label: str
    values: Sequence[float]
    start: float


@dataclass(frozen=True, kw_only=True)
class Part:
    """One idea on one screen: Markdown before and after a scene, or one of the two games.

    `symbols` are explained beside the text, and "r=" shows r's value too. `sample` names the tree that the
    part opens on, or is empty for an example that brings its own. A part whose dial suits only that tree has
    other words, `on_own`, and no dial on the visitor's. Links name a part by its `name`, and keep its step
    and dial under its `key`, so neither may change once released. The text states ideas only: every
    measured number is in a scene, from a solver.
    """

    key: str
    name: str
    text: str
    point: str
    symbols: str = ""
    sample: str = ""
    scene: Callable[[Case], Scene] | Literal["open facilities", "subset sum"]
    dial: Dial | None = None
    on_own: str = ""


@dataclass(frozen=True, kw_only=True)
class Lesson:
    """`page` is the address of the full page on its topic. Questions start from the sample `practice`.

    Next passes by the `extras`, and by a whole lesson that `is_extra`.
    """

    key: str
    title: str
    page: str = ""
    page_takes_tree: bool = True
    parts: Sequence[Part]
    extras: Sequence[Part] = ()
    is_extra: bool = False
    askers: Sequence[Asker] = ()
    symbols: str = "r"
    practice: str = "valley"
