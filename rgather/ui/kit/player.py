"""Mounts the player in a page, and hears back its step and its clicks."""

import json
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from typing import NamedTuple

import streamlit as st
from streamlit.components.v1 import declare_component

from rgather.figures.base.outline import Window
from rgather.figures.base.scene import Outline, Scene, player_css, player_js
from rgather.model.network import Network
from rgather.model.tree import Tree
from rgather.ui.kit.component import heard, mount, ui_file
from rgather.ui.server import internals
from rgather.ui.session import state
from rgather.ui.session.store import visitors


class Click(NamedTuple):
    """The clicked point's `customdata`, such as ("vertex", id). The browser sends it, so check the id."""

    kind: str
    id: str


@dataclass
class _Position:
    """Where one player stands."""

    # None is the step that the scene opens on, whichever that is.
    step: int | None = None
    opening: int = 0
    # The last step that Python asked for. The browser obeys each serial number once.
    ordered: int | None = None
    serial: int = 0
    graph: Tree | Network | None = None
    # By figure: the part of an outline that the visitor has zoomed in on.
    windows: dict[str, Window] = field(default_factory=dict)

    @property
    def is_for_current_tree(self) -> bool:
        return self.graph is not None and state.is_current(self.graph)


@dataclass
class _Positions:
    by_player: dict[str, _Position] = field(default_factory=dict)


def play(scene: Scene, key: str, on_click: Callable[[Click], object] | None = None) -> int:
    """Show a scene and return its step. `on_click` runs as a callback, before the page."""
    position = _position(key)
    widget = f"player-{key}"
    is_mounted = widget in st.session_state
    if not is_mounted:
        position.windows = {}
    if not position.is_for_current_tree:
        set_step(key, None)
    elif not is_mounted:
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
        "presenting": state.presenting(),
        "clicks": on_click is not None,
        "details": _details(scene, position.windows),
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
    return position.opening if position.step is None else position.step


def steps() -> dict[str, int]:
    """The step of each player that has left its opening one on the current graph."""
    positions = sorted(visitors(_Positions).by_player.items())
    return {
        key: position.step
        for key, position in positions
        if position.step is not None and position.is_for_current_tree
    }


def set_step(key: str, new: int | None) -> None:
    """Send a player to a step, also before it is shown. Past the end is the last, and None its opening."""
    position = _position(key)
    position.step = position.ordered = None if new is None else max(0, new)
    position.serial += 1
    position.graph = state.graph()


def _details(scene: Scene, windows: dict[str, Window]) -> dict[str, str]:
    """For each outline that is zoomed in on, the rest of what is in view, as JSON."""
    details = {}
    for name, window in windows.items():
        figure = scene.figures.get(name)
        if isinstance(figure, Outline):
            details[name] = json.dumps(figure.detail(window), separators=(",", ":"))
    return details


def _windows(report: object) -> dict[str, Window]:
    """The well-formed windows among those that the browser reports."""
    if not isinstance(report, dict):
        return {}
    windows = {}
    for name, sides in report.items():
        with suppress(TypeError, ValueError):
            window = Window(*map(float, sides))
            if 0 < window.right - window.left < math.inf and 0 < window.top - window.bottom < math.inf:
                windows[name] = window
    return windows


def _position(key: str) -> _Position:
    return visitors(_Positions).by_player.setdefault(key, _Position())


@cache
def _plotly_sources() -> tuple[str | None, str]:
    """Addresses of plotly.js on this server: Streamlit's copy, which browsers cache, then Plotly's own."""
    packaged = declare_component("plotly", path=str(files("plotly") / "package_data"))
    return internals.bundled_plotly(), f"component/{packaged.name}/plotly.min.js"
