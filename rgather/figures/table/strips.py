"""A table as a picture: a strip for each state, with its free users and owed places by distance.

A strip runs from 0 to K, the longest trip allowed in grid steps. A state's reach is how far from the
subtree's top a user may be and still be within K of one of its open facilities. Its balance at a distance
is the free users up to there, less the places.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from textwrap import wrap
from typing import Any, NamedTuple

from rgather.figures.base.theme import Figure, Theme, Trace
from rgather.figures.base.words import plain
from rgather.figures.drawing.geometry import Point, coordinates
from rgather.figures.table.entry_plot import whole_ticks
from rgather.figures.table.told_state import by_distance
from rgather.figures.table.tree_picture import FREE, OWED, SETTLED, Patches
from rgather.traces.plain_table import Group, Row, State, balance

# Strips are 1 apart, and the axis points down. Users stand above their strip and places below it.
_OFFSET = {"free": -0.21, "owed": 0.21}
# The shares of the width at which the names end and the notes begin.
_NAMES_END = 0.2
_NOTES_BEGIN = 0.7
# The letters that fit on a line of a name and of a note, on a phone.
_NAME_LETTERS = 11
_NOTE_LETTERS = 16
# Marks of one kind that are closer than this share of K would overlap, so they are drawn as one.
_MARK_WIDTH = 1 / 19
# Each kind of line's colour, width and dash, from the back to the front.
_LINES = {
    "ground": ("edge", 1, "solid"),
    "reach": ("halo", 9, "solid"),
    "move": ("muted", 1, "2px,3px"),
    "pair": (SETTLED, 3, "solid"),
}
# Each mark's words, colour, line and indent in pixels. Plotly's legend would wrap to the strips.
_KEY = {
    "free": ("● Free users (P)", FREE, 1, 0),
    "waiting": ("○ Free, with nowhere to go yet", FREE, 1, 130),
    "owed": ("⬢ Owed places (Q)", OWED, 0, 0),
    "reach": ("Blue band: reach", "muted", 0, 130),
    "pair": ("━ Paired", SETTLED, 0, 245),
}
_WORDS = {"xref": "paper", "xanchor": "left", "align": "left", "showarrow": False}


class Strip(NamedTuple):
    """A row with its words, all plain text. `heading` starts a new table, and `tone` colours the note."""

    name: str
    row: Row
    note: str = ""
    tone: str = "muted"
    heading: str = ""


class _Mark(NamedTuple):
    """A circle or hexagon, and the number in it."""

    x: float
    y: float
    amount: int


class _Sheet:
    """Collects the lines and marks of some strips, by kind, so that each kind becomes one trace."""

    def __init__(self, K: int, theme: Theme) -> None:
        self._K = K
        self._theme = theme
        self._lines: dict[str, list[Any]] = defaultdict(list)
        self._marks: dict[str, list[_Mark]] = defaultdict(list)
        self._faint_marks: dict[str, list[_Mark]] = defaultdict(list)

    def add(self, row: Row, y: float) -> None:
        """A state at this height. Faint marks show where its sources had their loose ends."""
        state = row.state
        self._line("ground", (0, y), (self._K, y))
        if state.reach >= 0:
            self._line("reach", (0, y), (state.reach, y))

        old_users = _by_vertex(group for source in row.sources for group in source.free)
        old_places = _by_vertex(group for source in row.sources for group in source.owed)
        user_y = y + _OFFSET["free"]
        place_y = y + _OFFSET["owed"]
        for home, facility, _ in state.pairs:
            self._line("pair", (old_users[home].x, user_y), (old_places[facility].x, place_y))

        # A stranded user is too far off to count as free, and is still worth seeing.
        users = _by_vertex(state.waiting + state.free)
        waiting_at = {group.x for group in state.waiting}
        self._marks["waiting"] += self._counted(
            [each for each in users.values() if each.x in waiting_at], user_y
        )
        self._marks["free"] += self._counted(
            [each for each in users.values() if each.x not in waiting_at], user_y
        )
        self._add_moves("free", old_users, users, user_y)

        places = _by_vertex(state.owed)
        self._marks["owed"] += self._counted(places.values(), place_y)
        self._add_moves("owed", old_places, places, place_y)

    def traces(self) -> list[Trace]:
        """Everything, from the back to the front. Any sheet has the same traces, so one can patch another."""
        data = []
        for kind, (role, width, dash) in _LINES.items():
            style = {"color": self._theme.colour(role), "width": width * self._theme.size, "dash": dash}
            data.append(coordinates(self._lines[kind]) | {"mode": "lines", "line": style})
        data += [self._markers(kind, self._faint_marks[kind], opacity=0.3) for kind in ("free", "owed")]
        data += [self._markers(kind, self._marks[kind], opacity=1) for kind in ("free", "owed", "waiting")]
        return data

    def shows(self, kind: str) -> bool:
        """Whether any line or mark of this kind is drawn."""
        return bool(self._marks.get(kind) or self._lines.get(kind))

    def _add_moves(self, kind: str, old: dict[int, Group], new: dict[int, Group], y: float) -> None:
        """A faint mark where loose ends no longer are, and a dotted line to where they went."""
        occupied = {group.x for group in new.values()}
        vacated = [group for group in old.values() if group.x not in occupied]
        self._faint_marks[kind] += self._counted(vacated, y)
        for vertex in old.keys() & new.keys():
            self._line("move", (old[vertex].x, y), (new[vertex].x, y))

    def _counted(self, groups: Iterable[Group], y: float) -> list[_Mark]:
        """A mark for each distance. One that would overlap the mark before is added to it."""
        marks: list[_Mark] = []
        for distance, amount in by_distance(groups).items():
            x = self._clipped(distance)
            if marks and x - marks[-1].x < _MARK_WIDTH * self._K:
                marks[-1] = marks[-1]._replace(amount=marks[-1].amount + amount)
            else:
                marks.append(_Mark(x, y, amount))
        return marks

    def _markers(self, kind: str, marks: Sequence[_Mark], opacity: float) -> Trace:
        theme = self._theme
        role = OWED if kind == "owed" else FREE
        is_hollow = kind == "waiting"
        digits = max((len(str(mark.amount)) for mark in marks), default=1)
        size = (21 if kind == "owed" else 18) + 4 * max(0, digits - 2)
        marker = {
            "symbol": "hexagon" if kind == "owed" else "circle",
            "size": size * theme.size,
            "color": theme.colour("paper" if is_hollow else role),
            "line": {"color": theme.colour(role), "width": 1.5},
        }
        return coordinates([(mark.x, mark.y) for mark in marks]) | {
            "mode": "markers+text",
            "marker": marker,
            "text": [str(mark.amount) for mark in marks],
            "textfont": theme.font(12 if digits <= 2 else 10, role if is_hollow else "paper")
            | {"weight": 700},
            "opacity": opacity,
            "cliponaxis": False,
        }

    def _line(self, kind: str, *points: Point) -> None:
        self._lines[kind] += [(self._clipped(x), y) for x, y in points]
        self._lines[kind].append((None, None))

    def _clipped(self, x: float) -> float:
        overhang = _overhang(self._K)
        return max(-overhang, min(self._K + overhang, x))


def strips_figure(strips: Sequence[Strip], K: int, across: str, theme: Theme, slots: int = 0) -> Figure:
    """The strips, in room for at least `slots` of them. Distances are from the vertex named `across`."""
    sheet = _Sheet(K, theme)
    annotations = []
    y = -1.0
    for strip in strips:
        y += 1.5 if strip.heading else 1
        sheet.add(strip.row, y)
        annotations += _words_beside(strip, y, theme)
    return theme.figure(
        sheet.traces(),
        f"States as strips: {'; '.join(strip.name for strip in strips) or 'none'}.",
        xaxis=_distance_axis(K, across, theme),
        yaxis={"visible": False, "range": [max(slots - 1, y) + 0.55, -0.55]},
        annotations=annotations + _key([kind for kind in _KEY if sheet.shows(kind)], theme),
        margin={"l": 4, "r": 4, "t": 40 * theme.size, "b": 42 * theme.size},
    )


def single_strip_figure(K: int, theme: Theme) -> Figure:
    """Room for one strip across the whole width, which `strip_of` fills."""
    return theme.figure(
        _Sheet(K, theme).traces(),
        "The chosen state as a strip: its free users and owed places by distance.",
        xaxis=_distance_axis(K, "here", theme) | {"domain": [0, 1]},
        yaxis={"visible": False, "range": [0.5, -0.5]},
        annotations=_key(["free", "waiting", "owed", "reach"], theme),
        margin={"l": 4, "r": 4, "t": 38 * theme.size, "b": 40 * theme.size},
    )


def strip_of(state: State, K: int, theme: Theme) -> Patches:
    """One state, for `single_strip_figure`."""
    sheet = _Sheet(K, theme)
    sheet.add(Row(state._replace(pairs=()), opened=()), y=0)
    return {place: trace for place, trace in enumerate(sheet.traces()) if trace["x"]}


def balances_figure(strips: Sequence[Strip], K: int, across: str, theme: Theme) -> Figure:
    """The balances of one or two states, on the same axis as their strips."""
    styles = (
        {"color": theme.colour("ink"), "width": 2 * theme.size, "dash": "solid"},
        {"color": theme.colour(SETTLED), "width": 4 * theme.size, "dash": "4px,3px"},
    )
    data = []
    in_words = []
    heights = [0]
    for strip, style in zip(strips, styles, strict=False):
        steps = balance(strip.row.state, K)
        heights += [height for _, height in steps]
        # The line runs on past K, to show what the places owed there do to it.
        line = coordinates([*steps, (K + _overhang(K), heights[-1])])
        legend = {"name": plain(strip.name, 18), "showlegend": True}
        data.append(line | legend | {"mode": "lines", "line": style | {"shape": "hv"}})
        in_words.append(f"{strip.name}: {', '.join(f'{height} from {x}' for x, height in steps)}")
    span = max(heights) - min(heights)
    margin = max(0.5, span / 10)
    shown = [min(heights) - margin, max(heights) + margin]
    figure = theme.figure(
        data,
        f"Balances. {'. '.join(in_words)}.",
        xaxis=_distance_axis(K, across, theme),
        yaxis=theme.axis("Balance", range=shown, showgrid=True, **whole_ticks(span)),
        margin={"l": 4, "r": 4, "t": 4, "b": 42 * theme.size},
    )
    figure["layout"]["legend"] |= {"orientation": "v", "x": _NOTES_BEGIN, "xanchor": "left", "yanchor": "top"}
    return figure


def _words_beside(strip: Strip, y: float, theme: Theme) -> list[dict[str, Any]]:
    """A strip's heading above it, its note to the right and its name to the left."""
    note = {
        "x": _NOTES_BEGIN,
        "y": y,
        "text": _two_lines(strip.note, _NOTE_LETTERS),
        "font": theme.font(13, strip.tone),
    }
    name = {
        "x": _NAMES_END,
        "y": y,
        "xanchor": "right",
        "align": "right",
        "text": _two_lines(strip.name, _NAME_LETTERS),
        "font": theme.font(13),
    }
    words = [note, name]
    if strip.heading:
        words.insert(0, {"x": 0, "y": y - 0.68, "text": f"<b>{plain(strip.heading, 60)}</b>"})
    return [_WORDS | each for each in words]


def _key(kinds: Iterable[str], theme: Theme) -> list[dict[str, Any]]:
    """Above the strips, what these kinds of mark mean."""
    above = _WORDS | {"x": 0, "y": 1, "yref": "paper", "yanchor": "bottom"}
    entries = []
    for kind in kinds:
        text, role, line, indent = _KEY[kind]
        shift = {"xshift": indent * theme.size, "yshift": (2 + 17 * line) * theme.size}
        entries.append(above | shift | {"text": text, "font": theme.font(13, role)})
    return entries


def _two_lines(text: str, letters: int) -> str:
    """The text in the room beside a strip. Of notes that do not all fit, the last matters most."""
    notes = [wrap(note, letters) for note in text.split("\n")]
    lines = [line for note in notes for line in note]
    if len(lines) > 2:
        lines = notes[-1]
    if len(lines) > 2:
        lines = [lines[0], " ".join(lines[1:])]
    return "<br>".join(plain(line, letters + 1) for line in lines)


def _by_vertex(groups: Iterable[Group]) -> dict[int, Group]:
    return {group.vertex: group for group in groups}


def _overhang(K: int) -> float:
    """How far outside 0 to K a loose end is drawn that has gone too far."""
    return max(1, K / 12)


def _distance_axis(K: int, across: str, theme: Theme) -> dict[str, Any]:
    """At most nine ticks, of which the last is K."""
    spacing = K // 8 + 1
    ticks = [x for x in range(0, K, spacing) if K - x >= spacing]
    return theme.axis(
        f"Steps from {across}",
        range=[-1.4 * _overhang(K), K + 1.4 * _overhang(K)],
        domain=[_NAMES_END, _NOTES_BEGIN],
        tickvals=[*ticks, K],
        ticktext=[*map(str, ticks), f"K={K:,}"],
        tickangle=0,
    )
