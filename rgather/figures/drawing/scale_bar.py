"""A map's scale bar. It lies under the map; player/scale.js keeps it in the corner of a zoomed view."""

from rgather.figures.base.theme import Theme, Trace
from rgather.figures.base.words import number, plain, round_length
from rgather.figures.drawing.axes import Extent

# Shares of the map's size: the most that the bar is long, and how far under the map it lies.
_LONGEST = 0.25
_DROP = 0.06
_METRES_IN_KILOMETRE = 1000


def scale_bar(extent: Extent, unit: str, theme: Theme) -> Trace:
    """A bar of a round length, which is written after it."""
    size = max(extent.width, extent.height) or 1.0
    length = round_length(_LONGEST * size)
    unit = plain(unit, 12)
    text = f"{number(length)} {unit}"
    if unit == "m" and length >= _METRES_IN_KILOMETRE:
        text = f"{number(length / _METRES_IN_KILOMETRE)} km"
    ink = theme.colour("ink")
    return {
        "mode": "lines+markers+text",
        "x": [extent.left, extent.left + length],
        "y": [extent.bottom - _DROP * size] * 2,
        "line": {"color": ink, "width": 2},
        "marker": {"symbol": "line-ns-open", "color": ink, "size": 8 * theme.size, "line": {"width": 2}},
        "text": ["", text.strip()],
        "textposition": "middle right",
        "textfont": theme.font(12),
        "meta": {"scale": unit},
    }
