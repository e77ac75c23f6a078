"""The sample trees: tree files whose "graph" object also has a story and the settings that show it."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from rgather.app_folder import APP_FOLDER
from rgather.errors import InputError
from rgather.model.settings import Settings
from rgather.model.tree import Tree

OPENER = "valley"
# The app's time limit at first, in seconds.
USUAL_RUN = 30.0


@dataclass(frozen=True)
class Sample:
    """`compare_with` holds the settings to change for a telling comparison, if the file names any."""

    key: str
    tree: Tree
    story: str
    settings: Settings
    compare_with: Mapping[str, Any] | None


@cache
def samples() -> Mapping[str, Sample]:
    """Every sample by its file's stem: the opener, then the rest by name."""
    found = []
    for path in (APP_FOLDER / "sample_trees").glob("*.json"):
        data = json.loads(path.read_text(encoding="utf-8"))
        about = data["graph"]
        settings = Settings(time_limit=USUAL_RUN).updated(about["settings"])
        found.append(
            Sample(path.stem, Tree.from_dict(data), about["story"], settings, about.get("compare_with"))
        )
    return {s.key: s for s in sorted(found, key=lambda s: (s.key != OPENER, s.tree.name))}


def sample(name: str = OPENER) -> Tree:
    """One of the made-up trees that come with rgather. An unknown name's error lists them all.

    Example:
        >>> import rgather
        >>> rgather.sample("six_users").users
        6
    """
    if not isinstance(name, str) or name not in samples():
        raise InputError(f"There is no sample {name!r}. Choose from {', '.join(sorted(samples()))}.")
    return samples()[name].tree
