import re

from rgather.lessons.course import (
    anonymity,
)
from rgather.samples import samples
from tests.lessons.helpers import sample_case


def test_anonymitys_sentence_is_its_table_and_a_larger_k_publishes_no_more_labels():
    jobs = {vertex.name: vertex.users for vertex in samples()["anonymity"].tree.vertices}
    labels = []
    for step in anonymity.anonymity_scene(sample_case("anonymity")).steps:
        k, groups, smallest = map(int, re.findall(r"\d+", step.sentence)[:3])
        rows = step.tables[0].rows
        sizes = [int(people) for _, people, _ in rows]
        assert (groups, smallest, sum(jobs.values())) == (len(rows), min(sizes), sum(sizes))
        assert all(k <= int(people) <= (jobs[label] or sum(sizes)) for _, people, label in rows)
        labels.append(len({label for *_, label in rows}))
        assert labels[-1] == groups or f"share {labels[-1]} label" in step.sentence
    assert len(labels) > 3 and labels == sorted(labels, reverse=True)
