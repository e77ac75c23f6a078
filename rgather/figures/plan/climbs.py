"""Who climbed where on a hierarchy of labels, to make one column k-anonymous."""

from collections import Counter
from dataclasses import replace

from rgather.anonymity.climbs import Climbs
from rgather.figures.base.scene import MOST_ROWS, Frame, Scene, Step, TextTable, first_rows
from rgather.figures.base.theme import Figure, Theme
from rgather.figures.base.words import count, shortened, text_width
from rgather.figures.drawing.annotated import Marks, marked_figure
from rgather.figures.drawing.canvas import Canvas
from rgather.figures.drawing.layout import lay_out
from rgather.model.result import Assignment
from rgather.model.rooted import rooted_form

_WHOLE_UP_TO = 30
# Of a larger hierarchy, the picture has at most this many values: those from which most records climb.
_MOST_VALUES = 24


def climbs_scene(climbs: Climbs, theme: Theme, height: int = 440) -> Scene:
    """The picture, with a sentence, and every climb as a table."""
    step = Step([Frame("climbs", height)], climbs_sentence(climbs), tables=[climbs_table(climbs)])
    return Scene("climbs", {"climbs": climbs_figure(climbs, theme)}, [step])


def climbs_figure(climbs: Climbs, theme: Theme) -> Figure:
    """Each broader label that is published has a colour, which the routes of its records share."""
    # Every label could be published, so a square on each would say nothing.
    vertices = tuple(replace(vertex, facility=False) for vertex in climbs.tree.vertices)
    tree = replace(climbs.tree, vertices=vertices)
    climbers = _climbers(climbs)
    is_whole = len(vertices) <= _WHOLE_UP_TO
    shown = _telling_values(climbs, climbers, is_whole)
    trips = [trip for trip in _climbing(climbs) if trip.vertex in shown]

    groups: dict[str, list[str]] = {}
    for trip in trips:
        groups.setdefault(trip.facility, []).append(trip.vertex)
    published = published_counts(climbs)
    notes = {label: f"({published[label]:,} published)" for label in groups}
    only = None if is_whole else sorted(rooted_form(tree).numbers({tree.root, *shown, *groups}))
    layout = lay_out(tree, only=only)
    # A marker may be too small to hold its count.
    for value in layout.vertices:
        if 0 < climbers[value.id] < value.users:
            notes.setdefault(value.id, f"({climbers[value.id]:,} of {value.users:,} climb)")
        elif value.users:
            notes.setdefault(value.id, f"({value.users:,})")

    marks = Marks(groups=groups, notes=notes, users_are="Records", open_means="Published in their place")
    figure = marked_figure(tree, Canvas(layout, theme, shows_ids=True), marks)
    room = figure["layout"]["meta"].get("room")
    if room and layout.roomy:
        # The canvas leaves room for the names alone, and a value's note follows its name.
        widths = [text_width(notes[value], theme.font()["size"]) for value in shown if value in notes]
        room["pixels"] += max(widths, default=0)
    figure["layout"]["xaxis"]["title"]["text"] = "Detail: the distance from the broadest label"
    figure["layout"]["meta"]["description"] = f"The hierarchy of labels. {climbs_sentence(climbs)}"
    if not is_whole:
        figure["layout"]["meta"]["title"] = _what_is_drawn(climbs, len(shown))
    return figure


def climbs_sentence(climbs: Climbs) -> str:
    """How many records are published under a broader label, and how many labels there are."""
    climbed = _climbers(climbs).total()
    records = climbs.tree.users
    labels = published_counts(climbs)
    if climbed:
        verb = "climbs" if climbed == 1 else "climb"
        start = f"{climbed:,} of {count(records, 'record')} {verb} to a broader label."
    else:
        start = "Every record keeps its own value."
    if len(labels) == 1:
        return f"{start} All are published under one label."
    return f"{start} {len(labels):,} labels are published, and the rarest has {min(labels.values()):,}."


def climbs_table(climbs: Climbs) -> TextTable:
    """A row for each value and the broader label that some of its records get, the most records first."""
    trips = sorted(_climbing(climbs), key=lambda trip: -trip.users)
    rows = []
    for trip in trips[:MOST_ROWS]:
        value = climbs.tree.vertex(trip.vertex)
        label = climbs.tree.vertex(trip.facility)
        rows.append([shortened(value.name), shortened(label.name), f"{trip.users:,} of {value.users:,}"])
    title = "The climbs as a table" + first_rows(len(trips))
    return TextTable(title, ["Value", "Published as", "Records"], rows, folded=True)


def published_counts(climbs: Climbs) -> Counter[str]:
    """How many records are published at each vertex."""
    counts: Counter[str] = Counter()
    for trip in climbs.assignments:
        counts[trip.facility] += trip.users
    return counts


def _climbing(climbs: Climbs) -> list[Assignment]:
    return [trip for trip in climbs.assignments if trip.vertex != trip.facility]


def _climbers(climbs: Climbs) -> Counter[str]:
    """How many records climb from each value."""
    counts: Counter[str] = Counter()
    for trip in _climbing(climbs):
        counts[trip.vertex] += trip.users
    return counts


def _telling_values(climbs: Climbs, climbers: Counter[str], is_whole: bool) -> list[str]:
    """The values to point out. If nothing climbs on a large hierarchy, they are the rarest."""
    if is_whole:
        return list(climbers)
    if climbers:
        return [value for value, _ in climbers.most_common(_MOST_VALUES)]
    values = [vertex for vertex in climbs.tree.vertices if vertex.users]
    return [vertex.id for vertex in sorted(values, key=lambda vertex: vertex.users)[:_MOST_VALUES]]


def _what_is_drawn(climbs: Climbs, shown: int) -> str:
    values = sum(1 for vertex in climbs.tree.vertices if vertex.users)
    climbing = len(_climbers(climbs))
    if not climbing:
        return f"The rarest {shown:,} of {count(values, 'value')}"
    if shown < climbing:
        return (
            f"Records climb from {climbing:,} of {count(values, 'value')}: here are the {shown:,} with most"
        )
    return f"Records climb from these {shown:,} of {count(values, 'value')}"
