"""A program written against commit 7704679. It must pass in every later release, so it is never edited."""

import inspect
import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import rgather
from rgather import Edge, Tree, Vertex, formats
from rgather.formats import write
from rgather.formats.link import COPY, read_link
from rgather.generate import generate

TREE = Tree(
    [Vertex("a", 3, True, 5.0, "Mill", 0, 0, 4), Vertex("b", 2), Vertex("c", 3, True)],
    [Edge("a", "b", 1.5), Edge("b", "c", 2)],
    "a",
    "Valley",
)
JSON_FILE = """{
  "directed": false,
  "multigraph": false,
  "graph": {"format": "rgather-tree", "version": 2, "name": "Valley", "root": "a"},
  "nodes": [
    {"id": "a", "users": 3, "facility": true,
     "open_cost": 5.0, "label": "Mill", "x": 0, "y": 0, "capacity": 4},
    {"id": "b", "users": 2, "facility": false},
    {"id": "c", "users": 3, "facility": true}
  ],
  "edges": [
    {"source": "a", "target": "b", "length": 1.5},
    {"source": "b", "target": "c", "length": 2}
  ]
}
"""
CSV_FILE = """\
node,parent,length,users,facility,open_cost,label,x,y,tree_name,format,capacity
a,,,3,1,5.0,Mill,0,0,Valley,rgather-tree 2,4
b,a,1.5,2,0,0.0,,,,,,
c,b,2,3,1,0.0,,,,,,
"""
LINK = (
    "2.eJxFjtsKwkAMRP9lnlcpij7sr4iU0EYb2BvdVCul_24qim-T4WQ4CyqrSrpX-AUj_NHhQaNQUnhESbtIMxwi65B7-DSF4MClSs"
    "gJvtkfTg550iA82kRjJM1tLpx-rErkNkgU_Tf9C_5GobLhU9UvfwHh6tBRoU7UkPPq0I_0ND2T-bw5VIolsN2WuyFLx5u6kVVNa4"
    "vrG88XR14.eJxlzsEKwjAMBuB3yTnINt1l7-DVyxDpapyF2I62A4f47v7tSfHQkHyFP3mRNw-hgU5GVTZiiiFkzAatu9Iw1m7Cs3"
    "RmWpPEBN1zx3vMN2OduryBWm64BYVF_MWGhJSxhzUwNZNoCTs6VWK_qtaCrye4-ZHtT1JYo5XKJS2bOEuuK8tCFT_nexl3PXcAax"
    "acVY86fOW8P-TvSMQ"
)
READING_OPTIONS = (
    "length users facilities spanning_tree source target vertex_id open_cost label x y root sheet "
    "vertex_sheet tree encoding header decimal capacity largest_piece negative_to_zero common_root levels "
    "leave_out"
)
# The arguments that may be given by position, in their order, and those that need their name.
SIGNATURES = [
    (Edge, "source target length", ""),
    (Vertex, "id users facility open_cost label x y capacity", ""),
    (Tree, "vertices edges root name notes cut_edges", ""),
    (rgather.Progress, "stage fraction", ""),
    (
        rgather.Result,
        "problem method status solution lower_bound epsilon start trace ties notes seconds tidying",
        "",
    ),
    (
        rgather.solve,
        "tree r variant epsilon outliers max_open method time_limit",
        "state_limit progress stop tidy must_open must_close capacity",
    ),
    (rgather.largest_r, "tree within", ""),
    (rgather.plot, "what view", "drawing fold probe width height"),
    (rgather.read_tree, "path", ""),
    (rgather.sample, "name", ""),
    (formats.AmbiguousError, "question option candidates", ""),
    (formats.CycleError, "message option", ""),
    (formats.ReadError, "message option", ""),
    (formats.Choice, "option value candidates", ""),
    (formats.Preview, "table columns rows total", ""),
    (formats.Reading, "tree understood", ""),
    (formats.Understood, "format choices previews notes", ""),
    (formats.ReadOptions, READING_OPTIONS, ""),
    (formats.read_bytes, "data name options vertex_data", ""),
    (write.csv_bytes, "text", ""),
    (write.result_xlsx, "result", ""),
    (write.sites_csv, "result", ""),
    (generate, "shape size seed", "longest decimals user_share most_users facility_share"),
]
SAMPLES = (
    "anonymity greedy_trap line opening_costs outlier proximity_costs_extra schools six_users spider "
    "sum_versus_max two_roads valley"
)


def command(*words):
    return subprocess.run([sys.executable, "-m", "rgather", *map(str, words)], capture_output=True, text=True)


@pytest.mark.parametrize(("function", "in_order", "named"), SIGNATURES)
def test_the_arguments(function, in_order, named):
    parameters = list(inspect.signature(function).parameters)
    assert parameters[: len(in_order.split())] == in_order.split()
    assert {*named.split()} <= {*parameters}


def test_the_public_names():
    assert {"largest_r", "plot", "sample"} <= {*rgather.__all__}
    assert {"csv_bytes", "result_xlsx", "sites_csv"} <= {*write.__all__}
    assert all(rgather.sample(name).users for name in SAMPLES.split())


def test_the_options_of_solve_and_the_result():
    result = rgather.solve(TREE, 3, tidy=True, must_open=["Mill"], must_close=(), capacity=6)
    assert (result.r, result.method, result.cost, result.mean_trip) == (3, "ptas", 2, 3.5 / 8)
    assert result.mean_trip_bound is None or result.mean_trip_bound <= result.mean_trip
    assert result.solution.loads == {"a": 4, "c": 4}
    trips = ["vertex", "facility", "users", "distance", "vertex_name", "facility_name"]
    assert list(result.to_frame())[:6] == list(result.rows("trips")[0])[:6] == trips
    sites = ["facility", "name", "load", "capacity", "mean_trip", "longest_trip"]
    assert list(result.to_frame("facilities"))[:6] == sites
    keys = ["must_open", "must_close", "capacity", "tidied", "mean_trip", "mean_trip_bound", "cut_edges"]
    assert list(result.to_dict())[15:22] == keys


def test_largest_r():
    assert rgather.largest_r(TREE, within=2, variant="min-max", method="exact", outliers=0).r == 4


def test_graphs_and_frames():
    assert rgather.solve(TREE.to_networkx(), 4).cost == 2
    edges = pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "length": [1.5, 2]})
    towns = pd.DataFrame({"id": ["a", "c"], "population": [3, 4]})
    tree = rgather.read_tree(edges, vertices=towns, users="population", facilities="all")
    assert (tree.users, tree.total_length) == (7, 3.5)


def test_plot():
    result = rgather.solve(rgather.sample("valley"), 100)
    assert all(rgather.plot(result, view).data for view in ("clusters", "search", "rounding"))
    assert rgather.plot(result, drawing="radial", fold=True, width=600, height=400).layout.height == 400
    assert rgather.plot(TREE).data


def test_a_reader_asks():
    with pytest.raises(formats.AmbiguousError) as asked:
        formats.read_bytes(b"from,to,length_m,length_ft\nMill,Farm,1,3.3", "pipes.csv")
    assert (asked.value.option, asked.value.candidates) == ("length", ("length_m", "length_ft"))
    assert asked.value.understood.previews[0].total == 1
    with pytest.raises(formats.CycleError):
        formats.read_bytes(b"from,to,length\na,b,1\nb,c,1\nc,a,1", "ring.csv")
    understood = formats.read_bytes(b"(ant:1,bee:2);", "insects").understood
    assert (understood.format, understood.choices["users"].value) == ("Newick", "leaves")
    assert understood.notes and all(isinstance(note, str) for note in understood.notes)


@pytest.mark.parametrize("text", [JSON_FILE, CSV_FILE])
def test_saved_files_open(text):
    assert formats.read_bytes(text.encode(), "saved").tree == TREE


def test_a_saved_link_and_a_browsers_copy_open():
    for tree, view in (read_link(LINK), read_link(LINK, COPY)):
        settings = view.settings
        assert tree == TREE
        assert (settings.r, settings.tidy, settings.must_open, settings.capacity) == (3, False, ("a",), 6)


def test_the_pages_keep_their_addresses():
    app = (Path(__file__).parents[1] / "app.py").read_text("utf-8")
    addresses = ("", "tree", "search", "rounding", "table", "clusters", "compare", "learn")
    assert [address for address in addresses if f'Route("{address}",' not in app] == []


def test_the_command(tmp_path):
    reading = ["--vertices", *(f"--{name.replace('_', '-')}" for name in READING_OPTIONS.split())]
    for name in ("app", "info", "solve"):
        assert {*reading} <= {*command(name, "--help").stdout.split()}
    (file := tmp_path / "tree.json").write_text(JSON_FILE)
    outputs = ["--sites-csv", tmp_path / "sites.csv", "--xlsx", tmp_path / "plan.xlsx"]
    flags = "--within 2 --must-open a --capacity 6 --no-tidy --json"
    answer = json.loads(command("solve", file, *flags.split(), *outputs).stdout)
    assert (answer["r"], answer["open"], answer["tidied"]) == (4, ["a", "c"], False)
    assert all(path.stat().st_size for path in outputs[1::2])
    assert command("solve", file, "-r", 3, "--must-close", "c").returncode == 3
    assert command("solve", "sample:valley", "-r", 100).returncode == 0
