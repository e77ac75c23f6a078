"""The control for each setting, for the sidebar and for the second plan of a comparison."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from rgather.model.settings import DEFAULTS, EPSILONS, SETTINGS, Settings, count_outliers
from rgather.model.variants import METHODS, VARIANTS
from rgather.ui.kit.binding import bound, renewed
from rgather.ui.session import state

# Their labels say enough.
_WITHOUT_HELP = ("r", "method")


def control(name: str, settings: Settings, change: Callable[..., object], second: bool = False) -> None:
    """Draw a setting, which calls `change(name=value)`. A `second` control is compact, and says "Its"."""
    setting = SETTINGS[name]
    value = _shown_value(name, settings)
    label = _label(name, second)
    # Undo may change r, and r is never empty.
    bind = renewed if name == "r" else bound
    common: dict[str, Any] = {
        "disabled": settings.why_not(name) is not None,
        "help": _help(name, settings, second),
        **bind(f"second-{name}" if second else name, value, lambda new: change(**{name: new})),
    }
    if name == "variant":
        names = {key: about.name if second else f"{about.name} ({key})" for key, about in VARIANTS.items()}
        st.selectbox(label, list(names), format_func=names.__getitem__, **common)
    elif name == "method":
        methods = list(VARIANTS[settings.variant].methods)
        st.selectbox(label, methods, format_func=lambda key: METHODS[key].name, **common)
    elif name == "epsilon":
        pick: Any = st.selectbox if second else st.select_slider
        pick(label, sorted({*EPSILONS, value}), format_func="{:g}".format, **common)
    elif setting.kind is bool:
        st.toggle(label, **common)
    elif name == "time_limit":
        st.number_input(label, min(1.0, value), state.LONGEST_RUN, step=10.0, format="%g", **common)
    elif DEFAULTS[name] is None:
        placeholder = "Any" if second else "No limit"
        st.number_input(label, 1, setting.most, value=None, placeholder=placeholder, **common)
    else:
        least = 1 if name == "r" else 0
        st.number_input(label, least, setting.most, **common)


def _shown_value(name: str, settings: Settings) -> Any:
    if name == "epsilon":
        # A disabled slider goes on showing the value that will come back.
        return settings.epsilon
    if name == "tidy":
        return settings.tidy and not settings.why_not(name)
    if name == "outliers":
        return count_outliers(settings.outliers, state.tree().users)
    if name == "method":
        return settings.method_used
    return getattr(settings, name)


def _label(name: str, second: bool) -> str:
    if not second:
        return SETTINGS[name].label
    if name == "variant":
        return "Compare with"
    return f"Its {SETTINGS[name].short}"


def _help(name: str, settings: Settings, second: bool) -> str | None:
    if second:
        return settings.why_not(name)
    return None if name in _WITHOUT_HELP else SETTINGS[name].help
