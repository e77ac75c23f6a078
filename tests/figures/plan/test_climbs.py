import numpy as np

from rgather.anonymity.climbs import climbs_of
from rgather.anonymity.column import Column
from rgather.anonymity.hierarchy import Hierarchy
from rgather.anonymity.one_column import generalise_column
from rgather.figures.base.theme import Theme
from rgather.figures.plan.climbs import climbs_scene
from rgather.solvers.budget import Budget


def scene_for(records, k):
    """`records` counts each value. Values with the same first letter share a broader label."""
    hierarchy = Hierarchy.from_paths({value: [value, f"{value[0]}…", "*"] for value in records})
    homes = np.repeat([hierarchy.home[value] for value in records], list(records.values()))
    published = generalise_column(hierarchy, homes, k, Budget())
    return climbs_scene(climbs_of(Column("job", hierarchy, homes), published), Theme())


def labels(scene):
    return [text for trace in scene.figures["climbs"]["data"] for text in trace.get("text", ())]


def test_the_picture_and_the_table_count_those_who_climb_and_keep_labels_as_text():
    scene = scene_for({"ant": 6, "a<i>pe": 2, "bee": 4}, k=4)
    assert scene.steps[0].tables[0].rows == [["ant", "a…", "2 of 6"], ["a<i>pe", "a…", "2 of 2"]]
    assert {"a… <b>(4 published)</b>", "ant <b>(2 of 6 climb)</b>", "a&lt;i&gt;pe <b>(2)</b>"} <= {
        *labels(scene)
    }


def test_a_large_hierarchy_draws_only_the_values_that_most_records_leave():
    common = {f"c{place}": 50 for place in range(40)}
    rare = {f"r{place}": 1 + place for place in range(40)}
    scene = scene_for(common | rare, k=50)
    drawn = {text.split()[0] for text in labels(scene) if text.endswith(")</b>") and "published" not in text}
    assert drawn == {f"r{place}" for place in range(16, 40)}
    assert len(scene.steps[0].tables[0].rows) == len(rare)
    assert scene_for(common, k=50).steps[0].tables[0].rows == []
