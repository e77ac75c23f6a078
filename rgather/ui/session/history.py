"""The trees that a visitor has had, for undo and redo."""

from dataclasses import dataclass, field
from typing import NamedTuple

from rgather.model.network import Network
from rgather.model.settings import Settings
from rgather.model.tree import Tree
from rgather.samples import Sample

MOST_STEPS = 200
MOST_VERTICES = 500_000


class Moment(NamedTuple):
    """A tree to return to. Around a change of the whole tree, its `settings` return with it."""

    graph: Tree | Network
    sample: Sample | None
    settings: Settings | None


@dataclass
class History:
    """The moments before and after the present one, the nearest last."""

    past: list[Moment] = field(default_factory=list)
    future: list[Moment] = field(default_factory=list)

    def record(self, left: Moment) -> None:
        """Keep the moment that a change leaves behind, and forget the oldest ones past the bounds."""
        self.future.clear()
        self.past.append(left)
        while len(self.past) > MOST_STEPS or self._vertices_held() > MOST_VERTICES:
            del self.past[0]

    def _vertices_held(self) -> int:
        return sum(len(moment.graph.vertices) for moment in self.past)

    def travel(self, present: Moment, back: bool) -> Moment:
        """The moment before or after the present one, or the present one if there is none."""
        ahead = self.past if back else self.future
        behind = self.future if back else self.past
        if not ahead:
            return present
        goal = ahead.pop()
        if goal.settings is None:
            # The step was an edit, so the way back leaves the settings alone too.
            present = present._replace(settings=None)
        behind.append(present)
        return goal
