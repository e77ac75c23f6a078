"""/learn: short lessons, one idea a screen, each around a live figure."""

from dataclasses import replace

import streamlit as st

from rgather.figures.base.notation import glossary
from rgather.lessons.model import Case, Dial, Lesson, Part
from rgather.lessons.route import Stop
from rgather.samples import OPENER, samples
from rgather.ui.kit.binding import bound_choice
from rgather.ui.kit.player import play
from rgather.ui.kit.widgets import escape
from rgather.ui.learn import navigation
from rgather.ui.learn.game import game, subset_game
from rgather.ui.learn.lesson_work import worked_out
from rgather.ui.learn.quiz import quiz
from rgather.ui.session import state
from rgather.ui.session.choices import chosen_among
from rgather.ui.shell.footnotes import cite, explain_symbols
from rgather.ui.shell.router import page, run_app
from rgather.ui.shell.sidebar import show_instead

_TO_TOP = "<script>/* {} */ document.querySelector('[data-testid=stMain]').scrollTo(0, 0)</script>"


def show() -> None:
    stop = navigation.current_stop()
    lesson, part = stop
    sample = part.sample if part else lesson.practice
    own = bool(sample) and navigation.on_own_tree()
    navigation.header(stop, own if sample else None)
    case = _case(sample, own)
    if not own:
        _in_sidebar(part, sample, case)
    takeaway = ""
    if part:
        if own and part.on_own:
            part = replace(part, text=part.on_own, point="", dial=None)
        _part(lesson, part, case)
        takeaway = part.point
    else:
        explain_symbols(lesson.symbols, case.r)
        quiz(lesson, case)
    _footer(stop, takeaway, sample, case)
    with st.container(key="small-print"):
        navigation.ways_to_extras(stop)
        _small_print(lesson, part, case)
        # The text differs on each screen, so it runs once on arriving there.
        st.html(_TO_TOP.format(f"{lesson.key} {stop.name}"), unsafe_allow_javascript=True)


def _case(sample: str, own: bool) -> Case:
    shown = samples()[sample or OPENER]
    graph = state.graph() if own else shown.graph
    settings = state.settings() if own else shown.settings
    return Case.on(graph, settings.r, epsilon=settings.epsilon, theme=state.theme(), own=own)


def _part(lesson: Lesson, part: Part, case: Case) -> None:
    """The part's words and dial, and its picture."""
    key = f"{lesson.key}-{part.key}"
    if part.dial:
        words, side = st.columns([4, 1], gap="medium")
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
        play(scene, navigation.player_key(lesson, part, case.own))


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
        example = f"the made-up {'network' if case.network else 'tree'} **{escape(case.tree.name)}**"
        way_back = "Choose **My tree** to use yours instead."
    else:
        example = "a made-up example of its own"
        way_back = "Your own tree is waiting on the other pages."
    if "r=" in symbols:
        example += f", with **r = {case.r:,}**"
    meanings = [f"**{symbol}**: {meaning}" for symbol, meaning in glossary(symbols.replace("=", ""), case.r)]
    show_instead("\n\n".join([f"This lesson uses {example}. {way_back}", *meanings]))


def _footer(stop: Stop, takeaway: str, sample: str, case: Case) -> None:
    """The takeaway and the ways on. In Present they share one row."""
    if state.presenting():
        with st.container(
            horizontal=True, vertical_alignment="center", horizontal_alignment="right", gap="xsmall"
        ):
            _takeaway(takeaway)
            navigation.back_and_next(stop)
        return
    _takeaway(takeaway)
    with st.container(horizontal=True, vertical_alignment="center"):
        navigation.back_and_next(stop)
        if stop.lesson.page:
            _ways_to_page(stop.lesson, sample, case)


def _takeaway(point: str) -> None:
    if point:
        st.container(key="point").info(point, icon=":material/lightbulb:")


def _ways_to_page(lesson: Lesson, sample: str, case: Case) -> None:
    """A link to the page that shows the lesson's topic in full, and a button that takes the sample along."""
    full = page(lesson.page)
    st.page_link(full, label=f"The {full.title} page →")
    if not sample or case.own or not lesson.page_takes_tree:
        return
    if st.button(f"Load “{escape(case.tree.name)}” there", type="tertiary"):
        state.load_sample(sample)
        navigation.forget_sidebar()
        st.switch_page(full)


def _small_print(lesson: Lesson, part: Part | None, case: Case) -> None:
    if case.own and case.network:
        st.caption("This is your network with your r. The lessons on trees use its minimum spanning tree.")
    elif case.own:
        st.caption("This is your tree with your r. The lesson sets the variant and the other options itself.")
    elif part:
        # The sidebar lists them too, but can be shut.
        explain_symbols(part.symbols, case.r)
    cite()
    if lesson.is_extra:
        st.subheader("All the points", anchor=False)
        st.markdown("\n".join(f"1. {each.text} {each.point}" for each in lesson.parts))


if __name__ == "__main__":
    run_app()
