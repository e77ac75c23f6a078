"""JSON, above all node-link: our tree file, and those of NetworkX, d3, vis.js, Cytoscape and Sigma."""

import json
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from rgather.errors import InputError
from rgather.formats.geojson import is_geojson, read_geojson, read_points
from rgather.formats.limits import check_values
from rgather.formats.nested import read_nested
from rgather.formats.reading import ReadOptions, Understood
from rgather.formats.table import Network, Table
from rgather.model.node_link import FORMAT, field, records

_COMMENT_LINE = re.compile(r"^[ \t]*//.*", re.MULTILINE)
_FILLED = re.compile(r"\S")
_DECODER = json.JSONDecoder()
_WRAPPERS = ("data", "attributes", "properties", "metadata")
_EDGE_KEYS = ("edges", "links", "adjacency")
_PLACES = ("pos", "position", "coordinates")


def read_json(text: str, options: ReadOptions, understood: Understood) -> Network:
    """GeoJSON, nested records, nodes and edges, or a bare list of records, which is read as a table."""
    data = _parse(text)
    if is_geojson(data):
        return read_geojson(data, options, understood)
    if isinstance(data, dict) and (data.get("type") == "Topology" or "geometryType" in data):
        raise InputError("This is TopoJSON or Esri JSON, which rgather does not read. Export it as GeoJSON.")
    if not _has_edges(data) and (nested := read_nested(data, understood.notes)):
        understood.format = "Nested JSON"
        return nested
    if _is_table(data):
        return Network(Table.of(data))
    if isinstance(data, dict):
        inner = (data.get(key) for key in ("elements", "graph"))
        content = next((part for part in inner if isinstance(part, dict) and _has_lists(part)), data)
        data = {key: _flattened(value) for key, value in (data if _has_lists(data) else content).items()}
    nodes, edges, root, name, cut_edges = records(data, understood.notes)
    own = isinstance(about := data.get("graph"), dict) and about.get("format") == FORMAT
    return replace(Network.of(edges, nodes, root, name), cut_edges=cut_edges, own_file=own)


def read_json_vertices(text: str) -> Table:
    """A list of records about vertices, or the nodes of node-link data."""
    data = _parse(text)
    if is_geojson(data):
        return read_points(data)
    rows = _flattened(field(data, "nodes") if isinstance(data, dict) else data)
    if not _is_table(rows):
        raise InputError("A table of vertices in JSON must be a list of objects.")
    return Table.of(rows)


def _parse(text: str) -> Any:
    """One value, or the list of several objects that follow one another, as in JSON Lines."""
    check_values(sum(map(text.count, ",[{")))
    text = _COMMENT_LINE.sub("", text) if "//" in text else text
    values: list[Any] = []
    try:
        following = _FILLED.search(text)
        while following or not values:
            value, end = _DECODER.raw_decode(text, following.start() if following else 0)
            if values and not (isinstance(value, dict) and isinstance(values[0], dict)):
                raise json.JSONDecodeError("Extra data", text, end)
            values.append(value)
            following = _FILLED.search(text, end)
        return values if len(values) > 1 else values[0]
    except json.JSONDecodeError as error:
        raise InputError(
            f"The JSON is damaged at line {error.lineno}, column {error.colno}: {error.msg}."
        ) from None
    except RecursionError:
        raise InputError(
            'The JSON is nested too deeply. Give so deep a tree as flat lists of "nodes" and "edges".'
        ) from None
    except ValueError:
        raise InputError("The JSON holds a number with too many digits.") from None


def _is_table(data: object) -> bool:
    return isinstance(data, list) and bool(data) and all(isinstance(row, dict) for row in data)


def _has_lists(data: Mapping[str, Any]) -> bool:
    return isinstance(field(data, "nodes"), list | dict)


def _has_edges(data: object) -> bool:
    if not isinstance(data, dict):
        return False
    parts = [data, *(part for key in ("elements", "graph") if isinstance(part := data.get(key), dict))]
    lists = (
        field(part, key)
        for part in parts
        for key in _EDGE_KEYS
        if (field(part, "nodes") or field(part, "vertices"))
    )
    return any(isinstance(value, list | dict) for value in lists)


def _flattened(value: Any) -> Any:
    """A list of records with their wrapped attributes and positions brought to the top."""
    if isinstance(value, dict) and value and all(isinstance(row, dict) for row in value.values()):
        return {key: _flat(row) for key, row in value.items()}
    if not isinstance(value, list):
        return value
    nested = frozenset((*_WRAPPERS, *_PLACES))
    return [_flat(row) if isinstance(row, dict) and not nested.isdisjoint(row) else row for row in value]


def _flat(record: dict[str, Any]) -> dict[str, Any]:
    for key in (*_WRAPPERS, *_PLACES):
        value = record.get(key)
        if key in _PLACES and isinstance(value, list) and len(value) in (2, 3):
            value = {"x": value[0], "y": value[1]}
        if isinstance(value, dict):
            record = value | {name: kept for name, kept in record.items() if name != key}
    return record
