"""What the player shows: figures, and steps that patch them. The app and a hand-out play the same data."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from importlib.resources import files
from typing import Any, Literal, NamedTuple

from rgather.figures.base.outline import Window
from rgather.figures.base.theme import DARK_OF, Figure

# They are joined into one script, and each uses only those before it.
_SCRIPTS = (
    "dom.js",
    "data.js",
    "text.js",
    "occupancy.js",
    "spokes.js",
    "labels.js",
    "notes.js",
    "scale.js",
    "view.js",
    "sizes.js",
    "save.js",
    "tools.js",
    "plot.js",
    "menu.js",
    "keys.js",
    "controls.js",
    "player.js",
)
# A longer table is cut off.
MOST_ROWS = 200
# With this content security policy the browser itself refuses any request, whatever a label holds.
OFFLINE_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
)


class Outline(dict[str, Any]):
    """A figure of a very large tree. In the app, the player asks it for the detail of what is in view."""

    def __init__(self, figure: Figure, closer: Callable[[Window], Figure]) -> None:
        super().__init__(figure)
        self._closer = closer
        self._own = len(figure["data"])

    def detail(self, window: Window) -> dict[str, Any]:
        """The traces for this window, followed by any that were added to the figure afterwards."""
        figure = self._closer(window)
        return {
            "data": [*figure["data"], *self["data"][self._own :]],
            "note": figure["layout"]["meta"]["note"],
        }


class Fact(NamedTuple):
    """A headline number beside the picture. `tone` colours the note."""

    label: str
    value: str
    note: str = ""
    tone: Literal["", "yes", "no"] = ""


@dataclass(frozen=True)
class TextTable:
    """Rows of text. `current` marks a row, and a `folded` table waits under the picture until opened."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    current: int | None = None
    folded: bool = False


def first_rows(rows: int) -> str:
    """What to add to the title of a table that is cut off."""
    return f" (the first {MOST_ROWS} of {rows:,})" if rows > MOST_ROWS else ""


@dataclass(frozen=True)
class Frame:
    """One of the scene's figures, with patches merged into its traces (by position) and its layout.

    A frame's place in its step decides where it is drawn. That place keeps its zoom from step to step for as
    long as `layout.uirevision` stays the same. With `slide`, points glide from where the last step had them.
    Two frames that are `half` share a row, where there is room.
    """

    figure: str
    height: int = 440
    traces: Mapping[int, Mapping[str, Any]] = field(default_factory=dict)
    layout: Mapping[str, Any] = field(default_factory=dict)
    side: bool = False
    slide: bool = False
    half: bool = False


@dataclass(frozen=True)
class Option:
    """Something to choose within a step. It has trace `patches` for each of the step's frames."""

    title: str
    text: str
    notes: Sequence[str]
    patches: Sequence[Mapping[int, Mapping[str, Any]]]
    badge: str = ""
    tone: Literal["", "yes", "no"] = ""


@dataclass(frozen=True)
class Menu:
    """A step's options. A click on a point whose customdata is ["option", i] also chooses one."""

    title: str
    options: Sequence[Option]
    chosen: int = 0


@dataclass(frozen=True)
class Step:
    """One moment. All text is plain text, and `lines` are the lit lines of the scene's code, from 0."""

    frames: Sequence[Frame]
    sentence: str = ""
    lines: Sequence[int] = ()
    facts: Sequence[Fact] = ()
    tables: Sequence[TextTable] = ()
    menu: Menu | None = None


@dataclass(frozen=True)
class Scene:
    """Figures by name, and the steps through them. With one step there are no playback buttons."""

    name: str
    figures: Mapping[str, Figure]
    steps: Sequence[Step]
    code: Sequence[str] = ()
    side_width: int = 240
    # A click on one of these vertices, by id, goes to its step.
    jumps: Sequence[tuple[str, int]] = ()
    # Opens on the finished picture. Play then starts from the beginning.
    opens_last: bool = False

    @cached_property
    def json(self) -> str:
        """The argument of the player's `load`. It is safe inside a script element."""
        data = {name: getattr(self, name) for name in self.__dataclass_fields__} | {"dark": DARK_OF}
        data["outlines"] = [name for name, figure in self.figures.items() if isinstance(figure, Outline)]
        return script_json(data)


def script_json(data: object) -> str:
    """The data as JSON that is safe inside a script element."""
    return json.dumps(data, default=vars, separators=(",", ":")).replace("<", "\\u003c")


def plotly_js() -> str:
    """The script that defines `Plotly`, for a file that works offline."""
    return files("plotly").joinpath("package_data", "plotly.min.js").read_text(encoding="utf-8")


@cache
def player_js() -> str:
    """A plain script that defines `Player`. Use: `new Player(element, Plotly).load(scene, step)`."""
    return "\n".join(asset(name) for name in _SCRIPTS)


def player_css() -> str:
    """The player's styles."""
    return asset("player.css")


@cache
def asset(name: str) -> str:
    """One of the files in player/."""
    return files("rgather.figures").joinpath("player", name).read_text(encoding="utf-8")
