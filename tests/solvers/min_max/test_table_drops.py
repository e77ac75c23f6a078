from collections import Counter

from rgather.solvers.budget import Budget
from rgather.solvers.min_max import table_record
from rgather.solvers.min_max.table_record import TableRecord
from tests.exhaustive import all_distances
from tests.solvers.min_max.test_profile_table import rounded_tree, small_questions


def test_every_drop_that_the_table_counted_is_found_again_with_its_cause(monkeypatch):
    monkeypatch.setattr(table_record, "_MOST_EXAMPLES", 10_000)
    seen = Counter()
    for rounded, _ in small_questions(120):
        record = TableRecord(rounded, None, Budget())
        for table in record.tables:
            found = Counter(drop.reason.cause for drop in table.examples)
            beaten = min(found["beaten"], table.beaten) if "cap" in table.dropped else table.beaten
            assert found == Counter({**table.dropped, "beaten": beaten})
            seen += found
        if record.death:
            assert Counter(drop.reason.cause for drop in record.death.examples) == record.death.causes
    assert set(seen) == {"stranded", "unfilled", "outliers", "cap", "beaten"}


def test_the_evidence_for_a_death_holds_on_the_rounded_tree():
    checked = Counter()
    for rounded, _ in small_questions(120):
        record = TableRecord(rounded, None, Budget())
        distance = all_distances(rounded_tree(rounded))
        for drop in record.death.examples if record.death else ():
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
