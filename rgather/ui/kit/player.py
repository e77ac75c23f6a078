"""Mounts the player in a page, and hears back its step and its clicks."""

import json
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple, cast

import streamlit as st
from streamlit.components.v1 import declare_component

from rgather.figures.base.outline import Window
from rgather.figures.base.scene import Outline, Scene, player_css, player_js
from rgather.model.tree import Tree
from rgather.ui.kit.component import heard, mount, ui_file
from rgather.ui.session import state


class Click(NamedTuple):
    """The clicked point's `customdata`, such as ("vertex", id). The browser sends it, so check the id."""

    kind: str
    id: str


@dataclass
class _Position:
    # None is the step that the scene opens on, whichever that is.
    step: int | None = None
    opening: int | None = None
    # The last step that Python asked for. The browser obeys each serial number once.
    ordered: int | None = None
    serial: int = 0
    tree: Tree | None = None
    # By figure: the part of an outline that the visitor has zoomed in on.
    windows: dict[str, Window] = field(default_factory=dict)


def play(scene: Scene, key: str, on_click: Callable[[Click], object] | None = None) -> int:
    """Show a scene and return its step. `on_click` runs as a callback, before the page."""
    position = _position(key)
    widget = f"player-{key}"
    if widget not in st.session_state:
        position.windows = {}
    if position.tree is None or position.tree.edges is not state.tree().edges:
        set_step(key, None)
    elif widget not in st.session_state:
        set_step(key, position.step)

    def stepped() -> None:
        if isinstance(step := heard(widget, "step"), int):
            position.step = max(0, step)

    def clicked() -> None:
        target = heard(widget, "click")
        if on_click and isinstance(target, list) and len(target) == 2:
            on_click(Click(*map(str, target)))

    def zoomed() -> None:
        position.windows = _windows(heard(widget, "windows"))

    # The present step stays out of the data, so that stepping does not send the scene again.
    data = {
        "scene": scene.json,
        "order": {"step": position.ordered, "serial": position.serial},
        "clicks": on_click is not None,
        "details": {
            name: json.dumps(figure.detail(window), separators=(",", ":"))
            for name, window in position.windows.items()
            if isinstance(figure := scene.figures.get(name), Outline)
        },
        "plotly": _plotly_sources(),
    }
    callbacks = {"on_step_change": stepped, "on_click_change": clicked, "on_windows_change": zoomed}
    mount("rgather_player", widget, [data], player_js() + ui_file("kit/mount.js"), player_css(), **callbacks)
    last = len(scene.steps) - 1
    position.opening = last if scene.opens_last else 0
    now = min(step(key), last)
    position.step = None if now == position.opening else now
    return now


def step(key: str) -> int:
    """A player's step, from 0. It is kept across pages, and starts again with a new tree."""
    position = _position(key)
    return (position.opening or 0) if position.step is None else position.step


def steps() -> dict[str, int]:
    """The step of each player that has left its opening one on the current tree."""
    edges = state.tree().edges
    prefix = "position-"
    return {
        key.removeprefix(prefix): position.step
        for key in sorted(map(str, st.session_state))
        if key.startswith(prefix) and isinstance(position := st.session_state[key], _Position)
        if position.step is not None and position.tree and position.tree.edges is edges
    }


def set_step(key: str, new: int | None) -> None:
    """Send a player to a step, also before it is shown. Past the end is the last, and None its opening."""
    position = _position(key)
    position.step = position.ordered = None if new is None else max(0, new)
    position.serial += 1
    position.tree = state.tree()


def _windows(report: object) -> dict[str, Window]:
    """The well-formed windows among those that the browser reports."""
    windows = {}
    for name, sides in report.items() if isinstance(report, dict) else ():
        with suppress(TypeError, ValueError):
            window = Window(*map(float, sides))
            if 0 < window.right - window.left < math.inf and 0 < window.top - window.bottom < math.inf:
                windows[name] = window
    return windows


def _position(key: str) -> _Position:
    return cast(_Position, st.session_state.setdefault(f"position-{key}", _Position()))


@cache
def _plotly_sources() -> tuple[str | None, str]:
    """Addresses of plotly.js on this server: Streamlit's copy, which browsers cache, then Plotly's own."""
    bundled = next((Path(st.__file__).parent / "static/static/js").glob("PlotlyChart.*.js"), None)
    packaged = declare_component("plotly", path=str(files("plotly") / "package_data"))
    return f"static/js/{bundled.name}" if bundled else None, f"component/{packaged.name}/plotly.min.js"
