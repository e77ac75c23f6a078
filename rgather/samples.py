"""The samples: tree files whose "graph" object also has a story and the settings that show it."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from rgather.app_folder import APP_FOLDER
from rgather.errors import InputError
from rgather.model.network import Network
from rgather.model.settings import Settings
from rgather.model.tree import Tree

OPENER = "valley"
# The app's time limit at first, in seconds.
USUAL_RUN = 30.0


@dataclass(frozen=True)
class Sample:
    """`compare_with` holds the settings to change for a telling comparison, if the file names any."""

    key: str
    graph: Tree | Network
    story: str
    settings: Settings
    compare_with: Mapping[str, Any] | None

    @property
    def tree(self) -> Tree:
        """For what needs a tree: the graph itself, or a network's minimum spanning tree."""
        return self.graph.spanning_tree


@cache
def samples() -> Mapping[str, Sample]:
    """Every sample by its file's stem: the opener, then the rest by name."""
    found = [_read_sample(path) for path in (APP_FOLDER / "sample_trees").glob("*.json")]
    found.sort(key=lambda each: (each.key != OPENER, each.graph.name))
    return {each.key: each for each in found}


def _read_sample(path: Path) -> Sample:
    data = json.loads(path.read_text(encoding="utf-8"))
    about = data["graph"]
    has_loops = len(data["edges"]) >= len(data["nodes"])
    return Sample(
        key=path.stem,
        graph=Network.from_dict(data) if has_loops else Tree.from_dict(data),
        story=about["story"],
        settings=Settings(time_limit=USUAL_RUN).updated(about["settings"]),
        compare_with=about.get("compare_with"),
    )


def sample(name: str = OPENER) -> Tree | Network:
    """A made-up tree, or the town with loops. An unknown name's error lists them all.

    Example:
        >>> import rgather
        >>> rgather.sample("six_users").users
        6
    """
    if not isinstance(name, str) or name not in samples():
        raise InputError(f"There is no sample {name!r}. Choose from {', '.join(sorted(samples()))}.")
    return samples()[name].graph
