"""A recorded walk as a scene."""

from rgather.figures.base.scene import Scene
from rgather.figures.base.theme import Theme
from rgather.figures.table.flows import min_sum_scene
from rgather.figures.table.regions import proximity_scene
from rgather.figures.table.states import table_scene
from rgather.solvers.budget import Budget
from rgather.traces.min_max_table import TableRecord
from rgather.traces.min_sum_table import MinSumRecord
from rgather.traces.recording import stops_as_limit_error
from rgather.traces.walk import Walk


@stops_as_limit_error()
def scene_of(walk: Walk, theme: Theme, drawing: str, budget: Budget) -> Scene:
    """A step for each recorded vertex. Raises `LimitError` if the budget ends."""
    if isinstance(walk.record, TableRecord):
        return table_scene(walk.record, theme, drawing, walk.reached, budget)
    if isinstance(walk.record, MinSumRecord):
        return min_sum_scene(walk.problem, walk.record, theme, drawing, budget)
    return proximity_scene(walk.problem, walk.record, theme, drawing, budget)


def note_on(walk: Walk) -> str:
    """Anything that the reader should be told about the walk."""
    if not isinstance(record := walk.record, TableRecord):
        return record.note if isinstance(record, MinSumRecord) else ""
    if record.dead_end and record.rounded.tree.number[record.dead_end.vertex] not in record.wanted:
        if not record.tables:
            return (
                "The table dies before it gets there, so this is where it dies. A YES has tables everywhere."
            )
        return "The last state dies outside it, so the last step shows another part of the tree."
    if record.thinned:
        return (
            "This table was large, so only a spread of its undominated states was kept. Its YES still stands."
        )
    return ""
