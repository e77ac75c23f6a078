"""The "what if" of /compare: a second plan's settings, which are the sidebar's but for one change."""

import json
from dataclasses import asdict, replace

import streamlit as st

from rgather.errors import InputError
from rgather.figures.base.options import differing, option_words
from rgather.model.result import Result
from rgather.model.settings import EPSILONS, Settings
from rgather.model.variants import VARIANTS
from rgather.ui.kit.binding import bound
from rgather.ui.kit.controls import control
from rgather.ui.kit.widgets import escape
from rgather.ui.session import state
from rgather.ui.session.choices import choice, choose, chosen_among

# Each ends "What if …".
QUESTIONS = {
    "r": "r were different?",
    "outliers": "some users could be left out?",
    "max_open": "only so many sites could open?",
    "capacity": "each site had a limit on its users?",
    "variant": "the goal were different?",
    "method": "another method made the plan?",
    "epsilon": "ε were different?",
}
_QUESTION_PIXELS = 290
_VALUE_PIXELS = 230


def ask_what_if(result: Result) -> Settings:
    """Draw the question and the value that it supposes, and return the second plan's settings."""
    own = state.settings()
    second = state.without_stray_pins(_chosen())
    questions = [name for name in QUESTIONS if not own.why_not(name)]
    changed = differing(own, second)
    first_changed = next((name for name in questions if name in changed), questions[0])
    asked = chosen_among("what-if", questions, first_changed)

    def ask(name: str) -> None:
        choose("what-if", name)
        _choose_second(own.updated({name: worth_trying(name, own, result)}))

    def change(**changes: object) -> None:
        choose("what-if", asked)
        _choose_second(second.updated(changes))

    st.selectbox(
        "What if",
        questions,
        format_func=lambda name: f"… {QUESTIONS[name]}",
        label_visibility="collapsed",
        width=_QUESTION_PIXELS,
        **bound("what-if", asked, ask),
    )
    control(asked, second, change, second=True, label_visibility="collapsed", width=_VALUE_PIXELS)
    # A sample or a link may change several settings at once.
    if others := [name for name in changed if name != asked]:
        words = ", ".join(option_words(second.in_force(), name, state.graph()) for name in others)
        st.caption(escape(f"And {words}."), width="content")
    return second


def worth_trying(name: str, own: Settings, result: Result) -> object:
    """A first value for a question, which differs from the sidebar's and is likely to change the plan."""
    users = result.problem.graph.users
    match name:
        case "r":
            step = max(1, own.r // 4)
            return own.r + step if own.r + step <= users else max(1, own.r - step)
        case "outliers":
            return 0 if result.problem.outliers else max(1, users // 20)
        case "max_open":
            return None if own.max_open else max(1, len(result.open) - 1)
        case "capacity":
            # Halfway from the largest load to even loads.
            loads = [*result.solution.loads.values()] or [own.r]
            even = -(-sum(loads) // len(loads))
            return None if own.capacity else (even + max(loads)) // 2
        case "variant":
            return _other_variant(own)
        case "method":
            return next(method for method in VARIANTS[own.variant].methods if method != own.method_used)
    return max(EPSILONS) if own.epsilon < max(EPSILONS) else min(EPSILONS)


def tell_apart(first: Settings, second: Settings) -> tuple[str, str]:
    """A name for each of two settings, made of what differs between them."""
    unlike = differing(first, second)
    if not unlike:
        return "The sidebar's", "The same again"

    def name(settings: Settings) -> str:
        return ", ".join(option_words(settings.in_force(), option, state.graph()) for option in unlike)

    return name(first), name(second)


def _other_variant(own: Settings) -> str:
    return "min-sum" if own.variant == "min-max" else "min-max"


def _choose_second(second: Settings) -> None:
    """Links carry the choice "rival": what the second plan changes, as JSON."""
    own = state.settings()
    changes = {name: value for name, value in asdict(second).items() if value != getattr(own, name)}
    choose("rival", json.dumps(changes))


def _chosen() -> Settings:
    """With what the visitor changed. At first, the sample's own comparison, or else another variant."""
    own = state.settings()
    try:
        return own.updated(dict(json.loads(choice("rival"))) | {"time_limit": own.time_limit})
    except (TypeError, ValueError, RecursionError, InputError):
        sample = state.sample()
        if sample and sample.compare_with:
            second = own.updated(sample.compare_with)
            if second.in_force() != own.in_force():
                return second
        return replace(own, variant=_other_variant(own))
