import re
from collections import Counter
from itertools import combinations_with_replacement, product

import pytest

from rgather.lessons.course import anonymity
from rgather.model.rooted import rooted_form
from tests.lessons.helpers import PARTS, drawn, sample_case


def true_labels(tree, vertex_id):
    rooted = rooted_form(tree)
    return [rooted.ids[v] for v in rooted.path(rooted.number[vertex_id], 0)]


@pytest.mark.parametrize("k", PARTS["anonymity/Hide in a group"].dial.values)
def test_the_picture_publishes_only_true_labels_and_each_for_k_people(k):
    case = sample_case("anonymity", dial=k)
    ids = {vertex.name: vertex.id for vertex in case.tree.vertices}
    step = anonymity.anonymity_scene(case).steps[0]
    people = Counter({vertex.name: vertex.users for vertex in case.homes})
    lost = 0
    for value, label, records in step.tables[0].rows:
        assert ids[label] in true_labels(case.tree, ids[value])
        climbing = int(records.split()[0])
        people.update({value: -climbing, label: climbing})
        lost += climbing * case.distance(ids[value], ids[label])
    rarest = min((+people).values())
    assert rarest >= k
    assert [float(fact.value) for fact in step.facts] == [lost, rarest]


def test_the_least_total_climb_is_that_of_an_exhaustive_search():
    for case, question, distance in drawn(anonymity.least_loss):
        k = int(re.search(r"k = (\d+)", question.prompt)[1])
        ways = [
            combinations_with_replacement(true_labels(case.tree, home.id), home.users) for home in case.homes
        ]
        totals = []
        for labels in product(*ways):
            if min(Counter(label for own in labels for label in own).values()) >= k:
                climbs = zip(case.homes, labels, strict=True)
                totals.append(sum(distance[home.id][label] for home, own in climbs for label in own))
        assert [float(option) for option in question.right] == [pytest.approx(float(min(totals)))]
