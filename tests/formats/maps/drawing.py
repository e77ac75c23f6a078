"""Small maps for the tests."""

import json


def feature(coordinates, kind="LineString", **properties):
    return {
        "type": "Feature",
        "properties": properties,
        "geometry": {"type": kind, "coordinates": coordinates},
    }


def layer(*features, crs=27700):
    named = {"crs": {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{crs}"}}} if crs else {}
    return json.dumps({"type": "FeatureCollection", **named, "features": features})


def lengths(tree):
    return sorted(edge.length for edge in tree.edges)


def homes(graph):
    """The users at each place that has some."""
    return {(round(v.x, 6), round(v.y, 6)): v.users for v in graph.vertices if v.users}


def sites(graph):
    return {v.label: (round(v.x, 6), round(v.y, 6)) for v in graph.vertices if v.facility}
