import math
import random
from itertools import pairwise

import networkx as nx
import pandas as pd
import pytest

import rgather
from rgather.formats.base.refusals import Fault
from rgather.formats.base.understood import ReadNote
from rgather.formats.write import tree_json
from tests.formats.maps.drawing import feature, homes, layer, lengths, sites

STREET = layer(feature([[0, 0], [1000, 0]], name="High Street"))
# A street along the 50th parallel, 717 m long, and the same in UTM's zone 32.
IN_DEGREES = layer(feature([[9, 50], [9.01, 50]]), crs=None)
IN_UTM = layer(feature([[500_000, 5_538_630.7], [500_716.7, 5_538_630.7]]), crs=32632)
METRO = "from,to,km\n1,2,1\n2,3,1\n"
STATIONS = "id,name,lon,lat\n1,West,9,50\n2,Centre,9.01,50\n3,East,9.02,50\n"


def foot(point, start, end):
    (x, y), (ax, ay), (bx, by) = point, start, end
    share = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / math.dist(start, end) ** 2
    share = min(1, max(0, share))
    return ax + share * (bx - ax), ay + share * (by - ay)


@pytest.mark.parametrize("seed", range(5))
def test_each_point_goes_to_the_nearest_place_and_no_distance_changes(reading, seed):
    draw = random.Random(seed)
    corners = [(x * 300, y * 300) for x in range(3) for y in range(3)]
    lines = [
        [a, ((a[0] + b[0]) / 2 + draw.uniform(-60, 60), (a[1] + b[1]) / 2 + draw.uniform(-60, 60)), b]
        for a in corners
        for b in corners
        if a < b and math.dist(a, b) == 300
    ]
    points = [(draw.uniform(-50, 650), draw.uniform(-50, 650)) for _ in range(40)]
    text = layer(*(feature(line) for line in lines))
    got = reading(text, "x,y\n" + "".join(f"{x},{y}\n" for x, y in points), network=True)

    graph = got.graph
    place = {v.id: (v.x, v.y) for v in graph.vertices}
    for point, vertex in zip(points, got.households.vertices, strict=True):
        feet = [foot(point, *segment) for line in lines for segment in pairwise(line)]
        assert math.dist(place[vertex], min(feet, key=lambda each: math.dist(each, point))) <= 0.2
    for edge in graph.edges:
        course = [place[edge.source], *edge.shape, place[edge.target]]
        assert edge.length == pytest.approx(sum(math.dist(*segment) for segment in pairwise(course)))
    before = nx.shortest_path_length(reading(text, network=True).graph.to_networkx(), "n1", weight="length")
    after = nx.shortest_path_length(graph.to_networkx(), "n1", weight="length")
    assert {vertex: after[vertex] for vertex in before} == pytest.approx(before)
    assert graph.users == 40


def test_a_note_says_how_far_points_moved_and_those_too_far_are_named(read, refusal, noted):
    points = "name,x,y\nAnn,100,3\nBo,200,-10\nCy,300,80\nDi,400,90\n"
    assert noted(read(STREET, points), ReadNote.POINTS_MOVED) == [{"count": 4, "median": 45, "farthest": 90}]
    error = refusal(STREET, points, snap=50)
    assert (error.kind, error.facts["names"], error.place.number) == (Fault.TOO_FAR, ("Di", "Cy"), 5)
    assert read(STREET, points, snap=error.candidates[0]).users == 4
    assert homes(read(STREET, points, snap=10, skip_unmatched=True)) == {(100, 0): 1, (200, 0): 1}
    assert refusal(STREET, points + "Ed,0,9000\n").facts["names"] == ("Ed",)


def test_a_row_without_coordinates_is_refused_unless_it_is_a_total(parts, read):
    points = "name,users,x,y\nAnn,2,100,3\n{},2,,\n"
    assert parts(STREET, points.format("Bo")) == (Fault.MISSING_VALUE, "skip_unmatched", 3)
    assert read(STREET, points.format("Total")).users == 2


def test_points_go_to_the_main_piece(read):
    text = layer(feature([[0, 0], [500, 0]]), feature([[500, 0], [900, 0]]), feature([[0, 90], [50, 90]]))
    assert homes(read(text, "x,y\n20,91\n", largest_piece=True)) == {(20, 0): 1}


@pytest.mark.parametrize("bend", [100, 300])
def test_houses_stay_on_their_way_round_a_block(reading, bend):
    ways = feature([[0, 0], [50, 100], [100, 0]]), feature([[0, 0], [50, -bend], [100, 0]])
    graph = reading(layer(*ways), f"x,y\n50,101\n50,{-bend - 1}\n", network=True).graph
    assert homes(graph) == {(50, 100): 1, (50, -bend): 1}


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("name,facility,x,y\nAnn,0,100,1\nHall,1,100,2\nBo,0,300,0\n", {}),
        ("name,shelter,people,x,y\nAnn,no,1,100,1\nHall,yes,,100,2\nBo,no,,300,0\n", {}),
        ("name,kind,x,y\nAnn,house,100,1\nHall,Shelter,100,2\nBo,house,300,0\n", {}),
        ("name,use,x,y\nAnn,flat,100,1\nHall,gym,100,2\nBo,flat,300,0\n", {"facilities": "use=gym"}),
        ("name,capacity,x,y\nAnn,,100,1\nHall,9,100,2\nBo,0,300,0\n", {}),
        ("name,x,y\nAnn,100,1\nBo,300,0\n", {"sites": "name,x,y\nHall,100,2\n"}),
        (["name,x,y\nHall,100,2\n", "name,residents,x,y\nAnn,1,100,1\nBo,1,300,0\n"], {}),
    ],
)
def test_a_site_keeps_its_name_and_no_household_gives_one(read, table, options):
    tree = read(STREET, table, **options)
    assert (homes(tree), sites(tree)) == ({(100, 0): 1, (300, 0): 1}, {"Hall": (100, 0)})
    assert [name for name in ("Ann", "Bo") if name in tree_json(tree) + str(tree.notes)] == []


def test_no_household_that_is_joined_by_id_gives_its_name_either(read):
    tree = read(METRO, "node,name,users,facility\n1,Ann,2,0\n1,Hall,0,1\n2,Bo,1,0\n")
    assert [v.label for v in tree.vertices] == ["Hall", None, None]


def test_two_sites_in_one_place_both_stay(read):
    tree = read(STREET, "x,y\n5,0\n", sites="name,capacity,x,y\nHall,5,100,9\nGym,7,100,-9\n")
    assert {v.label: v.capacity for v in tree.vertices if v.facility} == {"Hall": 5, "Gym": 7}
    assert lengths(tree) == [0, 5, 95, 900]


def test_a_place_without_a_name_is_called_after_its_streets(read):
    text = layer(feature([[0, 0], [9, 0]], name="High Street"), feature([[9, 0], [9, 9]], name="Mill Lane"))
    labels = [v.label for v in read(text, "x,y\n10,5\n").vertices]
    assert labels == ["High Street", "High Street & Mill Lane", "Mill Lane", "Mill Lane"]


def test_links_are_entered_at_their_vertices_and_ids_that_match_by_chance_do_not_count(read):
    households = "id,users,lon,lat\n1,5,9.019,50.001\n2,7,9.002,50\n3,1,9.018,50\n"
    for tables in ([STATIONS, households + "4,0,9,50\n"], [households + "4,0,9,50\n", STATIONS]):
        tree = read(METRO, tables)
        assert {v.name: v.users for v in tree.vertices} == {"West": 7, "Centre": 0, "East": 6}
    beside_edges = "from,to,km,from_lon,from_lat,to_lon,to_lat\n1,2,1,9,50,9.01,50\n2,3,1,9.01,50,9.02,50\n"
    assert [v.users for v in read(beside_edges, households).vertices] == [7, 0, 6]
    assert [v.users for v in read(beside_edges, households, vertex_id="id").vertices] == [5, 7, 1]
    assert (tree.unit, tree.crs) == ("km", "EPSG:4326")


@pytest.mark.parametrize(
    "table",
    [
        "id,users,x,y\n1,5,0,1\n2,7,100,1\n",  # The coordinates agree.
        "bus,users,x,y\n2,7,0,0\n1,5,200,0\n",  # The column can mean nothing else.
        "id,users,x,y\n1,5,5000,1\n2,7,6000,1\n3,0,7000,1\n",  # They are of another drawing.
    ],
)
def test_ids_that_are_meant_still_join(reading, table):
    nodes = ",".join(f'{{"id": {n + 1}, "x": {100 * n}, "y": 0}}' for n in range(3))
    got = reading(f'{{"nodes": [{nodes}], "edges": [[1, 2], [2, 3]]}}', table)
    assert [v.users for v in got.tree.vertices] == [5, 7, 0]
    assert got.understood.choices["vertex_id"].value in ("id", "bus")


@pytest.mark.parametrize("network", [IN_DEGREES, IN_UTM], ids=["degrees", "UTM"])
@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("Latitude,Longitude\n50.0001,9.005\n", {}),
        ("A title\n\nhome_lat;home_lng\n50,0001;9,005\n", {}),
        ("x,y\n9.005,50.0001\n", {}),
        ("lon,lat\n9.005° E,50.0001° N\n", {}),
        ("lon,lat\n50.0001,9.005\n", {"x": "lat"}),
        ("a,b\n9.005,50.0001\n", {"x": "a", "y": "b"}),
        ("easting,northing\n500358.3,5538642\n", {"crs": "EPSG:32632"}),
        ("id,geom\n1,SRID=32632;POINT(500358.3 5538642)\n", {}),
        ('id,WKT\n1,"POLYGON ((9.004 50, 9.006 50, 9.006 50.0002, 9.004 50.0002, 9.004 50))"\n', {}),
        (layer(feature([9.005, 50.0001], "Point"), crs=None), {}),
    ],
)
def test_coordinates_in_the_forms_that_people_have(read, noted, network, table, options):
    tree = read(network, table, **options)
    assert lengths(tree) == pytest.approx([358.4, 358.4], abs=0.3)
    assert noted(tree, ReadNote.POINTS_MOVED)[0]["farthest"] == pytest.approx(11.2, abs=0.2)


def test_a_workbook_and_a_frame_of_points(read, workbook, tmp_path):
    book = workbook(About=[["Made up"]], Homes=[["people", "x", "y"], [4, 100.5, 2]])
    (tmp_path / "street").write_text(STREET)
    frame = pd.DataFrame({"people": [4], "x": [100.5], "y": [2]})
    assert homes(read(STREET, book)) == {(100.5, 0): 4}
    assert homes(rgather.read_tree(tmp_path / "street", vertices=frame)) == {(100.5, 0): 4}


@pytest.mark.parametrize(
    ("network", "table", "kind", "option"),
    [
        (IN_DEGREES, "lon,lat\n50,9.005\n", Fault.SWAPPED_COORDINATES, "x"),
        (IN_UTM, "lon,lat\n50,9.005\n", Fault.SWAPPED_COORDINATES, "x"),
        (IN_UTM, "x,y\n5538630,500100\n", Fault.SWAPPED_COORDINATES, "x"),
        (IN_DEGREES, "x,y\n500100,5538630\n", Fault.FOREIGN_COORDINATES, "crs"),
        (IN_DEGREES, "lon,lat\n-3.7,40.4\n", Fault.FOREIGN_COORDINATES, None),
        (layer(feature([[0, 0], [300, 400]]), crs=None), "lon,lat\n9,50\n", Fault.FOREIGN_COORDINATES, "crs"),
        (IN_DEGREES, "a,b\n9.005,50\n", Fault.UNKNOWN_VERTEX, "x"),
        ("from,to\na,b\n", "lon,lat\n9,50\n", Fault.UNKNOWN_VERTEX, None),
    ],
)
def test_coordinates_that_do_not_fit_say_why(parts, network, table, kind, option):
    assert parts(network, table) == (kind, option, None)


@pytest.mark.parametrize("option", ["users", "facilities", "capacity", "label", "x"])
def test_a_choice_of_no_column_offers_those_of_the_points(refusal, option):
    error = refusal(STREET, "size,x,y\n2,5,5\n", **{option: "sise"})
    assert (error.kind, error.option, "size" in error.candidates) == (Fault.BAD_OPTION, option, True)


@pytest.mark.parametrize(
    "points",
    [
        "name,lat,lon\nAnn,50°00'01\"N,9°00'18\"E\n",
        "name;lat;lon\nAnn;50° 0,01′ N;9° 0,3′ E\n",
        'name,Location\nAnn,"(50.0001, 9.005)"\n',
        'name,coordinates\nAnn,"[9.005,50.0001]"\n',
    ],
)
def test_degrees_may_have_minutes_or_share_a_cell(read, points):
    assert homes(read(IN_DEGREES, points)) == {(9.005, 50): 1}


@pytest.mark.parametrize("first", ["", "LINESTRING EMPTY", "POINT (1003 9)"])
def test_no_row_or_part_of_a_table_in_wkt_is_lost(read, first):
    nested = "GEOMETRYCOLLECTION (MULTILINESTRING ((1000 0, 1003 4)), LINESTRING (1003 4, 1003 9))"
    text = f'id,WKT,length\n1,{first},\n2,"{nested}",30\n3,"LINESTRING (1003 9, 1003 19)",7\n'
    assert lengths(read(text)) == [7, 15, 15]
