"""Graphs with cycles: reading them, and saving them as version 3."""

import random
from dataclasses import replace

import networkx as nx
import pytest

from rgather import Edge, Network, Tree, Vertex
from rgather.formats import CycleError, read_network, read_tree, write
from rgather.formats.base.understood import ReadNote
from rgather.formats.link import COPY, MAX_LENGTH, View, open_link, pack_tree, write_link
from rgather.generate import generate
from rgather.model.settings import Settings

RING = Network(
    [Vertex("a", 3, True, x=0.0, y=0.0), Vertex("b", 2, x=4.0, y=0.0), Vertex("c", 1, x=4.0, y=3.0)],
    [Edge("b", "a", 4.0, ((3.0, -1.0), (1.0, -0.5))), Edge("b", "c", 3.0), Edge("c", "a", 5.0)],
    name="Ring",
    unit="m",
    crs="EPSG:27700",
)
VERSION_3_JSON = """{
  "directed": false,
  "multigraph": false,
  "graph": {"format": "rgather-tree", "version": 3, "name": "Ring", "root": "a", \
"unit": "m", "crs": "EPSG:27700"},
  "nodes": [
    {"id": "a", "users": 3, "facility": true, "x": 0.0, "y": 0.0},
    {"id": "b", "users": 2, "facility": false, "x": 4.0, "y": 0.0},
    {"id": "c", "users": 1, "facility": false, "x": 4.0, "y": 3.0}
  ],
  "edges": [
    {"source": "b", "target": "a", "length": 4.0, "shape": [[3.0, -1.0], [1.0, -0.5]]},
    {"source": "b", "target": "c", "length": 3.0},
    {"source": "c", "target": "a", "length": 5.0}
  ]
}
"""
VERSION_3_CSV = """\
node,parent,length,users,facility,open_cost,label,x,y,tree_name,format,shape,unit,crs
a,,,3,1,0.0,,0.0,0.0,Ring,rgather-tree 3,,m,EPSG:27700
b,a,4.0,2,0,0.0,,4.0,0.0,,,"1.0 -0.5,3.0 -1.0",,
c,b,3.0,1,0,0.0,,4.0,3.0,,,,,
a,c,5.0,,,,,,,,,,,
"""
VERSION_3_LINK = (
    "3.eJw1jkEKwzAMBP-yZ7eEll78mWAS0Qhk2dhKmxLy9yqU3nbFsKMdncxYnx1xR0O8B7xS46SGiMx6yWlDQCZbyoyoq0gA1c5SFH"
    "G43h4BZTVhaj4xOJm2sVTSP2ucaRTObL_LETC39HalC4znj6_3lKuQd8_TUnii8x0nu7nqjMcXxqU44A.eJxNjtEKgyAUht_lXJ9"
    "Cswi6H7sd26XEMOdKcBpZsBh79x1bjIHKdz7153-BVw8DDZyt7wFhCmGmSRHaGzRyo462hhZhiWaKZAUWyGm-K22dnVdSHBkyUmE"
    "0_qpDpBTJdudUZxzNfnEOfwddPLdHJZbE6_5BEMewTNr8pc5q6s03kmNWpEzj-3kgU6LAKnXzNjV_pK6pJBxOl2NT1DVjpOKgxhQ"
    "opcgZZjynVMkTsrxqidNq3x8ypUwb"
)
VIEW = View(Settings(r=3))


def bends_from_a_to_b(network):
    edge = network.edge("a", "b")
    return edge.shape if edge.source == "a" else edge.shape[::-1]


def test_version_3_keeps_reading_whole(reading):
    for again in (reading(VERSION_3_JSON).graph, reading(VERSION_3_CSV).graph, open_link(VERSION_3_LINK)[0]):
        assert (again, again.unit, again.crs, again.notes) == (RING, "m", "EPSG:27700", ())
        assert bends_from_a_to_b(again) == bends_from_a_to_b(RING)


def test_version_3_is_written_as_pinned():
    assert (write.tree_json(RING), write.tree_csv(RING)) == (VERSION_3_JSON, VERSION_3_CSV)
    assert write_link(pack_tree(RING), VIEW).startswith("3.")


def test_random_networks_read_back_with_their_parallel_edges_and_loops(reading):
    for seed in range(20):
        rng = random.Random(seed)
        tree = generate("random", 2 + seed, seed, decimals=seed % 3)
        ids = list(tree.index)
        more = [Edge(rng.choice(ids), rng.choice(ids), rng.randint(0, 3)) for _ in range(seed % 5)]
        vertices = [replace(vertex, capacity=rng.choice([None, 4])) for vertex in tree.vertices]
        network = Network(vertices, [*tree.edges, *more, tree.edges[0]], root=rng.choice(ids), name="=x")
        assert reading(write.tree_json(network)).graph == reading(write.tree_csv(network)).graph == network
        assert open_link(write_link(pack_tree(network), VIEW))[0] == network


def test_bends_give_way_in_a_link_and_stay_in_the_browsers_copy():
    rng = random.Random(0)
    shape = tuple((rng.random(), rng.random()) for _ in range(MAX_LENGTH // 10))
    winding = replace(RING, edges=[Edge("a", "b", 4.0, shape), *RING.edges[1:]])
    linked, _ = open_link(write_link(pack_tree(winding), VIEW))
    copied, _ = open_link(write_link(pack_tree(winding, COPY), VIEW, COPY), COPY)
    assert (linked, linked.edges[0].shape, copied.edges[0].shape) == (winding, (), shape)


def test_read_tree_gives_no_network_unasked(tmp_path):
    path = tmp_path / "ring.json"
    path.write_text(VERSION_3_JSON)
    with pytest.raises(CycleError):
        read_tree(path)
    assert (read_network(path), read_tree(path, spanning_tree=True).cut_edges) == (RING, 1)


def test_keeping_the_cycles_is_offered_first(refusal):
    assert [*refusal("a b 1\nb c 2\nc a 3\n").repairs] == ["network", "spanning_tree"]


def test_distances_are_those_of_the_file(reading):
    for seed in range(20):
        rng = random.Random(seed)
        rows = [(v, rng.randrange(v), rng.randint(1, 9)) for v in range(1, 7)]
        rows += [(rng.randrange(7), rng.randrange(7), rng.randint(1, 9)) for _ in range(seed)]
        given = nx.MultiGraph((str(u), str(v), {"length": length}) for u, v, length in rows)
        graph = reading("u,v,length\n" + "".join(f"{u},{v},{km}\n" for u, v, km in rows), network=True).graph
        assert isinstance(graph, Network if graph.loops else Tree)
        assert len({frozenset((edge.source, edge.target)) for edge in graph.edges}) == len(graph.edges)
        distances = [
            dict(nx.all_pairs_dijkstra_path_length(g, weight="length")) for g in (given, graph.to_networkx())
        ]
        assert distances[0] == distances[1]


@pytest.mark.parametrize(
    "text",
    [
        "u,v,cost,reverse_cost\na,b,1,1\nb,c,-1,2\nc,a,3,-1\n",
        "u,v,length,oneway\na,b,1,False\nb,a,1,False\nb,c,2,True\nc,a,3,True\n",
    ],
)
def test_one_way_streets_get_a_note_and_the_length_of_the_open_direction(reading, noted, text):
    network = reading(text, network=True).network
    assert (network.total_length, noted(network, ReadNote.ONE_WAY)) == (6, [{"count": 2}])
