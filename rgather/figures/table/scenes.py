"""A recorded walk as a scene, whichever variant it is of."""

from rgather.figures.base.scene import Scene
from rgather.figures.base.theme import Theme
from rgather.figures.table.min_max import table_scene
from rgather.figures.table.min_sum import min_sum_scene
from rgather.figures.table.proximity import proximity_scene
from rgather.solvers.budget import Budget
from rgather.traces.min_max_table import TableRecord
from rgather.traces.min_sum_table import MinSumRecord
from rgather.traces.recording import stops_as_limit_error
from rgather.traces.walk import RecordedWalk


@stops_as_limit_error()
def scene_of(walk: RecordedWalk, theme: Theme, drawing: str, budget: Budget) -> Scene:
    """A step for each recorded vertex. Raises `LimitError` if the budget ends."""
    if isinstance(walk.record, TableRecord):
        return table_scene(walk.record, theme, drawing, walk.reached, budget)
    if isinstance(walk.record, MinSumRecord):
        return min_sum_scene(walk.problem, walk.record, theme, drawing, budget)
    return proximity_scene(walk.problem, walk.record, theme, drawing, budget)


def note_on(walk: RecordedWalk) -> str:
    """Anything that the reader should be told about the walk."""
    if isinstance(walk.record, TableRecord):
        return _min_max_note(walk.record)
    if isinstance(walk.record, MinSumRecord):
        return walk.record.note
    return ""


def _min_max_note(record: TableRecord) -> str:
    dead_end = record.dead_end
    dies_elsewhere = dead_end and record.rounded.tree.number[dead_end.vertex] not in record.wanted
    if dies_elsewhere and not record.tables:
        return "The table dies before it gets there, so this is where it dies. A YES has tables everywhere."
    if dies_elsewhere:
        return "The last state dies outside it, so the last step shows another part of the tree."
    if record.thinned:
        return (
            "This table was large, so only a spread of its undominated states was kept. Its YES still stands."
        )
    return ""
