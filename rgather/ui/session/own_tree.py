"""The visitor's own tree, set aside while they look at a sample."""

from dataclasses import dataclass, field

from rgather.model.network import Network
from rgather.model.settings import Settings
from rgather.model.tree import Tree
from rgather.ui.session import state
from rgather.ui.session.store import visitors


@dataclass
class OwnTree:
    """The last tree that was no sample, and its settings."""

    graph: Tree | Network | None = None
    settings: Settings = field(default_factory=Settings)

    def bring_back(self) -> None:
        """Make it the current graph."""
        if self.graph:
            state.set_graph(self.graph)
            state.set_settings(self.settings)


def own_tree() -> OwnTree:
    """This visitor's own tree, which is the current one unless that is a sample."""
    own = visitors(OwnTree)
    if state.sample() is None:
        own.graph = state.graph()
        own.settings = state.settings()
    return own
