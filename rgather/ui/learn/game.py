"""The two games, played by click or by keyboard: open facilities, and choose a subset on a spider."""

import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import streamlit as st

from rgather.lessons.game import attempt, game_scene
from rgather.lessons.model import Case
from rgather.lessons.spiders import NUMBERS, puzzle_scene
from rgather.model.tree import Tree
from rgather.ui.kit.binding import bound
from rgather.ui.kit.player import Click, play
from rgather.ui.kit.widgets import captions, escape
from rgather.ui.learn.lesson_work import worked_out
from rgather.ui.session import state
from rgather.ui.session.choices import choice, choose
from rgather.ui.session.store import visitors

_MOST_PILLS = 8


class _Record(NamedTuple):
    """The least cost that the visitor has reached on a tree with an r."""

    tree: Tree
    r: int
    cost: float


@dataclass
class _Records:
    """One record for the lesson's tree, and one for the visitor's own."""

    by_own: dict[bool, _Record] = field(default_factory=dict)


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

    with st.container(horizontal=True, vertical_alignment="center"):
        _pick_facilities(case.tree, f"open-{name}", opened, store)
        peek = bound("game-peek", peeking, lambda on: choose("game-peek", name if on else None))
        st.toggle("Show the solver's plan", **peek)

    # In a list, to tell a choice that has no plan from work that did not finish.
    tried = worked_out(("attempt", opened), case, lambda own: [attempt(own.problem, opened)], "attempt")
    if tried is None:
        return
    plan = tried[0]
    best = _best(case, plan.cost if plan else None)
    if peeking:
        opened = goal.open
        plan = goal.solution
    play(state.remember(game_scene, goal, opened, plan, best, case.theme), "game", toggle)


def _pick_facilities(
    tree: Tree, widget: str, opened: Iterable[str], store: Callable[[Iterable[str]], None]
) -> None:
    names = captions(tree, tree.facilities)
    picked = {"label_visibility": "collapsed", **bound(widget, list(opened), store)}
    if len(names) <= _MOST_PILLS:
        labels = {facility: escape(caption) for facility, caption in names.items()}
        st.pills("Open", list(names), selection_mode="multi", format_func=labels.__getitem__, **picked)
    else:
        st.multiselect("Open", names, format_func=names.__getitem__, placeholder="Open facilities", **picked)


def subset_game(case: Case) -> None:
    """Draw the subset-sum spider, with the dial as its target."""
    stored = str(choice("subset")).split()
    taken = tuple(number for number in NUMBERS if str(number) in stored)

    def store(numbers: Iterable[int]) -> None:
        choose("subset", " ".join(map(str, sorted(numbers))))

    def switch(click: Click) -> None:
        for number in NUMBERS:
            if click.id == f"Take {number}":
                store({*taken, number})
            elif click.id == f"Skip {number}":
                store({*taken} - {number})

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
    records = visitors(_Records).by_own
    record = records.get(case.own)
    if record and (record.tree is not case.tree or record.r != case.r):
        del records[case.own]
        record = None
    if cost is not None and (record is None or cost < record.cost):
        record = records[case.own] = _Record(case.tree, case.r, float(cost))
    return record.cost if record else None
