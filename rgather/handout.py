"""A result as one HTML file: the problem, the search, the rounding and the clusters, with no server."""

from collections.abc import Sequence
from html import escape
from typing import NamedTuple

from rgather.figures.base.notation import PAPER, glossary, problem_words
from rgather.figures.base.options import method_words
from rgather.figures.base.scene import OFFLINE_POLICY, Scene, asset, player_css, player_js, plotly_js
from rgather.figures.base.theme import Theme
from rgather.figures.base.words import count, listing, probe_names, proof
from rgather.figures.plan.answer import clusters_scene, tree_scene
from rgather.figures.search.binary_search import search_scene
from rgather.figures.search.no_search import (
    has_rounding,
    has_search,
    scene_without_search,
    spanning_tree_note,
    why_no_search,
)
from rgather.figures.search.rounding import rounding_scene
from rgather.model.naming import vertex_name
from rgather.model.result import Result
from rgather.model.variants import VARIANTS
from rgather.traces.search_plans import on_its_tree, record_search


class _Section(NamedTuple):
    """All text is plain text. With several scenes, `options` names them."""

    name: str
    title: str
    lead: str
    scenes: Sequence[Scene] = ()
    options: Sequence[str] = ()
    symbols: str = ""
    note: str = ""


def handout_html(result: Result, drawing: str | None = None) -> str:
    """A whole HTML document, plotly.js included. By default, only roads are drawn as a map."""
    theme = Theme()
    graph = result.problem.graph
    if graph.loops or (graph.crs and drawing is None):
        drawing = "map"
    drawing = drawing or "tidy"
    title = escape(graph.name or f"r-gathering on a {graph.kind}")
    sections = [
        _problem(result, theme, drawing),
        _search(on_its_tree(result), theme, drawing)._replace(note=spanning_tree_note(result)),
        _rounding(on_its_tree(result), theme)._replace(note=spanning_tree_note(result)),
        _Section("Clusters", "Who goes where", "", [clusters_scene(result, theme, drawing)]),
    ]
    links = "".join(f'<a href="#{section.name.lower()}">{section.name}</a>' for section in sections)
    notes = "".join(f'<p class="note">{escape(note)}</p>' for note in result.notes)
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{OFFLINE_POLICY}">
<title>{title} · rgather</title>
<style>{player_css()}{asset("handout.css")}</style>
</head>
<body>
<nav aria-label="Sections"><div>{links}<button type="button" id="print">Print</button></div></nav>
<main>
<h1>{title}</h1>
<p class="quiet">{escape(_settings(result))}</p>{notes}
<noscript><p class="note">The pictures need JavaScript.</p></noscript>
{"".join(map(_section_html, sections))}
</main>
<footer class="quiet">Made with rgather. “The paper” is {PAPER}.</footer>
<script>{plotly_js()}</script>
<script>{player_js()}{asset("handout.js")}</script>
</body>
</html>
"""


def _settings(result: Result) -> str:
    problem = result.problem
    parts = [f"{VARIANTS[problem.variant].name} ({problem.variant})", f"r = {problem.r:,}"]
    parts.append(method_words(result.method, problem.graph))
    if result.epsilon:
        parts.append(f"ε = {result.epsilon:g}")
    return " · ".join([*parts, proof(result)])


def _problem(result: Result, theme: Theme, drawing: str) -> _Section:
    problem = result.problem
    lead = problem_words(problem.r, problem.variant, kind=problem.graph.kind)
    if problem.outliers:
        lead += f" Up to {count(problem.outliers, 'user')} may be left out."
    if problem.max_open:
        lead += f" At most {count(problem.max_open, 'facility', 'facilities')} may open."
    for sites, rule in ((problem.must_open, "open"), (problem.must_close, "stay closed")):
        if sites:
            lead += f" {listing([vertex_name(problem.graph, site) for site in sites], 6)} must {rule}."
    if problem.has_capacities:
        has_own = any(vertex.capacity is not None for vertex in problem.graph.vertices)
        most = "its capacity" if has_own else count(problem.capacity or 0, "user")
        lead += f" No facility may serve more than {most}."
    return _Section("Problem", "The problem", lead, [tree_scene(problem.graph, theme, drawing)])


def _search(result: Result, theme: Theme, drawing: str) -> _Section:
    if not has_search(result):
        scenes = [scene_without_search(result, theme, drawing)]
        return _Section("Search", "There is no search here", why_no_search(result), scenes)
    lead = "Each probe asks a yes-or-no question: can every trip be at most b?" if result.trace else ""
    scenes = [search_scene(record_search(result), theme, drawing)]
    symbols = "B b ε δ t K" if result.epsilon else "B b"
    return _Section("Search", "Close in on the optimum", lead, scenes, symbols=symbols)


def _rounding(result: Result, theme: Theme) -> _Section:
    if not has_rounding(result):
        lead = why_no_search(result) if has_search(result) else "No length was rounded."
        return _Section("Rounding", "There is no rounding here", lead)
    scenes = [rounding_scene(result, index, theme) for index in range(len(result.trace))]
    lead = "Each probe first moves the vertices onto a grid, so that few distances are left to tell apart."
    return _Section(
        "Rounding", "Snap the tree to a grid", lead, scenes, options=probe_names(result), symbols="b ε δ t K"
    )


def _section_html(section: _Section) -> str:
    options = "".join(f"<option>{escape(option)}</option>" for option in section.options)
    symbols = " · ".join(f"{symbol}: {meaning}" for symbol, meaning in glossary(section.symbols, 0))
    parts = [
        f'<section id="{section.name.lower()}"><h2>{section.title}</h2>',
        f'<p class="note">{escape(section.note)}</p>' if section.note and section.scenes else "",
        f"<p>{escape(section.lead)}</p>" if section.lead else "",
        f'<p class="quiet">{symbols}</p>' if symbols else "",
        f"<label>Probe <select>{options}</select></label>" if options else "",
        *(f'<script type="application/json">{scene.json}</script>' for scene in section.scenes),
        "</section>",
    ]
    return "\n".join(parts)
