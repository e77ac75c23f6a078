"""Where the visitor is in the course, and the tabs and buttons that move them."""

from dataclasses import dataclass, field
from functools import partial

import streamlit as st

from rgather.lessons.course import COURSE
from rgather.lessons.model import Lesson, Part
from rgather.lessons.route import MAIN_PATH, Stop, after, before, stops_of
from rgather.ui.kit.binding import bound, bound_choice
from rgather.ui.kit.player import set_step
from rgather.ui.session import state
from rgather.ui.session.choices import choice, choose
from rgather.ui.session.store import visitors

_LESSONS = {lesson.key: lesson for lesson in COURSE}
_LESSONS_TREE = "Lesson's tree"
_MY_TREE = "My tree"
_TREES = [_LESSONS_TREE, _MY_TREE]
# A player that is sent past its end shows its last step.
_LAST_STEP = 10_000
# Next gives a control a new key, and Streamlit would show the old one beside it until the run ends.
_HIDE_REPLACED = """<style>
[class*="st-key-parts-"] + [class*="st-key-parts-"][data-stale="true"],
[class*="st-key-lesson"] + [class*="st-key-lesson"][data-stale="true"] { display: none; }
</style>"""


@dataclass
class _Bookmark:
    """Unlike other choices, these outlive a change of tree."""

    choices: dict[str, str] = field(default_factory=dict)
    # The id of the sidebar's tree, and its r, when this lesson was last drawn.
    sidebar: tuple[int, int] | None = None


def current_stop() -> Stop:
    """The lesson and the tab that are open."""
    lesson = _LESSONS[_bookmarked("lesson", list(_LESSONS))]
    stops = {stop.name: stop for stop in stops_of(lesson)}
    return stops[_bookmarked("lesson-part", list(stops))]


def on_own_tree() -> bool:
    """Whether to show the visitor's tree. Changing it, or r, during a lesson asks for that."""
    bookmark = visitors(_Bookmark)
    now = (id(state.graph()), state.settings().r)
    if bookmark.sidebar not in (None, now):
        choose("lesson-tree", _MY_TREE)
    bookmark.sidebar = now
    return _bookmarked("lesson-tree", _TREES) == _MY_TREE


def forget_sidebar() -> None:
    """Keep the next change of the sidebar's tree from counting as a wish for My tree."""
    visitors(_Bookmark).sidebar = None


def player_key(lesson: Lesson, part: Part, own: bool) -> str:
    """The name under which links keep a part's step."""
    key = f"lesson-{lesson.key}-{part.key}"
    return f"{key}-own" if own else key


def header(stop: Stop, own: bool | None) -> None:
    """The title and the choices of lesson, part and tree. `own` is None if the part brings its own tree."""
    st.html(_HIDE_REPLACED)
    if state.presenting():
        # A projector has no height to spare, so the list of lessons stands in for the title.
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            _pick_lesson(stop.lesson)
            _pick_part(stop)
            st.space("stretch")
            _pick_tree(own)
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.title(stop.lesson.title, anchor=False)
        _pick_lesson(stop.lesson)
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        _pick_part(stop)
        _pick_tree(own)


def back_and_next(stop: Stop) -> None:
    """When a picture has no more steps, ← and → press the buttons in "go-back" and "go-next"."""
    if earlier := before(stop):
        go_back = partial(_go, stop, earlier, _LAST_STEP)
        st.container(key="go-back", width="content").button("Back", on_click=go_back)
    if later := after(stop):
        label = f"Next: {later.name}" if later.lesson is stop.lesson else f"Next lesson: {later.lesson.title}"
        go_on = partial(_go, stop, later)
        st.container(key="go-next", width="content").button(label, type="primary", on_click=go_on)


def ways_to_extras(stop: Stop) -> None:
    """A button for each of the lesson's extras, and at the path's end for each extra lesson."""
    extras = {part.name: Stop(stop.lesson, part) for part in stop.lesson.extras}
    if stop == MAIN_PATH[-1]:
        extras |= {lesson.title: stops_of(lesson)[0] for lesson in COURSE if lesson.is_extra}
    if not extras:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Extra:", width="content")
        for label, extra in extras.items():
            st.button(label, type="tertiary", on_click=partial(_go, stop, extra))


def _bookmarked(name: str, options: list[str]) -> str:
    """A choice that outlives a change of tree. Anything but an option gives the first."""
    bookmark = visitors(_Bookmark)
    stored = choice(name) or bookmark.choices.get(name)
    value: str = stored if stored in options else options[0]
    bookmark.choices[name] = value
    choose(name, value)
    return value


def _go(start: Stop, goal: Stop, step: int = 0) -> None:
    if goal.lesson is not start.lesson:
        _open_lesson(goal.lesson.key)
    choose("lesson-part", goal.name)
    if goal.part:
        own = bool(goal.part.sample) and choice("lesson-tree") == _MY_TREE
        set_step(player_key(goal.lesson, goal.part, own), step)


def _open_lesson(key: str) -> None:
    choose("lesson", key)
    choose("lesson-part", _LESSONS[key].parts[0].name)
    choose("lesson-tree", _LESSONS_TREE)
    forget_sidebar()


def _numbered_title(key: str) -> str:
    lesson = _LESSONS[key]
    if lesson.is_extra:
        return f"Extra · {lesson.title}"
    return f"{COURSE.index(lesson) + 1} · {lesson.title}"


def _pick_lesson(lesson: Lesson) -> None:
    picked = bound("lesson", lesson.key, _open_lesson)
    st.selectbox(
        "Lesson",
        list(_LESSONS),
        format_func=_numbered_title,
        label_visibility="collapsed",
        width=270,
        **picked,
    )


def _pick_part(stop: Stop) -> None:
    """An extra has a tab only while it is open."""
    lesson = stop.lesson
    names = [tab.name for tab in stops_of(lesson) if tab == stop or tab.part not in lesson.extras]
    picked = bound(f"parts-{lesson.key}-{names[-1]}", stop.name, partial(choose, "lesson-part"))
    st.segmented_control("Part", names, required=True, label_visibility="collapsed", **picked)


def _pick_tree(own: bool | None) -> None:
    if own is not None:
        picked = bound_choice("lesson-tree", _MY_TREE if own else _LESSONS_TREE)
        st.segmented_control("Whose tree", _TREES, required=True, label_visibility="collapsed", **picked)
