"""The two games, played by click or by keyboard: open facilities, and choose a subset on a spider."""

import json
from collections.abc import Iterable

import streamlit as st

from rgather.lessons.game import attempt, game_scene
from rgather.lessons.model import Case
from rgather.lessons.spiders import NUMBERS, puzzle_scene
from rgather.model.tree import Tree
from rgather.ui.kit.player import Click, play
from rgather.ui.kit.widgets import bound, captions, choice, choose, escape
from rgather.ui.learn.lesson_work import worked_out
from rgather.ui.session import state

_MOST_PILLS = 8


def game(case: Case) -> None:
    """Draw the game on this tree."""
    goal = worked_out("optimum", case, Case.solve)
    if goal is None:
        return
    name = "game-own" if case.own else "game"
    opened = _opened(case.tree, name)
    peeking = choice("game-peek") == name

    def store(ids: Iterable[str]) -> None:
        choose(name, json.dumps(sorted(ids)))
        choose("game-peek", None)

    def toggle(click: Click) -> None:
        if click.id in case.tree.facilities:
            store({*opened} ^ {click.id})

    names = captions(case.tree, case.tree.facilities)
    with st.container(horizontal=True, vertical_alignment="center"):
        picked = {"label_visibility": "collapsed", **bound(f"open-{name}", list(opened), store)}
        if len(names) <= _MOST_PILLS:
            labels = {facility: escape(caption) for facility, caption in names.items()}
            st.pills("Open", list(names), selection_mode="multi", format_func=labels.__getitem__, **picked)
        else:
            st.multiselect(
                "Open", names, format_func=names.__getitem__, placeholder="Open facilities", **picked
            )
        peek = bound("game-peek", peeking, lambda on: choose("game-peek", name if on else None))
        st.toggle("Show the solver's plan", **peek)

    # In a list, to tell a choice that has no plan from work that did not finish.
    tried = worked_out(("attempt", opened), case, lambda own: [attempt(own.problem, opened)], "attempt")
    if tried is None:
        return
    plan = tried[0]
    best = _best(case, tried[0].cost if tried[0] else None)
    shown = (goal.open, goal.solution) if peeking else (opened, plan)
    play(state.remember(game_scene, goal, *shown, best, case.theme), "game", toggle)


def subset_game(case: Case) -> None:
    """Draw the subset-sum spider, with the dial as its target."""
    stored = str(choice("subset")).split()
    taken = tuple(a for a in NUMBERS if str(a) in stored)

    def store(numbers: Iterable[int]) -> None:
        choose("subset", " ".join(map(str, sorted(numbers))))

    def switch(click: Click) -> None:
        for a in NUMBERS:
            if click.id in (f"Take {a}", f"Skip {a}"):
                store({*taken, a} if click.id == f"Take {a}" else {*taken} - {a})

    picked = bound("subset", list(taken), store)
    st.pills(
        "Numbers to take",
        NUMBERS,
        selection_mode="multi",
        format_func="Take {}".format,
        label_visibility="collapsed",
        **picked,
    )
    if scene := worked_out(("subset", taken), case, lambda own: puzzle_scene(own, taken)):
        play(scene, "subset", switch)


def _opened(tree: Tree, name: str) -> tuple[str, ...]:
    """The stored choice, which a link may have filled with anything."""
    try:
        ids = set(json.loads(choice(name)))
    except (TypeError, ValueError, RecursionError):
        return ()
    return tuple(sorted(ids.intersection(tree.facilities)))


def _best(case: Case, cost: float | None) -> float | None:
    """The least cost that the visitor has reached on this tree with this r."""
    scores = st.session_state.setdefault("game-scores", {})
    tree, r, best = scores.get(case.own, (None, None, None))
    costs = [cost, best if tree is case.tree and r == case.r else None]
    best = min((known for known in costs if known is not None), default=None)
    scores[case.own] = case.tree, case.r, best
    return None if best is None else float(best)
