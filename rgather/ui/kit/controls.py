"""The control for each setting, for the sidebar and for the second plan of a comparison."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from rgather.model.settings import EPSILONS, SETTINGS, Settings, count_outliers
from rgather.model.variants import METHODS, VARIANTS
from rgather.ui.kit.binding import bound, renewed
from rgather.ui.session import state


def control(name: str, settings: Settings, change: Callable[..., object], second: bool = False) -> None:
    """Draw a setting, which calls `change(name=value)`. A `second` control is compact, and says "Its"."""
    setting = SETTINGS[name]
    reason = settings.why_not(name)
    value = getattr(settings.in_force(), name)
    if name == "epsilon":
        value = settings.epsilon
    elif name == "tidy":
        value = value and not reason
    elif name == "outliers":
        value = count_outliers(value, state.tree().users)
    label = setting.label if not second else "Compare with" if name == "variant" else f"Its {setting.short}"
    # Undo may change r, and r is never empty.
    bind = renewed if name == "r" else bound
    common: dict[str, Any] = {
        "disabled": reason is not None,
        "help": reason if second else setting.help if name not in ("r", "method") else None,
        **bind("second-" * second + name, value, lambda new: change(**{name: new})),
    }
    if name == "variant":
        names = {key: variant.name + f" ({key})" * (not second) for key, variant in VARIANTS.items()}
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
    elif getattr(Settings, name) is None:
        st.number_input(label, 1, setting.most, None, placeholder="Any" if second else "No limit", **common)
    else:
        st.number_input(label, int(name == "r"), setting.most, **common)
