import io
import zipfile

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import shapely
from pyogrio.raw import write

import rgather
from rgather.formats.base.refusals import Fault
from rgather.formats.base.understood import ReadNote
from rgather.formats.maps.systems import system_of
from tests.formats.maps.drawing import homes, lengths, sites

STREETS = ["LINESTRING (0 0, 30 0, 30 40)", "LINESTRING (30 40, 90 40)"]
UTM = "EPSG:32632"


def save(path, texts, crs=UTM, layer=None, **columns):
    shapes = shapely.from_wkt(texts)
    fields = [
        np.array(values, dtype=type(values[0]) if type(values[0]) is int else object)
        for values in columns.values()
    ]
    kind = shapes[0].geom_type
    write(path, shapely.to_wkb(shapes), fields, list(columns), layer=layer, geometry_type=kind, crs=crs)
    return path


def zipped(paths):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for path in paths:
            archive.write(path, f"export/{path.name}")
    return packed.getvalue()


def test_a_shapefile_by_its_path_or_zipped(tmp_path, read, refusal, noted):
    path = save(tmp_path / "streets.shp", STREETS, name=["Königsweg", "Ring"], oneway=["F", "B"])
    points = save(tmp_path / "homes.shp", ["POINT (50 41)"], people=[3])
    tree = rgather.read_tree(path, vertices=points)
    assert (lengths(tree), homes(tree), tree.crs, tree.unit) == ([20, 40, 70], {(50, 40): 3}, UTM, "m")
    assert (tree.vertices[0].label, tree.edges[0].shape) == ("Königsweg", ((30, 0),))
    assert noted(tree, ReadNote.ONE_WAY) == [{"count": 1}]
    assert lengths(read(zipped(tmp_path.iterdir()), zipped(tmp_path.iterdir()))) == [20, 40, 70]
    assert refusal(path.read_bytes()).facts["format"] == "shapefile"
    assert refusal(zipped([path])).facts["missing"] == (".shx", ".dbf")


def test_a_geopackage_of_several_layers_asks(tmp_path, read, refusal):
    path = tmp_path / "town.gpkg"
    save(path, STREETS, layer="streets")
    save(path, ["POINT (50 41)"], layer="homes", people=[3])
    save(path, ["POLYGON ((0 1, 4 1, 4 3, 0 3, 0 1))"], layer="halls", name=["Hall"])
    assert lengths(read(path.read_bytes())) == [60, 70]
    save(path, ["LINESTRING (0 0, 5 0)"], layer="rivers")
    data = path.read_bytes()
    assert set(refusal(data).candidates) == {"streets", "rivers"}
    assert refusal(data, sites=data, layer="streets").option == "site_sheet"
    tree = read(data, sites=data, layer="streets", vertex_sheet="homes", site_sheet="halls")
    assert (homes(tree), sites(tree)) == ({(50, 40): 3}, {"Hall": (2, 0)})
    assert refusal(data[:3000]).kind is Fault.DAMAGED


def test_a_system_without_a_code_becomes_longitude_and_latitude(tmp_path):
    local = "+proj=tmerc +lat_0=50.1 +lon_0=9.1 +ellps=WGS84 +units=m"
    tree = rgather.read_tree(save(tmp_path / "streets.shp", STREETS, crs=local, km=[1, 2]))
    assert (tree.crs, tree.vertices[0].x, tree.vertices[0].y) == (
        "EPSG:4326",
        pytest.approx(9.1),
        pytest.approx(50.1),
    )
    assert tree.edges[0].shape[0] == pytest.approx((9.10042, 50.1), abs=1e-5)


def test_a_system_that_names_a_file_is_unknown():
    assert system_of("+proj=longlat +ellps=GRS80") is not None
    assert system_of("+proj=longlat +ellps=GRS80 +nadgrids=shift.gsb") is None


@pytest.mark.parametrize(
    ("text", "expected", "crs"),
    [
        ("\n".join(STREETS), [60, 70], ""),
        ('WKT,name\n"{}",A\n"{}",B\n'.format(*STREETS), [60, 70], ""),
        (
            "km;geom\n1,5;SRID=32632;{}\n2;SRID=32632;{}\n".format(*STREETS)
            .replace(";SRID", ';"SRID')
            .replace(")", ')"'),
            [1.5, 2],
            UTM,
        ),
        ('from,to,length,geometry\na,b,7,"{}"\nb,c,6,"{}"\n'.format(*STREETS), [6, 7], ""),
        ('id,geometry\n1,"MULTILINESTRING ((0 0, 0.005 0, 0.01 0))"\n', [1113.195], "EPSG:4326"),
    ],
)
def test_lines_in_a_table(read, text, expected, crs):
    tree = read(text)
    assert (lengths(tree), tree.crs) == (pytest.approx(expected), crs)
    assert len(tree.edges[0].shape) == 1


def test_a_line_that_was_cut_short_is_refused_by_its_row(parts):
    assert parts(f'WKT,name\n"{STREETS[0]}",A\n"LINESTRING (30 40, 90",B\n') == (Fault.BAD_VALUE, None, 3)


class GeoFrame(pd.DataFrame):
    """All that is asked of a GeoDataFrame."""

    crs = UTM


def test_frames_with_geometries():
    streets = GeoFrame({"geometry": shapely.from_wkt(STREETS)})
    tree = rgather.read_tree(streets, vertices=GeoFrame({"people": [3], "geometry": [shapely.Point(50, 41)]}))
    assert (lengths(tree), homes(tree), tree.crs) == ([20, 40, 70], {(50, 40): 3}, UTM)


def test_a_graph_as_osmnx_makes_it(noted):
    graph = nx.MultiDiGraph(crs="+proj=utm +zone=32 +datum=WGS84 +units=m +no_defs +type=crs")
    for node, x, y in ((71, 0, 0), (72, 30, 40), (73, 90, 40)):
        graph.add_node(node, x=x, y=y)
    bent = shapely.from_wkt(STREETS[0])
    graph.add_edge(71, 72, length=70.0, oneway=False, geometry=bent)
    graph.add_edge(72, 71, length=70.0, oneway=False, geometry=bent.reverse())
    graph.add_edge(72, 73, length=60.0, oneway=True)
    tree = rgather.read_network(graph, vertices=pd.DataFrame({"x": [31, 50], "y": [10, 41]}))
    assert (lengths(tree), homes(tree)) == ([20, 30, 40, 40], {(30, 10): 1, (50, 40): 1})
    assert (tree.crs, tree.unit, noted(tree, ReadNote.ONE_WAY)) == (UTM, "m", [{"count": 1}])
