"""/learn: short lessons, one idea a screen, each around a live figure."""

from dataclasses import dataclass, field, replace
from functools import partial

import streamlit as st

from rgather.figures.base.notation import glossary
from rgather.lessons.course import COURSE
from rgather.lessons.model import Case, Dial, Lesson, Part
from rgather.samples import OPENER, samples
from rgather.ui.kit.binding import bound, bound_choice
from rgather.ui.kit.player import play
from rgather.ui.kit.widgets import escape
from rgather.ui.learn.game import game, subset_game
from rgather.ui.learn.lesson_work import worked_out
from rgather.ui.learn.quiz import quiz
from rgather.ui.session import state
from rgather.ui.session.choices import choice, choose, chosen_among
from rgather.ui.session.store import visitors
from rgather.ui.shell.footnotes import cite, explain_symbols
from rgather.ui.shell.router import page, run_app
from rgather.ui.shell.sidebar import show_instead

_LESSONS = {lesson.key: lesson for lesson in COURSE}
_TITLES = {
    lesson.key: f"{place} · {lesson.title}" if lesson.askers else lesson.title
    for place, lesson in enumerate(COURSE, start=1)
}
_QUESTIONS = "Test yourself"
_LESSONS_TREE = "Lesson's tree"
_MY_TREE = "My tree"
_TREES = [_LESSONS_TREE, _MY_TREE]
_TO_TOP = "<script>/* {} */ document.querySelector('[data-testid=stMain]').scrollTo(0, 0)</script>"


@dataclass
class _Bookmark:
    """Where the visitor is in the course. Unlike other choices, these outlive a change of tree."""

    choices: dict[str, str] = field(default_factory=dict)
    # The id of the sidebar's tree, and its r, when this lesson was last drawn.
    sidebar: tuple[int, int] | None = None


def show() -> None:
    lesson = _LESSONS[_bookmarked("lesson", list(_LESSONS))]
    names = _tab_names(lesson)
    name = _bookmarked("lesson-part", names)
    part = next((part for part in lesson.parts if part.name == name), None)
    sample = part.sample if part else lesson.practice
    own = bool(sample) and _on_own_tree()
    _header(lesson, names, name, own if sample else None)
    case = _case(sample, own)
    if not own:
        _in_sidebar(part, sample, case)
    if part:
        _part(f"{lesson.key}-{part.key or names.index(name)}", part, case)
    else:
        explain_symbols(lesson.symbols, case.r)
        quiz(lesson, case)
    _footer(lesson, name, sample, case)
    with st.container(key="small-print"):
        _small_print(lesson, part, case)
        # The text differs on each screen, so it runs once on arriving there.
        st.html(_TO_TOP.format(f"{lesson.key} {names.index(name)}"), unsafe_allow_javascript=True)


def _tab_names(lesson: Lesson) -> list[str]:
    names = [part.name for part in lesson.parts]
    if lesson.askers:
        names.append(_QUESTIONS)
    return names


def _bookmarked(name: str, options: list[str]) -> str:
    """A choice that outlives a change of tree. Anything but an option gives the first."""
    bookmark = visitors(_Bookmark)
    stored = choice(name) or bookmark.choices.get(name)
    value: str = stored if stored in options else options[0]
    bookmark.choices[name] = value
    choose(name, value)
    return value


def _on_own_tree() -> bool:
    """Whether to show the visitor's tree. Changing it, or r, during a lesson asks for that."""
    bookmark = visitors(_Bookmark)
    now = (id(state.tree()), state.settings().r)
    if bookmark.sidebar not in (None, now):
        choose("lesson-tree", _MY_TREE)
    bookmark.sidebar = now
    return _bookmarked("lesson-tree", _TREES) == _MY_TREE


def _open(key: str, tab: int = 0) -> None:
    choose("lesson", key)
    choose("lesson-part", _tab_names(_LESSONS[key])[tab])
    choose("lesson-tree", _LESSONS_TREE)
    visitors(_Bookmark).sidebar = None


def _header(lesson: Lesson, names: list[str], name: str, own: bool | None) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.title(lesson.title, anchor=False)
        st.selectbox(
            "Lesson",
            list(_LESSONS),
            format_func=_TITLES.__getitem__,
            label_visibility="collapsed",
            width=280,
            **bound("lesson", lesson.key, _open),
        )
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        parts = bound(f"parts-{lesson.key}", name, partial(choose, "lesson-part"))
        st.segmented_control("Part", names, required=True, label_visibility="collapsed", **parts)
        if own is not None:
            trees = bound_choice("lesson-tree", _MY_TREE if own else _LESSONS_TREE)
            st.segmented_control("Whose tree", _TREES, required=True, label_visibility="collapsed", **trees)


def _case(sample: str, own: bool) -> Case:
    if own:
        tree = state.tree()
        settings = state.settings()
    else:
        shown = samples()[sample or OPENER]
        tree = shown.tree
        settings = shown.settings
    return Case(tree, settings.r, settings.epsilon, state.theme(), own)


def _part(key: str, part: Part, case: Case) -> None:
    """The part's words and dial, its picture, and its takeaway."""
    if case.own and part.on_own:
        part = replace(part, text=part.on_own, point="", dial=None)
    if part.dial:
        words, side = st.columns([3, 1], gap="medium")
        with side:
            case = replace(case, dial=_turn_dial(f"dial-{key}", part.dial))
    else:
        words = st.container()
    with words.container(gap="xsmall"):
        _introduce(part, case)
    if part.scene == "subset sum":
        subset_game(case)
    elif isinstance(part.scene, str):
        game(case)
    elif scene := worked_out(key, case, part.scene):
        play(scene, f"lesson-{key}-own" if case.own else f"lesson-{key}")
    if part.point:
        st.container(key="point").info(part.point, icon=":material/lightbulb:")


def _turn_dial(name: str, dial: Dial) -> float:
    value = chosen_among(name, dial.values, dial.start)
    st.select_slider(dial.label, dial.values, format_func="{:g}".format, **bound_choice(name, value))
    return value


def _introduce(part: Part, case: Case) -> None:
    if case.own:
        st.markdown(part.text)
        explain_symbols(part.symbols, case.r)
    elif part.symbols == "r=":
        st.markdown(f"{part.text} Here r\u00a0=\u00a0{case.r:,}.")
    else:
        st.markdown(part.text)


def _in_sidebar(part: Part | None, sample: str, case: Case) -> None:
    """The visitor's tree and r would contradict the lesson's, so these take their place."""
    symbols = part.symbols if part else ""
    if sample:
        example = f"the made-up tree **{escape(case.tree.name)}**"
        way_back = "Choose **My tree** to use yours instead."
    else:
        example = "a made-up example of its own"
        way_back = "Your own tree is waiting on the other pages."
    if "r=" in symbols:
        example += f", with **r = {case.r:,}**"
    meanings = [f"**{symbol}**: {meaning}" for symbol, meaning in glossary(symbols.replace("=", ""), case.r)]
    show_instead("\n\n".join([f"This lesson uses {example}. {way_back}", *meanings]))


def _footer(lesson: Lesson, name: str, sample: str, case: Case) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        _back_button(lesson, name)
        _next_buttons(lesson, name)
        if lesson.page:
            _ways_to_page(lesson.page, sample, case)
    if case.own:
        st.caption("This is your tree with your r. The lesson sets the variant and the other options itself.")


def _back_button(lesson: Lesson, name: str) -> None:
    """The key ← presses the button in the container "go-back"."""
    names = _tab_names(lesson)
    tab = names.index(name)
    place = COURSE.index(lesson)
    if tab > 0:
        go_back = partial(choose, "lesson-part", names[tab - 1])
    elif place > 0:
        go_back = partial(_open, COURSE[place - 1].key, tab=-1)
    else:
        return
    st.container(key="go-back", width="content").button("Back", on_click=go_back)


def _next_buttons(lesson: Lesson, name: str) -> None:
    """The key → presses the button in the container "go-next"."""
    names = _tab_names(lesson)
    later = names[names.index(name) + 1 :]
    following = COURSE[COURSE.index(lesson) + 1 :]
    ways = []
    if later:
        ways.append((f"Next: {later[0]}", partial(choose, "lesson-part", later[0])))
    if following:
        ways.append((f"Next lesson: {following[0].title}", partial(_open, following[0].key)))
    for label, go in ways[:1]:
        st.container(key="go-next", width="content").button(label, type="primary", on_click=go)
    for label, go in ways[1:]:
        st.button(label, on_click=go)


def _ways_to_page(path: str, sample: str, case: Case) -> None:
    """A link to the page that shows the lesson's topic in full, and a button that takes the sample along."""
    full = page(path)
    st.page_link(full, label=f"The {full.title} page →")
    if not sample or case.own:
        return
    if st.button(f"Load “{escape(case.tree.name)}” there", type="tertiary"):
        state.load_sample(sample)
        visitors(_Bookmark).sidebar = None
        st.switch_page(full)


def _small_print(lesson: Lesson, part: Part | None, case: Case) -> None:
    if part and not case.own:
        # The sidebar lists them too, but can be shut.
        explain_symbols(part.symbols, case.r)
    cite()
    if not lesson.askers:
        st.subheader("All the points", anchor=False)
        st.markdown("\n".join(f"1. {each.text} {each.point}" for each in lesson.parts))


if __name__ == "__main__":
    run_app()
