import json
from dataclasses import replace

import pyogrio
import pytest
import shapely
from pyproj import Geod, Transformer

import rgather
from rgather import Edge, InputError, Tree, Vertex, cli, evaluate
from rgather.exports import result_geojson
from rgather.formats import write
from rgather.generate import generate, streets
from tests.towns import made_up_town

EARTH = Geod(ellps="WGS84")


def measured_town():
    """Each street is as long as its line."""
    town = made_up_town()
    edges = []
    for edge in town.edges:
        one, other = town.vertex(edge.source), town.vertex(edge.target)
        line = shapely.LineString([(one.x, one.y), *edge.shape, (other.x, other.y)])
        edges.append(replace(edge, length=EARTH.geometry_length(line)))
    return replace(town, edges=edges)


def projected(town):
    move = Transformer.from_crs(town.crs, "EPSG:25832", always_xy=True).transform
    vertices = [replace(v, x=move(v.x, v.y)[0], y=move(v.x, v.y)[1]) for v in town.vertices]
    edges = [Edge(e.source, e.target, e.length, tuple(move(*bend) for bend in e.shape)) for e in town.edges]
    return replace(town, vertices=vertices, edges=edges, crs="EPSG:25832")


def read_back(path):
    about, _, geometries, columns = pyogrio.raw.read(path)
    assert about["crs"] == "EPSG:4326"
    rows = [dict(zip(about["fields"], row, strict=True)) for row in zip(*columns, strict=True)]
    return [row | {"shape": shape} for row, shape in zip(rows, shapely.from_wkb(geometries), strict=True)]


@pytest.mark.parametrize("change", [lambda town: town, projected, lambda town: town.spanning_tree])
def test_a_gis_reads_every_trip_as_a_line_of_its_length_from_home_to_site(change, tmp_path):
    town = measured_town()
    result = rgather.solve(change(town), 30, outliers=3)
    (tmp_path / "plan.geojson").write_text(result_geojson(result), encoding="utf-8")
    rows = read_back(tmp_path / "plan.geojson")

    points = {row["vertex"]: row for row in rows if row["kind"] != "route"}
    assert points.keys() == {vertex.id for vertex in town.vertices if vertex.users} | set(result.open)
    assert {v: row["load"] for v, row in points.items() if row["open"]} == result.solution.loads
    assert {v: row["left_out"] for v, row in points.items() if row["left_out"]} == dict(result.ignored)
    for v, row in points.items():
        assert row["shape"].coords[0] == pytest.approx((town.vertex(v).x, town.vertex(v).y), abs=1e-6)
    routes = {(row["vertex"], row["facility"]): row for row in rows if row["kind"] == "route"}
    for trip in result.assignments:
        assert points[trip.vertex]["facility"] == trip.facility or points[trip.vertex]["split"]
        if trip.vertex != trip.facility:
            line = routes.pop((trip.vertex, trip.facility))["shape"]
            assert EARTH.geometry_length(line) == pytest.approx(trip.distance, abs=0.1)
            assert line.coords[0] == points[trip.vertex]["shape"].coords[0]
            assert line.coords[-1] == points[trip.facility]["shape"].coords[0]
    assert not routes


def test_the_claim_has_its_condition():
    result = rgather.solve(made_up_town().spanning_tree, 30, method="exact")
    assert json.loads(result_geojson(result))["claim"] == "optimal on the spanning tree"


@pytest.mark.parametrize("graph", [generate("path", 9), streets(9), replace(streets(9), crs="EPSG:4326")])
def test_a_graph_that_is_not_on_the_earth_is_refused_before_solving(graph, tmp_path, monkeypatch, capsys):
    with pytest.raises(InputError, match="coordinate system"):
        result_geojson(rgather.solve(graph, 1))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(rgather, "solve", lambda *_, **__: pytest.fail("It solved."))
    (tmp_path / "graph.json").write_text(write.tree_json(graph))
    assert cli.run(["solve", "graph.json", "-r", "1", "--geojson", "plan.geojson"]) == 2
    assert "--geojson needs" in capsys.readouterr().err
    assert not (tmp_path / "plan.geojson").exists()


def test_an_open_site_has_its_own_colour_although_its_users_go_elsewhere():
    sites = [Vertex("a", 1, True, x=8.0, y=47.0), Vertex("b", 1, True, x=8.1, y=47.0)]
    tree = Tree(sites, [Edge("a", "b")], crs="EPSG:4326")
    swapped = evaluate(tree, 1, assignments=[("a", "b", 1), ("b", "a", 1)])
    rows = [feature["properties"] for feature in json.loads(result_geojson(swapped))["features"]]
    routes = {row["facility"]: row["stroke"] for row in rows if row["kind"] == "route"}
    assert routes == {row["vertex"]: row["marker-color"] for row in rows if row["kind"] == "site"}
    assert routes["a"] != routes["b"]
