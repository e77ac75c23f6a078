import io
import random

import dendropy
import pandas as pd
import pytest

import rgather
from rgather import Edge, Tree, Vertex, cli
from rgather.exports import result_itol, result_nexus
from rgather.formats import read_bytes
from rgather.generate import generate

NAMES = ["Pinus_alba", "O'Brien's pine", "a (b), [c]; d", "Pícea", "007", "Larix:1"]


@pytest.fixture
def result():
    draw = random.Random(3)
    forks = [Vertex(f"n{fork}") for fork in range(3)]
    edges = [Edge("n0", "n1", 4.0), Edge("n0", "n2", 0.1 + 0.2)]
    edges += [Edge(f"n{1 + place // 3}", name, draw.random()) for place, name in enumerate(NAMES)]
    tree = Tree([*forks, *(Vertex(name, 1, True) for name in NAMES)], edges)
    return rgather.solve(tree, 3, method="exact")


def groups(pairs):
    frame = pd.DataFrame(pairs, columns=["leaf", "cluster"])
    return set(frame.groupby("cluster")["leaf"].agg(frozenset))


def true_groups(result):
    return groups([(trip.vertex, trip.facility) for trip in result.assignments])


def test_another_library_reads_the_nexus_back(result):
    tree = dendropy.Tree.get(data=result_nexus(result), schema="nexus", preserve_underscores=True)
    leaves = {leaf.taxon.label: leaf for leaf in tree.leaf_nodes()}
    clusters = [(name, leaf.annotations.get_value("cluster")) for name, leaf in leaves.items()]
    assert groups(clusters) == true_groups(result) == {frozenset(NAMES[:3]), frozenset(NAMES[3:])}
    assert {name for name, leaf in leaves.items() if leaf.annotations.get_value("representative")} == {
        *result.open
    }
    assert {name: leaf.edge_length for name, leaf in leaves.items()} == {
        edge.target: edge.length for edge in result.problem.tree.edges[2:]
    }


@pytest.mark.parametrize(("shape", "size"), [("random", 60), ("star", 5), ("path", 1_500)])
def test_the_nexus_keeps_every_edge(shape, size):
    tree = generate(shape, size, 1, decimals=2)
    result = rgather.solve(tree, 2, method="three-approx", time_limit=600)
    read = read_bytes(result_nexus(result).encode(), "out.nex").tree
    assert sorted(edge.length for edge in read.edges) == sorted(edge.length for edge in tree.edges)


def test_the_colour_strip_reads_back(result):
    head, _, data = result_itol(result).partition("\nDATA\n")
    assert head.startswith("DATASET_COLORSTRIP\n") and "\nSEPARATOR TAB\n" in head
    strip = pd.read_csv(io.StringIO(data), sep="\t", names=["leaf", "colour", "cluster"], dtype=str)
    assert (
        groups(strip[["leaf", "cluster"]].values)
        == groups(strip[["leaf", "colour"]].values)
        == true_groups(result)
    )
    assert strip["colour"].str.fullmatch("#[0-9a-fA-F]{6}").all()


def test_the_command_writes_both_and_marks_who_is_left_out(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.nwk").write_text("((a:1,b:1):1,far:99);")
    assert (
        cli.run(["solve", "in.nwk", "-r", "2", "--outliers", "1", "--nexus", "o.nex", "--itol", "o.txt"]) == 0
    )
    assert 'far[&cluster="left out"' in (tmp_path / "o.nex").read_text()
    assert "far\t#999999\tleft out\n" in (tmp_path / "o.txt").read_text()
