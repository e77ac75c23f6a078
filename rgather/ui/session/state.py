"""One visitor's tree or network, settings and view.

Call setters from callbacks, or follow them with `st.rerun()`.
"""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeVar, cast

from rgather.figures.base.theme import Theme
from rgather.figures.drawing.layout import drawings_of
from rgather.figures.drawing.routes import keep_colours
from rgather.figures.plan.changes import is_same_tree
from rgather.model.graph import Graph
from rgather.model.network import Network
from rgather.model.result import Result
from rgather.model.settings import Settings
from rgather.model.tree import Tree
from rgather.samples import OPENER, USUAL_RUN, Sample, samples
from rgather.ui.session import jobs
from rgather.ui.session.history import History, Moment
from rgather.ui.session.store import visitors

T = TypeVar("T")
# The highest time limit that a visitor may set, in seconds.
LONGEST_RUN = 600.0
_PRESENTING_SIZE = 1.35
_MOST_REMEMBERED = 6
_MOST_EARLIER_PLANS = 30


class Plan(NamedTuple):
    """A result, and the settings that gave it."""

    result: Result
    settings: Settings


def _opener() -> Sample:
    return samples()[OPENER]


@dataclass
class Visit:
    """What every page needs to know of a visitor. The functions below read and change it."""

    graph: Tree | Network = field(default_factory=lambda: _opener().graph)
    settings: Settings = field(default_factory=lambda: _opener().settings)
    sample: Sample | None = field(default_factory=_opener)
    drawing: str = "tidy"
    # It has the size of the type, and the colour of each site that has been open on this tree.
    theme: Theme = field(default_factory=Theme)
    history: History = field(default_factory=History)
    last_plan: Plan | None = None
    # The plans for the same tree that led to the last one, the latest at the end.
    earlier_plans: list[Plan] = field(default_factory=list)
    kept_plan: Plan | None = None
    # For `remember`: each value, with the arguments that it was built from.
    remembered: OrderedDict[Hashable, tuple[object, object]] = field(default_factory=OrderedDict)


def _visit() -> Visit:
    return visitors(Visit)


def graph() -> Tree | Network:
    """The current tree or network."""
    return _visit().graph


def is_current(other: Tree | Network) -> bool:
    """Whether this is the current graph, or differs from it only in its root or its vertices' data."""
    return other.edges is graph().edges


def set_graph(new: Tree | Network, sample: Sample | None = None, edit: bool = False) -> None:
    """Replace the graph and keep the settings, but for stray pins. Work on the old graph stops.

    Undo brings the old graph back, and unless this is only an `edit` of it, the present settings too.
    """
    visit = _visit()
    if new is not visit.graph:
        jobs.abandon_all()
        visit.history.record(Moment(visit.graph, visit.sample, None if edit else visit.settings))
    visit.graph = new
    visit.sample = sample
    visit.settings = without_stray_pins(visit.settings)


def history() -> History:
    """The trees before and after the current one."""
    return _visit().history


def travel(back: bool) -> None:
    """Undo, or redo."""
    visit = _visit()
    goal = visit.history.travel(Moment(visit.graph, visit.sample, visit.settings), back)
    visit.graph = goal.graph
    visit.sample = goal.sample
    visit.settings = without_stray_pins(goal.settings or visit.settings)
    jobs.abandon_all()


def sample() -> Sample | None:
    """The sample that the current graph came from, if any."""
    return _visit().sample


def load_sample(key: str) -> None:
    """Switch to a sample and the settings that show it."""
    chosen = samples()[key]
    set_graph(chosen.graph, chosen)
    set_settings(replace(chosen.settings, time_limit=settings().time_limit))


def settings() -> Settings:
    """The current settings."""
    return _visit().settings


def set_settings(new: Settings) -> None:
    """Replace the settings. Work under the old ones stops. In the app every run has a time limit."""
    visit = _visit()
    limit = min(new.time_limit or USUAL_RUN, LONGEST_RUN)
    new = without_stray_pins(replace(new, time_limit=limit))
    if new.in_force() != visit.settings.in_force():
        jobs.abandon_all()
    visit.settings = new


def change(**changes: Any) -> None:
    """Change some settings, as in `change(r=3)`."""
    set_settings(replace(settings(), **changes))


def without_stray_pins(given: Settings) -> Settings:
    """These settings, without the pins that name no candidate of the current graph."""
    current = graph()

    def known(sites: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(site for site in sites if site in current.index and current.vertex(site).facility)

    return replace(given, must_open=known(given.must_open), must_close=known(given.must_close))


def note_plan(result: Result) -> None:
    """Record the result of the current graph and settings."""
    visit = _visit()
    last = last_plan()
    if last is None:
        visit.earlier_plans.clear()
    elif last.settings.in_force() != visit.settings.in_force():
        visit.earlier_plans.append(last)
        del visit.earlier_plans[:-_MOST_EARLIER_PLANS]
    _colour_sites(result)
    visit.last_plan = Plan(result, visit.settings)


def _colour_sites(result: Result) -> None:
    """Give the plan's new sites their colours. They keep them through what-ifs and edits."""
    visit = _visit()
    previous = visit.last_plan.result if visit.last_plan else None
    if previous is result:
        return
    if previous and not is_same_tree(previous.problem.graph, result.problem.graph):
        visit.theme = replace(visit.theme, site_colours=())
    visit.theme = keep_colours(visit.theme, result)


def last_plan() -> Plan | None:
    """The latest plan, if it is for the current graph."""
    plan = _visit().last_plan
    return plan if plan and plan.result.problem.graph is graph() else None


def plan_before() -> Plan | None:
    """The plan for the same tree that the latest one replaced."""
    earlier = _visit().earlier_plans
    return earlier[-1] if earlier else None


def plans_seen() -> list[Plan]:
    """The latest plans for the current graph."""
    last = last_plan()
    return [*_visit().earlier_plans, last] if last else []


def return_to(plan: Plan) -> None:
    """Take back the settings since an earlier plan. The plans before that one can still be returned to."""
    visit = _visit()
    set_settings(plan.settings)
    visit.last_plan = plan
    for place, earlier in enumerate(visit.earlier_plans):
        if earlier is plan:
            del visit.earlier_plans[place:]
            break


def kept_plan() -> Plan | None:
    """The baseline for comparisons. It outlives any change of the tree."""
    return _visit().kept_plan


def keep_plan(plan: Plan | None) -> None:
    """Set or forget the baseline."""
    _visit().kept_plan = plan


def drawing() -> str:
    """The chosen key of `DRAWINGS`, or else the first in which this graph can be drawn."""
    chosen = _visit().drawing
    possible = drawings_of(graph())
    return chosen if chosen in possible else possible[0]


def drawing_of(other: Tree | Network) -> str:
    """`drawing` for one of the current network's spanning trees, which without coordinates has no map."""
    possible = drawings_of(other)
    return drawing() if drawing() in possible else possible[0]


def set_drawing(new: str) -> None:
    """Choose the drawing."""
    _visit().drawing = new


def theme() -> Theme:
    """The theme for figures. Keep it light: only the browser knows the page's colours, and it adapts them."""
    return _visit().theme


def presenting() -> bool:
    """Whether the pages are laid out for a projector."""
    return theme().size == _PRESENTING_SIZE


def set_presenting(on: bool) -> None:
    """Start or end the presentation."""
    _visit().theme = replace(theme(), size=_PRESENTING_SIZE if on else Theme().size)


def remember(build: Callable[..., T], *arguments: Hashable) -> T:
    """`build(*arguments)`, kept for this visitor's next few reruns. Graphs and results go by identity."""
    remembered = _visit().remembered
    key = (build, *(id(value) if isinstance(value, Graph | Result) else value for value in arguments))
    if key not in remembered:
        # Holding the arguments keeps their ids from being used again.
        remembered[key] = (build(*arguments), arguments)
    remembered.move_to_end(key)
    while len(remembered) > _MOST_REMEMBERED:
        remembered.popitem(last=False)
    return cast(T, remembered[key][0])
