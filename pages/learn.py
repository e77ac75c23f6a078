"""/learn: short lessons, one idea a screen, each around a live figure."""

from dataclasses import replace

import streamlit as st

from rgather.figures.base.notation import glossary
from rgather.lessons.course import COURSE
from rgather.lessons.model import Case, Lesson, Part
from rgather.samples import OPENER, samples
from rgather.ui.kit.player import play
from rgather.ui.kit.widgets import bound, choice, choose, escape
from rgather.ui.learn.game import game, subset_game
from rgather.ui.learn.lesson_work import worked_out
from rgather.ui.learn.quiz import quiz
from rgather.ui.session import state
from rgather.ui.shell.footnotes import cite, explain_symbols
from rgather.ui.shell.router import page, run_app
from rgather.ui.shell.sidebar import show_instead

_LESSONS = {lesson.key: lesson for lesson in COURSE}
_TITLES = {
    lesson.key: f"{place} · {lesson.title}" if lesson.askers else lesson.title
    for place, lesson in enumerate(COURSE, start=1)
}
_QUESTIONS = "Test yourself"
_TREES = ["Lesson's tree", "My tree"]
_TO_TOP = "<script>/* {} */ document.querySelector('[data-testid=stMain]').scrollTo(0, 0)</script>"


def show() -> None:
    lesson = _LESSONS[_kept("lesson", list(_LESSONS))]
    names = [part.name for part in lesson.parts] + [_QUESTIONS] * bool(lesson.askers)
    name = _kept("lesson-part", names)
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
    _footer(lesson, names, name, sample, case)
    if part and not own:
        # The sidebar lists them too, but can be shut.
        explain_symbols(part.symbols, case.r)
    cite()
    if not lesson.askers:
        st.subheader("All the points", anchor=False)
        st.markdown("\n".join(f"1. {part.text} {part.point}" for part in lesson.parts))
    # The text differs on each screen, so it runs once on arriving there.
    st.html(_TO_TOP.format(f"{lesson.key} {names.index(name)}"), unsafe_allow_javascript=True)


def _kept(name: str, options: list[str]) -> str:
    """A choice that outlives a change of tree. Anything but an option gives the first."""
    stored = choice(name) or st.session_state.get(f"kept-{name}")
    value: str = stored if stored in options else options[0]
    st.session_state[f"kept-{name}"] = value
    choose(name, value)
    return value


def _on_own_tree() -> bool:
    """Whether to show the visitor's tree. Changing it, or r, during a lesson asks for that."""
    now = id(state.tree()), state.settings().r
    if st.session_state.get("lesson-sidebar", now) != now:
        choose("lesson-tree", _TREES[1])
    st.session_state["lesson-sidebar"] = now
    return _kept("lesson-tree", _TREES) == _TREES[1]


def _open(key: str) -> None:
    choose("lesson", key)
    choose("lesson-part", _LESSONS[key].parts[0].name)
    choose("lesson-tree", _TREES[0])
    st.session_state.pop("lesson-sidebar", None)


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
        parts = bound(f"parts-{lesson.key}", name, lambda new: choose("lesson-part", new))
        st.segmented_control("Part", names, required=True, label_visibility="collapsed", **parts)
        if own is not None:
            trees = bound("lesson-tree", _TREES[own], lambda new: choose("lesson-tree", new))
            st.segmented_control("Whose tree", _TREES, required=True, label_visibility="collapsed", **trees)


def _case(sample: str, own: bool) -> Case:
    shown = samples()[sample or OPENER]
    tree, settings = (state.tree(), state.settings()) if own else (shown.tree, shown.settings)
    return Case(tree, settings.r, settings.epsilon, state.theme(), own)


def _part(key: str, part: Part, case: Case) -> None:
    if case.own and part.on_own:
        part = replace(part, text=part.on_own, point="", dial=None)
    dial = part.dial
    words, side = st.columns([3, 1], gap="medium") if dial else (st.container(), None)
    with words.container(gap="xsmall"):
        states_r = not case.own and part.symbols == "r="
        st.markdown(part.text + f" Here r\u00a0=\u00a0{case.r:,}." * states_r)
        if case.own:
            explain_symbols(part.symbols, case.r)
    if dial and side:
        value = choice(f"dial-{key}") if choice(f"dial-{key}") in dial.values else dial.start
        turned = bound(f"dial-{key}", value, lambda new: choose(f"dial-{key}", new))
        side.select_slider(dial.label, dial.values, format_func="{:g}".format, **turned)
        case = replace(case, dial=value)
    if isinstance(part.scene, str):
        (subset_game if part.scene == "subset sum" else game)(case)
    elif scene := worked_out(key, case, part.scene):
        play(scene, f"lesson-{key}{'-own' * case.own}")
    if part.point:
        st.container(key="point").info(part.point, icon=":material/lightbulb:")


def _in_sidebar(part: Part | None, sample: str, case: Case) -> None:
    """The visitor's tree and r would contradict the lesson's, so these take their place."""
    tree = f"the made-up tree **{escape(case.tree.name)}**" if sample else "a made-up example of its own"
    r = f", with **r = {case.r:,}**" if part and "r=" in part.symbols else ""
    way = (
        "Choose **My tree** to use yours instead."
        if sample
        else "Your own tree is waiting on the other pages."
    )
    symbols = part.symbols if part else ""
    meanings = [f"**{symbol}**: {meaning}" for symbol, meaning in glossary(symbols.replace("=", ""), case.r)]
    show_instead("\n\n".join([f"This lesson uses {tree}{r}. {way}", *meanings]))


def _footer(lesson: Lesson, names: list[str], name: str, sample: str, case: Case) -> None:
    later = names[names.index(name) + 1 :]
    following = COURSE[COURSE.index(lesson) + 1 :]
    with st.container(horizontal=True, vertical_alignment="center"):
        if later:
            st.button(f"Next: {later[0]}", type="primary", on_click=choose, args=("lesson-part", later[0]))
        if following:
            st.button(
                f"Next lesson: {following[0].title}",
                type="secondary" if later else "primary",
                on_click=_open,
                args=(following[0].key,),
            )
        if lesson.page:
            full = page(lesson.page)
            st.page_link(full, label=f"The {full.title} page →")
            if (
                sample
                and not case.own
                and st.button(f"Load “{escape(case.tree.name)}” there", type="tertiary")
            ):
                state.load_sample(sample)
                st.session_state.pop("lesson-sidebar", None)
                st.switch_page(full)
    if case.own:
        st.caption("This is your tree with your r. The lesson sets the variant and the other options itself.")


if __name__ == "__main__":
    run_app()
