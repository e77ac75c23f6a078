"""How many states there can be, and so how long the table takes."""

import math

from rgather.figures.base.curves import Series, curves_figure
from rgather.figures.base.scene import Fact, Frame, Scene, Step, TextTable
from rgather.figures.base.theme import Figure, Theme
from rgather.figures.table.cells import CellRow, cells_figure
from rgather.figures.table.sizes import power_of_ten, raised, state_digits
from rgather.lessons.model import Case
from rgather.solvers.min_max.rounding import Rounded

# The chart runs up to this many users for each count in a state, which is well past where its curves cross.
_USERS_PER_COUNT = 25
_POINTS = 10
_MOST_CELLS = 11


def counting_scene(case: Case) -> Scene:
    """The counts that make up a state, and their combinations against those of the facilities."""
    K = Rounded.at(case.problem, b=1, delta=case.dial / 2).K
    counts = 2 * (K + 1)
    sizes = [counts * _USERS_PER_COUNT * point // _POINTS for point in range(1, _POINTS + 1)]
    rows = [[f"{n:,}", power_of_ten(state_digits(n, K)), power_of_ten(_choice_digits(n))] for n in sizes]
    table = TextTable(
        "The growth as a table", ["n", "States, at most", "Sets of n facilities"], rows, folded=True
    )
    bound = Fact("States in a table", f"(n + 1){raised(counts)}", "At most")

    counted = Step(
        [Frame("counts", 240)],
        f"With K = {K}, the paper's state is just {counts} counts: free users P and owed places Q at each "
        "distance, each from 0 to n, the number of users. Choices with the same counts share one state. Our "
        "reach and hollow users add only a distance.",
        facts=[
            Fact("K = 8/ε + 2", f"{K}", "Whatever the tree"),
            Fact("Counts in a state", f"{counts}"),
            bound,
        ],
        tables=[table],
    )
    timed = Step(
        [Frame("growth", 300)],
        "Each new facility doubles the sets to try, but adds no count. So the states grow only as a fixed "
        "power of n. A join tries pairs of states, and their pairings: a higher power, but still a fixed "
        "one.",
        facts=[bound, Fact("Running time", "n^O(1/ε)", "The power is a multiple of K")],
        tables=[table],
    )
    figures = {"counts": _counts_figure(K, case.theme), "growth": _growth_figure(sizes, K, case.theme)}
    return Scene("counting", figures, [counted, timed])


def _choice_digits(facilities: int) -> float:
    return facilities * math.log10(2)


def _counts_figure(K: int, theme: Theme) -> Figure:
    """A cell for each count. A long row is cut in the middle."""
    columns = [str(x) for x in range(K + 1)]
    if len(columns) > _MOST_CELLS:
        columns = [*columns[: _MOST_CELLS - 2], "…", columns[-1]]
    cells = {column: "0–n" for column in columns if column != "…"}
    rows = [CellRow("P", cells), CellRow("Q", cells)]
    return cells_figure(rows, columns, "Distance, in steps", theme, slots=3)


def _growth_figure(sizes: list[int], K: int, theme: Theme) -> Figure:
    series = [
        Series("Sets of facilities: 2ⁿ", sizes, [_choice_digits(n) for n in sizes], role="no", symbol="x"),
        Series("States, at most", sizes, [state_digits(n, K) for n in sizes]),
    ]
    return curves_figure(series, "n users, and as many facilities", "Digits in the number", theme)
