"""A program written against release 0.1. It must pass in every later release, so it is never edited."""

import json
import subprocess
import sys

import networkx as nx
import pytest

import rgather
from rgather import Edge, Tree, Vertex, formats
from rgather.formats import write
from rgather.formats.link import read_link
from rgather.generate import SHAPES, generate

TREE = Tree(
    [Vertex("a", 3, True, 5.0, "Mill", 0, 0), Vertex("b", 2), Vertex("c", 3, True)],
    [Edge("a", "b", 1.5), Edge("b", "c", 2)],
    "a",
    "Valley",
)
JSON_FILE = """{"graph": {"format": "rgather-tree", "version": 1, "name": "Valley", "root": "a"},
 "nodes": [{"id": "a", "users": 3, "facility": true, "open_cost": 5, "label": "Mill", "x": 0, "y": 0},
           {"id": "b", "users": 2}, {"id": "c", "users": 3, "facility": true}],
 "edges": [{"source": "a", "target": "b", "length": 1.5}, {"source": "b", "target": "c", "length": 2}]}"""
CSV_FILE = """\
node,parent,length,users,facility,open_cost,label,x,y,tree_name,format
a,,,3,1,5.0,Mill,0,0,Valley,rgather-tree 1
b,a,1.5,2,0,0.0,,,,,
c,b,2,3,1,0.0,,,,,
"""
LINK = (
    "1.eJw1jksKwzAMBe_y1m4w_Wx8mWASkQjkD7bSpoTcvcqiuycYZnSgkyrnpSMcaAhPh3dsHLMiIHG-pbjDIZGuZUbIm4gD1c5SMo"
    "If7i-HsqkwNVN4I-M-lkr5zyonGoUTm_DhB386zC1-LGkB5flr9h5TFbLb9rQWnuh6x8iulrrm-QOPFDfn.eJxlzc8KwjAMBvB3y"
    "TlIt7HL3sGrlzEkq3EWYiv9Axviu5v2Jh4a8v0KX97g6ckwwYVE-ACEGELWTLq6G0xz21Z9FhaEkjgm1QF7HDTfyTpx-VDq0GCnF"
    "F7srzYkbZlHNaMmtLLUsrMTAfRFpA392pXNjxx_kkKJlhvXtkxx49xO1oPCfsuPGk8j9svnCzqHQBI"
)


def command(*words):
    return subprocess.run([sys.executable, "-m", "rgather", *map(str, words)], capture_output=True, text=True)


def test_the_public_names():
    errors = {"RGatherError", "InputError", "InfeasibleError", "LimitError", "VerificationError"}
    assert {*errors, "Edge", "Progress", "Result", "Tree", "Vertex", "read_tree", "solve"} <= {
        *rgather.__all__
    }
    reading = {"Choice", "Preview", "ReadOptions", "Reading", "Understood", "read_bytes", "read_tree"}
    assert {*reading, "AmbiguousError", "CycleError", "ReadError"} <= {*formats.__all__}
    assert all(issubclass(getattr(rgather, name), rgather.RGatherError) for name in errors)
    assert [len(generate(shape, 9, 1, most_users=2).vertices) for shape in SHAPES[:8]] == [9] * 8


def test_solve_takes_its_arguments_in_order():
    seen = []
    more = {"state_limit": 10**6, "progress": seen.append, "stop": lambda: False}
    result = rgather.solve(TREE, 4, "min-max", 0.1, "5%", 2, "ptas", 60, **more)
    assert (result.cost, result.lower_bound, result.ratio, result.status) == (2, 2, 1, "optimal")
    assert (result.open, result.ignored, result.ties, result.notes) == (("a", "c"), (), (), ())
    assert ("b", "c", 1, 2) in [(vertex, to, users, trip) for vertex, to, users, trip in result.assignments]
    assert all(probe.low <= probe.b <= probe.high and probe.t and probe.K for probe in result.trace)
    assert all(isinstance(progress, rgather.Progress) for progress in seen) and seen[-1].stage
    assert result.summary().startswith("min-max, r = 4, by ptas, epsilon = 0.1: optimal")


@pytest.mark.parametrize(
    ("variant", "methods", "cost"),
    [
        ("min-max", ["ptas", "three-approx", "textbook", "exact", "milp"], 1.5),
        ("min-sum", ["exact", "milp"], 8),
        ("proximity-max", ["exact", "milp"], 1.5),
        ("proximity-sum", ["exact", "milp"], 8),
    ],
)
def test_every_variant_and_method(variant, methods, cost):
    assert {rgather.solve(TREE, r=3, variant=variant, method=method).cost for method in methods} == {cost}


def test_trees_convert():
    assert Tree.from_dict(TREE.to_dict()) == Tree.from_networkx(TREE.to_networkx()) == TREE
    assert nx.is_tree(TREE.to_networkx())
    assert (TREE.users, TREE.facilities, TREE.total_length, TREE.vertex("a").label) == (
        8,
        ("a", "c"),
        3.5,
        "Mill",
    )


@pytest.mark.parametrize("text", [JSON_FILE, CSV_FILE])
def test_saved_files_open(text):
    assert formats.read_bytes(text.encode(), "saved", formats.ReadOptions(), None).tree == TREE


def test_a_saved_link_opens():
    assert read_link(LINK)[0] == TREE


def test_the_writers():
    result = rgather.solve(TREE, 4)
    for text in (write.tree_json(TREE), write.tree_csv(TREE)):
        assert formats.read_bytes(text.encode(), "saved").tree == TREE
    assert json.loads(write.result_json(result))["cost"] == 2
    assert write.result_csv(result).startswith("vertex,facility,users,distance")
    assert nx.parse_graphml(write.result_graphml(result)).nodes["a"]["load"] == 4


def test_the_command(tmp_path):
    (file := tmp_path / "edges.csv").write_text("p,q,km\na,b,1.5\nb,c,2\na,c,9\n")
    reading = "--source p --target q --length km --users all --facilities leaves --root b --spanning-tree"
    reading += (
        " --header yes --decimal point --encoding utf-8 --label none --open-cost none --x none --y none"
    )
    assert json.loads(command("info", file, "--json", *reading.split()).stdout)["total_length"] == 3.5
    flags = "-r 2 --variant min-max --method ptas --epsilon 0.1 --outliers 1 --max-open 1 --time-limit 60"
    outputs = [
        word for kind in ("csv", "graphml", "html") for word in (f"--{kind}", tmp_path / f"out.{kind}")
    ]
    answer = json.loads(command("solve", file, "--json", *flags.split(), *reading.split(), *outputs).stdout)
    keys = "variant method r epsilon outliers max_open status cost lower_bound open assignments ignored trace"
    assert list(answer)[:15] == [*keys.split(), "ties", "notes"]
    assert (answer["cost"], answer["open"], answer["ignored"]) == (1.5, ["a"], [{"vertex": "c", "users": 1}])
    assert all(path.stat().st_size for path in outputs[1::2])
    assert command("solve", file, "-r", 9, *reading.split()).returncode == 3
    assert command("solve", file, "-r", 1).returncode == 2
