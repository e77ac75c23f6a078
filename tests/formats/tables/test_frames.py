import doctest

import numpy as np
import pandas as pd
import pytest

from rgather import InputError, formats, read_tree
from rgather.formats import write
from rgather.generate import SHAPES, generate

ROADS = pd.DataFrame({"from": [1, 2], "to": [2, 3], "km": np.array([0.1, 2], "float32")})


def test_the_examples_in_the_docstrings_hold():
    runner = doctest.DocTestRunner()
    for name in (*(getattr(formats, name) for name in formats.__all__), write.sites_csv):
        for example in doctest.DocTestFinder().find(name):
            runner.run(example)
    assert runner.tries > 15
    assert runner.failures == 0


def test_a_random_tree_reads_back():
    for seed, shape in enumerate(SHAPES):
        tree = generate(shape, 2 + 4 * seed, seed, decimals=seed % 4, most_users=5000)
        data = tree.to_dict()
        again = read_tree(pd.DataFrame(data["edges"]), vertices=pd.DataFrame(data["nodes"]))
        assert (set(again.vertices), again.edges) == (set(tree.vertices), tree.edges)


@pytest.mark.parametrize(
    "frame",
    [
        ROADS,
        ROADS.set_index(["from", "to"]),
        ROADS.astype({"from": "category", "to": "Int64"}).set_axis([7, 3]),
        pd.DataFrame([(1, 2, 0.1), (2, 3, 2)]),
        pd.DataFrame({"id": [1, 2, 3], "parent": [None, 1, 2], "length": [pd.NA, 0.1, 2]}),
        pd.DataFrame({"parent": [None, 1, 2], "length": [None, 0.1, 2]}, index=[1, 2, 3]),
    ],
)
def test_gives_the_clean_result(frame):
    assert [(e.source, e.target, e.length) for e in read_tree(frame).edges] == [
        ("1", "2", 0.1),
        ("2", "3", 2),
    ]


@pytest.mark.parametrize(
    ("towns", "options"),
    [
        (pd.DataFrame({"town": [3, 1], "users": [5, np.nan]}), {}),
        (pd.DataFrame({"users": [5]}, index=[3]), {}),
        (pd.DataFrame({"homes": [5]}, index=[3]), {"users": "homes"}),
        (pd.DataFrame({"name": ["Mill"], "users": [5]}, index=[3]), {"vertex_id": "index"}),
    ],
)
def test_a_frame_of_vertices(towns, options):
    assert [v.users for v in read_tree(ROADS, vertices=towns, **options).vertices] == [0, 0, 5]


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (pd.DataFrame(), "no rows"),
        (ROADS.assign(km=[1, None]), "The DataFrame: Row 2 .* missing"),
        (pd.DataFrame([[0, 1], [1, 0]], ["a", "b"], ["a", "b"]), "matrix"),
        (ROADS["km"], "not a Series"),
    ],
)
def test_refusals(frame, message):
    with pytest.raises(InputError, match=message):
        read_tree(frame)


def test_a_column_of_timedeltas_is_read_in_seconds():
    frame = pd.DataFrame({"from": [1, 2], "to": [2, 3], "walk": pd.to_timedelta(["90s", "1 days 0.5s"])})
    assert [edge.length for edge in read_tree(frame).edges] == [90, 86_400.5]
