import pytest

from rgather.formats.base.refusals import Fault
from tests.formats.maps.drawing import feature, layer, lengths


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


def test_ends_and_points_between_two_points_of_a_line_split_it(refusal, read):
    main = feature([[0, 0], [8, 4]], km=8)
    spurs = feature([[6, 3], [6, 9]], km=10), feature([[1, -5], [1, 0.5002]], km=20)
    assert lengths(read(layer(main, *spurs))) == pytest.approx([1, 2, 5, 10, 20], abs=1e-3)
    assert lengths(read(layer(main, feature([2, 1], "Point", users=3)))) == pytest.approx([2, 6])
    for apart in ([[4, 0], [4, 9]], [[4, 2.1], [4, 9]], [[10, 5], [10, 9]]):
        assert refusal(layer(main, feature(apart, km=1))).facts["pieces"] == 2


def test_properties_join_lines_that_do_not_touch(refusal, read):
    text = layer(feature([[0, 0], [3, 4]], u="a", v="b"), feature([[9, 4], [3.5, 4]], u="c", v="b"))
    assert [(v.id, v.x) for v in read(text).vertices] == [("a", 0), ("b", 3), ("c", 9)]
    assert refusal(text, source="none").facts["pieces"] == 2


def test_the_termini_of_a_route_join_nothing(read):
    route = {"from": "Mill", "to": "Farm"}
    assert lengths(read(layer(feature([[0, 0], [1, 0]], **route), feature([[1, 0], [2, 0]], **route)))) == [
        1,
        1,
    ]


def test_a_line_may_be_drawn_against_its_ends(read):
    text = layer(feature([[3, 4], [0, 0]], u="a", v="b"), feature([[3, 4], [9, 4]], u="b", v="c"))
    assert {v.id: v.x for v in read(text).vertices} == {"a": 0, "b": 3, "c": 9}


def test_points_describe_their_vertices(refusal, read):
    line, mill = feature([[0, 0], [1, 0], [4, 0]]), feature([1, 0], "Point", name="Mill", users=3)
    assert [(v.name, v.users) for v in read(layer(line, mill)).vertices] == [
        ("n1", 0),
        ("Mill", 3),
        ("n3", 0),
    ]
    stray = layer(line, feature([7, 7], "Point", name="Farm", users=3))
    assert refusal(stray, snap=5).facts["names"] == ("Farm",)
    assert [(v.name, v.x) for v in read(stray).vertices if v.users] == [("n2", 4)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (layer(feature([1, 0], "Point")), (Fault.NO_TREE, None, None)),
        (layer(feature([[0, 0], [1, "x"]])), (Fault.BAD_VALUE, None, 1)),
        (layer(feature([[0, 0], [1, 0]], "Line")), (Fault.DAMAGED, None, 1)),
        ('{"type": "Topology", "arcs": []}', (Fault.UNSUPPORTED, None, None)),
    ],
    ids=["points", "text", "kind", "TopoJSON"],
)
def test_refusals(parts, text, expected):
    assert parts(text) == expected


def test_a_main_line_is_split_at_each_of_many_long_laterals(read):
    laterals = [feature([[x, 0], [x, 50_000]]) for x in range(1, 3001)]
    tree = read(layer(feature([[0, 0], [3001, 0]]), *laterals))
    assert (len(tree.edges), tree.total_length) == (6001, 3001 + 3000 * 50_000)


def test_a_collection_shares_out_its_features_length(read):
    halves = [feature(line)["geometry"] for line in ([[0, 0], [1, 0]], [[1, 0], [4, 0]])]
    both = {"properties": {"km": 8}, "geometry": {"type": "GeometryCollection", "geometries": halves}}
    assert lengths(read(layer(both))) == [2, 6]


@pytest.mark.parametrize(
    ("name", "end"),
    [
        ("urn:ogc:def:crs,crs:EPSG::4326,crs:EPSG::5703", 0.01),
        ("http://www.opengis.net/def/crs/OGC/1.3/CRS84", 0.01),
        ("EPSG:4326+5773", 0.01),
        ("EPSG:9707", 0.01),
        ("ESRI:102100", 1113.195),
    ],
)
def test_a_coordinate_system_on_the_geometry(read, name, end):
    line = feature([[0, 0], [end, 0]])
    line["geometry"]["crs"] = {"type": "name", "properties": {"name": name}}
    assert read(layer(line)).total_length == pytest.approx(1113.195)


def test_lines_meet_across_the_antimeridian(read):
    halves = feature([[[179.99, 0], [180, 0]], [[-180, 0], [-179.99, 0]]], "MultiLineString")
    assert lengths(read(layer(halves, crs=None))) == pytest.approx([1113.195] * 2)


def test_a_multipoint_has_users_only_if_it_is_one_point(read, parts):
    line = feature([[0, 0], [5, 0]])
    assert read(layer(line, feature([[5, 0]], "MultiPoint", users=7))).users == 7
    two = feature([[0, 0], [5, 0]], "MultiPoint", users=7)
    assert parts(layer(line, two)) == (Fault.BAD_VALUE, None, 2)


def test_a_missing_length_offers_the_geometry(refusal):
    error = refusal(layer(feature([[0, 0], [1, 0]], km=1), feature([[1, 0], [2, 0]], km=None)))
    assert (error.candidates, [*error.repairs]) == (("geometry", "none"), ["missing_to_zero"])


def test_a_small_gap_is_offered_to_be_closed(read, refusal):
    text = layer(feature([[0, 0], [40, 0]]), feature([[40, 0], [90, 0]]), feature([[40, 0.3], [40, 60]]))
    error = refusal(text)
    assert (error.kind, error.option, error.candidates) == (Fault.PIECES, "snap", ("0.4",))
    assert lengths(read(text, snap=0.4)) == pytest.approx([40, 50, 60])
    assert refusal(text, snap=0.2).kind is Fault.PIECES
    assert refusal(text, snap="far").kind is Fault.BAD_OPTION


def test_a_closed_gap_splits_the_line_and_counts_in_the_lengths_own_unit(read):
    text = layer(feature([[0, 0], [1000, 0]], km=1), feature([[400, 500], [400, 100]], km=0.4))
    assert lengths(read(text, snap=150)) == pytest.approx([0.4, 0.5, 0.6])


@pytest.mark.parametrize(("gap", "loops"), [(1, 1), (20, 0)])
def test_a_wide_snap_turns_no_dead_end_into_a_short_cut(reading, gap, loops):
    main = feature([[0, 0], [100, 0], [300, 0]])
    hook = feature([[100, 0], [100, 90]]), feature([[100, 90], [200, 90]]), feature([[200, 90], [200, gap]])
    assert reading(layer(main, *hook), network=True, snap=50).graph.loops == loops


def test_streets_of_a_network_meet_at_a_shared_point_and_not_at_a_bridge(reading, refusal):
    street = feature([[0, 0], [5, 0], [9, 0]])
    crossing = reading(layer(street, feature([[5, -1], [5, 0], [5, 2]])), network=True)
    assert lengths(crossing.graph) == [1, 2, 4, 5]
    assert refusal(layer(street, feature([[5, -1], [5, 2]])), network=True).kind is Fault.PIECES


def test_shapes_run_from_source_to_target_with_the_unit_and_the_system(read):
    backwards = feature([[30, 40], [30, 10], [10, 0], [0, 0]], u="a", v="b")
    tree = read(layer(backwards, feature([[30, 40], [90, 40]], u="b", v="c")))
    assert (tree.edges[0].source, tree.edges[0].shape) == ("a", ((10, 0), (30, 10)))
    assert (tree.unit, tree.crs) == ("m", "EPSG:27700")
    assert read(layer(feature([[0, 0], [0.01, 0]], length=1.2), crs=None)).unit == "km"
    assert read(layer(feature([[0, 0], [300, 400]]), crs=None)).unit == ""
