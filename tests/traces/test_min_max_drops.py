from collections import Counter

from rgather.solvers.budget import Budget
from rgather.traces import min_max_table
from rgather.traces.min_max_table import TableRecord
from tests.exhaustive import all_distances
from tests.solvers.min_max.test_profile_table import rounded_tree, small_questions


def test_every_drop_that_the_table_counted_is_found_again_with_its_cause(monkeypatch):
    monkeypatch.setattr(min_max_table, "_MOST_EXAMPLES", 10_000)
    seen = Counter()
    for rounded, _ in small_questions(120):
        record = TableRecord(rounded, None, Budget())
        for table in record.tables:
            found = Counter(drop.reason.cause for drop in table.examples)
            dominated = (
                min(found["dominated"], table.dominated) if "cap" in table.dropped else table.dominated
            )
            assert found == Counter({**table.dropped, "dominated": dominated})
            seen += found
        if record.dead_end:
            assert Counter(drop.reason.cause for drop in record.dead_end.examples) == record.dead_end.causes
    assert set(seen) == {"stranded", "unfilled", "outliers", "cap", "dominated"}


def test_the_evidence_for_a_dead_end_holds_on_the_rounded_tree():
    checked = Counter()
    for rounded, _ in small_questions(120):
        record = TableRecord(rounded, None, Budget())
        distance = all_distances(rounded_tree(rounded))
        for drop in record.dead_end.examples if record.dead_end else ():
            cause, needed, available, culprit, _ = drop.reason
            partial = record.partial_solution(drop.state)
            evidence = {"outliers": sum(partial.ignored.values()), "cap": len(partial.open)}
            assert evidence.get(cause, needed) == needed > available
            if cause == "stranded":
                assert culprit in partial.waiting
                assert all(distance[culprit][facility] > rounded.K for facility in partial.open)
            if cause == "unfilled":
                assert culprit in set(partial.open) & set(partial.owed)
            checked[cause] += 1
    assert len(checked) == 4
