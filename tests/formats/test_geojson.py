import json

import pytest

from rgather import InputError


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


def test_lengths_are_true_ones(read):
    # A degree along the equator is a 360th of a circle of radius 6,378,137 m. At 60 degrees it is 55.8 km.
    degrees = [feature([[0, 0], [0.5, 0, 9], [1, 0]], Shape_Length=1.0, weight=3)]
    for crs in (None, 4326):
        assert read(layer(*degrees, crs=crs)).total_length == pytest.approx(111_319.49)
    web = feature([[0, 8_399_738], [111_319.49, 8_399_738]])
    assert read(layer(web, crs=3857)).total_length == pytest.approx(55_800, rel=1e-4)
    assert read(layer(feature([[0, 0], [3, 4], [3, 9]]))).total_length == 10
    assert read(layer(feature([[0, 0], [300, 400]]), crs=None)).total_length == 500


def test_a_line_is_split_where_another_ends_on_it(read):
    main, spur = feature([[0, 0], [1, 0], [4, 0]], km=8), feature([[1, 5], [1.000001, 0]], km=7)
    assert lengths(read(layer(main, spur))) == [2, 6, 7]
    assert lengths(read(layer(main, spur), length="geometry")) == pytest.approx([1, 3, 5])
    assert lengths(read(layer(feature([[[0, 0], [1, 0]], [[1, 0], [4, 0]]], "MultiLineString", km=8)))) == [
        2,
        6,
    ]


def test_ends_and_points_between_two_points_of_a_line_split_it(read):
    main = feature([[0, 0], [8, 4]], km=8)
    spurs = feature([[6, 3], [6, 9]], km=10), feature([[1, -5], [1, 0.5002]], km=20)
    assert lengths(read(layer(main, *spurs))) == pytest.approx([1, 2, 5, 10, 20], abs=1e-3)
    assert lengths(read(layer(main, feature([2, 1], "Point", users=3)))) == pytest.approx([2, 6])
    for apart in ([[4, 0], [4, 9]], [[4, 2.1], [4, 9]], [[10, 5], [10, 9]]):
        with pytest.raises(InputError, match="2 pieces"):
            read(layer(main, feature(apart, km=1)))


def test_properties_join_lines_that_do_not_touch(read):
    text = layer(feature([[0, 0], [3, 4]], u="a", v="b"), feature([[9, 4], [3.5, 4]], u="c", v="b"))
    assert [(v.id, v.x) for v in read(text).vertices] == [("a", 0), ("b", 3), ("c", 9)]
    with pytest.raises(InputError, match="2 pieces"):
        read(text, source="none")


def test_the_termini_of_a_route_join_nothing(read):
    route = {"from": "Mill", "to": "Farm"}
    assert lengths(read(layer(feature([[0, 0], [1, 0]], **route), feature([[1, 0], [2, 0]], **route)))) == [
        1,
        1,
    ]


def test_a_line_may_be_drawn_against_its_ends(read):
    text = layer(feature([[3, 4], [0, 0]], u="a", v="b"), feature([[3, 4], [9, 4]], u="b", v="c"))
    assert {v.id: v.x for v in read(text).vertices} == {"a": 0, "b": 3, "c": 9}


def test_points_describe_their_vertices(read):
    line, mill = feature([[0, 0], [1, 0], [4, 0]]), feature([1, 0], "Point", name="Mill", users=3)
    assert [(v.name, v.users) for v in read(layer(line, mill)).vertices] == [
        ("n1", 0),
        ("Mill", 3),
        ("n3", 0),
    ]
    with pytest.raises(InputError, match=r"Farm at 7, 7.* not connected"):
        read(layer(line, feature([7, 7], "Point", name="Farm", users=3)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (layer(feature([1, 0], "Point")), "no lines"),
        (layer(feature([[0, 0], [1, "x"]])), "Feature 1 needs 2"),
        (layer(feature([[0, 0], [1, 0]], "Line")), "no kind of geometry"),
        ('{"type": "Topology", "arcs": []}', "TopoJSON"),
    ],
    ids=["points", "text", "kind", "TopoJSON"],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
