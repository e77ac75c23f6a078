"""The control for each setting, for the sidebar and for the second plan of a comparison."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from rgather.figures.base.notation import SYMBOLS
from rgather.figures.base.options import method_words
from rgather.model.settings import DEFAULTS, EPSILONS, SETTINGS, Settings, count_outliers
from rgather.model.variants import VARIANTS
from rgather.ui.kit.binding import bound, renewed
from rgather.ui.kit.numbers import amount_input
from rgather.ui.session import state

# In place of a setting's own help. The label of r says enough.
_HELP = {"r": None, "method": f"PTAS: {SYMBOLS['PTAS']}."}
# On a network the tree methods solve only its spanning trees, so their promises do not carry over.
_EPSILON_ON_NETWORK = "ε, for each spanning tree"
_HELP_ON_NETWORK = _HELP | {
    "epsilon": "How closely each spanning tree is solved. It promises nothing about the network: "
    "the plan says how near the optimum it is proven to be.",
    "method": "Only the integer program is sure of a network's optimum. The others solve spanning trees.",
}


def control(
    name: str, settings: Settings, change: Callable[..., object], second: bool = False, **look: Any
) -> None:
    """Draw a setting, which calls `change(name=value)`. A `second` control is for a second plan."""
    setting = SETTINGS[name]
    value = _shown_value(name, settings)
    label = f"Its {setting.short}" if second else _label(name)
    helps = _HELP_ON_NETWORK if state.graph().loops else _HELP
    if name == "time_limit":
        amount_input(
            label, name, value, lambda new: change(time_limit=new), state.LONGEST_RUN, help=setting.help
        )
        return
    # Undo may change r, and r is never empty.
    bind = renewed if name == "r" else bound
    common: dict[str, Any] = {
        "disabled": settings.why_not(name) is not None,
        "help": None if second else helps.get(name, setting.help),
        **look,
        **bind(f"second-{name}" if second else name, value, lambda new: change(**{name: new})),
    }
    if name == "variant":
        names = {key: f"{about.name} ({key})" for key, about in VARIANTS.items()}
        st.selectbox(label, list(names), format_func=names.__getitem__, **common)
    elif name == "method":
        methods = list(VARIANTS[settings.variant].methods)
        st.selectbox(label, methods, format_func=lambda key: method_words(key, state.graph()), **common)
    elif name == "epsilon":
        pick: Any = st.selectbox if second else st.select_slider
        pick(label, sorted({*EPSILONS, value}), format_func="{:g}".format, **common)
    elif setting.kind is bool:
        st.toggle(label, **common)
    elif DEFAULTS[name] is None:
        st.number_input(label, 1, setting.most, value=None, placeholder="No limit", **common)
    else:
        least = 1 if name == "r" else 0
        st.number_input(label, least, setting.most, **common)


def _label(name: str) -> str:
    if name == "epsilon" and state.graph().loops:
        return _EPSILON_ON_NETWORK
    return SETTINGS[name].label


def _shown_value(name: str, settings: Settings) -> Any:
    if name == "epsilon":
        # A disabled slider goes on showing the value that will come back.
        return settings.epsilon
    if name == "tidy":
        return settings.tidy and not settings.why_not(name)
    if name == "outliers":
        return count_outliers(settings.outliers, state.graph().users)
    if name == "method":
        return settings.method_used
    return getattr(settings, name)
