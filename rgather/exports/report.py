"""A plan as one HTML file to print and hand over: the map, the sites, the trips and what is proven."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

import numpy as np

from rgather.exports import report_words
from rgather.figures.base.scene import OFFLINE_POLICY, asset, plotly_js, script_json
from rgather.figures.base.theme import Theme
from rgather.figures.base.words import cost_words, measured, number, proof, round_length
from rgather.figures.drawing.ground import in_degrees, is_on_earth
from rgather.figures.drawing.routes import Routes
from rgather.figures.plan.answer import cost_name
from rgather.figures.plan.printed import printed_plan
from rgather.model.result import Result

_TITLE = "Which sites open, and who goes where"
_FEWEST_BANDS = 3


def result_report(result: Result) -> str:
    """A whole HTML document of results only. It needs no internet, and prints on A4."""
    graph = result.problem.graph
    name = escape(graph.name)
    sites = sorted(result.rows("facilities"), key=lambda row: -row["load"])
    picture = printed_plan(result, [row["facility"] for row in sites])
    description = escape(picture.figure["layout"]["meta"]["description"])
    sections = [
        _section("What is proven", _paragraphs(report_words.what_is_proven(result))),
        _section("The open sites", _sites_table(result, sites, picture.is_numbered)),
        _section("How far users go", _trips_table(result)),
        _section("The rules of this plan", _list(report_words.rules(result))),
        _section("About the data", _list(report_words.about_the_data(result))),
    ]
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{OFFLINE_POLICY}">
<title>{" · ".join(filter(None, [_TITLE, name]))}</title>
<style>{asset("report.css")}</style>
</head>
<body>
<header><p>{name}</p><h1>{_TITLE}</h1></header>
<p class="lead">{escape(report_words.summary(result))}</p>
{_facts(result)}
<figure>
<div id="map" role="img" aria-label="{description}"></div>
<noscript><p>The picture needs JavaScript. The tables have all the results.</p></noscript>
<figcaption>{escape(picture.caption)}</figcaption>
</figure>
{"".join(sections)}
<footer>Made with rgather.</footer>
<script>{plotly_js()}</script>
<script>Plotly.newPlot("map", {script_json(picture.figure | {"config": {"staticPlot": True}})});</script>
</body>
</html>
"""


def _facts(result: Result) -> str:
    graph = result.problem.graph
    solution = result.solution
    facts = [(cost_name(result.problem), cost_words(result, result.cost), proof(result))]
    if result.problem.is_sum:
        facts.append(("Longest trip", measured(solution.longest_trip.distance, graph), ""))
    facts += [
        ("Mean trip", measured(result.mean_trip, graph), ""),
        ("Open sites", f"{len(result.open):,}", f"of {len(graph.facilities):,} possible"),
        ("Users served", f"{solution.served:,}", f"of {graph.users:,}"),
    ]
    cells = [
        f"<div><dt>{escape(name)}</dt><dd><b>{escape(value)}</b>{escape(note)}</dd></div>"
        for name, value, note in facts
    ]
    return f"<dl>{''.join(cells)}</dl>"


def _sites_table(result: Result, sites: Sequence[dict[str, Any]], is_numbered: bool) -> str:
    graph = result.problem.graph
    colour = Routes(graph, result.solution).colour
    fullest = sites[0]["load"]
    names = []
    loads = []
    for place, row in enumerate(sites, start=1):
        paint = Theme().cluster(colour[row["facility"]])
        prefix = f"<b>{place}</b> " if is_numbered else ""
        names.append(f'<i class="key" style="background: {paint}"></i>{prefix}{escape(row["name"])}')
        loads.append(_with_bar(f"{row['load']:,}", row["load"] / fullest, paint))
    columns = {"Site": names, "Users": loads}
    capacities = [row["capacity"] for row in sites]
    if any(capacities):
        columns["Capacity"] = ["no limit" if most is None else f"{most:,}" for most in capacities]
    columns["Mean trip"] = [escape(measured(row["mean_trip"], graph)) for row in sites]
    columns["Longest trip"] = [escape(measured(row["longest_trip"], graph)) for row in sites]
    if is_on_earth(graph):
        vertices = [graph.vertex(row["facility"]) for row in sites]
        degrees = in_degrees(graph.crs, np.array([(vertex.x, vertex.y) for vertex in vertices]))
        columns["Latitude, longitude"] = [f"{north:.5f}, {east:.5f}" for east, north in degrees]
    return _table(columns)


def _trips_table(result: Result) -> str:
    """The served users by the length of their trip, in bands of a round width."""
    graph = result.problem.graph
    longest = result.solution.longest_trip.distance
    if not longest:
        return _paragraphs(["Nobody has to travel."])
    width = round_length(longest / _FEWEST_BANDS)
    distances = np.array([trip.distance for trip in result.assignments])
    # A trip of exactly a band's end belongs to that band, whatever the division's last digit.
    bands = np.maximum(1, np.ceil((distances / width).round(9))).astype(int) - 1
    users = np.bincount(bands, weights=[trip.users for trip in result.assignments]).astype(int)
    trips = [f"up to {measured(width, graph)}"]
    for band in range(1, len(users)):
        trips.append(f"over {number(band * width)}, up to {measured((band + 1) * width, graph)}")
    grey = Theme().colour("edge")
    # Rounded down, so that only the last row says 100%.
    percents = 100 * users.cumsum() // result.solution.served
    return _table(
        {
            "Trip": [escape(trip) for trip in trips],
            "Users": [_with_bar(f"{count:,}", count / users.max(), grey) for count in users],
            "This far or less": [f"{percent}%" for percent in percents],
        }
    )


def _with_bar(text: str, share: float, colour: str) -> str:
    return f'{text}<span class="bar"><i style="width: {share:.1%}; background: {colour}"></i></span>'


def _table(columns: dict[str, list[str]]) -> str:
    """The cells are HTML already."""
    head = "".join(f"<th>{name}</th>" for name in columns)
    rows = ["".join(f"<td>{cell}</td>" for cell in row) for row in zip(*columns.values(), strict=True)]
    body = "\n".join(f"<tr>{row}</tr>" for row in rows)
    return f'<div class="table"><table><thead><tr>{head}</tr></thead>\n<tbody>{body}</tbody></table></div>'


def _section(title: str, body: str) -> str:
    return f"<section><h2>{title}</h2>\n{body}</section>\n"


def _paragraphs(sentences: Iterable[str]) -> str:
    return f"<p>{escape(' '.join(sentences))}</p>"


def _list(sentences: Iterable[str]) -> str:
    return "<ul>" + "".join(f"<li>{escape(sentence)}</li>" for sentence in sentences) + "</ul>"
