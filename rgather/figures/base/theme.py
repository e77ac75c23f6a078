"""Colours and sizes. Figures are drawn in the light colours; the player swaps them on a dark page."""

from dataclasses import dataclass, field
from typing import Any

from rgather.figures.base.words import Wording

Figure = dict[str, Any]
Trace = dict[str, Any]

# Each role's light and dark colour. The light ones are all different, so each names its role.
_ROLES = {
    "paper": ("#ffffff", "#14181f"),
    "ink": ("#1c2430", "#e8ecf2"),
    "muted": ("#5b6675", "#a3adbb"),
    "edge": ("#b4bcc7", "#566070"),
    "grid": ("#dbe0e7", "#2f3744"),
    "accent": ("#1f66b3", "#6cb0f5"),
    "glow": ("#ffe98f", "#6b5a17"),
    "halo": ("#b3ccff", "#6479a8"),
    "yes": ("#00795a", "#4fd1a5"),
    "no": ("#b8480a", "#ff9a5c"),
}
# Okabe and Ito's colour-blind-safe palette, with the two blues lifted on a dark page.
_CLUSTERS = (
    ("#0072b2", "#2878c4"),
    ("#e69f00", "#f0ad1f"),
    ("#009e73", "#14b386"),
    ("#cc79a7", "#d98bb7"),
    ("#56b4e9", "#8fd3f7"),
    ("#d55e00", "#e86f14"),
)
CLUSTER_COLOURS = len(_CLUSTERS)
# For where many clusters meet. These differ from the six in lightness, which colour blindness leaves alone.
_RESERVE = (("#332288", "#6f4bf2"), ("#882255", "#b8334f"), ("#5c3a10", "#e8dfb0"))
_PALETTE = (*_CLUSTERS, *_RESERVE)
ALL_COLOURS = len(_PALETTE)
# Each colour comes once more, with dotted routes and ringed users.
CLUSTER_STYLES = 2 * len(_PALETTE)
DARK_OF = dict((*_ROLES.values(), *_PALETTE))
# These belong to no role, so a dark page leaves them as they are.
_ALWAYS_BLACK = "#0b0d10"
_ALWAYS_WHITE = "#fefefe"
# Without quotes, which some releases of plotly.js write into an exported SVG unescaped.
FONT = "Source Sans, Source Sans Pro, Arial, Helvetica, sans-serif"


def with_defaults(data: list[Trace]) -> list[Trace]:
    """The traces as scatter traces without legend entry or tooltip, unless they say otherwise."""
    return [{"type": "scatter", "showlegend": False, "hoverinfo": "skip", **trace} for trace in data]


@dataclass(frozen=True)
class Theme:
    """What every figure takes. `size` scales type, markers and lines.

    `site_colours` pairs sites' ids with the colour numbers that they are to keep: see `routes.keep_colours`.
    """

    dark: bool = False
    size: float = 1.0
    site_colours: tuple[tuple[str, int], ...] = field(default=(), repr=False)
    wording: Wording = field(default_factory=Wording)

    def colour(self, role: str) -> str:
        """One of paper, ink, muted, edge, grid, accent, glow, halo, yes and no."""
        return self._light_or_dark(*_ROLES[role])

    def cluster(self, number: int) -> str:
        """A cluster's colour."""
        return self._light_or_dark(*_PALETTE[number % len(_PALETTE)])

    def _light_or_dark(self, light: str, dark: str) -> str:
        return dark if self.dark else light

    def on_cluster(self, number: int) -> str:
        """A colour for text on that cluster's colour."""
        place = number % len(_PALETTE)
        if place == len(_PALETTE) - 1:  # Dark on a light page, and light on a dark one.
            return self.colour("paper")
        is_pale = 0 < place < CLUSTER_COLOURS
        return _ALWAYS_BLACK if is_pale else _ALWAYS_WHITE

    def marked(self, number: int) -> bool:
        """Whether this cluster repeats a neighbour's colour, and so needs a second cue."""
        return number >= len(_PALETTE)

    def font(self, size: float = 14, role: str = "ink") -> dict[str, Any]:
        """A Plotly font."""
        return {"family": FONT, "size": size * self.size, "color": self.colour(role)}

    def heading(self, text: str) -> dict[str, Any]:
        """A Plotly title in a figure's top left corner."""
        corner = {"x": 0, "y": 1, "yref": "container", "yanchor": "top", "pad": {"t": 6, "l": 4}}
        return {"text": text, "font": self.font(15), **corner}

    def axis(self, title: str = "", **more: Any) -> dict[str, Any]:
        """A quiet axis."""
        return {
            "title": {"text": title, "font": self.font(13, "muted"), "standoff": 4},
            "tickfont": self.font(13, "muted"),
            "showgrid": False,
            "zeroline": False,
            "showline": True,
            "ticks": "outside",
            "linecolor": self.colour("edge"),
            "tickcolor": self.colour("edge"),
            "gridcolor": self.colour("grid"),
            **more,
        }

    def figure(self, data: list[Trace], description: str, **layout: Any) -> Figure:
        """A Plotly figure as plain data. `description` says in words what it shows."""
        paper = self.colour("paper")
        return {
            "data": with_defaults(data),
            "layout": {
                "meta": {"description": description},
                "font": self.font(),
                "paper_bgcolor": paper,
                "plot_bgcolor": paper,
                "margin": {"l": 8, "r": 8, "t": 8, "b": 44 * self.size},
                "hovermode": "closest",
                "hoverlabel": {"bgcolor": paper, "bordercolor": self.colour("edge"), "font": self.font()},
                "showlegend": True,
                "legend": {
                    "orientation": "h",
                    "x": 0,
                    "y": 1,
                    "yanchor": "bottom",
                    "font": self.font(13, "muted"),
                    "itemclick": False,
                    "itemdoubleclick": False,
                },
                **layout,
            },
        }
