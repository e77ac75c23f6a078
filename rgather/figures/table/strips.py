"""A table as a picture: a strip for each state, with its free users and owed places by distance."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from textwrap import wrap
from typing import Any, NamedTuple

from rgather.figures.base.theme import Figure, Theme, Trace
from rgather.figures.base.words import plain
from rgather.figures.drawing.geometry import coordinates
from rgather.figures.table.picture import FREE, OWED, SETTLED
from rgather.figures.table.plots import whole_ticks
from rgather.traces.plain_table import Group, Row, balance

# Users stand above their strip and places below it.
_LIFT = {"waiting": -0.21, "free": -0.21, "owed": 0.21}
# The shares of the width at which the names end and the notes begin.
_LEFT, _RIGHT = 0.2, 0.7
# The letters that fit on a line of a name and of a note, on a phone.
_NAME_LETTERS, _NOTE_LETTERS = 11, 16
# Each mark's words, colour, row and indent in pixels. Plotly's legend would wrap to the strips.
_KEY = {
    "free": ("● Free users (P)", FREE, 1, 0),
    "waiting": ("○ Free, with nowhere to go yet", FREE, 1, 130),
    "owed": ("⬢ Owed places (Q)", OWED, 0, 0),
    "reach": ("Blue band: reach", "muted", 0, 130),
    "pair": ("━ Paired", SETTLED, 0, 245),
}


class Strip(NamedTuple):
    """A row with its words, all plain text. `heading` starts a new table, and `tone` colours the note."""

    name: str
    row: Row
    note: str = ""
    tone: str = "muted"
    heading: str = ""


class _Sheet:
    """The lines and counted marks of some strips, by kind."""

    def __init__(self, K: int, theme: Theme) -> None:
        self._K, self._theme = K, theme
        self._lines: dict[str, list[Any]] = defaultdict(list)
        self._marks: dict[tuple[bool, str], list[tuple[float, float, int]]] = defaultdict(list)

    def add(self, row: Row, y: float) -> None:
        """A state at this height. Faint marks show where its sources had their loose ends."""
        state = row.state
        self._line("ground", (0, y), (self._K, y))
        if state.reach >= 0:
            self._line("reach", (0, y), (state.reach, y))
        users = _by_vertex(group for source in row.sources for group in source.free)
        places = _by_vertex(group for source in row.sources for group in source.owed)
        for user, site, _ in state.pairs:
            self._line("pair", (users[user].x, y + _LIFT["free"]), (places[site].x, y + _LIFT["owed"]))
        # A stranded user is too far off to count as free, and is still worth seeing.
        free = _by_vertex(state.waiting + state.free)
        waiting = {group.x for group in state.waiting}
        for kind, old, new in (("free", users, free), ("owed", places, _by_vertex(state.owed))):
            now = _totals(new.values())
            height = y + _LIFT[kind]
            for x, amount in now.items():
                style = "waiting" if kind == "free" and x in waiting else kind
                self._marks[True, style].append((self._clipped(x), height, amount))
            self._marks[False, kind] += [
                (x, height, n) for x, n in _totals(old.values()).items() if x not in now
            ]
            for vertex in old.keys() & new.keys():
                self._line("move", (old[vertex].x, height), (new[vertex].x, height))

    def traces(self) -> list[Trace]:
        """Everything, from the back to the front."""
        styles = {"ground": ("edge", 1), "reach": ("halo", 9), "move": ("muted", 1), "pair": (SETTLED, 3)}
        data = []
        for name, (role, width) in styles.items():
            style = {"color": self._theme.colour(role), "width": width * self._theme.size}
            dash = "2px,3px" if name == "move" else "solid"
            data.append(coordinates(self._lines[name]) | {"mode": "lines", "line": style | {"dash": dash}})
        return data + [self._markers(*style) for style in sorted(self._marks)]

    def kinds(self) -> set[str]:
        """The kinds of line and mark that are drawn."""
        marks = {kind for (present, kind), points in self._marks.items() if present and points}
        return marks | {name for name, points in self._lines.items() if points}

    def _markers(self, present: bool, kind: str) -> Trace:
        theme = self._theme
        role = OWED if kind == "owed" else FREE
        points = self._marks[present, kind]
        fill, ink = ("paper", role) if kind == "waiting" else (role, "paper")
        symbol, size = ("hexagon", 21) if kind == "owed" else ("circle", 18)
        outline = {"color": theme.colour(role), "width": 1.5}
        return coordinates([(x, y) for x, y, _ in points]) | {
            "mode": "markers+text",
            "marker": {
                "symbol": symbol,
                "color": theme.colour(fill),
                "size": size * theme.size,
                "line": outline,
            },
            "text": [str(amount) for *_, amount in points],
            "textfont": theme.font(12 if all(n < 100 for *_, n in points) else 9, ink) | {"weight": 700},
            "opacity": 1 if present else 0.3,
        }

    def _line(self, name: str, *points: tuple[float, float]) -> None:
        self._lines[name] += [*((self._clipped(x), y) for x, y in points), (None, None)]

    def _clipped(self, x: float) -> float:
        return max(-_rim(self._K), min(self._K + _rim(self._K), x))


def strips_figure(strips: Sequence[Strip], K: int, across: str, theme: Theme, slots: int = 0) -> Figure:
    """The strips, in room for at least `slots` of them."""
    sheet = _Sheet(K, theme)
    notes = []
    y = -1.0
    words = {"xref": "paper", "xanchor": "left", "align": "left", "showarrow": False}
    for name, row, note, tone, heading in strips:
        y += 1 + 0.5 * bool(heading)
        sheet.add(row, y)
        if heading:
            notes.append(words | {"x": 0, "y": y - 0.68, "text": f"<b>{plain(heading, 60)}</b>"})
        said = _two_lines(note, _NOTE_LETTERS)
        notes.append(words | {"x": _RIGHT, "y": y, "text": said, "font": theme.font(13, tone)})
        named = {"text": _two_lines(name, _NAME_LETTERS), "font": theme.font(13), "align": "right"}
        notes.append(words | named | {"x": _LEFT, "xanchor": "right", "y": y})
    for text, role, line, indent in (entry for kind, entry in _KEY.items() if kind in sheet.kinds()):
        shift = {"xshift": indent * theme.size, "yshift": (2 + 17 * line) * theme.size}
        above = {"x": 0, "y": 1, "yref": "paper", "yanchor": "bottom"}
        notes.append(words | above | shift | {"text": text, "font": theme.font(13, role)})
    return theme.figure(
        sheet.traces(),
        f"States as strips: {'; '.join(strip.name for strip in strips) or 'none'}.",
        xaxis=_distances(K, across, theme),
        yaxis={"visible": False, "range": [max(slots - 1, y) + 0.55, -0.55]},
        annotations=notes,
        margin={"l": 4, "r": 4, "t": 40 * theme.size, "b": 42 * theme.size},
    )


def balances_figure(strips: Sequence[Strip], K: int, across: str, theme: Theme) -> Figure:
    """The balances of one or two states, on the same axis as their strips."""
    data, told, heights = [], [], [0]
    for strip, (role, dash, width) in zip(
        strips, (("ink", "solid", 2), (SETTLED, "4px,3px", 4)), strict=False
    ):
        steps = balance(strip.row.state, K)
        heights += [y for _, y in steps]
        style = {"color": theme.colour(role), "width": width * theme.size, "shape": "hv", "dash": dash}
        key = {"name": plain(strip.name, 18), "showlegend": True}
        data.append(
            coordinates([*steps, (K + _rim(K), steps[-1][1])]) | key | {"mode": "lines", "line": style}
        )
        told.append(f"{strip.name}: {', '.join(f'{y} from {x}' for x, y in steps)}")
    low = min(heights)
    high = max(heights)
    rim = max(0.5, (high - low) / 10)
    figure = theme.figure(
        data,
        f"Balances. {'. '.join(told)}.",
        xaxis=_distances(K, across, theme),
        yaxis=theme.axis("Balance", range=[low - rim, high + rim], showgrid=True, **whole_ticks(high - low)),
        margin={"l": 4, "r": 4, "t": 4, "b": 42 * theme.size},
    )
    figure["layout"]["legend"] |= {"orientation": "v", "x": _RIGHT, "xanchor": "left", "yanchor": "top"}
    return figure


def _two_lines(text: str, letters: int) -> str:
    """The text in the room beside a strip. Of notes that do not all fit, the last matters most."""
    notes = [wrap(note, letters) for note in text.split("\n")]
    lines = [line for note in notes for line in note]
    lines = notes[-1] if lines[2:] else lines
    return "<br>".join(plain(line, letters + 1) for line in [*lines[:1], " ".join(lines[1:])] if line)


def _by_vertex(groups: Iterable[Group]) -> dict[int, Group]:
    return {group.vertex: group for group in groups}


def _totals(groups: Iterable[Group]) -> Counter[int]:
    totals: Counter[int] = Counter()
    for group in groups:
        totals[group.x] += group.number
    return totals


def _rim(K: int) -> float:
    """How far outside 0 to K a loose end is drawn that has gone too far."""
    return max(1, K / 12)


def _distances(K: int, across: str, theme: Theme) -> dict[str, Any]:
    every = K // 8 + 1
    ticks = [x for x in range(0, K, every) if K - x >= every]
    marks = {"tickvals": [*ticks, K], "ticktext": [*map(str, ticks), f"K={K:,}"], "tickangle": 0}
    span = [-1.4 * _rim(K), K + 1.4 * _rim(K)]
    return theme.axis(f"Steps from {across}", range=span, domain=[_LEFT, _RIGHT], **marks)
