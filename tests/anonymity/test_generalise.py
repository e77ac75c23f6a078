import random
from collections import Counter
from itertools import product

import pandas as pd
import pytest

from rgather import Edge, InfeasibleError, InputError, Tree, VerificationError, Vertex
from rgather.anonymity import anonymise, generalise
from rgather.anonymity.check import check_table
from rgather.anonymity.hierarchy import Hierarchy
from rgather.anonymity.release import release_within
from rgather.anonymity.survey import made_up_survey, survey_hierarchies
from rgather.solvers.budget import Budget, Stopped


class Made:
    """A random hierarchy with uneven depths and lengths, and records on any of its vertices."""

    def __init__(self, draw, vertices, records, unit_lengths=False):
        self.parent = {f"v{v}": f"v{draw.randrange(v)}" for v in range(1, vertices)}
        self.length = {v: 1 if unit_lengths else draw.choice([0, 1, 1, 2.5, 7]) for v in self.parent}
        edges = [Edge(self.parent[v], v, self.length[v]) for v in self.parent]
        self.tree = Tree([Vertex(f"v{v}") for v in range(vertices)], edges)
        self.values = draw.choices(list(self.parent), k=records)
        self.height = max(self.climbs(v)["v0"] for v in self.parent) or 1

    def climbs(self, value):
        """The length that a value climbs to each label that is true of it."""
        climbs = {value: 0}
        while value in self.parent:
            climbs[self.parent[value]] = climbs[value] + self.length[value]
            value = self.parent[value]
        return climbs


def least_loss(columns, k):
    """Try every way to publish every record."""
    rows = []
    for values in zip(*(made.values for made in columns), strict=True):
        cells = [made.climbs(value).items() for made, value in zip(columns, values, strict=True)]
        rows.append(
            [
                (
                    tuple(label for label, _ in way),
                    sum(climb / made.height for (_, climb), made in zip(way, columns, strict=True)),
                )
                for way in product(*cells)
            ]
        )
    losses = (
        sum(loss for _, loss in table)
        for table in product(*rows)
        if min(Counter(labels for labels, _ in table).values()) >= k
    )
    return min(losses) / len(rows) / len(columns)


def release_of(columns, k, **more):
    frame = pd.DataFrame({place: made.values for place, made in enumerate(columns)})
    return anonymise(frame, {place: made.tree for place, made in enumerate(columns)}, k, **more)


def true_loss(columns, table):
    """Raises KeyError for a label that is not true of its record."""
    losses = [
        made.climbs(value)[label] / made.height
        for place, made in enumerate(columns)
        for value, label in zip(made.values, table[place], strict=True)
    ]
    return sum(losses) / len(losses)


def test_one_column_is_optimal():
    for seed in range(120):
        draw = random.Random(seed)
        column = Made(draw, draw.randint(2, 7), records=draw.randint(3, 7))
        k = draw.randint(1, 3)
        release = release_of([column], k)
        assert min(Counter(release.records[0]).values()) >= k
        assert true_loss([column], release.records) == pytest.approx(least_loss([column], k)), seed
        assert release.loss == release.lower_bound == pytest.approx(least_loss([column], k))


def test_several_columns_are_true_and_anonymous():
    for seed in range(30):
        draw = random.Random(seed)
        columns = [Made(draw, draw.randint(2, 12), records=150) for _ in range(draw.randint(2, 4))]
        k = draw.choice([2, 5, 20, 150])
        release = release_of(columns, k)
        assert min(Counter(release.records.itertuples(index=False)).values()) == release.group_sizes[0] >= k
        assert release.loss == pytest.approx(true_loss(columns, release.records))


def test_the_lower_bound_holds():
    bounds = []
    for seed in range(30):
        draw = random.Random(seed)
        columns = [Made(draw, 4, records=4) for _ in range(2)]
        bounds.append(release_of(columns, 2).lower_bound)
        assert bounds[-1] <= least_loss(columns, 2) + 1e-12, seed
    assert max(bounds) > 0


def test_one_level_for_each_column_is_the_best_such_choice():
    for seed in range(10):
        draw = random.Random(seed)
        columns = [Made(draw, 7, records=60, unit_lengths=True) for _ in range(3)]
        paths = [[list(made.climbs(value)) for value in made.values] for made in columns]
        losses = []
        for steps in product(*(range(made.height + 1) for made in columns)):
            cells = [[path[: up + 1][-1] for path in column] for column, up in zip(paths, steps, strict=True)]
            rows = list(zip(*cells, strict=True))
            kept = [row if rows.count(row) >= 4 else None for row in rows]
            if kept.count(None) <= 3:
                losses.append(true_loss(columns, pd.DataFrame([row or ("v0",) * 3 for row in kept])))
        assert release_of(columns, 4).one_level_loss == pytest.approx(min(losses))


def test_the_seed_chooses_who_climbs_and_not_the_row_order():
    values = pd.Series(["ab"] * 30 + ["ac"])
    climbers = [
        tuple(values.index[generalise(values, "prefixes", 3, seed=seed) == "a*"]) for seed in (0, 0, 1)
    ]
    assert climbers[0] == climbers[1] != climbers[2]
    assert len(climbers[0]) == 3
    assert climbers[0] not in ((0, 1, 30), (28, 29, 30))


def test_the_index_and_the_other_columns_stay():
    frame = pd.DataFrame({"age": [31, 33, 47, 48], "code": ["007", "NA", " x", None]}, index=[9, 9, 2, 1])
    before = frame.copy()
    table = generalise(frame, {"age": "ranges:5"}, 2)
    assert table["age"].tolist() == ["30 to 34", "30 to 34", "45 to 49", "45 to 49"]
    assert table["code"].equals(frame["code"]) and frame.equals(before)
    assert generalise(frame["age"], "ranges:5", 2).equals(table["age"])
    assert anonymise(frame, {"age": "ranges"}, 2).untreated == ("code",)


def test_the_climbs_count_every_record():
    release = anonymise(pd.DataFrame({"code": ["ab", "ab", "ac", "b", "b"]}), {"code": "prefixes"}, 2)
    tree, trips = release.climbs("code")
    named = {(tree.vertex(t.vertex).name, tree.vertex(t.facility).name, t.users, t.distance) for t in trips}
    assert named == {("ab", "a*", 2, 1), ("ac", "a*", 1, 1), ("b", "b", 2, 0)}
    assert tree.users == 5


@pytest.mark.parametrize(
    ("cells", "k", "error", "named"),
    [
        (["v1", "v1", "Atlantis"], 2, InputError, r"'job'.*'Atlantis' \(row 2\)"),
        (["v1", None, "v1"], 2, InputError, "'job'.*empty.*row 1"),
        (["v1", "v1", " "], 2, InputError, "'job'.*empty.*row 2"),
        (["v1", "v1"], 3, InfeasibleError, "3 records.*has 2"),
        (["v1", "v1"], 0, InputError, "k must"),
    ],
)
def test_refusals_name_the_cause_and_the_place(cells, k, error, named):
    with pytest.raises(error, match=named):
        generalise(pd.Series(cells, name="job"), Made(random.Random(0), 3, 0).tree, k)


@pytest.mark.parametrize(
    "published",
    [
        {"land": ["China", "China", "China"], "note": [1, 2, 3]},
        {"land": ["Asia", "China", "China"], "note": [1, 2, 3]},
        {"land": ["Asia", "Asia", "Asia"], "note": [1, 2, 4]},
        {"land": ["Asia", "Asia"], "note": [1, 2]},
    ],
)
def test_the_check_catches_a_lie_a_small_group_and_a_changed_table(published):
    true = pd.DataFrame({"land": ["Cambodia", "China", "China"], "note": [1, 2, 3]})
    lands = {"land": Hierarchy.from_paths({land: [land, "Asia", "*"] for land in true["land"]})}
    check_table(true, true.assign(land="Asia"), lands, 2)
    with pytest.raises(VerificationError):
        check_table(true, pd.DataFrame(published), lands, 2)


def test_the_worked_example_of_the_docs():
    jobs = pd.Series(["Nurse"] * 5 + ["Midwife"])
    levels = pd.DataFrame([["Nurse", "Health", "*"], ["Midwife", "Health", "*"]])
    assert Counter(generalise(jobs, levels, 3)) == {"Nurse": 3, "Health": 3}


def least_climb_by_flows(made, k, vertex="v0"):
    """The plain table, with no entry dropped: the least cost for each number of records that go on."""
    arriving = {made.values.count(vertex): 0}
    for child in (child for child, parent in made.parent.items() if parent == vertex):
        pairs = product(arriving.items(), least_climb_by_flows(made, k, child).items())
        arriving = {}
        for (flow, cost), (more, below) in pairs:
            total = cost + below + more * made.length[child]
            arriving[flow + more] = min(total, arriving.get(flow + more, total))
    table = dict(arriving)
    for flow, cost in arriving.items():
        for going_on in range(flow - k + 1):
            table[going_on] = min(cost, table.get(going_on, cost))
    return table


def test_dropping_large_flows_loses_no_optimum():
    for seed in range(40):
        draw = random.Random(seed)
        made = Made(draw, draw.randint(8, 40), records=draw.randint(20, 90))
        k = draw.randint(2, 6)
        least = least_climb_by_flows(made, k)[0] / made.height / len(made.values)
        assert true_loss([made], release_of([made], k).records) == pytest.approx(least), seed


def test_the_yardsticks_can_be_stopped_too():
    requests = []
    budget = Budget(stop=lambda: bool(requests))
    release = release_within(made_up_survey(), survey_hierarchies(), 5, 0, budget)
    requests.append("stop")
    for yardstick in ("lower_bound", "one_level_loss"):
        with pytest.raises(Stopped):
            getattr(release, yardstick)
