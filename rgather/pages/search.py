"""/search: the binary search, step by step."""

from rgather.figures.search import search_scene
from rgather.figures.stand_ins import has_search
from rgather.ui import state
from rgather.ui.player import play
from rgather.ui.solving import current_result
from rgather.ui.stand_ins import stand_in
from rgather.ui.widgets import heading


def show() -> None:
    heading("Close in on the optimum")
    result = current_result()
    if result is None:
        return
    if not has_search(result):
        stand_in(result, "search")
    else:
        play(state.remember(search_scene, result, state.theme(), state.drawing()), "search")
